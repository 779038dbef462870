// What the opaque C handles hold.
#pragma once

#include <exception>
#include <optional>
#include <variant>

#include "engine/c/boundary.hpp"

struct pleat_store {
    pleat::Store store;
};

struct pleat_txn {
    std::variant<pleat::Snapshot, pleat::Transaction> view;
};

struct pleat_table {
    pleat_table(pleat::AnyTable table, bool is_writable);

    pleat::AnyTable reader;
    std::optional<pleat::AnyWriter> writer;
    /// For intervals of doubles, whose codes cannot be asked with a fraction for a distance.
    std::optional<pleat::IntervalTable<double>> real_intervals;
};

struct pleat_cursor {
    pleat::KeyType type;
    pleat::Range<std::uint64_t> codes;
    /// On the record last handed out.
    std::optional<pleat::Range<std::uint64_t>::iterator> at{};
    std::exception_ptr failure{};
};

struct pleat_loader {
    pleat::TableForm form;
    pleat::AnyLoader loader;
};

struct pleat_meter {
    pleat::CostMeter meter;
};

namespace pleat::c {

[[noreturn]] void snapshot_cannot_write();
[[noreturn]] void wrong_kind(TableKind wanted, TableKind found);
[[noreturn]] void byte_keys_have_no_order();

const View& view_of(const pleat_txn* txn);
Transaction& transaction_of(pleat_txn* txn);

/// A write transaction creates the table. `setting` says whether intervals are half-open, or points
/// on the sphere; unset, they are as the table has them.
pleat_table open_table(pleat_txn* txn, const char* name, TableKind kind, KeyType type,
                       std::optional<bool> setting = {});

inline const AnyTable& reader_of(const pleat_table* table) {
    return given(table, "the table")->reader;
}

inline const AnyTable& reader_of(const pleat_table* table, TableKind kind) {
    const AnyTable& reader = reader_of(table);
    if (reader.form().kind != kind) wrong_kind(kind, reader.form().kind);
    return reader;
}

inline const AnyTable& ordered_reader_of(const pleat_table* table) {
    if (reader_of(table, TableKind::keys).type() == KeyType::bytes) byte_keys_have_no_order();
    return table->reader;
}

inline AnyWriter& writer_of(pleat_table* table) {
    if (!given(table, "the table")->writer) snapshot_cannot_write();
    return *table->writer;
}

inline AnyWriter& writer_of(pleat_table* table, TableKind kind) {
    reader_of(table, kind);
    return writer_of(table);
}

inline AnyLoader& loader_of(pleat_loader* loader, TableKind kind) {
    if (given(loader, "the loader")->form.kind != kind) wrong_kind(kind, loader->form.kind);
    return loader->loader;
}

/// Moves a cursor's iterator to its range's next element, or at first to the first, and calls
/// show(element). The cursor keeps any failure, since its iterator then stopped in mid-step.
template <class Cursor, class Elements, class Show>
pleat_status step_cursor(Cursor& cursor, const Elements& range, Show show) {
    if (cursor.failure) std::rethrow_exception(cursor.failure);
    try {
        if (!cursor.at) {
            cursor.at = range.begin();
        } else if (*cursor.at != range.end()) {
            ++*cursor.at;
        }
        if (*cursor.at == range.end()) return PLEAT_NO_RECORD;
        show(**cursor.at);
        return PLEAT_OK;
    } catch (...) {
        cursor.failure = std::current_exception();
        throw;
    }
}

}  // namespace pleat::c
