// The C functions on tables of intervals.
#include "engine/c/handles.hpp"

namespace pleat::c {
namespace {

constexpr TableKind of_intervals = TableKind::intervals;

template <OrderedKey Key>
Interval<Key> interval_from_c(const pleat_interval& interval) {
    return {key_from_c<Key>(interval.start), key_from_c<Key>(interval.end)};
}

template <OrderedKey Key>
pleat_table intervals_of(pleat_txn& txn, const char* name, std::optional<Ends> ends) {
    if (auto* transaction = std::get_if<Transaction>(&txn.view)) {
        const IntervalWriter<Key> writer = transaction->intervals<Key>(name, ends);
        return {OpenIntervals<Key>{writer, writer}};
    }
    const IntervalTable<Key> reader = std::get<Snapshot>(txn.view).intervals<Key>(name);
    if (ends && ends != reader.ends()) {
        throw Error(ErrorCode::wrong_key_type,
                    std::string("the intervals of table \"") + name + "\" are " +
                        (ends == Ends::closed ? "half-open, not closed" : "closed, not half-open"));
    }
    return {OpenIntervals<Key>{reader, std::nullopt}};
}

auto interval_visitor(pleat_interval_fn* visit, void* context) {
    given(visit, "the callback");
    return [=, index = std::size_t{0}](const auto& record) mutable {
        const pleat_interval_record converted{{key_to_c(record.start), key_to_c(record.end)},
                                              to_c(record.value)};
        visit(context, index++, &converted);
    };
}

/// Visits the records that ask(reader, key or interval) returns.
template <class Ask>
pleat_status ask_intervals(const pleat_table* table, const pleat_interval& query,
                           pleat_interval_fn* visit, void* context, Ask ask) {
    return guarded([&] {
        with_reader<of_intervals>(table, [&]<class Key>(const IntervalTable<Key>& reader) {
            auto pass = interval_visitor(visit, context);
            const auto found = number_of(query.end.type) == 0
                                   ? ask(reader, key_from_c<Key>(query.start))
                                   : ask(reader, interval_from_c<Key>(query));
            for (const IntervalRecord<Key>& record : found) pass(record);
        });
    });
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_intervals_open(pleat_txn* txn, const char* name, pleat_key_type type,
                                            pleat_ends ends, pleat_table** table) {
    return opened(table, [&] {
        given(txn, "the transaction");
        given(name, "the name");
        if (number_of(ends) > PLEAT_ANY_ENDS) {
            throw Error(ErrorCode::invalid_argument,
                        "the ends are not PLEAT_CLOSED, PLEAT_HALF_OPEN or PLEAT_ANY_ENDS");
        }
        std::optional<Ends> wanted;
        if (ends != PLEAT_ANY_ENDS) wanted = static_cast<Ends>(ends);
        return with_key_type(number_of(type), [&]<class Key>(Key) -> pleat_table {
            if constexpr (OrderedKey<Key>) {
                return intervals_of<Key>(*txn, name, wanted);
            } else {
                throw Error(ErrorCode::wrong_key_type,
                            "byte keys have no order, and so no intervals");
            }
        });
    });
}

PLEAT_API pleat_status pleat_intervals_ends(const pleat_table* table, pleat_ends* ends) {
    return guarded([&] {
        *given(ends, "the place for the ends") = static_cast<pleat_ends>(
            with_reader<of_intervals>(table, [](const auto& reader) { return reader.ends(); }));
    });
}

PLEAT_API pleat_status pleat_intervals_overlapping(const pleat_table* table, pleat_interval query,
                                                   pleat_interval_fn* visit, void* context) {
    return ask_intervals(table, query, visit, context,
                         [](const auto& reader, auto asked) { return reader.overlapping(asked); });
}

PLEAT_API pleat_status pleat_intervals_near(const pleat_table* table, pleat_interval query,
                                            pleat_key delta, pleat_interval_fn* visit,
                                            void* context) {
    return ask_intervals(table, query, visit, context,
                         [&]<class Key>(const IntervalTable<Key>& reader, auto asked) {
                             return reader.near(asked, delta_from_c<Key>(delta));
                         });
}

PLEAT_API pleat_status pleat_intervals_k_nearest(const pleat_table* table, pleat_interval query,
                                                 size_t k, const pleat_nearest_options* options,
                                                 pleat_interval_fn* visit, void* context) {
    return ask_intervals(table, query, visit, context,
                         [&]<class Key>(const IntervalTable<Key>& reader, auto asked) {
                             return reader.k_nearest(asked, k, nearest_from_c<Key>(options));
                         });
}

PLEAT_API pleat_status pleat_intervals_all(const pleat_table* table, pleat_interval_fn* visit,
                                           void* context) {
    return guarded([&] {
        with_reader<of_intervals>(
            table, [&](const auto& reader) { reader.for_each(interval_visitor(visit, context)); });
    });
}

PLEAT_API pleat_status pleat_intervals_insert(pleat_table* table, pleat_interval interval,
                                              pleat_bytes value) {
    return guarded([&] {
        with_writer<of_intervals>(table, [&]<class Key>(IntervalWriter<Key>& writer) {
            writer.insert(interval_from_c<Key>(interval), from_c(value));
        });
    });
}

PLEAT_API pleat_status pleat_intervals_erase(pleat_table* table, pleat_interval interval,
                                             uint64_t* count) {
    return counted<of_intervals>(table, count, [&]<class Key>(IntervalWriter<Key>& writer) {
        return writer.erase(interval_from_c<Key>(interval));
    });
}

PLEAT_API pleat_status pleat_intervals_erase_record(pleat_table* table, pleat_interval interval,
                                                    pleat_bytes value) {
    return guarded([&] {
        return with_writer<of_intervals>(table, [&]<class Key>(IntervalWriter<Key>& writer) {
            return writer.erase(interval_from_c<Key>(interval), from_c(value)) ? PLEAT_OK
                                                                               : PLEAT_NO_RECORD;
        });
    });
}

PLEAT_API pleat_status pleat_loader_add_interval(pleat_loader* loader, pleat_interval interval,
                                                 pleat_bytes value) {
    return guarded([&] {
        with_kind<of_intervals>(*given(loader, "the loader"),
                                [&]<class Key>(OpenIntervalLoader<Key>& open) {
                                    open.loader.add(interval_from_c<Key>(interval), from_c(value));
                                });
    });
}

}  // extern "C"
}  // namespace pleat::c
