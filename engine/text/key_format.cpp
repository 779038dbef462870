// Reading one key, and saying why a cell is not one.
#include <pleat/text/key_format.hpp>

#include <fmt/core.h>

#include "engine/text/time_words.hpp"

namespace pleat {
inline namespace text {
namespace {

/// Spreadsheets keep times to the millisecond, and the further digits of a day are noise.
std::optional<WrittenTime> time_of_serial(Decimal days, SerialDays start) {
    constexpr Int128 day_ms = day_seconds * 1000;
    constexpr int days_from_1900 = 25'569;
    constexpr int days_from_1904 = 24'107;
    constexpr int invented_leap_day = 60;  // They count a 29 February 1900, which never was.
    constexpr Int128 past_any_key = 1'000'000;
    const Int128 day = days.floor();
    const bool from_1900 = start == SerialDays::from_1900;
    if (day < 0 || day > past_any_key || (from_1900 && day == invented_leap_day)) return {};
    const int to_1970 = from_1900 ? days_from_1900 - int{day < invented_leap_day} : days_from_1904;
    return WrittenTime{((days * Decimal{day_ms}).round() - to_1970 * day_ms) * 1'000'000};
}

TimeZone::Offsets offsets_in(const TimeZone& zone, Nanoseconds clock) {
    return zone.offsets_at(static_cast<std::int64_t>(Decimal{clock, -9}.floor()));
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

std::string_view name_of(SerialDays days) {
    return days == SerialDays::from_1900 ? "excel" : "excel1904";
}

std::optional<SerialDays> serial_days_named(std::string_view name) {
    for (const SerialDays days : {SerialDays::from_1900, SerialDays::from_1904}) {
        if (name_of(days) == name) return days;
    }
    return std::nullopt;
}

std::optional<Decimal> KeyFormat::read_number(std::string_view cell) const {
    if (mark) return parse_number(cell, *mark);
    const auto with_point = parse_number(cell, DecimalMark::point);
    const auto has = [&](char c) { return cell.find(c) != std::string_view::npos; };
    if (!has(',') && !(doubts_point && has('.'))) return with_point;
    const auto with_comma = parse_number(cell, DecimalMark::comma);
    if (with_point && with_comma) return std::nullopt;
    return with_point ? with_point : with_comma;
}

std::optional<WrittenTime> KeyFormat::read_usual(std::string_view text) const {
    auto time = read_time(text, order.value_or(DateOrder::day_first));
    if (order || !may_need_order(text)) return time;
    for (const DateOrder rival : {DateOrder::month_first, DateOrder::year_first}) {
        if (rival == DateOrder::year_first && (!doubts_year || !time)) break;
        const auto other = read_time(text, rival);
        if (time && other && time->time != other->time) return std::nullopt;
        if (!time) time = other;
    }
    return time;
}

std::optional<WrittenTime> KeyFormat::read_written(std::string_view cell) const {
    if (unit || serial_days) {
        if (const auto number = read_number(cell)) {
            if (!unit) return time_of_serial(*number, *serial_days);
            return WrittenTime{number->times_ten_to(static_cast<int>(*unit)).round(), true};
        }
    }
    if (time_format.empty()) return joined ? read_usual(time_from_cells(cell)) : read_usual(cell);
    if (const auto time = read_time_as(cell, time_format)) return time;
    // Beside a pattern only ISO 8601 is safe: no other reading of it is in use.
    const bool iso = cell.size() > 10 && cell[4] == '-' && cell[10] == 'T';
    return iso ? read_usual(cell) : std::nullopt;
}

std::optional<Decimal> KeyFormat::read_instant(std::string_view cell) const {
    const auto written = read_written(cell);
    if (!written) return std::nullopt;
    if (!zone || written->names_zone) return Decimal{written->time};
    const TimeZone::Offsets offsets = offsets_in(*zone, written->time);
    if (offsets.earlier != offsets.later && !clock_change) return std::nullopt;
    const int offset = clock_change == ClockChange::later ? offsets.later : offsets.earlier;
    return Decimal{written->time - Nanoseconds{offset} * second_ns};
}

KeyFormat::Refusal KeyFormat::explain_number(std::string_view cell) const {
    const bool with_point = parse_number(cell, DecimalMark::point).has_value();
    const bool with_comma = parse_number(cell, DecimalMark::comma).has_value();
    if (with_point && with_comma) {
        return {fmt::format("is ambiguous: the {} may mark decimals or thousands",
                            cell.find(',') != std::string_view::npos ? "comma" : "point"),
                "--decimal comma or --decimal point", true};
    }
    if (!with_point && !with_comma) return {"is not a number"};
    return {fmt::format("is not a number with a decimal {}", with_point ? "comma" : "point"),
            "--decimal"};
}

KeyFormat::Refusal KeyFormat::explain_date(std::string_view text) const {
    const bool day_first = read_time(text, DateOrder::day_first).has_value();
    const bool month_first = read_time(text, DateOrder::month_first).has_value();
    const bool year_first = read_time(text, DateOrder::year_first).has_value();
    if (!order && year_first && (day_first || month_first)) {
        return {"is ambiguous: its first number may be the year, or not",
                "--year-first, --day-first, --month-first or --time-format", true};
    }
    if (!order && day_first && month_first) {
        return {"is ambiguous: the day or the month may come first",
                "--day-first, --month-first or --time-format", true};
    }
    if (order && (day_first || month_first)) {
        std::string_view name = name_of(*order);
        return {fmt::format("is not a date with the {} first", take_until(name, '-')),
                "--time-format"};
    }
    if (year_first && may_need_order(text)) {
        return {"is a date only if it starts with its year", "--year-first, --time-format"};
    }
    if (parse_number(text, DecimalMark::point)) {
        return {"is a number, but the keys are times", "--unit s, ms, us, ns or excel"};
    }
    return {"is not a date", is_missing(text) ? "" : "--time-format"};
}

KeyFormat::Refusal KeyFormat::explain(std::string_view cell) const {
    if (trim(cell).empty()) return {"is empty"};
    if (type != KeyType::time) return explain_number(cell);
    if (const auto written = read_written(cell); written && zone) {
        const bool skipped = offsets_in(*zone, written->time).skipped;
        return {
            fmt::format("{} in {}, where the clocks {}", skipped ? "does not exist" : "comes twice",
                        zone->name(), skipped ? "went forward" : "went back"),
            "--clock-change earlier or --clock-change later", true};
    }
    if (serial_days && read_number(cell)) return {"is not a day of a spreadsheet's calendar"};
    if ((unit || serial_days) &&
        (parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma))) {
        return explain_number(cell);
    }
    if (!time_format.empty()) return {"does not fit --time-format " + time_format};
    return joined ? explain_date(time_from_cells(cell)) : explain_date(cell);
}

}  // namespace text
}  // namespace pleat
