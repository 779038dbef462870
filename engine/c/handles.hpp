// What the opaque C handles hold. A table's key type is known only at run time, hence the variants.
#pragma once

#include <exception>
#include <optional>
#include <variant>

#include "engine/c/boundary.hpp"

namespace pleat::c {

template <template <class> class Of, class... Others>
using ByKey = std::variant<Of<std::uint64_t>, Of<std::int64_t>, Of<double>, Of<Time>,
                           Of<std::string_view>, Others...>;

/// One alternative for each kind of table and each type of its keys.
template <template <class> class OfKeys, template <class> class OfIntervals, class OfPoints>
using ByKind = ByKey<OfKeys, OfIntervals<std::uint64_t>, OfIntervals<std::int64_t>,
                     OfIntervals<double>, OfIntervals<Time>, OfPoints>;

template <TableKind Kind, class Reader, class Writer>
struct Opened {
    static constexpr TableKind kind = Kind;
    Reader reader;
    std::optional<Writer> writer;
};
template <class Key>
using OpenTable = Opened<TableKind::keys, Table<Key>, TableWriter<Key>>;
template <class Key>
using OpenIntervals = Opened<TableKind::intervals, IntervalTable<Key>, IntervalWriter<Key>>;
using OpenPoints = Opened<TableKind::points, PointTable, PointWriter>;

template <class Key>
struct OpenCursor {
    Range<Key> range;
    std::optional<typename Range<Key>::iterator> at{};  ///< On the record last handed out.
};

template <TableKind Kind, class AnyLoader>
struct Loading {
    static constexpr TableKind kind = Kind;
    AnyLoader loader;
};
template <class Key>
using OpenLoader = Loading<TableKind::keys, Loader<Key>>;
template <class Key>
using OpenIntervalLoader = Loading<TableKind::intervals, IntervalLoader<Key>>;
using OpenPointLoader = Loading<TableKind::points, PointLoader>;

}  // namespace pleat::c

struct pleat_store {
    pleat::Store store;
};

struct pleat_txn {
    std::variant<pleat::Snapshot, pleat::Transaction> view;
};

struct pleat_table {
    pleat::c::ByKind<pleat::c::OpenTable, pleat::c::OpenIntervals, pleat::c::OpenPoints> open;
};

struct pleat_cursor {
    pleat::c::ByKey<pleat::c::OpenCursor> open;
    std::exception_ptr failure{};
};

struct pleat_loader {
    pleat::c::ByKind<pleat::c::OpenLoader, pleat::c::OpenIntervalLoader, pleat::c::OpenPointLoader>
        open;
};

struct pleat_meter {
    pleat::CostMeter meter;
};

namespace pleat::c {

[[noreturn]] inline void snapshot_cannot_write() {
    throw Error(ErrorCode::read_only, "a snapshot cannot change the store; use pleat_write()");
}

[[noreturn]] inline void byte_keys_have_no_order() {
    throw Error(ErrorCode::wrong_key_type, "byte keys have no order; use pleat_get or pleat_all");
}

/// Calls use(open) with the content of a table's or loader's handle, if it is of this kind.
template <TableKind Kind, class Handle, class Use>
auto with_kind(Handle& handle, Use use) {
    // The place in ByKind of the first alternative of the kind.
    constexpr std::size_t first = Kind == TableKind::keys        ? 0
                                  : Kind == TableKind::intervals ? 5
                                                                 : 9;
    using Result = decltype(use(std::get<first>(handle.open)));
    return std::visit(
        [&]<class Open>(Open& open) -> Result {
            if constexpr (Open::kind == Kind) {
                return use(open);
            } else {
                throw Error(ErrorCode::wrong_key_type,
                            "this call is for a table of " + std::string(to_string(Kind)) +
                                ", and the table has " + std::string(to_string(Open::kind)));
            }
        },
        handle.open);
}

template <class Open>
auto& writer_of(Open& open) {
    if (!open.writer) snapshot_cannot_write();
    return *open.writer;
}

/// Calls use(reader) with a table of any kind.
template <class Use>
auto with_any_reader(const pleat_table* table, Use use) {
    return std::visit([&](const auto& open) { return use(open.reader); },
                      given(table, "the table")->open);
}

/// Calls use(writer) with a table of any kind, unless it is a snapshot's.
template <class Use>
auto with_any_writer(pleat_table* table, Use use) {
    return std::visit([&](auto& open) { return use(writer_of(open)); },
                      given(table, "the table")->open);
}

/// Calls use(Table<Key>), or the reader of another kind of table.
template <TableKind Kind = TableKind::keys, class Use>
auto with_reader(const pleat_table* table, Use use) {
    return with_kind<Kind>(*given(table, "the table"),
                           [&](const auto& open) { return use(open.reader); });
}

/// Calls use(Table<Key>), unless the table has byte keys.
template <class Use>
auto with_ordered(const pleat_table* table, Use use) {
    using Result = std::invoke_result_t<Use, Table<double>>;
    return with_reader(table, [&]<class Key>(Table<Key> reader) -> Result {
        if constexpr (OrderedKey<Key>) {
            return use(reader);
        } else {
            byte_keys_have_no_order();
        }
    });
}

/// Calls use(TableWriter<Key>), or the writer of another kind of table, unless it is a snapshot's.
template <TableKind Kind = TableKind::keys, class Use>
auto with_writer(pleat_table* table, Use use) {
    return with_kind<Kind>(*given(table, "the table"),
                           [&](auto& open) { return use(writer_of(open)); });
}

/// Runs a change that returns a count, which the caller may not want.
template <TableKind Kind = TableKind::keys, class Change>
pleat_status counted(pleat_table* table, std::uint64_t* count, Change change) {
    return guarded([&] {
        const std::uint64_t records = with_writer<Kind>(table, change);
        if (count != nullptr) *count = records;
    });
}

}  // namespace pleat::c
