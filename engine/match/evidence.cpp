// Each warning says what was seen, the likely cause, and what mends it.
#include "engine/match/evidence.hpp"

#include <algorithm>

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

#include "engine/match/wording.hpp"

namespace pleat::engine {
namespace {

using Warning = std::optional<std::string>;

/// "row" and "the file's" in the command.
struct ProbeWords {
    std::string_view one;
    std::string_view whose;
};

ProbeWords probe_words(Wording wording) {
    return wording == Wording::command ? ProbeWords{"row", "the file's"}
                                       : ProbeWords{"probe", "the probes'"};
}

/// What is left of a name without its case, its blanks, a leading "chr", and a number's zeros.
std::string plain_part(std::string_view part) {
    std::string lower;
    for (const char c : trim(part)) lower += to_lower(c);
    std::string_view rest = lower;
    const bool chromosome = take(rest, "chr");
    std::string plain;
    if (const auto number = parse_number(rest, DecimalMark::point)) {
        append_number(plain, *number);
    } else {
        plain = chromosome && rest == "m" ? "mt" : rest;  // The mitochondrion is chrM or MT.
    }
    return plain;
}

/// The parts are sorted, so that group columns in another order are noticed too.
std::string plain_spelling(std::string_view name) {
    std::vector<std::string> parts{std::string(name)};
    if (count_cells(name)) split_cells(name, parts);
    for (std::string& part : parts) part = plain_part(part);
    std::ranges::sort(parts);
    return csv_of(parts);
}

Warning spelling_warning(const Join& join, const Evidence& evidence, const GroupNumbers& groups) {
    const std::uint64_t strays = evidence.counts.unknown_group;
    if (strays == 0 || groups.unknown().empty()) return std::nullopt;
    const auto [one, whose] = probe_words(join.options.wording);
    const std::vector<std::string> stored = join.source.groups();
    const std::string seen =
        fmt::format("{} named a group that the table lacks", counted(strays, one));

    std::unordered_map<std::string, std::string_view> by_spelling;
    for (const std::string& name : stored) by_spelling.try_emplace(plain_spelling(name), name);
    for (const std::string_view name : groups.unknown()) {
        const auto like = by_spelling.find(plain_spelling(name));
        if (like == by_spelling.end()) continue;
        return fmt::format(
            "{}, such as {} where the table has {}; spell the groups alike on both sides", seen,
            in_quotes(name), in_quotes(like->second));
    }
    // That some groups are missing from one side is usual. That all are is not.
    if (strays + evidence.counts.without_key < evidence.counts.probes) return std::nullopt;
    if (stored.empty()) {
        return fmt::format("{}, such as {}; the table has no groups, so join without them", seen,
                           in_quotes(groups.unknown()[0]));
    }
    return fmt::format(
        "none of {} groups, such as {}, is among the table's, such as {}; check that both sides "
        "are grouped by the same columns, and spell the groups alike",
        whose, in_quotes(groups.unknown()[0]), in_quotes(stored[0]));
}

Warning zone_warning(Wording wording, Zones probes, Zones table) {
    if (probes == Zones::unknown || table == Zones::unknown || probes == table) return std::nullopt;
    std::string_view with = probe_words(wording).whose;
    std::string_view without = "the table's";
    if (table == Zones::with) std::swap(with, without);
    return fmt::format(
        "{} times have a zone and {} have none, so those were taken as UTC; if they are local "
        "times, {}",
        with, without, option_names(wording).give_zone);
}

std::string range_text(KeyType type, const Number& low, const Number& high) {
    std::string words;
    const auto append = [&](const Number& key) {
        const Int128 nanoseconds = exact_value(key).floor();
        if (type == KeyType::time && nanoseconds == static_cast<std::int64_t>(nanoseconds)) {
            append_time(words, static_cast<std::int64_t>(nanoseconds));
        } else {
            append_number(words, key);
        }
    };
    append(low);
    if (low != high) {
        words += " to ";
        append(high);
    }
    return words;
}

/// "1,000" or a power of it, if one of the two sizes is about that many times the other.
std::optional<std::string_view> unit_ratio(double a, double b) {
    constexpr double slack = 2;
    double ratio = std::max(a, b) / std::min(a, b);
    for (const std::string_view name : {"1,000", "1,000,000", "1,000,000,000"}) {
        ratio /= 1000;
        if (ratio >= 1 / slack && ratio <= slack) return name;
    }
    return std::nullopt;
}

struct KeySpan {
    Number low;
    Number high;

    double width() const { return high.to_double() - low.to_double(); }
    double size() const { return std::max(std::abs(low.to_double()), std::abs(high.to_double())); }
};

/// Whether a stated tolerance reaches from the probes to the table's keys.
bool tolerance_bridges(const Join& join, const KeySpan& probes, CodeRange table) {
    if (!join.options.within) return false;
    const Reach reach(*join.options.within, join.options.boundaries);
    if (probes.high < join.codes.value_of(table.low)) {
        return join.options.direction != Direction::backward &&
               reach.places(join.codes, probes.high).high >= table.low;
    }
    return join.options.direction != Direction::forward &&
           reach.places(join.codes, probes.low).low <= table.high;
}

/// Whether probes that lie beyond the table, and found its last record with no tolerance, are too
/// far from it to be meant. Only the two sides' own widths can give the gap a scale.
bool is_too_far(Direction direction, const KeySpan& probes, const KeySpan& table) {
    // Carrying the last record on is what a backward or forward join is for.
    constexpr double widths_in_an_as_of_gap = 100;
    constexpr double ratio_of_unlike_sizes = 10;

    const double gap = std::max(probes.low.to_double() - table.high.to_double(),
                                table.low.to_double() - probes.high.to_double());
    const double width = std::max(probes.width(), table.width());
    if (width == 0) return false;
    if (direction == Direction::nearest && probes.width() > 0 && table.width() > 0)
        return gap >= width;
    return gap > widths_in_an_as_of_gap * width &&
           std::max(probes.size(), table.size()) >
               ratio_of_unlike_sizes * std::min(probes.size(), table.size());
}

Warning range_warning(const Join& join, const Evidence& evidence, const GroupNumbers& groups) {
    // Fewer probes than this may well all lie at the low end of the table's range.
    constexpr std::uint64_t fewest_to_show_a_scale = 10;

    if (evidence.lowest.is_missing()) return std::nullopt;
    CodeRange codes{UINT64_MAX, 0};
    for (std::uint32_t group = evidence.asked_without_groups ? 0 : 1; group < groups.count();
         ++group) {
        const CodeRange extent = join.source.extent(group);
        if (!extent.empty())
            codes = {std::min(codes.low, extent.low), std::max(codes.high, extent.high)};
    }
    if (codes.empty()) return std::nullopt;
    const Number low = join.codes.value_of(codes.low);
    const Number high = join.codes.value_of(codes.high);
    const KeySpan table{low, high};
    const KeySpan probes{evidence.lowest, evidence.highest};
    const auto ratio = unit_ratio(table.size(), probes.size());
    const bool apart = probes.high < low || high < probes.low;
    const MatchCounts& counts = evidence.counts;
    const bool bridged =
        join.options.within
            ? counts.matched > 0 || tolerance_bridges(join, probes, codes)
            : counts.matched > 0 && !is_too_far(*join.options.direction, probes, table);

    const OptionNames& names = option_names(join.options.wording);
    const auto ranges = [&] {
        const KeyType type = join.codes.type();
        return fmt::format(
            "{} keys ({}) and the table's ({})", probe_words(join.options.wording).whose,
            range_text(type, evidence.lowest, evidence.highest), range_text(type, low, high));
    };
    if (ratio && (apart || counts.probes >= fewest_to_show_a_scale)) {
        return fmt::format(
            "{} differ by about {} times; if their units differ, as seconds and milliseconds do, "
            "{}",
            ranges(), *ratio, names.rescale);
    }
    if (!apart || bridged) return std::nullopt;
    return fmt::format("{} do not meet; check the key's column and unit, or shift the keys with {}",
                       ranges(), names.offset);
}

}  // namespace

std::vector<std::string> warnings_of(const Join& join, const Evidence& evidence,
                                     const GroupNumbers& groups, Zones probes, Zones table) {
    const Wording wording = join.options.wording;
    std::vector<std::string> warnings;
    const auto add = [&](Warning warning) {
        if (warning) warnings.push_back(std::move(*warning));
    };
    if (evidence.asked_without_groups) add(forgotten_groups_warning(join.source.groups(), wording));
    add(spelling_warning(join, evidence, groups));
    add(zone_warning(wording, probes, table));
    add(range_warning(join, evidence, groups));
    return warnings;
}

}  // namespace pleat::engine

std::optional<std::string> pleat::forgotten_groups_warning(std::span<const std::string> groups,
                                                           Wording wording) {
    if (groups.empty()) return std::nullopt;
    return fmt::format(
        "the table has {}, such as {}, but none was named, so only the records outside any group "
        "were looked at; pass {}",
        counted(groups.size(), "group"), in_quotes(groups[0]),
        engine::option_names(wording).groups);
}
