// Times by a pattern: the user's for reading, and ISO 8601 for writing.
#include <fmt/format.h>
#include <chrono>

#include <ctime>

#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

namespace pleat::inline text {
namespace {

/// strptime knows no fractions and ignores zone names, so those are cut out and read first.
class PatternReader {
public:
    PatternReader(std::string_view text, std::string pattern)
        : text_(trim(text)), pattern_(std::move(pattern)) {}

    /// The digits at %f, or else any decimals after the seconds.
    bool take_fraction() {
        const std::size_t marked = find_conversion("f");
        const std::size_t seconds = find_conversion("ST");
        if (marked == std::string::npos && seconds == std::string::npos) return true;
        const auto start = text_read_by(marked != std::string::npos ? marked : seconds + 2);
        if (!start) return false;
        std::size_t first = *start;
        if (marked != std::string::npos) {
            pattern_.erase(marked, 2);
        } else if ((text_[first] == '.' || text_[first] == ',') &&
                   text_[first] != pattern_[seconds + 2]) {
            ++first;
        } else {
            return true;
        }
        const std::size_t end =
            std::min(text_.find_first_not_of("0123456789", first), text_.size());
        const auto fraction =
            parse_number(std::string(".").append(text_, first, end - first), DecimalMark::point);
        if (fraction) shift_ += fraction->times_ten_to(9).round();
        text_.erase(*start, end - *start);
        return fraction.has_value();
    }

    bool take_zone_name() {
        const std::size_t conversion = find_conversion("Z");
        if (conversion == std::string::npos) return true;
        const auto start = text_read_by(conversion);
        if (!start) return false;
        const std::string name = text_.substr(*start, text_.find(' ', *start) - *start);
        const auto shift = parse_time(std::string("00:00:00 ").append(name), DateOrder::day_first);
        if (shift && find_conversion("z") == std::string::npos) shift_ += *shift;
        text_.erase(*start, name.size());
        pattern_.erase(conversion, 2);
        return shift.has_value();
    }

    std::optional<Nanoseconds> read() {
        // %s would be read in the machine's zone; --unit is for epoch numbers.
        if (find_conversion("s") != std::string::npos) return std::nullopt;
        if (text_read_by(pattern_.size()) != text_.size()) return std::nullopt;
        const auto day =
            std::chrono::year(fields_.tm_year + 1900) / (fields_.tm_mon + 1) / fields_.tm_mday;
        if (!day.ok()) return std::nullopt;
        const std::int64_t seconds =
            std::chrono::sys_days(day).time_since_epoch().count() * day_seconds +
            (fields_.tm_hour * 60 + fields_.tm_min) * 60 + fields_.tm_sec - fields_.tm_gmtoff;
        return Nanoseconds{seconds} * second_ns + shift_;
    }

private:
    /// The place of the first '%' that is followed by one of `letters`.
    std::size_t find_conversion(std::string_view letters) const {
        std::size_t at = pattern_.find('%');
        while (at != std::string::npos && letters.find(pattern_[at + 1]) == std::string::npos) {
            at = pattern_.find('%', at + 2);
        }
        return at;
    }

    /// How many bytes of the text match the pattern's first `size`.
    std::optional<std::size_t> text_read_by(std::size_t size) {
        fields_ = {};
        fields_.tm_year = 70;
        fields_.tm_mday = 1;
        const char* end = ::strptime(text_.c_str(), pattern_.substr(0, size).c_str(), &fields_);
        if (end == nullptr) return std::nullopt;
        return static_cast<std::size_t>(end - text_.c_str());
    }

    std::string text_;
    std::string pattern_;
    std::tm fields_{};
    Nanoseconds shift_ = 0;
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

std::optional<Nanoseconds> parse_time_as(std::string_view text, const std::string& format) {
    PatternReader reader(text, format);
    return reader.take_fraction() && reader.take_zone_name() ? reader.read() : std::nullopt;
}

}  // namespace pleat::inline text
