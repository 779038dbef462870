// What the C handles of rows hold, and cells on their way between C and C++.
#pragma once

#include "engine/c/handles.hpp"

struct pleat_rows {
    pleat::Rows reader;
    std::optional<pleat::RowWriter> writer{};
    /// Kept so that appending a row allocates nothing.
    std::vector<pleat::CellValue> cells{};
};

struct pleat_row {
    const pleat::Row* shown = nullptr;
};

struct pleat_row_cursor {
    /// The rows are those of `range`, or else of `nearest`.
    std::optional<pleat::RowRange> range{};
    std::optional<pleat::RowRange::iterator> at{};
    std::exception_ptr failure{};

    std::vector<pleat::Row> nearest{};
    std::size_t nearest_passed = 0;
    /// Is asked before each of `nearest`, to learn whether their transaction has ended.
    std::optional<pleat::AnyTable> table{};

    pleat_row row{};
};

struct pleat_row_loader {
    pleat::RowLoader loader;
    std::vector<pleat::CellValue> cells{};
};

namespace pleat::c {

inline const Rows& reader_of(const pleat_rows* rows) {
    return given(rows, "the rows")->reader;
}

/// Throws invalid_argument unless it is the type of a column.
ColumnType column_type_from_c(const pleat_cell_type& type);
CellValue cell_from_c(const pleat_cell& cell);
pleat_cell cell_to_c(const CellValue& value);
/// What the text of a tolerance on this column may say.
Units units_of(const ColumnInfo& column);
std::vector<std::string> names_from_c(const char* const* names, std::size_t count,
                                      const char* what);

}  // namespace pleat::c
