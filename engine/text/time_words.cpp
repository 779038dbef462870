// Names, zones and decimals in times, and the fields of a time that were kept in several cells.
#include "engine/text/time_words.hpp"

#include <fmt/core.h>

#include <vector>

#include <pleat/text/time.hpp>

namespace pleat {
inline namespace text {
namespace {

// Only names with one meaning: CST, IST and BST each have several.
// clang-format off
constexpr auto zone_hours = std::to_array<std::pair<std::string_view, int>>({
    {"z", 0}, {"utc", 0}, {"gmt", 0}, {"ut", 0}, {"wet", 0}, {"west", 1}, {"cet", 1}, {"cest", 2},
    {"eet", 2}, {"eest", 3}, {"jst", 9}, {"edt", -4}, {"est", -5}, {"cdt", -5}, {"mdt", -6},
    {"mst", -7}, {"pdt", -7}, {"pst", -8}});
// clang-format on

constexpr std::array<std::string_view, 3> order_names{"day-first", "month-first", "year-first"};

/// Such as the 7 of a month, or the 5.25 of a second.
bool is_time_field(std::string_view word, std::size_t most_digits) {
    const std::size_t digits = leading_digits(word);
    return digits > 0 && digits <= most_digits &&
           (digits == word.size() || word[digits] == '.' || word[digits] == ',');
}

}  // namespace

std::string_view name_of(DateOrder order) {
    return order_names[static_cast<std::size_t>(order)];
}

std::optional<DateOrder> date_order_named(std::string_view name) {
    const auto* found = std::ranges::find(order_names, name);
    if (found == order_names.end()) return std::nullopt;
    return static_cast<DateOrder>(found - order_names.begin());
}

int take_name(std::string_view& text, std::span<const std::string_view> names) {
    const std::string_view word = leading_word(text);
    for (std::size_t i = 0; i < names.size() && word.size() >= 3; ++i) {
        if (!same_ascii(word, names[i].substr(0, word.size()))) continue;
        text.remove_prefix(word.size());
        return static_cast<int>(i) + 1;
    }
    return 0;
}

std::optional<std::int64_t> take_nanoseconds(std::string_view& text) {
    const std::size_t digits = leading_digits(text);
    if (digits == 0) return std::nullopt;
    std::int64_t nanoseconds = 0;
    for (std::size_t i = 0; i < 9; ++i) {
        nanoseconds = nanoseconds * 10 + (i < digits ? text[i] - '0' : 0);
    }
    if (digits > 9 && text[9] >= '5') ++nanoseconds;
    text.remove_prefix(digits);
    return nanoseconds;
}

std::optional<int> take_utc_offset(std::string_view& text) {
    const std::string_view name = leading_word(text);
    if (!name.empty()) {
        const auto* zone = std::ranges::find_if(
            zone_hours, [&](const auto& known) { return same_ascii(known.first, name); });
        if (zone == zone_hours.end()) return std::nullopt;
        text.remove_prefix(name.size());
        if (zone->second != 0) return zone->second * 3600;
    }
    const bool west = take(text, "-") || take(text, "\u2212");
    if (!west && !take(text, "+")) return name.empty() ? std::nullopt : std::optional(0);
    int hours = 0;
    int minutes = 0;
    if (!take_digits(text, hours, 1, leading_digits(text) == 3 ? 1 : 2)) return std::nullopt;
    if ((take(text, ":") || leading_digits(text) > 0) && !take_digits(text, minutes, 2, 2)) {
        return std::nullopt;
    }
    if (hours >= 24 || minutes >= 60) return std::nullopt;
    return (hours * 60 + minutes) * (west ? -60 : 60);
}

std::optional<int> parse_utc_offset(std::string_view text) {
    const auto offset = take_utc_offset(text);
    return text.empty() ? offset : std::nullopt;
}

std::string time_from_cells(std::string_view joined) {
    constexpr std::size_t most_words = 9;  // Six fields, a weekday, AM or PM, and a zone.
    std::vector<std::string_view> words;
    for (std::string_view rest = joined; !rest.empty();) {
        if (words.size() == most_words) return std::string(joined);
        if (const auto word = take_until(rest, ' '); !word.empty()) words.push_back(word);
    }
    if (words.size() < 2) return std::string(joined);
    if (words.size() == 2 && words[0].find(':') <= 2) std::swap(words[0], words[1]);

    const auto is_date_field = [](std::string_view word) {
        return word.size() <= 4 && (leading_digits(word) == word.size() ||
                                    (take_name(word, month_names) > 0 && word.empty()));
    };
    std::string time(words[0]);
    std::size_t next = 1;
    if (words.size() >= 3 && std::all_of(words.begin(), words.begin() + 3, is_date_field)) {
        time = fmt::format("{}/{}/{}", words[0], words[1], words[2]);
        next = 3;
    }
    const bool dated = time.find(':') == std::string::npos;
    if (dated && next + 1 == words.size() && words[next].size() > 2 && words[next].size() <= 6 &&
        leading_digits(words[next]) == words[next].size()) {
        // A time of day that was kept as a number, such as 930, has lost its leading zero.
        return fmt::format("{}T{:0>{}}", time, words[next], words[next].size() <= 4 ? 4 : 6);
    }
    // So has 93000125, with its milliseconds. 10300012 could as well end in hundredths.
    if (dated && next + 1 == words.size() && words[next].size() == 8 &&
        leading_digits(words[next]) == 8 && words[next] >= "24") {
        return fmt::format("{}T0{}", time, words[next]);
    }
    for (int field = 0; dated && field < 3 && next < words.size(); ++field, ++next) {
        if (!is_time_field(words[next], 2)) break;
        time += field == 0 ? " " : leading_digits(words[next]) == 1 ? ":0" : ":";
        time += words[next];
    }
    for (; next < words.size(); ++next) time.append(" ").append(words[next]);
    return time;
}

}  // namespace text
}  // namespace pleat
