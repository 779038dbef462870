// Opening a table, and its keys as Python passes them.
#include "tables.hpp"

namespace pleat::python {
namespace {

void check_form(const AnyTable& table, const LineName& name) {
    if (table.form().kind == name.kind && table.type() == name.type) return;
    throw Error(ErrorCode::wrong_key_type, "table \"" + name.table + "\" has " +
                                               table.form().description() + ", not " +
                                               std::string(to_string(name.kind)) + " of type " +
                                               std::string(to_string(name.type)));
}

std::uint64_t code_from_python(KeyType type, py::handle key) {
    if (type == KeyType::f64) return KeyCodec<double>::encode(key.cast<double>());
    if (type == KeyType::u64) return key.cast<std::uint64_t>();
    return KeyCodec<std::int64_t>::encode(key.cast<std::int64_t>());
}

}  // namespace

AnyWriter open_writer(Transaction& txn, const LineName& name) {
    if (!name.setting && txn.kind(name.table)) {
        const AnyWriter table(txn, name.table);
        check_form(table, name);
        return table.group(name.group);
    }
    const bool is_set = name.setting.value_or(false);
    const TableForm form{name.type, name.kind, is_set && name.kind == TableKind::intervals,
                         is_set && name.kind == TableKind::points};
    return AnyWriter(txn, name.table, form).group(name.group);
}

AnyTable open_reader(Session& session, const LineName& name) {
    if (session.writable()) {
        const AnyWriter writer = open_writer(session.transaction(), name);
        return static_cast<const AnyTable&>(writer);
    }
    const AnyTable table(session.view(), name.table);
    check_form(table, name);
    return table.group(name.group);
}

RecordKey key_from_python(const TableForm& form, py::handle key) {
    if (form.type == KeyType::bytes) return {0, key.cast<std::string_view>()};
    if (form.kind == TableKind::keys) return {code_from_python(form.type, key)};
    const auto pair = key.cast<py::tuple>();
    return {code_from_python(form.type, pair[0]), {}, code_from_python(form.type, pair[1])};
}

}  // namespace pleat::python
