// Dates and times as people write them. A time with no zone is UTC.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/number.hpp>

namespace pleat::inline text {

/// How to read 01/02/2024. A date that starts with its year or names its month needs no order.
enum class DateOrder { day_first, month_first };

/// Nanoseconds since 1970; wider than a key, so that a query may reach past the keys' range.
using Nanoseconds = Int128;
inline constexpr std::int64_t second_ns = 1'000'000'000;
inline constexpr std::int64_t day_seconds = 86'400;

/// Any of the spellings in docs/input.md. A time of day alone is on 1 January 1970.
PLEAT_API std::optional<Nanoseconds> parse_time(std::string_view text, DateOrder order);
/// By a pattern in the manner of strptime.
PLEAT_API std::optional<Nanoseconds> parse_time_as(std::string_view text,
                                                   const std::string& format);

/// ISO 8601 in UTC, with 0, 3, 6 or 9 decimals.
PLEAT_API void append_time(std::string& out, std::int64_t nanoseconds);

}  // namespace pleat::inline text
