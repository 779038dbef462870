// Dates and times as people write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/number.hpp>

namespace pleat {
inline namespace text {

/// How to read 01/02/24. A date that starts with a year of four digits needs no order.
enum class DateOrder { day_first, month_first, year_first };

/// "day-first", "month-first" or "year-first".
PLEAT_API std::string_view name_of(DateOrder order);
PLEAT_API std::optional<DateOrder> date_order_named(std::string_view name);

/// Nanoseconds since 1970; wider than a key, so that a query may reach past the keys' range.
using Nanoseconds = Int128;
inline constexpr std::int64_t second_ns = 1'000'000'000;
inline constexpr std::int64_t day_seconds = 86'400;

struct WrittenTime {
    /// If the text names no zone, this is the clock's reading taken as UTC.
    Nanoseconds time = 0;
    bool names_zone = false;
};

/// Any of the spellings in docs/input.md. A time of day alone is on 1 January 1970.
PLEAT_API std::optional<WrittenTime> read_time(std::string_view text, DateOrder order);
/// By a pattern in the manner of strptime.
PLEAT_API std::optional<WrittenTime> read_time_as(std::string_view text, std::string_view pattern);
/// Why no time could be read by this pattern, such as "%Q is not a directive".
PLEAT_API std::optional<std::string> fault_in_time_pattern(std::string_view pattern);

/// The same readers, for when a time with no zone is UTC.
inline std::optional<Nanoseconds> parse_time(std::string_view text, DateOrder order) {
    const auto written = read_time(text, order);
    return written ? std::optional(written->time) : std::nullopt;
}
inline std::optional<Nanoseconds> parse_time_as(std::string_view text, std::string_view pattern) {
    const auto written = read_time_as(text, pattern);
    return written ? std::optional(written->time) : std::nullopt;
}

/// Puts the usual marks between the fields of a time that came from several cells, so that
/// "2024 1 2 10 5" becomes "2024/1/2 10:05". Other text stays as it is.
PLEAT_API std::string time_from_cells(std::string_view joined);

/// The seconds east of UTC of "+02:00", "GMT-7" or "CEST".
PLEAT_API std::optional<int> parse_utc_offset(std::string_view text);

/// The rules of a place's clocks. The library has no database of them; the command supplies one.
class PLEAT_API TimeZone {
public:
    /// Seconds east of UTC. They are equal, unless a change of the clocks repeats or skips the
    /// reading; then the first gives the earlier instant.
    struct Offsets {
        int earlier = 0;
        int later = 0;
        bool skipped = false;
    };

    virtual ~TimeZone() = default;
    virtual std::string name() const = 0;
    /// `clock_seconds` is a reading of the place's clocks, counted from 1970.
    virtual Offsets offsets_at(std::int64_t clock_seconds) const = 0;
};

/// ISO 8601 in UTC, with 0, 3, 6 or 9 decimals.
PLEAT_API void append_time(std::string& out, std::int64_t nanoseconds);

}  // namespace text
}  // namespace pleat
