// The queries of Rows that the matcher answers, and the order in which groups' answers are merged.
#pragma once

#include "engine/rows/row_source.hpp"

namespace pleat {

/// One probe, which is asked of every group that is covered.
struct Rows::Search {
    Number first;
    Number second{};
    MatchOptions options{};
};

namespace engine {

/// The keys of a column of decimals stand for their shortest decimals, so that 0.8 lies within 0.1
/// of 0.7. So do those of a text table, which were written as decimals.
inline Boundaries boundaries_of(const Description& table) {
    const bool has_decimals =
        table.encoding == RowEncoding::text || table.columns[table.key].type == ColumnType::decimal;
    return has_decimals ? Boundaries::decimal : Boundaries::binary;
}

CodeRange codes_between(const Description& table, const CellValue& low, const CellValue& high);

/// A byte key lies just before its value in the store, where it lives as long as the value does.
inline std::string_view key_before(std::string_view value, std::size_t key_bytes) noexcept {
    return {value.data() - key_bytes, key_bytes};
}

/// Rows that are in order of group come into that of a table of intervals or of points.
void sort_in_table_order(std::vector<Row>& rows, TableKind kind);

}  // namespace engine
}  // namespace pleat
