// Looks for offsets, places and abbreviations among the words of a name.
#include "engine/ingest/layout/header_zone.hpp"

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/time_zones.hpp"

namespace pleat::ingest {
namespace {

constexpr std::size_t longest_note = 200;

bool mentions(std::string_view text, std::string_view lower_case) {
    return !std::ranges::search(text, lower_case, {}, to_lower).empty();
}

/// An abbreviation does not settle the zone: people write EST or CET all the year round.
bool is_zone_abbreviation(std::string_view word) {
    return parse_utc_offset(word).value_or(0) != 0 ||
           is_one_of(word,
                     {"local", "localtime", "lst",     "ldt",     "lt",      "cst",     "ist",
                      "bst",   "akst",      "akdt",    "hst",     "ast",     "adt",     "aest",
                      "aedt",  "acst",      "awst",    "nzst",    "nzdt",    "mez",     "mesz",
                      "msk",   "kst",       "hkt",     "sgt",     "sast",    "brt",     "et",
                      "pt",    "ct",        "eastern", "pacific", "central", "mountain"});
}

/// Takes the offset off "GMT-07:00" or "UTC +2", wherever that stands in the text.
std::shared_ptr<const TimeZone> offset_in(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool named = is_one_of(text.substr(at, 3), {"utc", "gmt"});
        if (!named && text[at] != '(' && text[at] != '[') continue;
        std::string_view rest = trim(text.substr(at + (named ? 3 : 1)));
        std::string offset = take(rest, "+")                           ? "+"
                             : take(rest, "-") || take(rest, "\u2212") ? "-"
                                                                       : "";
        rest = trim(rest);
        const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789:."));
        if (offset.empty() || (!named && digits.size() < 4)) continue;
        if (auto zone = find_time_zone(offset.append(digits))) return zone;
    }
    return nullptr;
}

/// Takes the next word off the text. It may be empty.
std::string_view take_zone_word(std::string_view& text) {
    const std::string_view word = text.substr(0, text.find_first_of(" \t,;:=()[]{}<>'\"#"));
    text.remove_prefix(std::min(word.size() + 1, text.size()));
    return word;
}

/// The "Europe/Berlin" of "time_Europe/Berlin", whether or not the database has such a place.
std::string_view place_in(std::string_view word) {
    const std::string_view before = word.substr(0, word.find('/'));
    if (before.size() + 1 >= word.size()) return {};
    const std::size_t start = before.find_last_of("_-.@") + 1;
    const bool is_area =
        is_one_of(before.substr(start), {"africa", "america", "antarctica", "arctic", "asia",
                                         "atlantic", "australia", "brazil", "canada", "chile",
                                         "etc", "europe", "indian", "mexico", "pacific", "us"});
    // "us/m" is a unit.
    const bool is_unit = before.substr(start) == "us" && word.size() - before.size() < 6;
    if (word.ends_with('.')) word.remove_suffix(1);
    return is_area && !is_unit ? word.substr(start) : std::string_view();
}

HeaderZone zone_in(std::string_view text) {
    text = text.substr(0, longest_note);
    // Places come first, since Etc/GMT+2 lies as far west as the offset GMT+2 lies east.
    for (std::string_view rest = text; !rest.empty();) {
        const std::string_view place = place_in(take_zone_word(rest));
        if (place.empty()) continue;
        if (auto zone = find_time_zone(place)) return {zone, {}};
        return {nullptr, std::string(text), true};
    }
    if (auto zone = offset_in(text)) return {zone, {}};
    HeaderZone found;
    for (std::string_view rest = text; !rest.empty();) {
        for (std::string_view parts = take_zone_word(rest); !parts.empty();) {
            const std::string_view part = take_until(parts, '_');
            if (is_one_of(part, {"utc", "gmt"})) found.zone = find_time_zone("+00:00");
            const bool odd_offset =
                part.size() > 4 && is_one_of(part.substr(0, 4), {"utc+", "utc-", "gmt+", "gmt-"});
            if (odd_offset || (!part.empty() && is_letter(part[0]) && is_zone_abbreviation(part))) {
                return {nullptr, std::string(text)};
            }
        }
    }
    return found;
}

bool is_other_than_utc(const HeaderZone& found) {
    return !found.hint.empty() || (found.zone && found.zone->name() != "UTC");
}

}  // namespace

HeaderZone find_header_zone(const Layout& layout, const std::vector<std::size_t>& key_columns) {
    std::vector<const std::vector<std::string>*> rows{&layout.header};
    for (const auto& row : layout.under_header) rows.push_back(&row);
    for (const auto* row : rows) {
        for (const std::size_t column : key_columns) {
            HeaderZone found = column < row->size() ? zone_in((*row)[column]) : HeaderZone{};
            if (found.zone || !found.hint.empty()) return found;
        }
    }
    for (const std::string& name : layout.header) {
        if (is_one_of(name, {"tz", "tz_cd", "timezone", "time_zone", "time zone", "utc_offset"})) {
            return {nullptr, name};
        }
    }
    return {nullptr, layout.note_on_zone};
}

std::string find_note_on_zone(const Head& head, std::uint64_t first_data_line,
                              std::uint64_t header_line) {
    for (const auto* lines : {&head.preamble(), &head.plain_lines()}) {
        for (const auto& [number, whole] : *lines) {
            if (number >= first_data_line) break;
            const std::string_view text = whole.substr(0, longest_note);
            const bool on_time =
                mentions(text, "time") || mentions(text, "zone") || mentions(text, "tz");
            if (number != header_line && on_time && is_other_than_utc(zone_in(text))) {
                return std::string(text);
            }
        }
    }
    return {};
}

}  // namespace pleat::ingest
