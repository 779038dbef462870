// Takes an angle apart into its sign, its fields and their marks, and then settles its unit.
#include "engine/ingest/input/angles.hpp"

#include <array>
#include <string>

namespace pleat::ingest {
namespace {

struct WrittenAngle {
    /// Sixtieths of sixtieths of the unit.
    Decimal seconds;
    bool negative = false;
    std::size_t fields = 0;
    /// What the marks say.
    std::optional<AngleUnit> unit;
    /// N, S, E, W or 0.
    char side = 0;
};

bool take_any(std::string_view& text, std::initializer_list<std::string_view> marks) {
    return std::ranges::any_of(marks, [&](std::string_view mark) { return take(text, mark); });
}

bool is_side(char c) {
    return c == 'N' || c == 'S' || c == 'E' || c == 'W';
}

/// Takes the mark after a field, if it has one.
void take_angle_mark(std::string_view& text, WrittenAngle& angle) {
    if (angle.fields == 0) {
        if (take_any(text, {"h", "H", "\u02B0"}))
            angle.unit = AngleUnit::hours;
        else if (take_any(text, {"deg", "d", "D", "\u00B0", "\u00BA", "\u02DA"}))
            angle.unit = AngleUnit::degrees;
    } else if (angle.fields == 1) {
        if (!take_any(text, {"m", "M", "\u1D50"}) && take_any(text, {"'", "\u2032", "\u2019"}))
            angle.unit = angle.unit.value_or(AngleUnit::degrees);
    } else {
        take_any(text, {"s", "S", "\u02E2", "\"", "''", "\u2033", "\u2032\u2032", "\u201D"});
    }
}

std::optional<WrittenAngle> written_angle(std::string_view text) {
    text = trim(text);
    if (text.empty()) return std::nullopt;
    WrittenAngle angle;
    const bool ends_with_seconds = text.ends_with('S') && text.find('M') < text.size();
    if (is_side(text.front())) {
        angle.side = text.front();
        text.remove_prefix(1);
    } else if (is_side(text.back()) && !ends_with_seconds) {
        angle.side = text.back();
        text.remove_suffix(1);
    }
    // The sign is that of the whole, so that -00 22 30 is negative.
    angle.negative = angle.side == 0 ? take_any(text, {"-", "\u2212", "\u2013"})
                                     : angle.side == 'S' || angle.side == 'W';
    if (angle.side == 0 && !angle.negative) take(text, "+");
    constexpr std::array<int, 3> seconds_in{3600, 60, 1};
    for (bool whole = true; !(text = trim(text)).empty(); ++angle.fields) {
        const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789.,"));
        if (!whole || angle.fields == seconds_in.size() || !is_digit(text[0])) return std::nullopt;
        const bool comma = digits.find(',') != std::string_view::npos;
        const auto field = parse_number(digits, comma ? DecimalMark::comma : DecimalMark::point);
        if (!field || !(*field < Decimal{angle.fields == 0 ? 361 : 60})) return std::nullopt;
        whole = std::ranges::all_of(digits, is_digit);
        angle.seconds = angle.seconds + *field * Decimal{seconds_in[angle.fields]};
        text = trim(text.substr(digits.size()));
        if (text.size() < 2 || !take(text, ":")) take_angle_mark(text, angle);
    }
    if (angle.side != 0) angle.unit = angle.unit.value_or(AngleUnit::degrees);
    if (angle.fields == 0 || (angle.fields == 1 && !angle.unit)) return std::nullopt;
    return angle;
}

bool suits_axis(const WrittenAngle& angle, bool is_y) {
    if (is_y && angle.unit == AngleUnit::hours) return false;
    return angle.side == 0 || is_y == (angle.side == 'N' || angle.side == 'S');
}

std::optional<AngleUnit> unit_of_angle(const WrittenAngle& angle, const AngleFormat& format) {
    if (format.is_y) return AngleUnit::degrees;
    return angle.unit ? angle.unit : format.given ? format.given : format.named;
}

constexpr int hours_in_a_turn = 24;

}  // namespace

std::optional<Decimal> AngleFormat::read(std::string_view cell, const KeyFormat& numbers) const {
    if (const auto number = numbers.joined ? std::nullopt : numbers.read(cell)) {
        if (is_y || given != AngleUnit::hours) return number;
        if (Decimal{hours_in_a_turn} < number->magnitude()) return std::nullopt;
        return *number * Decimal{15};
    }
    const auto angle = written_angle(cell);
    const auto unit = angle ? unit_of_angle(*angle, *this) : std::nullopt;
    if (!angle || !unit || !suits_axis(*angle, is_y)) return std::nullopt;
    const bool hours = unit == AngleUnit::hours;
    if (hours && Decimal{Int128{hours_in_a_turn} * 3600} < angle->seconds) return std::nullopt;
    const Decimal degrees = Decimal::of(angle->seconds.to_double() / (hours ? 240 : 3600));
    return angle->negative ? -degrees : degrees;
}

KeyFormat::Refusal AngleFormat::explain(std::string_view cell, const KeyFormat& numbers) const {
    const auto angle = written_angle(cell);
    if (angle && !suits_axis(*angle, is_y)) {
        return {is_y ? "is a longitude, but stands for y" : "is a latitude, but stands for x"};
    }
    if (angle && !unit_of_angle(*angle, *this)) {
        return {"is ambiguous: it may be in hours or in degrees", "--hours or --degrees", true};
    }
    if (angle || (!numbers.joined && numbers.read(cell))) {
        return {"is more than 24 hours", "--degrees", true};
    }
    KeyFormat::Refusal refusal = numbers.explain(cell);
    if (trim(cell).empty() || !refusal.flag.empty()) return refusal;
    return {"is not a number, nor an angle with minutes and seconds under 60"};
}

std::optional<AngleUnit> angle_unit_of_name(std::string_view name) {
    std::optional<AngleUnit> unit;
    while (!name.empty()) {
        const std::string_view word(name.begin(), std::ranges::find_if_not(name, is_letter));
        name.remove_prefix(std::min(word.size() + 1, name.size()));
        if (is_one_of(word, {"deg", "degrees", "dms", "radeg", "lon", "long", "lng", "longitude",
                             "glon", "elon"})) {
            return AngleUnit::degrees;
        }
        if (is_one_of(word, {"ra", "raj", "rab", "rah", "rahms", "ascension", "rightascension",
                             "alpha", "hms", "hours"})) {
            unit = AngleUnit::hours;
        }
    }
    return unit;
}

bool is_angle(std::string_view cell) {
    return written_angle(cell).has_value();
}

}  // namespace pleat::ingest
