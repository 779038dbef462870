// How the parsers turn a file's row into the cells of a typed table's row.
#pragma once

#include <string>
#include <vector>

#include <pleat/text/column_survey.hpp>

namespace pleat::ingest {

/// Where a column of the table gets its cells from.
struct CellOrigin {
    enum class Kind : std::uint8_t {
        cell,
        key,     ///< The row's key, start or x, as it was read.
        second,  ///< Its end or y.
        nothing,
    };

    Kind kind = Kind::nothing;
    /// The file's column. For a key in several cells, none.
    std::size_t column = SIZE_MAX;
};

struct CellPlan {
    struct Column {
        CellOrigin origin;
        ColumnType type;
        CellParser parser;
    };

    /// A wider row is kept as just the cells that it has, so that a batch of short rows stays
    /// small.
    static constexpr std::size_t most_dense_columns = 32;
    bool is_sparse() const { return columns.size() > most_dense_columns; }

    /// In the table's order.
    std::vector<Column> columns;
    /// If there are any, the values of these name a row's group, in place of the cells as written.
    std::vector<std::size_t> group_columns;
};

}  // namespace pleat::ingest
