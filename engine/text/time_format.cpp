// Times by the user's pattern. strptime is not used, since it reads several directives and then
// ignores them. Here each field that is read either places the time or must agree with it.
#include <fmt/core.h>

#include <chrono>

#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

#include "engine/text/time_words.hpp"

namespace pleat {
inline namespace text {
namespace {

namespace calendar = std::chrono;

/// What a shorthand such as %T stands for, or nothing.
std::string_view expansion_of(char letter) {
    constexpr std::string_view letters = "cDxFrRTX";
    constexpr std::array<std::string_view, letters.size()> patterns{
        "%a %b %d %H:%M:%S %Y", "%m/%d/%y", "%m/%d/%y", "%Y-%m-%d",
        "%I:%M:%S %p",          "%H:%M",    "%H:%M:%S", "%H:%M:%S"};
    const std::size_t at = letters.find(letter);
    return at == std::string_view::npos ? std::string_view() : patterns[at];
}

/// Takes what follows a '%', and returns its letter. Flags and widths matter only in writing.
char take_directive(std::string_view& pattern) {
    pattern.remove_prefix(std::min(pattern.find_first_not_of("_-^#:0123456789EO"), pattern.size()));
    if (pattern.empty()) return '\0';
    const char letter = pattern[0];
    pattern.remove_prefix(1);
    constexpr std::string_view synonyms = "ABhePklN";
    constexpr std::string_view meanings = "abbdpHIf";
    const std::size_t at = synonyms.find(letter);
    return at == std::string_view::npos ? letter : meanings[at];
}

struct NumberDirective {
    char letter;
    int least;
    int most;
    std::size_t digits;
};
// clang-format off
constexpr auto number_directives = std::to_array<NumberDirective>({
    {'Y', 0, 9999, 4}, {'m', 1, 12, 2}, {'d', 1, 31, 2}, {'H', 0, 23, 2}, {'M', 0, 59, 2},
    {'S', 0, 61, 2}, {'I', 1, 12, 2}, {'y', 0, 99, 2}, {'C', 0, 99, 2}, {'j', 1, 366, 3},
    {'G', 0, 9999, 4}, {'g', 0, 99, 2}, {'V', 1, 53, 2}, {'U', 0, 53, 2}, {'W', 0, 53, 2},
    {'u', 1, 7, 1}, {'w', 0, 6, 1}});
// clang-format on

int days_between(calendar::sys_days from, calendar::sys_days to) {
    return static_cast<int>((to - from).count());
}
calendar::sys_days new_year(int year) {
    return calendar::year(year) / 1 / 1;
}
/// From 0, in a week that starts on `first`.
int place_in_week(calendar::sys_days day, calendar::weekday first) {
    return static_cast<int>((calendar::weekday(day) - first).count());
}

class PatternReader {
public:
    explicit PatternReader(std::string_view text) : rest_(trim(text)) { fields_.fill(unset); }

    std::optional<WrittenTime> read(std::string_view pattern) {
        if (!match(pattern) || !rest_.empty()) return std::nullopt;
        if (epoch_) return WrittenTime{*epoch_ + fraction_ns_, true};
        const auto day = place_day();
        const auto hour = place_hour();
        if (!day || !hour || !agrees_with(*day)) return std::nullopt;
        const int clock = (*hour * 60 + get('M', 0)) * 60 + get('S', 0);
        const std::int64_t seconds = day->time_since_epoch().count() * day_seconds + clock -
                                     offset_.value_or(named_offset_.value_or(0));
        return WrittenTime{Nanoseconds{seconds} * second_ns + fraction_ns_,
                           offset_ || named_offset_};
    }

private:
    static constexpr int unset = -1;

    int get(char letter, int otherwise = unset) const {
        const int value = fields_[static_cast<std::size_t>(letter - 'A')];
        return value == unset ? otherwise : value;
    }
    bool has(char letter) const { return get(letter) != unset; }
    /// A field that the pattern has twice must be the same both times.
    bool set(char letter, int value) {
        if (get(letter, value) != value) return false;
        fields_[static_cast<std::size_t>(letter - 'A')] = value;
        return true;
    }
    void skip_blanks() {
        while (!rest_.empty() && is_blank(rest_[0])) rest_.remove_prefix(1);
    }

    /// `after` is the first byte of what follows `pattern`, if that is part of a longer one.
    bool match(std::string_view pattern, char after = '\0') {
        while (!pattern.empty()) {
            const std::string_view literal = pattern.substr(0, 1);
            pattern.remove_prefix(1);
            if (literal == "%") {
                const char letter = take_directive(pattern);
                if (!match_directive(letter, pattern.empty() ? after : pattern[0])) return false;
            } else if (is_blank(literal[0])) {
                skip_blanks();
            } else if (!take(rest_, literal)) {
                return false;
            }
        }
        return true;
    }

    bool match_directive(char letter, char next) {
        if (letter == '%') return take(rest_, "%");
        if (letter == 'f') return match_fraction();
        skip_blanks();
        switch (letter) {
            case 'n':
            case 't':
                return true;
            case 'a':
                return match_name('u', day_names);
            case 'b':
                return match_name('m', month_names);
            case 'p':
                return match_half_of_day();
            case 's':
                return match_epoch(next);
            case 'z':
                return (offset_ = take_utc_offset(rest_)).has_value();
            case 'Z':
                return (named_offset_ = take_utc_offset(rest_)).has_value();
            case 'S':
                return match_number(letter) && match_unmarked_fraction(next);
            default:
                const std::string_view longer = expansion_of(letter);
                return longer.empty() ? match_number(letter) : match(longer, next);
        }
    }

    bool match_number(char letter) {
        const auto* field = std::ranges::find(number_directives, letter, &NumberDirective::letter);
        if (field == number_directives.end() || leading_digits(rest_) == 0) return false;
        // In 9305 for %H%M%S the hour has one digit, since a second would make it too large.
        int value = 0;
        for (std::size_t count = 0; count < field->digits && !rest_.empty() && is_digit(rest_[0]) &&
                                    value * 10 <= field->most;
             ++count) {
            value = value * 10 + (rest_[0] - '0');
            rest_.remove_prefix(1);
        }
        if (value < field->least || value > field->most) return false;
        return letter == 'w' ? set('u', value == 0 ? 7 : value) : set(letter, value);
    }

    bool match_name(char letter, std::span<const std::string_view> names) {
        int place = take_name(rest_, names);
        if (std::string_view start = rest_.substr(0, 3); place == 0) {  // As in 02JanT10.
            place = take_name(start, names);
            if (place > 0) rest_.remove_prefix(3);
        }
        return place > 0 && set(letter, place);
    }

    bool match_half_of_day() {
        const std::string_view word = rest_.substr(0, 2);
        rest_.remove_prefix(word.size());
        return is_one_of(word, {"am", "pm"}) && set('p', same_ascii(word, "pm") ? 12 : 0);
    }

    bool match_fraction() {
        const auto fraction = take_nanoseconds(rest_);
        fraction_ns_ = fraction.value_or(0);
        return fraction.has_value();
    }

    /// Seconds may have decimals, unless the pattern itself goes on with that mark.
    bool match_unmarked_fraction(char next) {
        if (rest_.empty() || rest_[0] == next || (rest_[0] != '.' && rest_[0] != ',')) return true;
        rest_.remove_prefix(1);
        return match_fraction();
    }

    bool match_epoch(char next) {
        const std::size_t digits = leading_digits(rest_);
        const auto seconds = parse_number(rest_.substr(0, digits), DecimalMark::point);
        if (!seconds) return false;
        epoch_ = seconds->times_ten_to(9).floor();
        rest_.remove_prefix(digits);
        return match_unmarked_fraction(next);
    }

    std::optional<int> place_hour() const {
        int hour = has('I') ? get('I') % 12 + get('p', 0) : get('H', 0);
        if (has('I')) return get('H', hour) == hour ? std::optional(hour) : std::nullopt;
        if (has('p') && hour <= 12) hour = hour % 12 + get('p');
        return get('p') == 0 && hour > 12 ? std::nullopt : std::optional(hour);
    }

    int year_in(char full, char two_digits) const {
        if (has(full)) return get(full);
        if (has('C')) return get('C') * 100 + get(two_digits, 0);
        return has(two_digits) ? year_of_two_digits(get(two_digits)) : 1970;
    }

    std::optional<calendar::sys_days> place_day() const {
        using calendar::days;
        const int year = year_in('Y', 'y');
        if (has('V') && (has('G') || has('g'))) {  // Week 1 is the one with 4 January.
            const calendar::sys_days fourth = new_year(year_in('G', 'g')) + days(3);
            return fourth + days(7 * (get('V') - 1) + get('u', 1) - 1 -
                                 place_in_week(fourth, calendar::Monday));
        }
        if (has('j')) return new_year(year) + days(get('j') - 1);
        if (!has('d') && (has('U') || has('W'))) {  // Week 1 starts on the first such weekday.
            const int week = has('U') ? get('U') : get('W');
            const int in_week = has('U') ? get('u', 7) % 7 : get('u', 1) - 1;
            const int before =
                place_in_week(new_year(year), has('U') ? calendar::Sunday : calendar::Monday);
            const int day = (7 - before) % 7 + 7 * (week - 1) + in_week;
            return new_year(year) + days(has('u') ? day : std::max(day, 0));
        }
        const auto date = calendar::year(year) / get('m', 1) / get('d', 1);
        return date.ok() ? std::optional(calendar::sys_days(date)) : std::nullopt;
    }

    bool agrees_with(calendar::sys_days day) const {
        const calendar::year_month_day date(day);
        const int year{date.year()};
        const int in_year = days_between(new_year(year), day);
        const int from_monday = place_in_week(day, calendar::Monday);
        const calendar::sys_days thursday = day + calendar::days(3 - from_monday);
        const int week_year{calendar::year_month_day(thursday).year()};
        const auto is = [&](char letter, auto value) {
            return !has(letter) || get(letter) == static_cast<int>(value);
        };
        return is('Y', year) && is('y', year % 100) && is('C', year / 100) &&
               is('m', unsigned{date.month()}) && is('d', unsigned{date.day()}) &&
               is('j', in_year + 1) && is('u', from_monday + 1) && is('G', week_year) &&
               is('g', week_year % 100) &&
               is('V', days_between(new_year(week_year), thursday) / 7 + 1) &&
               is('U', (in_year + 7 - place_in_week(day, calendar::Sunday)) / 7) &&
               is('W', (in_year + 7 - from_monday) / 7) && (has('V') || year == year_in('Y', 'y'));
    }

    std::string_view rest_;
    std::array<int, 'z' - 'A' + 1> fields_{};  ///< By the directive's letter.
    std::int64_t fraction_ns_ = 0;
    std::optional<Nanoseconds> epoch_;
    std::optional<int> offset_;
    std::optional<int> named_offset_;
};

/// The letters of a pattern's directives, with the shorthands spelled out.
std::string directives_in(std::string_view pattern) {
    std::string letters;
    while (pattern.find('%') != std::string_view::npos) {
        take_until(pattern, '%');
        const char letter = take_directive(pattern);
        const std::string_view longer = expansion_of(letter);
        letters += longer.empty() ? std::string(1, letter) : directives_in(longer);
    }
    return letters;
}

}  // namespace

std::optional<WrittenTime> read_time_as(std::string_view text, std::string_view pattern) {
    return PatternReader(text).read(pattern);
}

std::optional<std::string> fault_in_time_pattern(std::string_view pattern) {
    const std::string letters = directives_in(pattern);
    const auto has = [&](const char* any) { return letters.find_first_of(any) < letters.size(); };
    if (const std::size_t at = letters.find_first_not_of("YmdHMSIyCjGgVUWuwabpszZfnt%");
        at != std::string::npos) {
        if (letters[at] == '\0') return "it ends in the middle of a directive";
        return fmt::format("%{} is not a directive", letters[at]);
    }
    if (!has("YmdHMSIyCjGgVUWbs")) return "it has no directive for a date or a time, such as %Y";
    if (has("s") && letters.find_first_not_of("sfnt%") != std::string::npos) {
        return "%s is a whole time, and goes with no other directive than %f";
    }
    const bool has_year = has("Yy");
    const bool has_date = has_year && (has("j") || (has("mb") && has("d")));
    const bool has_week = (has("V") && has("Gg")) || (has("UW") && has_year);
    if (has("V") != has("Gg") && !has_date) {
        return "the ISO week %V goes with its own year, %G, which is not always %Y";
    }
    if (has("UW") && !has_year) return "a week needs its year";
    if (has("auw") && !has_date && !has_week) return "a weekday needs a year, and a week or a date";
    if (has("p") && !has("HI")) return "%p needs an hour, %I";
    return std::nullopt;
}

}  // namespace text
}  // namespace pleat
