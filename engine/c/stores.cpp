// The C functions on stores, transactions and meters.
#include "engine/c/handles.hpp"

namespace pleat::c {
namespace {

static_assert(offsetof(pleat_options, sync_later) + 8 == sizeof(pleat_options) &&
                  sizeof(pleat_options) == offsetof(pleat_options, reserved) + 64,
              "programs that are already built rely on its size");

Options options_from_c(const pleat_options& from) {
    check_unused(from.reserved, "pleat_options");
    check_unused(from.reserved_bytes, "pleat_options");
    if (from.no_sync && from.sync_later)
        throw Error(ErrorCode::invalid_argument, "no_sync and sync_later cannot go together");
    Options options;
    options.read_only = from.read_only;
    options.create = !from.no_create;
    options.sync = from.no_sync ? Sync::none : from.sync_later ? Sync::later : Sync::full;
    if (from.no_wait || from.write_timeout_ms > 0) {
        options.write_timeout = std::chrono::milliseconds(from.no_wait ? 0 : from.write_timeout_ms);
    }
    if (from.memory_bytes > 0) options.memory_bytes = from.memory_bytes;
    if (from.log != nullptr) {
        options.log_level = LogLevel::info;
        options.log = [log = from.log, context = from.log_context](LogLevel,
                                                                   std::string_view text) {
            log(context, std::string(text).c_str());
        };
    }
    return options;
}

[[noreturn]] void no_table(const char* name) {
    throw Error(ErrorCode::not_found, std::string("there is no table \"") + name + '"');
}

}  // namespace

// A function with C linkage is the same one in any namespace, but GCC must be told its visibility
// again there.
extern "C" {

PLEAT_API pleat_status pleat_open(const char* path, const pleat_options* options,
                                  pleat_store** store) {
    return opened(store, [&] {
        return pleat_store{Store::open(given(path, "the path"),
                                       options != nullptr ? options_from_c(*options) : Options{})};
    });
}

PLEAT_API void pleat_close(pleat_store* store) {
    delete store;
}

PLEAT_API pleat_status pleat_sync(pleat_store* store) {
    return guarded([&] { given(store, "the store")->store.sync(); });
}

PLEAT_API pleat_status pleat_compact(pleat_store* store) {
    return guarded([&] { given(store, "the store")->store.compact(); });
}

PLEAT_API pleat_status pleat_backup(const pleat_store* store, const char* copy) {
    return guarded(
        [&] { given(store, "the store")->store.backup(given(copy, "the copy's path")); });
}

PLEAT_API pleat_status pleat_check(const pleat_store* store, pleat_text_fn* visit, void* context) {
    return guarded([&] {
        const CheckReport report = check(given(store, "the store")->store.read());
        if (report.ok()) return;
        if (visit != nullptr) {
            for (const Problem& problem : report.problems) visit(context, problem.message.c_str());
        }
        throw Error(ErrorCode::damaged, report.problems.front().message);
    });
}

PLEAT_API pleat_status pleat_each_warning(const pleat_store* store, pleat_text_fn* visit,
                                          void* context) {
    return guarded(
        [&] { visit_texts(given(store, "the store")->store.warnings(), visit, context); });
}

PLEAT_API pleat_status pleat_read(const pleat_store* store, pleat_txn** snapshot) {
    return opened(snapshot, [&] { return pleat_txn{given(store, "the store")->store.read()}; });
}

PLEAT_API pleat_status pleat_write(pleat_store* store, pleat_txn** txn) {
    return opened(txn, [&] { return pleat_txn{given(store, "the store")->store.write()}; });
}

PLEAT_API pleat_status pleat_commit(pleat_txn* txn) {
    return guarded([&] { transaction_of(txn).commit(); });
}

PLEAT_API void pleat_txn_close(pleat_txn* txn) {
    delete txn;
}

PLEAT_API pleat_status pleat_each_table(const pleat_txn* txn, pleat_text_fn* visit, void* context) {
    return guarded([&] {
        given(visit, "the callback");
        for (const TableInfo& table : view_of(txn).tables()) visit(context, table.name.c_str());
    });
}

PLEAT_API pleat_status pleat_table_type(const pleat_txn* txn, const char* name,
                                        pleat_key_type* type) {
    return guarded([&] {
        const auto found = view_of(txn).key_type(given(name, "the name"));
        if (!found) no_table(name);
        *given(type, "the place for the type") = static_cast<pleat_key_type>(*found);
    });
}

PLEAT_API pleat_status pleat_table_kind(const pleat_txn* txn, const char* name, pleat_kind* kind) {
    return guarded([&] {
        const auto found = view_of(txn).kind(given(name, "the name"));
        if (!found) no_table(name);
        *given(kind, "the place for the kind") = static_cast<pleat_kind>(*found);
    });
}

PLEAT_API pleat_status pleat_drop_table(pleat_txn* txn, const char* name) {
    return guarded([&] {
        if (!transaction_of(txn).drop_table(given(name, "the name"))) no_table(name);
    });
}

PLEAT_API pleat_status pleat_table_open(pleat_txn* txn, const char* name, pleat_key_type type,
                                        pleat_table** table) {
    return opened(table,
                  [&] { return open_table(txn, name, TableKind::keys, key_type_from_c(type)); });
}

PLEAT_API pleat_status pleat_meter_open(const pleat_txn* txn, pleat_meter** meter) {
    return opened(meter, [&] { return pleat_meter{CostMeter(view_of(txn))}; });
}

PLEAT_API pleat_status pleat_meter_take(pleat_meter* meter, pleat_cost* cost) {
    return guarded([&] {
        pleat_cost& to = *given(cost, "the place for the cost");
        const Cost from = given(meter, "the meter")->meter.take();
        to = {.directory_pages = from.directory_pages,
              .home_pages = from.home_pages,
              .cascade_pages = from.cascade_pages,
              .value_pages = from.value_pages,
              .pages_written = from.pages_written,
              .records_examined = from.records_examined,
              .records_returned = from.records_returned,
              .records_moved = from.records_moved,
              .resizes = from.resizes,
              .rehashes = from.rehashes,
              .grows = from.grows,
              .shrinks = from.shrinks,
              .merges = from.merges,
              .seals = from.seals,
              .cuts = from.cuts,
              .minor_faults = from.minor_faults,
              .major_faults = from.major_faults,
              .reserved = {}};
    });
}

PLEAT_API void pleat_meter_close(pleat_meter* meter) {
    delete meter;
}

}  // extern "C"
}  // namespace pleat::c
