// Only a column that is all numbers is a witness, and only through its decimals: an address such as
// 10.100.200.250 could be a number with grouped thousands, but says nothing.
#include "engine/ingest/layout/decimal_mark.hpp"

#include "engine/ingest/layout/sample.hpp"

namespace pleat::ingest {
namespace {

DecimalMark other_than(DecimalMark mark) {
    return mark == DecimalMark::point ? DecimalMark::comma : DecimalMark::point;
}

/// A list has small numbers in rising order, and a version has small numbers in any.
bool could_be_list(std::string_view whole, std::string_view fraction, DecimalMark mark) {
    const auto is_less = [](std::string_view a, std::string_view b) {
        return std::pair(a.size(), a) < std::pair(b.size(), b);
    };
    if (fraction.size() > 2) return false;
    return mark == DecimalMark::point ? is_less(whole, "20")
                                      : whole != "0" && is_less(whole, fraction);
}

bool names_version(std::string_view name) {
    const auto found = std::ranges::search(name, std::string_view("version"), {}, to_lower);
    return !found.empty() || is_one_of(name, {"ver", "rev", "release"});
}

}  // namespace

MarkEvidence::MarkEvidence(std::span<const SampleRow* const> rows,
                           const std::vector<std::string>& names,
                           const std::vector<std::size_t>& key_columns) {
    std::size_t width = 0;
    for (const SampleRow* row : rows) width = std::max(width, row->cells.size());
    for (std::size_t column = 0; column < width; ++column) {
        if (std::ranges::count(key_columns, column) > 0) continue;
        if (column < names.size() && names_version(names[column])) continue;
        point_ = std::max(point_, strength_of(rows, column, DecimalMark::point));
        comma_ = std::max(comma_, strength_of(rows, column, DecimalMark::comma));
    }
}

MarkEvidence::Strength MarkEvidence::strength_of(std::span<const SampleRow* const> rows,
                                                 std::size_t column, DecimalMark mark) {
    constexpr std::size_t numbers_per_slip = 10;
    constexpr std::size_t enough_prices = 3;
    std::size_t numbers = 0;
    std::size_t others = 0;
    std::size_t decimals = 0;
    std::size_t prices = 0;
    bool unlike_list = false;
    bool certain = false;
    for (const SampleRow* row : rows) {
        const std::string_view cell = row->cell(column);
        if (is_missing(cell)) continue;
        const bool is_number = row->is_typed(column) && parse_number(cell, mark);
        ++(is_number ? numbers : others);
        const std::size_t at = cell.find(static_cast<char>(mark));
        if (!is_number || at == std::string_view::npos || parse_number(cell, other_than(mark))) {
            continue;
        }
        const std::string_view whole = cell.substr(0, at);
        const std::string_view fraction = cell.substr(at + 1);
        ++decimals;
        prices += fraction.size() == 2 ? 1U : 0U;
        unlike_list |= !could_be_list(whole, fraction, mark);
        certain |= !std::ranges::all_of(whole, is_digit) ||
                   !std::ranges::all_of(fraction, is_digit) ||
                   (fraction.size() > 1 && fraction[0] == '0');
    }
    if (decimals == 0 || others * numbers_per_slip > numbers) return Strength::none;
    if (decimals == 1 && numbers > 1)
        return unlike_list || certain ? Strength::slight : Strength::list;
    if (certain || (prices == numbers && prices >= enough_prices && unlike_list))
        return Strength::certain;
    return unlike_list ? Strength::fair : Strength::list;
}

std::optional<DecimalMark> MarkEvidence::mark_for(const KeySurvey& keys, char separator) const {
    using enum Strength;
    constexpr DecimalMark point = DecimalMark::point;
    constexpr DecimalMark comma = DecimalMark::comma;
    // Spreadsheets separate by semicolons where the comma marks decimals, and else by commas.
    const bool commas = separator == ',';
    const bool semicolons = separator == ';';
    const std::optional<DecimalMark> in_keys = keys.unexplained_mark();
    if (!in_keys) {
        if (comma_ >= fair && comma_ > point_) return comma;
        return commas || (point_ >= fair && point_ > comma_) ? std::optional(point) : std::nullopt;
    }
    // To take a mark for a thousands separator makes a key 1,000 times as large, so that needs
    // more.
    if (in_keys == point) {
        if (keys.looks_grouped() && !commas && point_ < fair) {
            return comma_ >= slight ? std::optional(comma) : std::nullopt;
        }
        if (comma_ == none || (point_ >= fair && point_ >= comma_ && !semicolons)) return point;
        if (!semicolons && comma_ <= (commas ? slight : list)) return point;
        if (point_ > comma_) return point;
        const bool grouped = !commas && point_ < fair && comma_ >= (semicolons ? fair : certain);
        return grouped ? std::optional(comma) : std::nullopt;
    }
    if (commas && comma_ <= std::max(slight, point_)) return point;
    if (comma_ > point_ && comma_ >= (commas ? certain : semicolons ? list : slight)) return comma;
    const bool grouped = comma_ < slight && point_ >= (semicolons ? certain : fair);
    return grouped ? std::optional(point) : std::nullopt;
}

}  // namespace pleat::ingest
