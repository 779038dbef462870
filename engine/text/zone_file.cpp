// A file lists changes of the clocks, and ends with a rule for all later years, such as
// CET-1CEST,M3.5.0,M10.5.0/3. "Slim" files rely on that rule for recent years too.
#include "engine/text/zone_file.hpp"

#include <algorithm>
#include <array>
#include <chrono>

#include <pleat/text/time.hpp>

#include "engine/text/time_words.hpp"

namespace pleat::engine {
namespace {

namespace chrono = std::chrono;

constexpr int years_in_a_cycle = 400;
constexpr std::int64_t cycle_seconds = 146'097 * day_seconds;

std::int64_t take_big_endian(std::string_view& bytes, std::size_t count) {
    std::int64_t number = static_cast<signed char>(bytes[0]) * 1;
    for (const char byte : bytes.substr(1, count - 1)) {
        number = number << 8 | static_cast<unsigned char>(byte);
    }
    bytes.remove_prefix(count);
    return number;
}

/// Such as CET or <+03>.
bool take_abbreviation(std::string_view& rule) {
    if (take(rule, "<")) return !take_until(rule, '>').empty();
    const std::size_t length = leading_word(rule).size();
    rule.remove_prefix(length);
    return length > 0;
}

/// Hours with a sign, and perhaps minutes and seconds.
std::optional<int> take_clock(std::string_view& rule) {
    const int sign = take(rule, "-") ? -1 : 1;
    take(rule, "+");
    int seconds = 0;
    for (int unit = 3600; unit > 0 && (unit == 3600 || take(rule, ":")); unit /= 60) {
        int field = 0;
        if (!take_digits(rule, field, 1, 3)) return std::nullopt;
        seconds += field * unit;
    }
    return sign * seconds;
}

/// The day of each year on which the clocks change, and their reading just then.
class YearlyChange {
public:
    bool take_from(std::string_view& rule) {
        if (!take(rule, ",")) return false;
        if (take(rule, "M")) {
            if (!take_digits(rule, month_, 1, 2) || !take(rule, ".") ||
                !take_digits(rule, week_, 1, 1) || !take(rule, ".") || month_ < 1 || month_ > 12 ||
                week_ < 1 || week_ > 5) {
                return false;
            }
        } else {
            skips_leap_day_ = take(rule, "J");
        }
        if (!take_digits(rule, day_, 1, 3)) return false;
        const std::optional<int> clock = take(rule, "/") ? take_clock(rule) : clock_;
        clock_ = clock.value_or(0);
        return clock && (month_ == 0 || day_ < 7);
    }

    std::int64_t clock_seconds_in(chrono::year year) const {
        chrono::sys_days day = chrono::sys_days(year / 1 / 1) + chrono::days(day_);
        if (skips_leap_day_ && !(year.is_leap() && day_ >= 60)) day -= chrono::days(1);
        if (month_ > 0) {
            const chrono::weekday weekday(static_cast<unsigned>(day_));
            day = week_ == 5
                      ? chrono::sys_days(year / month_ / weekday[chrono::last])
                      : chrono::sys_days(year / month_ / weekday[static_cast<unsigned>(week_)]);
        }
        return day.time_since_epoch().count() * day_seconds + clock_;
    }

private:
    int month_ = 0;  ///< With none, `day_` counts the days of the year.
    int week_ = 0;
    int day_ = 0;
    bool skips_leap_day_ = false;
    int clock_ = 7200;
};

}  // namespace

bool ClockHistory::take_block(std::string_view& file, std::size_t time_bytes) {
    constexpr std::size_t bytes_before_counts = 20;
    constexpr std::size_t type_bytes = 6;
    std::array<std::size_t, 6> counts{};
    if (!file.starts_with("TZif") || file.size() < bytes_before_counts + 4 * counts.size())
        return false;
    file.remove_prefix(bytes_before_counts);
    for (std::size_t& count : counts) count = static_cast<std::uint32_t>(take_big_endian(file, 4));
    const auto [utc_flags, standard_flags, leap_seconds, changes, types, letters] = counts;
    const std::size_t bytes =
        changes * (time_bytes + 1) + types * type_bytes + letters + standard_flags + utc_flags;
    if (leap_seconds > 0 || types == 0 || file.size() < bytes) return false;

    std::string_view block = file.substr(0, bytes);
    file.remove_prefix(bytes);
    changes_.resize(changes);
    for (std::int64_t& change : changes_) change = take_big_endian(block, time_bytes);
    offsets_.clear();
    for (std::size_t i = 0; i <= changes; ++i) {
        const std::size_t type = i == 0 ? 0 : static_cast<unsigned char>(block[i - 1]);
        if (type >= types) return false;
        std::string_view entry = block.substr(changes + type * type_bytes);
        offsets_.push_back(static_cast<int>(take_big_endian(entry, 4)));
    }
    return std::ranges::is_sorted(changes_);
}

bool ClockHistory::extend_by_rule(std::string_view rule) {
    // A rule counts hours west of UTC.
    const std::optional<int> winter = take_abbreviation(rule) ? take_clock(rule) : std::nullopt;
    if (!winter) return false;
    if (rule.empty()) return true;
    if (!take_abbreviation(rule)) return false;
    const std::optional<int> summer = rule.starts_with(',') ? *winter - 3600 : take_clock(rule);
    YearlyChange start;
    YearlyChange end;
    if (!summer || !start.take_from(rule) || !end.take_from(rule) || !rule.empty()) return false;

    const std::int64_t last = changes_.empty() ? INT64_MIN : changes_.back();
    const int first_year =
        1969 + static_cast<int>(std::clamp(last, -cycle_seconds, 20 * cycle_seconds) /
                                (cycle_seconds / years_in_a_cycle));
    for (int year = first_year - 1; year <= first_year + years_in_a_cycle + 4; ++year) {
        std::array<std::pair<std::int64_t, int>, 2> both{
            {{start.clock_seconds_in(chrono::year(year)) + *winter, -*summer},
             {end.clock_seconds_in(chrono::year(year)) + *summer, -*winter}}};
        std::ranges::sort(both);
        for (const auto& [instant, offset] : both) {
            if (instant <= last || (!changes_.empty() && instant < changes_.back())) continue;
            changes_.push_back(instant);
            offsets_.push_back(offset);
        }
    }
    repeats_from_ = start.clock_seconds_in(chrono::year(first_year + 3));
    return true;
}

std::optional<ClockHistory> ClockHistory::parse(std::string_view file) {
    // From version 2 on, a block with 32-bit times is followed by one with 64, and by the rule.
    const bool has_rule = file.size() > 4 && file[4] >= '2';
    ClockHistory history;
    if (!history.take_block(file, 4)) return std::nullopt;
    if (!has_rule) return history;
    if (!history.take_block(file, 8) || !take(file, "\n") || !file.ends_with('\n'))
        return std::nullopt;
    const std::string_view rule = take_until(file, '\n');
    if (!rule.empty() && !history.extend_by_rule(rule)) return std::nullopt;
    return history;
}

int ClockHistory::offset_at(std::int64_t instant) const noexcept {
    if (repeats_from_ && instant > *repeats_from_ + cycle_seconds)
        instant = *repeats_from_ + (instant - *repeats_from_) % cycle_seconds;
    return offsets_[static_cast<std::size_t>(std::ranges::upper_bound(changes_, instant) -
                                             changes_.begin())];
}

}  // namespace pleat::engine
