// A cell's text becomes a value of its column's type exactly, or is refused.
#include <cfloat>
#include <cmath>

#include <pleat/text/column_survey.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/time_zones.hpp>
#include <pleat/tolerance.hpp>

#include "engine/rows/spelled.hpp"

namespace pleat {
inline namespace text {
namespace {

/// A float that is declared takes the nearest to any number that a program might print for one.
std::optional<CellValue> declared_float(Decimal number, ColumnType type) {
    constexpr std::size_t most_printed_digits = 21;
    const double real = number.to_double();
    const double largest = type == ColumnType::f32 ? FLT_MAX * (1 + 0x1p-25) : DBL_MAX;
    if (number.exponent == 0 || std::abs(real) > largest ||
        engine::without_zeros(number).magnitude().digits >= engine::ten_to[most_printed_digits]) {
        return std::nullopt;
    }
    const CellValue value = type == ColumnType::f32 ? CellValue(static_cast<float>(real)) : real;
    return value.real() != 0 ? std::optional(value) : std::nullopt;
}

std::optional<bool> declared_truth(std::string_view cell) {
    if (is_one_of(trim(cell), {"1", "t", "y", "yes"})) return true;
    return is_one_of(trim(cell), {"0", "f", "n", "no"}) ? std::optional(false) : std::nullopt;
}

}  // namespace

KeyFormat spelling_of(const ColumnInfo& column) {
    KeyFormat format = column.spelling;
    if (engine::is_instant(column.type)) format.type = KeyType::time;
    if (engine::is_number(column.type) || !format.type) format.type = KeyType::f64;
    if (!format.mark && !format.doubts_point) format.mark = DecimalMark::point;
    if (format.type == KeyType::time && !format.zone && !column.zone.empty() &&
        column.zone != "UTC") {
        format.zone = find_time_zone(column.zone);
        if (!format.zone) {
            engine::fail_with(ErrorCode::not_found,
                              "column {} is in the time zone {}, which this system lacks; install "
                              "tzdata",
                              in_quotes(column.name), in_quotes(column.zone));
        }
    }
    return format;
}

CellParser::CellParser(const ColumnInfo& column)
    : name_(column.name), type_(column.type), typing_(column.typing) {
    if (engine::is_text(type_)) return;
    ColumnInfo own = column;
    if (type_ == ColumnType::date) {  // A date is the same in every zone.
        own.zone.clear();
        own.spelling.zone.reset();
    }
    format_ = spelling_of(own);
}

bool CellParser::read_number(std::string_view cell, CellValue& value) const {
    const std::optional<Decimal> number =
        format_.mark ? parse_number(cell, *format_.mark) : format_.read(cell);
    if (!number) return false;
    const bool is_declared = typing_ == Typing::declared;
    const bool may_be_name = cell[0] < '1' || cell.size() > Decimal::max_digits;
    if (may_be_name && (!is_declared || cell.size() > Decimal::max_digits) &&
        engine::is_name_in_digits(cell)) {
        return false;
    }
    if (type_ == ColumnType::i64 && number->exponent == 0 && engine::fits_i64(number->digits)) {
        value = static_cast<std::int64_t>(number->digits);
        return true;
    }
    std::optional<CellValue> cast = CellValue(*number).cast(type_);
    if (!cast && !is_declared) cast = *number;
    if (!cast && (type_ == ColumnType::f64 || type_ == ColumnType::f32))
        cast = declared_float(*number, type_);
    if (!cast) return false;
    const bool is_minus_zero = cast->is_real() && number->digits == 0 && cell[0] == '-';
    value = is_minus_zero ? *CellValue(-0.0).cast(type_) : *cast;
    return true;
}

bool CellParser::read_instant(std::string_view cell, CellValue& value) const {
    const std::optional<Decimal> time = format_.read(cell);
    if (!time || !engine::has_value(ColumnType::time, *time)) return false;
    if (typing_ != Typing::declared && engine::is_time_of_day(cell, time->digits)) return false;
    const bool is_date = type_ == ColumnType::date && engine::has_value(type_, *time);
    value = CellAccess::exact(is_date ? ColumnType::date : ColumnType::time, *time);
    return value.type() == type_ || typing_ != Typing::declared;
}

bool CellParser::read(std::string_view cell, CellValue& value) const {
    if (cell.empty()) {
        value = {};
        return true;
    }
    if (engine::is_text(type_)) {
        value = type_ == ColumnType::text ? CellValue(cell) : CellValue::of_bytes(cell);
        return true;
    }
    if (engine::is_number(type_)) {
        if (read_number(cell, value)) return true;
    } else if (engine::is_instant(type_)) {
        if (read_instant(cell, value)) return true;
    } else if (type_ == ColumnType::boolean) {
        std::optional<bool> truth = engine::truth_of(cell);
        if (!truth && typing_ == Typing::declared) truth = declared_truth(cell);
        value = truth;
        if (truth) return true;
    } else if (const auto duration = parse_duration(trim(cell));
               duration && engine::has_value(type_, *duration)) {
        value = CellAccess::exact(type_, *duration);
        return true;
    }
    value = {};
    return is_missing(cell);
}

KeyFormat::Refusal CellParser::explain(std::string_view cell) const {
    if (type_ == ColumnType::boolean) return {"is neither true nor false"};
    if (type_ == ColumnType::duration) return {"is not a duration, such as 1.5s or 1h30m"};
    const std::optional<Decimal> number = format_.read(cell);
    if (!number) return format_.explain(cell);
    if (engine::is_instant(type_)) {
        if (!engine::has_value(ColumnType::time, *number))
            return {"is outside the years 0 to 9999"};
        return {type_ == ColumnType::date ? "is not a date alone"
                                          : "is a time of day, with no date"};
    }
    if (engine::is_name_in_digits(cell)) return {"would lose digits if it were read as a number"};
    if (type_ == ColumnType::f64 || type_ == ColumnType::f32)
        return {fmt::format("is not a number that the type {} can hold", to_string(type_))};
    if (!number->is_whole()) return {"is not a whole number"};
    return {fmt::format("is outside the range of the type {}", to_string(type_))};
}

CellValue CellParser::value_of(std::string_view cell) const {
    if (CellValue value; read(cell, value)) return value;
    engine::fail_with(ErrorCode::invalid_argument, "column {}: {} {}", in_quotes(name_),
                      in_quotes(cell), explain(cell).reason);
}

}  // namespace text
}  // namespace pleat
