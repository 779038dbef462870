// The C functions on tables of intervals.
#include "engine/c/handles.hpp"

namespace pleat::c {
namespace {

constexpr TableKind of_intervals = TableKind::intervals;

RecordKey interval_from_c(KeyType type, const pleat_interval& interval) {
    return {key_from_c(type, interval.start).code, {}, key_from_c(type, interval.end).code};
}

/// A double, or else the code of a key.
template <class Key>
Key bound_from_c(KeyType type, const pleat_key& key) {
    return KeyCodec<Key>::decode(key_from_c(type, key).code);
}

/// A fraction of a nanosecond is rounded, where that of an integer key is dropped.
template <class Key>
Delta<Key> gap_from_c(KeyType type, const pleat_key& delta) {
    if (type == KeyType::time) return delta_from_c<Time>(delta).amount();
    return delta_from_c<Key>(delta);
}

auto interval_visitor(KeyType type, pleat_interval_fn* visit, void* context) {
    given(visit, "the callback");
    return [=, index = std::size_t{0}]<class Key>(const IntervalRecord<Key>& record) mutable {
        const pleat_interval_record converted{
            {key_to_c(type, {KeyCodec<Key>::encode(record.start)}),
             key_to_c(type, {KeyCodec<Key>::encode(record.end)})},
            to_c(record.value)};
        visit(context, index++, &converted);
    };
}

/// Visits the records that ask(intervals, key or interval) returns.
template <class Ask>
pleat_status ask_intervals(const pleat_table* table, const pleat_interval& query,
                           pleat_interval_fn* visit, void* context, Ask ask) {
    return guarded([&] {
        const KeyType type = reader_of(table, of_intervals).type();
        auto pass = interval_visitor(type, visit, context);
        const auto run = [&]<class Key>(const IntervalTable<Key>& reader) {
            const Key start = bound_from_c<Key>(type, query.start);
            const auto found =
                number_of(query.end.type) == 0
                    ? ask(reader, start)
                    : ask(reader, Interval<Key>{start, bound_from_c<Key>(type, query.end)});
            for (const IntervalRecord<Key>& record : found) pass(record);
        };
        table->real_intervals ? run(*table->real_intervals) : run(table->reader.intervals());
    });
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_intervals_open(pleat_txn* txn, const char* name, pleat_key_type type,
                                            pleat_ends ends, pleat_table** table) {
    return opened(table, [&] {
        if (number_of(ends) > PLEAT_ANY_ENDS) {
            throw Error(ErrorCode::invalid_argument,
                        "the ends are not PLEAT_CLOSED, PLEAT_HALF_OPEN or PLEAT_ANY_ENDS");
        }
        if (key_type_from_c(type) == KeyType::bytes)
            throw Error(ErrorCode::wrong_key_type, "byte keys have no order, and so no intervals");
        std::optional<bool> half_open;
        if (ends != PLEAT_ANY_ENDS) half_open = ends == PLEAT_HALF_OPEN;
        return open_table(txn, name, of_intervals, key_type_from_c(type), half_open);
    });
}

PLEAT_API pleat_status pleat_intervals_ends(const pleat_table* table, pleat_ends* ends) {
    return guarded([&] {
        *given(ends, "the place for the ends") =
            static_cast<pleat_ends>(reader_of(table).intervals().ends());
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
    return ask_intervals(
        table, query, visit, context, [&]<class Key>(const IntervalTable<Key>& reader, auto asked) {
            return reader.near(asked, gap_from_c<Key>(table->reader.type(), delta));
        });
}

PLEAT_API pleat_status pleat_intervals_k_nearest(const pleat_table* table, pleat_interval query,
                                                 size_t k, const pleat_nearest_options* options,
                                                 pleat_interval_fn* visit, void* context) {
    return ask_intervals(
        table, query, visit, context, [&]<class Key>(const IntervalTable<Key>& reader, auto asked) {
            NearestOptions<Key> nearest = nearest_from_c<Key>(options);
            if (nearest.within)
                nearest.within = gap_from_c<Key>(table->reader.type(), options->within);
            return reader.k_nearest(asked, k, nearest);
        });
}

PLEAT_API pleat_status pleat_intervals_all(const pleat_table* table, pleat_interval_fn* visit,
                                           void* context) {
    return guarded([&] {
        const AnyTable& reader = reader_of(table);
        reader.intervals().for_each(interval_visitor(reader.type(), visit, context));
    });
}

PLEAT_API pleat_status pleat_intervals_insert(pleat_table* table, pleat_interval interval,
                                              pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, of_intervals);
        writer.insert(interval_from_c(writer.type(), interval), from_c(value));
    });
}

PLEAT_API pleat_status pleat_intervals_erase(pleat_table* table, pleat_interval interval,
                                             uint64_t* count) {
    return counting(count, [&] {
        AnyWriter& writer = writer_of(table, of_intervals);
        return writer.erase(interval_from_c(writer.type(), interval));
    });
}

PLEAT_API pleat_status pleat_intervals_erase_record(pleat_table* table, pleat_interval interval,
                                                    pleat_bytes value) {
    return guarded([&] {
        AnyWriter& writer = writer_of(table, of_intervals);
        return writer.erase(interval_from_c(writer.type(), interval), from_c(value))
                   ? PLEAT_OK
                   : PLEAT_NO_RECORD;
    });
}

PLEAT_API pleat_status pleat_loader_add_interval(pleat_loader* loader, pleat_interval interval,
                                                 pleat_bytes value) {
    return guarded([&] {
        AnyLoader& load = loader_of(loader, of_intervals);
        load.add(interval_from_c(loader->form.type, interval), from_c(value));
    });
}

}  // extern "C"
}  // namespace pleat::c
