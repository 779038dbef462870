// Finds the fields of a date and time in any of the usual spellings.
#include <pleat/text/time.hpp>

#include <fmt/format.h>

#include <chrono>

#include "engine/text/time_words.hpp"

namespace pleat {
inline namespace text {
namespace {

class TimeReader {
public:
    TimeReader(std::string_view text, DateOrder order) : rest_(trim(text)), order_(order) {}

    std::optional<WrittenTime> read() {
        if (rest_.ends_with(']') && take(rest_, "[")) rest_.remove_suffix(1);  // As logs have it.
        if (rest_.empty()) return std::nullopt;
        if (take_name(rest_, day_names) > 0) skip(" ,.");
        if (!at_clock() && !read_date()) return std::nullopt;
        if (!rest_.empty()) {
            skip(" ,_:");
            const bool marked = take(rest_, "T") || take(rest_, "t") || take(rest_, "at ");
            if ((marked || digits_ahead() > 0) && !read_clock(marked)) return std::nullopt;
            if (!read_zone()) return std::nullopt;
        }
        if (year_comes_last_) {  // As date(1) prints it: Tue Mar 14 10:00:00 UTC 2021.
            skip(" ");
            if (!take_field(year_, 4, 4) || (!zoned_ && !read_zone())) return std::nullopt;
        }
        const std::chrono::year_month_day day{std::chrono::year(year_),
                                              std::chrono::month(static_cast<unsigned>(month_)),
                                              std::chrono::day(static_cast<unsigned>(day_))};
        if (!rest_.empty() || !day.ok()) return std::nullopt;
        const std::int64_t days = std::chrono::sys_days(day).time_since_epoch().count();
        return WrittenTime{Nanoseconds{days * day_seconds + seconds_} * second_ns + fraction_ns_,
                           zoned_};
    }

private:
    std::size_t digits_ahead() const { return leading_digits(rest_); }
    bool at_clock() const {
        const std::size_t digits = digits_ahead();
        return digits <= 2 && rest_.substr(digits).starts_with(':');
    }
    void skip(std::string_view bytes) {
        while (!rest_.empty() && std::ranges::count(bytes, rest_[0]) > 0) rest_.remove_prefix(1);
    }
    bool take_field(int& field, std::size_t fewest, std::size_t most) {
        return take_digits(rest_, field, fewest, most);
    }
    std::string_view word_ahead() const { return leading_word(rest_); }
    bool take_day() {
        if (digits_ahead() > 2 || !take_field(day_, 1, 2)) return false;
        if (is_one_of(word_ahead(), {"st", "nd", "rd", "th"})) rest_.remove_prefix(2);
        return true;
    }
    bool take_year(bool may_be_short) {
        const std::size_t digits = digits_ahead();
        if (digits != 4 && (digits != 2 || !may_be_short)) return false;
        take_field(year_, digits, digits);
        if (digits == 2) year_ = year_of_two_digits(year_);
        return true;
    }
    char take_date_mark() {
        const char mark = rest_.empty() ? '\0' : rest_[0];
        if (mark != '-' && mark != '/' && mark != '.') return '\0';
        rest_.remove_prefix(1);
        return mark;
    }

    bool read_date() {
        const std::size_t digits = digits_ahead();
        if (digits == 0) return read_month_name_first();
        if (digits == 4) return read_year_first();
        if (order_ == DateOrder::year_first && digits == 6) {
            compact_ = true;
            take_field(year_, 2, 2);
            year_ = year_of_two_digits(year_);
            return take_field(month_, 2, 2) && take_field(day_, 2, 2);
        }
        if (order_ == DateOrder::year_first && digits == 2) {
            const std::string_view whole = rest_;
            if (read_year_first()) return true;
            rest_ = whole;  // 15 January 2024 is clear in any order.
        }
        if (digits == 8 || digits == 12 || digits == 14 || digits == 17) {
            compact_ = true;
            return take_field(year_, 4, 4) && take_field(month_, 2, 2) && take_field(day_, 2, 2);
        }
        if (!take_day()) return false;
        const char mark = take_date_mark();
        skip(" ");
        if (const int month = take_name(rest_, month_names); month > 0) {
            month_ = month;
            skip(" ,.-/");
            return take_year(true);
        }
        if (order_ == DateOrder::year_first) return false;
        if (mark == '\0' || !take_field(month_, 1, 2) || take_date_mark() != mark) return false;
        if (order_ == DateOrder::month_first) std::swap(day_, month_);
        skip(" ");
        return take_year(mark != '-');  // 21-03-14 could start with its year.
    }

    bool read_year_first() {
        const bool full_year = digits_ahead() == 4;
        take_year(true);
        if (full_year && take(rest_, ":")) {        // As cameras write it: 2023:06:01.
            constexpr int first_photograph = 1826;  // An earlier "year" is a count of hours.
            return year_ >= first_photograph && take_field(month_, 2, 2) && take(rest_, ":") &&
                   digits_ahead() == 2 && take_day();
        }
        const char mark = take_date_mark();
        if (mark == '\0') return false;
        const bool padded = digits_ahead() == 2;
        if (!take_field(month_, 1, 2)) month_ = take_name(rest_, month_names);
        if (rest_.empty()) return mark == '-' && padded && full_year;
        return take_date_mark() == mark && take_day();
    }

    bool read_month_name_first() {
        month_ = take_name(rest_, month_names);
        skip(" .-/");
        if (digits_ahead() == 4) return take_year(false);
        if (!take_day()) return false;
        skip(" ,-/");
        year_comes_last_ = at_clock();
        return year_comes_last_ || take_year(true);
    }

    bool read_clock(bool marked) {
        int hour = 0;
        int minute = 0;
        int second = 0;
        bool has_seconds = false;
        const std::size_t digits = digits_ahead();
        if (digits > 2) {
            if (!marked && !compact_ && digits != 6 && digits != 9) return false;
            if (!take_field(hour, 2, 2) || !take_field(minute, 2, 2)) return false;
            has_seconds = digits > 4;
        } else {
            if (!take_field(hour, 1, 2)) return false;
            if (take(rest_, ":")) {
                if (!take_field(minute, 2, 2)) return false;
                has_seconds = take(rest_, ":");
            }
        }
        if (has_seconds) {
            if (!take_field(second, 2, 2)) return false;
            // Tick data runs the milliseconds, or finer parts, on from the seconds: 093000125.
            const bool runs_on = digits == 9 || digits == 12 || digits == 15;
            if ((runs_on || take(rest_, ".") || take(rest_, ",")) && !read_fraction()) return false;
        }
        if (!rest_.empty() && !read_half_of_day(hour)) return false;
        seconds_ = (hour * 60 + minute) * 60 + second;
        // A leap second counts as the next one, and 24:00 as the next day.
        return minute < 60 && second <= 60 && (hour < 24 || seconds_ + fraction_ns_ == day_seconds);
    }

    bool read_fraction() {
        const auto fraction = take_nanoseconds(rest_);
        fraction_ns_ = fraction.value_or(0);
        return fraction.has_value();
    }

    bool read_half_of_day(int& hour) {
        if (!take(rest_, "\u202F") && !take(rest_, "\u00A0")) skip(" ");
        if (rest_.size() < 2) return true;
        for (const std::string_view half : {"am", "pm", "a.m.", "p.m."}) {
            if (!same_ascii(rest_.substr(0, half.size()), half)) continue;
            rest_.remove_prefix(half.size());
            if (hour > 12) return false;
            hour = hour % 12 + (half[0] == 'p' ? 12 : 0);
            break;
        }
        return true;
    }

    bool read_zone() {
        skip(" ");
        if (rest_.empty() || is_digit(rest_[0])) return true;
        const auto offset = take_utc_offset(rest_);
        if (!offset) return false;
        seconds_ -= *offset;
        zoned_ = true;
        if (!is_digit(*(rest_.data() - 1))) return true;
        // The zone's name may follow its offset, which has already said it all.
        skip(" ");
        if (rest_.ends_with(rest_.starts_with('(') ? ')' : ']')) rest_ = {};
        const std::string_view name = word_ahead();
        if (name.size() >= 3 && to_lower(name[1]) != name[1]) rest_.remove_prefix(name.size());
        return true;
    }

    std::string_view rest_;
    DateOrder order_;
    int year_ = 1970;
    int month_ = 1;
    int day_ = 1;
    std::int64_t seconds_ = 0;
    std::int64_t fraction_ns_ = 0;
    bool compact_ = false;
    bool year_comes_last_ = false;
    bool zoned_ = false;
};

}  // namespace

void append_time(std::string& out, std::int64_t nanoseconds) {
    const auto seconds = static_cast<std::int64_t>(Decimal{nanoseconds, -9}.floor());
    auto fraction = static_cast<std::int64_t>(nanoseconds - Nanoseconds{seconds} * second_ns);
    const std::chrono::sys_seconds time{std::chrono::seconds(seconds)};
    const auto midnight = std::chrono::floor<std::chrono::days>(time);
    const std::chrono::year_month_day day(midnight);
    const std::chrono::hh_mm_ss clock(time - midnight);
    fmt::format_to(std::back_inserter(out), "{:04}-{:02}-{:02}T{:02}:{:02}:{:02}", int{day.year()},
                   unsigned{day.month()}, unsigned{day.day()}, clock.hours().count(),
                   clock.minutes().count(), clock.seconds().count());
    if (fraction != 0) {
        int decimals = 9;
        for (; fraction % 1000 == 0; fraction /= 1000) decimals -= 3;
        fmt::format_to(std::back_inserter(out), ".{:0{}}", fraction, decimals);
    }
    out += 'Z';
}

std::optional<WrittenTime> read_time(std::string_view text, DateOrder order) {
    return TimeReader(text, order).read();
}

}  // namespace text
}  // namespace pleat
