// The C functions that ask for rows, and their cursors.
#include "engine/c/match_options.hpp"
#include "engine/c/row_handles.hpp"

namespace pleat::c {
namespace {

/// Makes a cursor on the RowRange, or the vector of rows, that ask(rows) returns.
template <class Ask>
pleat_status ask_rows(const pleat_rows* rows, pleat_row_cursor** cursor, Ask ask) {
    return opened(cursor, [&] {
        auto found = ask(reader_of(rows));
        if constexpr (std::same_as<decltype(found), RowRange>) {
            return pleat_row_cursor{.range = std::move(found)};
        } else {
            return pleat_row_cursor{.nearest = std::move(found), .table = rows->reader.table()};
        }
    });
}

pleat_status step_nearest(pleat_row_cursor& cursor) {
    cursor.table->size();  // Throws stale.
    if (cursor.nearest_passed == cursor.nearest.size()) return PLEAT_NO_RECORD;
    cursor.row.shown = &cursor.nearest[cursor.nearest_passed++];
    return PLEAT_OK;
}

}  // namespace

extern "C" {

PLEAT_API pleat_status pleat_rows_all(const pleat_rows* rows, pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [](const Rows& reader) { return reader.all(); });
}

PLEAT_API pleat_status pleat_rows_get_all(const pleat_rows* rows, pleat_cell key,
                                          pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor,
                    [&](const Rows& reader) { return reader.get_all(cell_from_c(key)); });
}

PLEAT_API pleat_status pleat_rows_between(const pleat_rows* rows, pleat_cell low, pleat_cell high,
                                          pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        return reader.between(cell_from_c(low), cell_from_c(high));
    });
}

PLEAT_API pleat_status pleat_rows_near(const pleat_rows* rows, pleat_cell x,
                                       const pleat_tolerance* within, pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        const CellValue key = cell_from_c(x);
        const Units units = units_of({.name = "", .type = key.type()});
        return reader.near(key, tolerance_from_c(*given(within, "the tolerance"), units));
    });
}

PLEAT_API pleat_status pleat_rows_k_nearest(const pleat_rows* rows, pleat_cell x, size_t k,
                                            const pleat_nearest_options* options,
                                            pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        NearestRows nearest;
        if (options != nullptr) {
            nearest.direction = direction_from_c(options->direction);
            nearest.exact = !options->no_exact;
            if (number_of(options->within.type) != 0)
                nearest.within = tolerance_from_c({options->within, 0, {}, nullptr}, Units{});
        }
        return reader.k_nearest(cell_from_c(x), k, nearest);
    });
}

PLEAT_API pleat_status pleat_rows_overlapping(const pleat_rows* rows, pleat_cell start,
                                              pleat_cell end, pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        const CellValue last = cell_from_c(end);
        return last.is_missing() ? reader.overlapping(cell_from_c(start))
                                 : reader.overlapping(cell_from_c(start), last);
    });
}

PLEAT_API pleat_status pleat_rows_near_point(const pleat_rows* rows, pleat_point centre,
                                             double radius, pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        return reader.near(Point{centre.x, centre.y}, radius);
    });
}

PLEAT_API pleat_status pleat_rows_k_nearest_point(const pleat_rows* rows, pleat_point centre,
                                                  size_t k, double within,
                                                  pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        return reader.k_nearest(Point{centre.x, centre.y}, k, within);
    });
}

PLEAT_API pleat_status pleat_rows_in_box(const pleat_rows* rows, pleat_point low, pleat_point high,
                                         pleat_row_cursor** cursor) {
    return ask_rows(rows, cursor, [&](const Rows& reader) {
        return reader.in_box({{low.x, low.y}, {high.x, high.y}});
    });
}

PLEAT_API pleat_status pleat_row_next(pleat_row_cursor* cursor, const pleat_row** row) {
    return guarded([&] {
        *given(row, "the place for the row") = nullptr;
        pleat_row_cursor& own = *given(cursor, "the cursor");
        const auto show = [&](const Row& next) { own.row.shown = &next; };
        const pleat_status status =
            own.range ? step_cursor(own, *own.range, show) : step_nearest(own);
        if (status == PLEAT_OK) *row = &own.row;
        return status;
    });
}

PLEAT_API pleat_status pleat_row_reverse(pleat_row_cursor* cursor) {
    return guarded([&] {
        given(cursor, "the cursor")->at.reset();
        if (cursor->range) cursor->range = cursor->range->reversed();
        std::ranges::reverse(cursor->nearest);
        cursor->nearest_passed = 0;
    });
}

PLEAT_API pleat_status pleat_row_count(const pleat_row_cursor* cursor, uint64_t* rows) {
    return guarded([&] {
        *given(rows, "the place for the count") =
            given(cursor, "the cursor")->range ? cursor->range->count() : cursor->nearest.size();
    });
}

PLEAT_API void pleat_row_cursor_close(pleat_row_cursor* cursor) {
    delete cursor;
}

}  // extern "C"
}  // namespace pleat::c
