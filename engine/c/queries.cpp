// The C functions that read a table.
#include <vector>

#include "engine/c/handles.hpp"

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

template <class Key>
pleat_cursor cursor_on(Range<Key> range) {
    return {OpenCursor<Key>{range}};
}

template <class Key>
std::optional<Record<Key>> step(OpenCursor<Key>& cursor) {
    if (!cursor.at) {
        cursor.at = cursor.range.begin();
    } else if (*cursor.at != cursor.range.end()) {
        ++*cursor.at;
    }
    if (*cursor.at == cursor.range.end()) return std::nullopt;
    return **cursor.at;
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_group_open(const pleat_table* table, const char* name,
                                        pleat_table** group) {
    return opened(group, [&] {
        pleat_table copy = *given(table, "the table");
        std::visit(
            [&](auto& open) {
                open.reader = open.reader.group(given(name, "the name"));
                if (open.writer) open.writer = open.writer->group(name);
            },
            copy.open);
        return copy;
    });
}

PLEAT_API void pleat_table_close(pleat_table* table) {
    delete table;
}

PLEAT_API pleat_status pleat_each_group(const pleat_table* table, pleat_text_fn* visit,
                                        void* context) {
    return guarded([&] {
        visit_texts(with_any_reader(table, [](const auto& line) { return line.groups(); }), visit,
                    context);
    });
}

PLEAT_API pleat_status pleat_size(const pleat_table* table, uint64_t* records) {
    return guarded([&] {
        *given(records, "the place for the size") =
            with_any_reader(table, [](const auto& line) { return line.size(); });
    });
}

PLEAT_API pleat_status pleat_metadata(const pleat_table* table, pleat_bytes* metadata) {
    return guarded([&] {
        *given(metadata, "the place for the metadata") =
            to_c(with_any_reader(table, [](const auto& line) { return line.metadata(); }));
    });
}

PLEAT_API pleat_status pleat_attribute(const pleat_table* table, const char* name,
                                       pleat_bytes* value) {
    return guarded([&] {
        return with_any_reader(table, [&](const auto& line) {
            return hand_over(line.attribute(given(name, "the name")), value);
        });
    });
}

PLEAT_API pleat_status pleat_each_attribute(const pleat_table* table, pleat_text_fn* visit,
                                            void* context) {
    return guarded([&] {
        visit_texts(with_any_reader(table, [](const auto& line) { return line.attributes(); }),
                    visit, context);
    });
}

PLEAT_API pleat_status pleat_get(const pleat_table* table, pleat_key key, pleat_bytes* value) {
    return guarded([&] {
        return with_reader(table, [&]<class Key>(Table<Key> line) {
            return hand_over(line.get(key_from_c<Key>(key)), value);
        });
    });
}

PLEAT_API pleat_status pleat_nearest(const pleat_table* table, pleat_key x,
                                     const pleat_nearest_options* options, pleat_record* record) {
    return guarded([&] {
        return with_ordered(table, [&]<class Key>(Table<Key> line) {
            return hand_over(line.nearest(key_from_c<Key>(x), nearest_from_c<Key>(options)),
                             record);
        });
    });
}

PLEAT_API pleat_status pleat_k_nearest(const pleat_table* table, pleat_key x, size_t k,
                                       const pleat_nearest_options* options, pleat_record_fn* visit,
                                       void* context) {
    return guarded([&] {
        with_ordered(table, [&]<class Key>(Table<Key> line) {
            const auto pass = record_visitor(visit, context);
            const auto found = line.k_nearest(key_from_c<Key>(x), k, nearest_from_c<Key>(options));
            for (std::size_t rank = 0; rank < found.size(); ++rank) pass(rank, found[rank]);
        });
    });
}

PLEAT_API pleat_status pleat_count_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                        uint64_t* count) {
    return guarded([&] {
        *given(count, "the place for the count") =
            with_ordered(table, [&]<class Key>(Table<Key> line) {
                return line.count_near(key_from_c<Key>(x), delta_from_c<Key>(delta));
            });
    });
}

PLEAT_API pleat_status pleat_near_many(const pleat_table* table, const pleat_key* xs, size_t count,
                                       pleat_key delta, pleat_record_fn* visit, void* context) {
    return guarded([&] {
        if (count > 0) given(xs, "the keys");
        with_ordered(table, [&]<class Key>(Table<Key> line) {
            std::vector<Key> keys(count);
            for (std::size_t i = 0; i < count; ++i) keys[i] = key_from_c<Key>(xs[i]);
            line.near_many(keys, delta_from_c<Key>(delta), record_visitor(visit, context));
        });
    });
}

PLEAT_API pleat_status pleat_near(const pleat_table* table, pleat_key x, pleat_key delta,
                                  pleat_cursor** cursor) {
    return opened(cursor, [&] {
        return with_ordered(table, [&]<class Key>(Table<Key> line) {
            return cursor_on(line.near(key_from_c<Key>(x), delta_from_c<Key>(delta)));
        });
    });
}

PLEAT_API pleat_status pleat_between(const pleat_table* table, pleat_key low, pleat_key high,
                                     pleat_cursor** cursor) {
    return opened(cursor, [&] {
        return with_ordered(table, [&]<class Key>(Table<Key> line) {
            return cursor_on(line.between(key_from_c<Key>(low), key_from_c<Key>(high)));
        });
    });
}

PLEAT_API pleat_status pleat_all(const pleat_table* table, pleat_cursor** cursor) {
    return opened(cursor, [&] {
        return with_reader(table, [](auto line) { return cursor_on(line.all()); });
    });
}

PLEAT_API pleat_status pleat_reverse(pleat_cursor* cursor) {
    return guarded([&] {
        std::visit([](auto& open) { open = {open.range.reversed()}; },
                   given(cursor, "the cursor")->open);
    });
}

PLEAT_API pleat_status pleat_next(pleat_cursor* cursor, pleat_record* record) {
    return guarded([&] {
        given(record, "the place for the record");
        if (given(cursor, "the cursor")->failure) std::rethrow_exception(cursor->failure);
        try {
            return std::visit([&](auto& open) { return hand_over(step(open), record); },
                              cursor->open);
        } catch (...) {
            cursor->failure = std::current_exception();  // The iterator stopped in mid-step.
            throw;
        }
    });
}

PLEAT_API void pleat_cursor_close(pleat_cursor* cursor) {
    delete cursor;
}

}  // extern "C"
}  // namespace pleat::c
