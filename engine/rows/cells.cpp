// The casts between types, each of which is exact or refused.
#include "engine/rows/cells.hpp"

#include <algorithm>
#include <cfloat>
#include <charconv>
#include <cmath>

#include <pleat/text/escape.hpp>

namespace pleat {
namespace engine {

Decimal without_zeros(Decimal value) noexcept {
    if (value.digits == 0) return {};
    if (value.is_infinite()) return value;
    if (fits_i64(value.digits)) {  // Dividing 128 bits is several times as slow.
        auto digits = static_cast<std::int64_t>(value.digits);
        for (; digits % 10 == 0; digits /= 10) ++value.exponent;
        return {digits, value.exponent};
    }
    for (; value.digits % 10 == 0; value.digits /= 10) ++value.exponent;
    return value;
}

std::optional<Int128> in_units(Decimal value, int power) noexcept {
    constexpr std::int64_t most_digits = 37;
    const std::int64_t shift = std::int64_t{value.exponent} - power;
    if (shift == 0 || value.digits == 0) return value.digits;
    if (shift > most_digits || shift < -most_digits) return std::nullopt;
    const Int128 factor = ten_to[static_cast<std::size_t>(std::abs(shift))];
    if (shift > 0) {
        const Int128 limit = ten_to[static_cast<std::size_t>(most_digits - shift)];
        if (value.digits >= limit || value.digits <= -limit) return std::nullopt;
        return value.digits * factor;
    }
    const Int128 units =
        fits_i64(value.digits) && fits_i64(factor)
            ? static_cast<std::int64_t>(value.digits) / static_cast<std::int64_t>(factor)
            : value.digits / factor;
    return units * factor == value.digits ? std::optional(units) : std::nullopt;
}

bool survives_as_double(Decimal value) {
    constexpr int far_from_the_ends = 280;
    if (value.magnitude().digits < ten_to[DBL_DIG] && std::abs(value.exponent) < far_from_the_ends)
        return true;
    if (value.is_infinite()) return true;
    const Decimal own = without_zeros(value);
    const Decimal back = without_zeros(Decimal::of(value.to_double()));
    return own.digits == back.digits && own.exponent == back.exponent;
}

bool has_value(ColumnType type, Decimal value) noexcept {
    constexpr Int128 year_0 = -719'528 * day_ns;
    constexpr Int128 year_10000 = 2'932'897 * day_ns;
    if (type == ColumnType::decimal) {
        constexpr Int128 limit = ten_to[Decimal::max_digits + 1];
        return value.digits < limit && value.digits > -limit &&
               value.exponent >= -Decimal::infinite_exponent &&
               value.exponent <= Decimal::infinite_exponent;
    }
    const std::optional<Int128> whole = in_units(value, 0);
    if (!whole) return false;
    switch (type) {
        case ColumnType::u64:
            return *whole >= 0 && *whole <= UINT64_MAX;
        case ColumnType::i64:
            return fits_i64(*whole);
        case ColumnType::boolean:
            return *whole == 0 || *whole == 1;
        case ColumnType::time:
            return *whole >= year_0 && *whole < year_10000;
        case ColumnType::date:
            return *whole >= year_0 && *whole < year_10000 && *whole % day_ns == 0;
        case ColumnType::duration:
            return *whole > -ten_to[30] && *whole < ten_to[30];
        default:
            return false;
    }
}

KeyType key_type_for(ColumnType type) noexcept {
    if (is_text(type)) return KeyType::bytes;
    if (is_instant(type)) return KeyType::time;
    if (type == ColumnType::u64) return KeyType::u64;
    return is_number(type) && type != ColumnType::i64 ? KeyType::f64 : KeyType::i64;
}

std::optional<ColumnType> wider_type(const ColumnInfo& column, ColumnType other) noexcept {
    if (column.typing == Typing::unknown) return other;
    if (column.typing == Typing::declared) return std::nullopt;
    if (is_number(column.type) && is_number(other)) return ColumnType::decimal;
    // A date stands for midnight in UTC, which is not what it would mean in another zone.
    if (is_instant(column.type) && is_instant(other) &&
        (column.zone.empty() || column.zone == "UTC"))
        return ColumnType::time;
    return std::nullopt;
}

std::string shown(const CellValue& value) {
    if (value.is_missing()) return "a missing cell";
    std::string text;
    append_text(text, value);
    return value.is_text() ? in_quotes(text) : text;
}

void refuse_cell(const ColumnInfo& column, const CellValue& value, std::string_view reason) {
    if (!reason.empty()) {
        fail_with(ErrorCode::invalid_argument, "column {}: {} {}", in_quotes(column.name),
                  shown(value), reason);
    }
    fail_with(ErrorCode::invalid_argument, "column {}: its type, {}, cannot hold {} exactly",
              in_quotes(column.name), to_string(column.type), shown(value));
}

namespace {

/// A whole double stands for itself, and any other for its shortest decimal.
Decimal decimal_of_real(const CellValue& value) {
    const double real = value.real();
    if (std::abs(real) < 0x1p65 && real == std::trunc(real)) return {static_cast<Int128>(real)};
    if (value.type() == ColumnType::f64 || std::isinf(real)) return Decimal::of(real);
    std::array<char, 32> text{};
    const char* end = std::to_chars(text.begin(), text.end(), static_cast<float>(real)).ptr;
    return *parse_number({text.data(), end}, DecimalMark::point);
}

bool are_same(Decimal a, Decimal b) {
    a = without_zeros(a);
    b = without_zeros(b);
    return a.digits == b.digits && a.exponent == b.exponent;
}

std::optional<CellValue> cast_to_real(const CellValue& value, ColumnType type) {
    const double real = value.is_real() ? value.real() : value.exact().to_double();
    if (type == ColumnType::f32 && std::isfinite(real) && std::abs(real) > FLT_MAX)
        return std::nullopt;
    const CellValue cast = type == ColumnType::f32 ? CellValue(static_cast<float>(real)) : real;
    if (value.is_real()) {
        return cast.real() == real || std::isnan(real) ? std::optional(cast) : std::nullopt;
    }
    // 1e23 is the shortest decimal of its double, and 2^60 is the very value of its own.
    const bool is_same = (type == ColumnType::f64 && survives_as_double(value.exact())) ||
                         are_same(decimal_of_real(cast), value.exact());
    return is_same ? std::optional(cast) : std::nullopt;
}

}  // namespace
}  // namespace engine

CellValue CellValue::of(ColumnType type, Decimal value) {
    if (engine::has_value(type, value)) return {type, value};
    engine::fail_with(ErrorCode::invalid_argument, "the value is outside the range of the type {}",
                      to_string(type));
}

CellValue::CellValue(std::chrono::year_month_day day) {
    if (!day.ok()) detail::fail(ErrorCode::invalid_argument, "the calendar has no such date");
    *this = std::chrono::sys_days(day);
}

Number CellValue::number() const {
    if (is_missing()) return {};
    if (is_real()) return real();
    if (!is_text()) return exact();
    engine::fail_with(ErrorCode::invalid_argument, "{} is text, not a number or a time",
                      engine::shown(*this));
}

std::optional<CellValue> CellValue::cast(ColumnType type) const {
    using namespace engine;
    if (is_missing() || type == type_) return *this;
    if (is_text() || engine::is_text(type)) {
        if (!is_text() || !engine::is_text(type)) return std::nullopt;
        return CellValue(type, text());
    }
    const auto counts = [](ColumnType t) { return is_number(t) || t == ColumnType::boolean; };
    if (!(counts(type_) && counts(type)) && !(is_instant(type_) && is_instant(type)))
        return std::nullopt;
    if (type == ColumnType::f64 || type == ColumnType::f32) return cast_to_real(*this, type);
    if (is_real() && std::isnan(real())) return std::nullopt;
    const Decimal value = is_real() ? decimal_of_real(*this) : exact();
    return has_value(type, value) ? std::optional(CellValue(type, value)) : std::nullopt;
}

template <CellType T>
std::optional<T> CellValue::get() const {
    using enum ColumnType;
    using std::same_as;
    if (is_missing()) return std::nullopt;
    if constexpr (same_as<T, double>) {
        if (engine::is_number(type_)) return is_real() ? real() : exact().to_double();
    }
    constexpr ColumnType wanted = same_as<T, double>                  ? f64
                                  : same_as<T, std::int64_t>          ? i64
                                  : same_as<T, std::uint64_t>         ? u64
                                  : same_as<T, bool>                  ? boolean
                                  : same_as<T, Time>                  ? time
                                  : same_as<T, std::string_view>      ? ColumnType::text
                                  : same_as<T, Decimal>               ? decimal
                                  : same_as<T, std::chrono::sys_days> ? date
                                                                      : duration;
    if (const std::optional<CellValue> value = cast(wanted)) {
        if constexpr (same_as<T, double>) {
            return value->real();
        } else if constexpr (same_as<T, std::string_view>) {
            return value->text();
        } else if constexpr (same_as<T, Decimal>) {
            return value->exact();
        } else if constexpr (std::integral<T>) {
            return static_cast<T>(value->exact().floor());
        } else if constexpr (same_as<T, std::chrono::sys_days>) {
            return T(std::chrono::days(static_cast<int>(value->exact().floor() / engine::day_ns)));
        } else if (const Int128 count = value->exact().floor(); engine::fits_i64(count)) {
            return T(std::chrono::nanoseconds(static_cast<std::int64_t>(count)));
        } else {
            engine::fail_with(ErrorCode::invalid_argument,
                              "{} does not fit in 64 bits of nanoseconds", engine::shown(*this));
        }
    }
    engine::fail_with(ErrorCode::invalid_argument,
                      "{} is of type {}, and is not exactly of type {}", engine::shown(*this),
                      to_string(type_), to_string(wanted));
}

template PLEAT_API std::optional<double> CellValue::get() const;
template PLEAT_API std::optional<std::int64_t> CellValue::get() const;
template PLEAT_API std::optional<std::uint64_t> CellValue::get() const;
template PLEAT_API std::optional<bool> CellValue::get() const;
template PLEAT_API std::optional<Time> CellValue::get() const;
template PLEAT_API std::optional<std::string_view> CellValue::get() const;
template PLEAT_API std::optional<Decimal> CellValue::get() const;
template PLEAT_API std::optional<std::chrono::nanoseconds> CellValue::get() const;
template PLEAT_API std::optional<std::chrono::sys_days> CellValue::get() const;

bool operator==(const CellValue& a, const CellValue& b) {
    if (a.type_ != b.type_ || a.is_missing()) return a.type_ == b.type_;
    if (a.is_text()) return a.text() == b.text();
    if (a.is_real()) return a.low_ == b.low_ || (std::isnan(a.real()) && std::isnan(b.real()));
    return engine::are_same(a.exact(), b.exact());
}

}  // namespace pleat
