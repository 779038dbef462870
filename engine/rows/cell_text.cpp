// Cells and the names of their types as text.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include <pleat/text/escape.hpp>

#include "engine/rows/cells.hpp"

namespace pleat {
namespace {

constexpr std::array<std::string_view, 12> column_type_names{"",     "uint",     "int",  "float",
                                                             "time", "bytes",    "text", "decimal",
                                                             "bool", "duration", "date", "float32"};

/// ISO 8601 in UTC, also beyond the years that 64 bits of nanoseconds hold.
void append_instant(std::string& out, Int128 time) {
    if (engine::fits_i64(time)) return append_time(out, static_cast<std::int64_t>(time));
    const Int128 days = time / engine::day_ns - Int128{time % engine::day_ns < 0};
    const std::chrono::year_month_day day{
        std::chrono::sys_days(std::chrono::days(static_cast<int>(days)))};
    const std::size_t start = out.size();
    append_time(out, static_cast<std::int64_t>(time - days * engine::day_ns));
    const std::string date = fmt::format("{:04}-{:02}-{:02}", int{day.year()},
                                         unsigned{day.month()}, unsigned{day.day()});
    out.replace(start, date.size(), date);
}

void append_exact(std::string& out, Decimal value) {
    if (value.exponent != 0 || !engine::fits_i64(value.digits)) return append_number(out, value);
    std::array<char, 20> text{};
    out.append(
        text.data(),
        std::to_chars(text.begin(), text.end(), static_cast<std::int64_t>(value.digits)).ptr);
}

void append_real(std::string& out, const CellValue& value) {
    const double real = value.real();
    if (std::isnan(real)) {
        out += "nan";
    } else if (real == 0) {
        out += std::signbit(real) ? "-0" : "0";
    } else {
        append_number(out, value.type() == ColumnType::f32 ? *value.get<Decimal>() : Number(real));
    }
}

/// With no more fields than the time needs, and no zone.
void append_short_instant(std::string& out, Int128 time) {
    append_instant(out, time);
    const std::string_view unwanted = time % engine::day_ns == 0             ? "T00:00:00Z"
                                      : time % (Int128{60} * second_ns) == 0 ? ":00Z"
                                                                             : "Z";
    out.resize(out.size() - unwanted.size());
}

}  // namespace

std::string_view to_string(ColumnType type) noexcept {
    const auto number = static_cast<std::size_t>(type);
    return number < column_type_names.size() ? column_type_names[number] : "";
}

std::optional<ColumnType> column_type_named(std::string_view name) {
    const auto* found = std::find(column_type_names.begin() + 1, column_type_names.end(), name);
    if (found == column_type_names.end()) return std::nullopt;
    return static_cast<ColumnType>(found - column_type_names.begin());
}

std::string_view to_string(ColumnRole role) noexcept {
    constexpr std::array<std::string_view, 7> names{"", "key", "start", "end", "x", "y", "group"};
    const auto number = static_cast<std::size_t>(role);
    return number < names.size() ? names[number] : "";
}

void append_text(std::string& out, const CellValue& value) {
    switch (value.type()) {
        case ColumnType::u64:
        case ColumnType::i64:
        case ColumnType::decimal:
            return append_exact(out, value.exact());
        case ColumnType::f64:
        case ColumnType::f32:
            return append_real(out, value);
        case ColumnType::time:
            return append_instant(out, value.exact().floor());
        case ColumnType::date:
            return append_short_instant(out, value.exact().floor());
        case ColumnType::duration:
            append_number(out, value.exact().times_ten_to(-9));
            out += 's';
            return;
        case ColumnType::boolean:
            out += value.exact().digits != 0 ? "true" : "false";
            return;
        case ColumnType::text:
        case ColumnType::bytes:
            out += value.text();
    }
}

void append_json(std::string& out, const CellValue& value) {
    if (value.is_missing()) {
        out += "null";
    } else if (value.is_text()) {
        append_json_string(out, value.text());
    } else {
        const bool is_bare = value.is_real() ? std::isfinite(value.real())
                             : engine::is_number(value.type())
                                 ? !value.exact().is_infinite()
                                 : value.type() == ColumnType::boolean;
        if (!is_bare) out += '"';
        append_text(out, value);
        if (!is_bare) out += '"';
    }
}

// Stored groups have these names, so the spellings are for ever. They are Python's.
void append_group_part(std::string& out, const CellValue& value) {
    if (value.is_missing() || (value.is_real() && std::isnan(value.real()))) return;
    const auto to = std::back_inserter(out);
    if (value.is_text()) {
        out += value.text();
    } else if (value.type() == ColumnType::boolean) {
        out += value.exact().digits != 0 ? "True" : "False";
    } else if (engine::is_instant(value.type())) {
        append_short_instant(out, value.exact().floor());
    } else if (value.type() == ColumnType::duration) {
        fmt::format_to(to, "{}ns", value.exact().floor());
    } else if (const auto whole =
                   value.is_real() ? std::nullopt : engine::in_units(value.exact(), 0)) {
        engine::fits_i64(*whole) ? append_exact(out, {*whole})
                                 : void(fmt::format_to(to, "{}", *whole));
    } else if (const double real = *value.get<double>();
               std::isfinite(real) && real == std::trunc(real)) {
        fmt::format_to(to, "{:.0f}", real + 0.0);
    } else if (value.type() == ColumnType::f32) {
        fmt::format_to(to, "{}", static_cast<float>(real));
    } else {
        fmt::format_to(to, "{}", real);
    }
}

}  // namespace pleat
