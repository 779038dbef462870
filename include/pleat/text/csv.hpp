// The one form of CSV in which rows are stored and printed: RFC 4180, with the fewest quotes.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/export.h>

namespace pleat {
inline namespace text {

using Cells = std::span<const std::string_view>;

/// Quotes the cell if it would not read back otherwise.
PLEAT_API void append_cell(std::string& out, std::string_view cell, char separator = ',');
PLEAT_API void append_quoted(std::string& out, std::string_view cell);
PLEAT_API void append_cells(std::string& out, Cells cells);
PLEAT_API std::string csv_of(const std::vector<std::string>& cells);

/// The number of cells in `row`, or nothing if it is not one row of CSV.
PLEAT_API std::optional<std::size_t> count_cells(std::string_view row);
/// Splits a row that count_cells() accepts.
PLEAT_API void split_cells(std::string_view row, std::vector<std::string>& cells);

}  // namespace text
}  // namespace pleat
