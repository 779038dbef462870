// Finds the fields of a date and time; the date library does the calendar.
#include <pleat/text/time.hpp>

#include <chrono>

#include <array>

#include <pleat/text/chars.hpp>

namespace pleat::inline text {
namespace {

constexpr std::array<std::string_view, 12> month_names{
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> day_names{"monday", "tuesday",  "wednesday", "thursday",
                                                    "friday", "saturday", "sunday"};
// Only names with one meaning: CST, IST and BST each have several.
constexpr std::array<std::pair<std::string_view, int>, 18> zone_hours{{{"z", 0},
                                                                       {"utc", 0},
                                                                       {"gmt", 0},
                                                                       {"ut", 0},
                                                                       {"wet", 0},
                                                                       {"west", 1},
                                                                       {"cet", 1},
                                                                       {"cest", 2},
                                                                       {"eet", 2},
                                                                       {"eest", 3},
                                                                       {"jst", 9},
                                                                       {"edt", -4},
                                                                       {"est", -5},
                                                                       {"cdt", -5},
                                                                       {"mdt", -6},
                                                                       {"mst", -7},
                                                                       {"pdt", -7},
                                                                       {"pst", -8}}};

class TimeReader {
public:
    TimeReader(std::string_view text, DateOrder order) : rest_(trim(text)), order_(order) {}

    std::optional<Nanoseconds> read() {
        if (rest_.empty()) return std::nullopt;
        if (take_name(day_names) > 0) skip(" ,.");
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
        return Nanoseconds{days * day_seconds + seconds_} * second_ns + fraction_ns_;
    }

private:
    std::size_t digits_ahead() const {
        std::size_t count = 0;
        while (count < rest_.size() && is_digit(rest_[count])) ++count;
        return count;
    }
    bool at_clock() const {
        const std::size_t digits = digits_ahead();
        return digits <= 2 && rest_.substr(digits).starts_with(':');
    }
    void skip(std::string_view bytes) {
        while (!rest_.empty() && std::ranges::count(bytes, rest_[0]) > 0) rest_.remove_prefix(1);
    }
    bool take_field(int& field, std::size_t fewest, std::size_t most) {
        std::size_t count = 0;
        for (field = 0; count < std::min(most, rest_.size()) && is_digit(rest_[count]); ++count) {
            field = field * 10 + (rest_[count] - '0');
        }
        rest_.remove_prefix(count);
        return count >= fewest;
    }
    std::string_view word_ahead() const {
        return {rest_.begin(), std::ranges::find_if_not(rest_, is_letter)};
    }
    /// Takes a name or its first three or more letters, and returns its place from 1, or 0.
    template <std::size_t size>
    int take_name(const std::array<std::string_view, size>& names) {
        const std::string_view word = word_ahead();
        for (std::size_t i = 0; i < size && word.size() >= 3; ++i) {
            if (!same_ascii(word, names[i].substr(0, word.size()))) continue;
            rest_.remove_prefix(word.size());
            return static_cast<int>(i) + 1;
        }
        return 0;
    }
    bool take_day() {
        if (digits_ahead() > 2 || !take_field(day_, 1, 2)) return false;
        if (is_one_of(word_ahead(), {"st", "nd", "rd", "th"})) rest_.remove_prefix(2);
        return true;
    }
    bool take_year(bool may_be_short) {
        const std::size_t digits = digits_ahead();
        if (digits != 4 && (digits != 2 || !may_be_short)) return false;
        take_field(year_, digits, digits);
        if (digits == 2) year_ += year_ < 69 ? 2000 : 1900;  // As POSIX has it.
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
        if (digits == 8 || digits == 12 || digits == 14) {
            compact_ = true;
            return take_field(year_, 4, 4) && take_field(month_, 2, 2) && take_field(day_, 2, 2);
        }
        if (!take_day()) return false;
        const char mark = take_date_mark();
        skip(" ");
        if (const int month = take_name(month_names); month > 0) {
            month_ = month;
            skip(" ,.-/");
            return take_year(true);
        }
        if (mark == '\0' || !take_field(month_, 1, 2) || take_date_mark() != mark) return false;
        if (order_ == DateOrder::month_first) std::swap(day_, month_);
        skip(" ");
        return take_year(mark != '-');  // 21-03-14 could start with its year.
    }

    bool read_year_first() {
        take_field(year_, 4, 4);
        const char mark = take_date_mark();
        if (mark == '\0') return false;
        const bool padded = digits_ahead() == 2;
        if (!take_field(month_, 1, 2)) month_ = take_name(month_names);
        if (rest_.empty()) return mark == '-' && padded;
        return take_date_mark() == mark && take_day();
    }

    bool read_month_name_first() {
        month_ = take_name(month_names);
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
            if (!marked && !compact_ && digits != 6) return false;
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
            if ((take(rest_, ".") || take(rest_, ",")) && !read_fraction()) return false;
        }
        if (!rest_.empty() && !read_half_of_day(hour)) return false;
        seconds_ = (hour * 60 + minute) * 60 + second;
        // A leap second counts as the next one, and 24:00 as the next day.
        return minute < 60 && second <= 60 && (hour < 24 || seconds_ + fraction_ns_ == day_seconds);
    }

    bool read_fraction() {
        const std::size_t digits = digits_ahead();
        for (std::size_t i = 0; i < 9; ++i) {
            fraction_ns_ = fraction_ns_ * 10 + (i < digits ? rest_[i] - '0' : 0);
        }
        if (digits > 9 && rest_[9] >= '5') ++fraction_ns_;
        rest_.remove_prefix(digits);
        return digits > 0;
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
        if (rest_.empty()) return true;
        if (const std::string_view name = word_ahead(); !name.empty()) {
            const auto* zone = std::ranges::find_if(
                zone_hours, [&](const auto& known) { return same_ascii(known.first, name); });
            if (zone == zone_hours.end()) return false;
            rest_.remove_prefix(name.size());
            seconds_ -= std::int64_t{zone->second} * 3600;
            zoned_ = true;
            if (zone->second != 0) return true;
        }
        const bool west = take(rest_, "-") || take(rest_, "\u2212");
        if (!west && !take(rest_, "+")) return true;
        int hours = 0;
        int minutes = 0;
        if (!take_field(hours, 1, digits_ahead() == 3 ? 1 : 2)) return false;
        if ((take(rest_, ":") || digits_ahead() > 0) && !take_field(minutes, 2, 2)) return false;
        seconds_ += std::int64_t{hours * 60 + minutes} * (west ? 60 : -60);
        zoned_ = true;
        // The zone's name may follow its offset, which has already said it all.
        skip(" ");
        if (rest_.ends_with(rest_.starts_with('(') ? ')' : ']')) rest_ = {};
        if (word_ahead().size() >= 3) rest_.remove_prefix(word_ahead().size());
        return hours < 24 && minutes < 60;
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

std::optional<Nanoseconds> parse_time(std::string_view text, DateOrder order) {
    return TimeReader(text, order).read();
}

}  // namespace pleat::inline text
