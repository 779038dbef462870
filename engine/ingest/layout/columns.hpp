// Finding the column that the user means by a name or a number.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/ingest_support.hpp>

namespace pleat::ingest {

/// Equal but for letter case, and for spaces or a leading '#' round them.
bool same_name(std::string_view a, std::string_view b);

/// The column, from 0, if `wanted` is a number.
std::optional<std::size_t> column_number(std::string_view wanted);

/// A number that is in range wins over a name, an exact name over one in another case, and that
/// over one with a unit in brackets after it. Fails, naming `file`, if there is no such column or
/// there are two.
std::size_t find_column(std::string_view wanted, const std::vector<std::string>& header,
                        std::size_t width, std::string_view file);

/// The same for a key, which may be several columns: "Date+Time". A column of that name wins.
std::vector<std::size_t> find_key_columns(std::string_view wanted,
                                          const std::vector<std::string>& header, std::size_t width,
                                          std::string_view file);
/// Gives no columns where find_key_columns() would fail.
std::vector<std::size_t> look_up_key(std::string_view wanted,
                                     const std::vector<std::string>& header, std::size_t width);
/// The "Date" of "Date+Time".
std::string_view first_part(std::string_view wanted);
/// Whether `cells` has each of the wanted columns that is not a number up to `width`, and there is
/// at least one such.
bool has_names(std::span<const std::string_view> cells, const std::vector<std::string>& wanted,
               std::size_t width);

/// For each of a table's columns, the file's column of that name, or SIZE_MAX. Empty if they line
/// up already, or if either has no names. Fails if the file has a column that the table lacks,
/// unless `may_add`: such columns then follow the table's.
std::vector<std::size_t> line_up_columns(const std::vector<std::string>& header,
                                         const std::vector<std::string>& stored,
                                         std::string_view file, bool may_add);

}  // namespace pleat::ingest
