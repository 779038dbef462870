// The words and zones that both readers of times know.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string_view>

#include <pleat/text/chars.hpp>

namespace pleat {
inline namespace text {

inline constexpr std::array<std::string_view, 12> month_names{
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
inline constexpr std::array<std::string_view, 7> day_names{
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

inline std::size_t leading_digits(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
}
inline std::string_view leading_word(std::string_view text) {
    return {text.begin(), std::ranges::find_if_not(text, is_letter)};
}

/// False for the dates that start with a year of four digits, which most do.
inline bool may_need_order(std::string_view text) {
    take(text, "[");
    return leading_digits(text.substr(0, 4)) < 4;
}

/// Takes up to `most` digits off `text`, and returns whether there were `fewest`.
inline bool take_digits(std::string_view& text, int& field, std::size_t fewest, std::size_t most) {
    std::size_t count = 0;
    for (field = 0; count < std::min(most, text.size()) && is_digit(text[count]); ++count) {
        field = field * 10 + (text[count] - '0');
    }
    text.remove_prefix(count);
    return count >= fewest;
}

/// As POSIX has it, two digits mean a year from 1969 to 2068.
constexpr int year_of_two_digits(int digits) {
    return digits + (digits < 69 ? 2000 : 1900);
}

/// Takes a name or its first three or more letters, and returns its place from 1, or 0.
int take_name(std::string_view& text, std::span<const std::string_view> names);
/// Takes the decimals of a second, and returns them in nanoseconds.
std::optional<std::int64_t> take_nanoseconds(std::string_view& text);
/// Takes a zone's name, an offset, or both as in GMT+2, and returns the seconds east of UTC.
std::optional<int> take_utc_offset(std::string_view& text);

}  // namespace text
}  // namespace pleat
