// The rules on a cell's text that the survey and the parser share.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>

#include "engine/rows/cells.hpp"

namespace pleat::engine {

/// Whether a cell that could be read as a number is more likely a name, which reading it would
/// destroy: 007, a telephone number, or more digits than a decimal keeps.
inline bool is_name_in_digits(std::string_view cell) {
    constexpr std::size_t shortest_telephone_number = 8;
    cell = trim(cell);
    const bool has_plus = take(cell, "+");
    take(cell, "-");
    if (cell.size() > 1 && cell[0] == '0' && is_digit(cell[1])) return true;
    if (has_plus && cell.size() >= shortest_telephone_number && std::ranges::all_of(cell, is_digit))
        return true;
    if (cell.size() <= Decimal::max_digits) return false;
    cell = cell.substr(0, cell.find_first_of("eE"));
    cell.remove_prefix(std::min(cell.size(), cell.find_first_not_of("0.,")));
    return std::ranges::count_if(cell, is_digit) > Decimal::max_digits;
}

/// A time of day alone is read as one on the first day of 1970, which it is not.
inline bool is_time_of_day(std::string_view cell, Nanoseconds time) {
    return time > -day_ns && time < 2 * day_ns && cell.find(':') != std::string_view::npos &&
           cell.find("1970") == std::string_view::npos &&
           cell.find("1969") == std::string_view::npos;
}

inline std::optional<bool> truth_of(std::string_view cell) {
    if (same_ascii(trim(cell), "true")) return true;
    return same_ascii(trim(cell), "false") ? std::optional(false) : std::nullopt;
}

}  // namespace pleat::engine
