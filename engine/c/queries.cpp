// The C functions that read a table.
#include <vector>

#include "engine/c/handles.hpp"
#include "engine/rows/access.hpp"
#include "engine/rows/row_search.hpp"

namespace pleat::c {
namespace {

template <class Found, class Place>
pleat_status hand_over(const std::optional<Found>& found, Place* place) {
    given(place, "the place for the result");
    if (!found) return PLEAT_NO_RECORD;
    *place = to_c(*found);
    return PLEAT_OK;
}

auto record_visitor(pleat_record_fn* visit, void* context) {
    given(visit, "the callback");
    return [=](std::size_t index, const auto& record) {
        const pleat_record converted = to_c(record);
        visit(context, index, &converted);
    };
}

pleat_cursor cursor_on(const AnyTable& table, detail::Window codes) {
    return {table.type(), {engine::RowAccess::line(table), codes}};
}

pleat_cursor cursor_near(const pleat_table* table, const pleat_key& x, const pleat_key& delta) {
    const AnyTable& reader = ordered_reader_of(table);
    return cursor_on(reader, reader.with_ordered_keys([&]<class Key>(Table<Key>) {
        return detail::window_around(key_from_c<Key>(x), delta_from_c<Key>(delta));
    }));
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_group_open(const pleat_table* table, const char* name,
                                        pleat_table** group) {
    return opened(group, [&] {
        const AnyTable& reader = reader_of(table);
        return pleat_table(reader.group(given(name, "the name")), table->writer.has_value());
    });
}

PLEAT_API void pleat_table_close(pleat_table* table) {
    delete table;
}

PLEAT_API pleat_status pleat_each_group(const pleat_table* table, pleat_text_fn* visit,
                                        void* context) {
    return guarded([&] { visit_texts(reader_of(table).groups(), visit, context); });
}

PLEAT_API pleat_status pleat_size(const pleat_table* table, uint64_t* records) {
    return guarded([&] { *given(records, "the place for the size") = reader_of(table).size(); });
}

PLEAT_API pleat_status pleat_metadata(const pleat_table* table, pleat_bytes* metadata) {
    return guarded([&] {
        *given(metadata, "the place for the metadata") = to_c(reader_of(table).metadata());
    });
}

PLEAT_API pleat_status pleat_attribute(const pleat_table* table, const char* name,
                                       pleat_bytes* value) {
    return guarded(
        [&] { return hand_over(reader_of(table).attribute(given(name, "the name")), value); });
}

PLEAT_API pleat_status pleat_each_attribute(const pleat_table* table, pleat_text_fn* visit,
                                            void* context) {
    return guarded([&] { visit_texts(reader_of(table).attributes(), visit, context); });
}

PLEAT_API pleat_status pleat_get(const pleat_table* table, pleat_key key, pleat_bytes* value) {
    return guarded([&] {
        const AnyTable& reader = reader_of(table, TableKind::keys);
        const RecordKey own = key_from_c(reader.type(), key);
        return hand_over(engine::RowAccess::line(reader).get({own.code, own.bytes}), value);
    });
}

PLEAT_API pleat_status pleat_get_all(const pleat_table* table, pleat_key key,
                                     pleat_record_fn* visit, void* context) {
    return guarded([&] {
        given(visit, "the callback");
        const AnyTable& reader = reader_of(table, TableKind::keys);
        RecordKey own = key_from_c(reader.type(), key);
        std::size_t index = 0;
        for (const std::string_view value : reader.get_all(own)) {
            own.bytes = engine::key_before(value, own.bytes.size());
            const pleat_record record{key_to_c(reader.type(), own), to_c(value)};
            visit(context, index++, &record);
        }
    });
}

PLEAT_API pleat_status pleat_nearest(const pleat_table* table, pleat_key x,
                                     const pleat_nearest_options* options, pleat_record* record) {
    return guarded([&] {
        return ordered_reader_of(table).with_ordered_keys([&]<class Key>(Table<Key> line) {
            return hand_over(line.nearest(key_from_c<Key>(x), nearest_from_c<Key>(options)),
                             record);
        });
    });
}

PLEAT_API pleat_status pleat_k_nearest(const pleat_table* table, pleat_key x, size_t k,
                                       const pleat_nearest_options* options, pleat_record_fn* visit,
                                       void* context) {
    return guarded([&] {
        ordered_reader_of(table).with_ordered_keys([&]<class Key>(Table<Key> line) {
            const auto pass = record_visitor(visit, context);
            const auto found = line.k_nearest(key_from_c<Key>(x), k, nearest_from_c<Key>(options));
            for (std::size_t rank = 0; rank < found.size(); ++rank) pass(rank, found[rank]);
        });
    });
}

PLEAT_API pleat_status pleat_count_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                        uint64_t* count) {
    return guarded([&] {
        *given(count, "the place for the count") = cursor_near(table, x, delta).codes.count();
    });
}

PLEAT_API pleat_status pleat_near_many(const pleat_table* table, const pleat_key* xs, size_t count,
                                       pleat_key delta, pleat_record_fn* visit, void* context) {
    return guarded([&] {
        if (count > 0) given(xs, "the keys");
        ordered_reader_of(table).with_ordered_keys([&]<class Key>(Table<Key> line) {
            std::vector<Key> keys(count);
            for (std::size_t i = 0; i < count; ++i) keys[i] = key_from_c<Key>(xs[i]);
            line.near_many(keys, delta_from_c<Key>(delta), record_visitor(visit, context));
        });
    });
}

PLEAT_API pleat_status pleat_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                  pleat_cursor** cursor) {
    return opened(cursor, [&] { return cursor_near(table, x, delta); });
}

PLEAT_API pleat_status pleat_between(const pleat_table* table, pleat_key low, pleat_key high,
                                     pleat_cursor** cursor) {
    return opened(cursor, [&] {
        const KeyType type = ordered_reader_of(table).type();
        return cursor_on(table->reader, {key_from_c(type, low).code, key_from_c(type, high).code});
    });
}

PLEAT_API pleat_status pleat_all(const pleat_table* table, pleat_cursor** cursor) {
    return opened(cursor,
                  [&] { return cursor_on(reader_of(table, TableKind::keys), detail::everything); });
}

PLEAT_API pleat_status pleat_reverse(pleat_cursor* cursor) {
    return guarded([&] {
        given(cursor, "the cursor")->at.reset();
        cursor->codes = cursor->codes.reversed();
    });
}

PLEAT_API pleat_status pleat_next(pleat_cursor* cursor, pleat_record* record) {
    return guarded([&] {
        given(record, "the place for the record");
        pleat_cursor& own = *given(cursor, "the cursor");
        return step_cursor(own, own.codes, [&](Record<std::uint64_t> stored) {
            const auto [key, value] = engine::any_record(own.type, stored);
            *record = {key_to_c(own.type, key), to_c(value)};
        });
    });
}

PLEAT_API void pleat_cursor_close(pleat_cursor* cursor) {
    delete cursor;
}

}  // extern "C"
}  // namespace pleat::c
