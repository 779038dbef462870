// The cells of the rows that `pleat import` stores, as numbers for a join.
#pragma once

#include <pleat/probes.hpp>
#include <pleat/text/key_format.hpp>

namespace pleat {
inline namespace text {

/// The exact number or time in a cell, which is missing if the cell is empty, NA or the like.
/// Throws invalid_argument, naming the table's column, if `format` cannot read it.
PLEAT_API Number cell_number(std::string_view cell, const KeyFormat& format,
                             std::string_view column_name);

/// Reads cell_number() from one column, counted from 0, of a stored row.
PLEAT_API Field cell_field(std::size_t column, KeyFormat format, std::string column_name);

}  // namespace text
}  // namespace pleat
