// Opening a table of any kind, and what is said when a handle does not suit a call.
#include "engine/c/handles.hpp"

#include "engine/catalogue/session.hpp"
#include "engine/rows/access.hpp"

pleat_table::pleat_table(pleat::AnyTable table, bool is_writable) : reader(std::move(table)) {
    if (is_writable) writer = pleat::engine::RowAccess::writer(reader);
    if (reader.form().kind != pleat::TableKind::intervals || reader.type() != pleat::KeyType::f64)
        return;
    reader.with_intervals([&]<class Key>(const pleat::IntervalTable<Key>& typed) {
        if constexpr (std::same_as<Key, double>) real_intervals = typed;
    });
}

namespace pleat::c {

void snapshot_cannot_write() {
    throw Error(ErrorCode::read_only, "a snapshot cannot change the store; use pleat_write()");
}

void wrong_kind(TableKind wanted, TableKind found) {
    engine::fail_with(ErrorCode::wrong_key_type,
                      "this call is for a table of {}, and the table has {}", to_string(wanted),
                      to_string(found));
}

void byte_keys_have_no_order() {
    throw Error(ErrorCode::wrong_key_type, "byte keys have no order; use pleat_get or pleat_all");
}

const View& view_of(const pleat_txn* txn) {
    return std::visit([](const View& view) -> const View& { return view; },
                      given(txn, "the transaction")->view);
}

Transaction& transaction_of(pleat_txn* txn) {
    auto* transaction = std::get_if<Transaction>(&given(txn, "the transaction")->view);
    if (transaction == nullptr) snapshot_cannot_write();
    return *transaction;
}

pleat_table open_table(pleat_txn* txn, const char* name, TableKind kind, KeyType type,
                       std::optional<bool> setting) {
    const View& view = view_of(txn);
    given(name, "the name");
    auto* transaction = std::get_if<Transaction>(&txn->view);
    const bool are_points = kind == TableKind::points;
    if (transaction != nullptr && setting) {
        const TableForm form{type, kind, !are_points && *setting, are_points && *setting};
        return {AnyWriter(*transaction, name, form), true};
    }
    const engine::OpenTable& open = engine::Access::session(view).open_table(name, type, kind);
    AnyTable table = engine::RowAccess::table(open.own.handle());
    if (setting && *setting != (table.form().half_open || table.form().sphere)) {
        const char* set = are_points ? "on the sphere" : "half-open";
        const char* unset = are_points ? "in the plane" : "closed";
        engine::fail_with(ErrorCode::wrong_key_type, "the {} of table \"{}\" are {}, not {}",
                          to_string(kind), name, *setting ? unset : set, *setting ? set : unset);
    }
    return {std::move(table), transaction != nullptr};
}

}  // namespace pleat::c
