// Reading one key, and weighing the evidence of many.
#include <pleat/text/key_format.hpp>

#include <fmt/core.h>

namespace pleat::inline text {
namespace {

/// Whether `text` starts with a field of at most `digits` digits, a mark and a digit.
bool starts_with_field(std::string_view text, std::size_t digits, std::string_view marks) {
    std::size_t at = 0;
    while (at < text.size() && at <= digits && is_digit(text[at])) ++at;
    return at > 0 && at <= digits && at + 1 < text.size() &&
           marks.find(text[at]) != std::string_view::npos;
}

/// False for the dates that start with their year, which most do.
bool may_need_order(std::string_view text) {
    return text.size() < 4 || !std::all_of(text.begin(), text.begin() + 4, is_digit);
}

/// Such as 13/45/2001: better refused as a date than taken for a name.
bool is_shaped_like_date(std::string_view text) {
    if (!starts_with_field(text, 4, "-/")) return false;
    return starts_with_field(text.substr(text.find_first_of("-/") + 1), 2, "-/");
}

bool are_equal(Decimal a, Decimal b) {
    return (a - b).digits == 0;
}

/// A whole number under 2^53, in bare digits: the commonest key, and one that rules nothing out.
bool is_small_and_plain(std::string_view cell) {
    if (cell.empty() || cell.size() > 16 || (cell.size() == 16 && cell[0] == '9')) return false;
    if (cell.size() < 8) return std::ranges::all_of(cell, is_digit);
    return Word(cell.data()).all_digits() && Word(&cell[cell.size() - 8]).all_digits();
}

}  // namespace

std::string_view name_of(Unit unit) {
    constexpr std::array<std::string_view, 4> names{"ns", "us", "ms", "s"};
    return names[static_cast<std::size_t>(unit) / 3];
}

std::optional<Unit> unit_named(std::string_view name) {
    for (const Unit unit : {Unit::s, Unit::ms, Unit::us, Unit::ns}) {
        if (name_of(unit) == name) return unit;
    }
    return std::nullopt;
}

std::optional<KeyType> key_type_named(std::string_view name) {
    using enum KeyType;
    for (const KeyType type : {u64, i64, f64, time, bytes}) {
        if (to_string(type) == name) return type;
    }
    return std::nullopt;
}

std::optional<Decimal> KeyFormat::read_number(std::string_view cell) const {
    if (mark || std::ranges::count(cell, ',') == 0) {
        return parse_number(cell, mark.value_or(DecimalMark::point));
    }
    const auto with_point = parse_number(cell, DecimalMark::point);
    const auto with_comma = parse_number(cell, DecimalMark::comma);
    if (with_point && with_comma) return std::nullopt;
    return with_point ? with_point : with_comma;
}

std::optional<Decimal> KeyFormat::read_time(std::string_view cell) const {
    if (unit) {
        if (const auto number = read_number(cell)) {
            return Decimal{number->times_ten_to(static_cast<int>(*unit)).round()};
        }
    }
    std::optional<Nanoseconds> time;
    if (!time_format.empty()) time = parse_time_as(cell, time_format);
    // Beside a pattern only ISO 8601 is safe: no other reading of it is in use.
    if (!time && (time_format.empty() || (cell.size() > 10 && cell[4] == '-' && cell[10] == 'T'))) {
        time = parse_time(cell, order.value_or(DateOrder::day_first));
        if (!order && may_need_order(cell)) {
            const auto other = parse_time(cell, DateOrder::month_first);
            if (time && other && *time != *other) return std::nullopt;
            if (!time) time = other;
        }
    }
    return time ? std::optional(Decimal{*time}) : std::nullopt;
}

KeyFormat::Refusal KeyFormat::explain(std::string_view cell) const {
    if (trim(cell).empty()) return {"is empty"};
    const bool with_point = parse_number(cell, DecimalMark::point).has_value();
    const bool with_comma = parse_number(cell, DecimalMark::comma).has_value();
    if (type != KeyType::time || (unit && (with_point || with_comma))) {
        if (with_point && with_comma) {
            return {"is ambiguous: the comma may mark decimals or thousands",
                    "--decimal comma or --decimal point", true};
        }
        if (!with_point && !with_comma) return {"is not a number"};
        return {fmt::format("is not a number with a decimal {}", with_point ? "comma" : "point"),
                "--decimal"};
    }
    if (!time_format.empty()) return {"does not fit --time-format " + time_format};
    const bool day_first = parse_time(cell, DateOrder::day_first).has_value();
    const bool month_first = parse_time(cell, DateOrder::month_first).has_value();
    if (day_first && month_first) {
        return {"is ambiguous: the day or the month may come first",
                "--day-first, --month-first or --time-format", true};
    }
    if (day_first || month_first) {
        return {fmt::format("is not a date with the {} first", day_first ? "month" : "day"),
                "--time-format"};
    }
    if (with_point) return {"is a number, but the keys are times", "--unit s, ms, us or ns"};
    return {"is not a date", is_missing(cell) ? "" : "--time-format"};
}

void KeySurvey::Vote::add(bool first, bool second, bool same) {
    if (first != second) ++only[first ? 0 : 1];
    if (first && second && !same) differs = true;
}

std::optional<std::size_t> KeySurvey::Vote::winner() const {
    if (only[0] + only[1] == 0) return std::nullopt;
    return only[0] >= only[1] ? 0 : 1;
}

void KeySurvey::Shape::add(Decimal number) {
    negative = negative || number.digits < 0;
    written_as_real = written_as_real || number.exponent != 0;
    fraction = fraction || !number.is_whole();
    if (number.exponent <= 0 && number.magnitude().digits < Int128{1} << 53) return;

    const Int128 whole = number.floor();
    past_i64 = past_i64 || whole > INT64_MAX;
    past_64_bits = past_64_bits || whole > UINT64_MAX || whole < INT64_MIN;
    // Up to seventeen digits with a fraction are most likely a double that was printed in full.
    const Decimal size = number.magnitude();
    past_double =
        past_double || (size.is_whole() ? std::min(size.digits, size.floor()) > Int128{1} << 53
                                        : size.digits >= 100'000'000'000'000'000);
}

KeyType KeySurvey::Shape::type() const {
    if (fraction || past_64_bits || (past_i64 && negative)) return KeyType::f64;
    if (written_as_real && !past_double) return KeyType::f64;
    return past_i64 ? KeyType::u64 : KeyType::i64;
}

bool KeySurvey::add_number(std::string_view cell) {
    if (given_.mark || marks_.is_closed()) {
        const bool comma = given_.mark ? given_.mark == DecimalMark::comma : marks_.winner() == 1;
        const auto number = parse_number(cell, comma ? DecimalMark::comma : DecimalMark::point);
        if (number) shapes_[comma ? 1 : 0].add(*number);
        return number.has_value();
    }
    const auto with_point = parse_number(cell, DecimalMark::point);
    const auto with_comma = parse_number(cell, DecimalMark::comma);
    if (with_point) shapes_[0].add(*with_point);
    if (with_comma) shapes_[1].add(*with_comma);
    const bool same =
        with_point && with_comma &&
        (with_point->exponent == with_comma->exponent || are_equal(*with_point, *with_comma));
    marks_.add(with_point.has_value(), with_comma.has_value(), same);
    return with_point || with_comma;
}

bool KeySurvey::add_time(std::string_view cell) {
    if (!may_need_order(cell)) {
        return is_shaped_like_date(cell) || parse_time(cell, DateOrder::day_first);
    }
    const auto day_first = parse_time(cell, DateOrder::day_first);
    const auto month_first = parse_time(cell, DateOrder::month_first);
    orders_.add(day_first.has_value(), month_first.has_value(), day_first == month_first);
    return day_first || month_first || is_shaped_like_date(cell);
}

void KeySurvey::add(std::string_view cell) {
    if (is_small_and_plain(cell) || (!is_shaped_like_date(cell) && add_number(cell))) {
        ++numbers_;
    } else if (add_time(cell)) {
        ++times_;
    } else if (!is_missing(cell)) {
        ++texts_;
    }
}

bool KeySurvey::is_undecided() const {
    return (marks_.differs && !marks_.winner()) ||
           (!given_.order && given_.time_format.empty() && orders_.differs && !orders_.winner());
}

const KeySurvey::Shape& KeySurvey::shape_of(const KeyFormat& format) const {
    return shapes_[format.mark == DecimalMark::comma ? 1 : 0];
}

KeyFormat KeySurvey::conclude(std::optional<DecimalMark> usual) const {
    KeyFormat format = given_;
    if (!format.mark) {
        const auto voted = marks_.winner();
        format.mark = !voted ? usual : voted == 0 ? DecimalMark::point : DecimalMark::comma;
    }
    if (const auto voted = orders_.winner(); voted && !format.order) {
        format.order = voted == 0 ? DateOrder::day_first : DateOrder::month_first;
    }
    if (!format.type) {
        format.type = texts_ > numbers_ + times_ ? KeyType::bytes
                      : times_ > numbers_        ? KeyType::time
                                                 : shape_of(format).type();
    }
    return format;
}

bool KeySurvey::loses_digits(const KeyFormat& format) const {
    return format.type == KeyType::f64 && shape_of(format).past_double;
}

}  // namespace pleat::inline text
