// Exact arithmetic on cells, for the files of this folder.
#pragma once

#include <array>

#include <pleat/columns.hpp>

#include "engine/rows/failure.hpp"

namespace pleat {

struct CellAccess {
    /// The caller knows that `type` has this value.
    static constexpr CellValue exact(ColumnType type, Decimal value) noexcept {
        return {type, value};
    }
};

namespace engine {

inline constexpr Int128 day_ns = Int128{day_seconds} * second_ns;

inline constexpr auto ten_to = [] {
    std::array<Int128, 39> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
    return powers;
}();

constexpr bool is_number(ColumnType type) noexcept {
    using enum ColumnType;
    return type == u64 || type == i64 || type == f64 || type == f32 || type == decimal;
}
constexpr bool is_instant(ColumnType type) noexcept {
    return type == ColumnType::time || type == ColumnType::date;
}
constexpr bool is_text(ColumnType type) noexcept {
    return type == ColumnType::text || type == ColumnType::bytes;
}
constexpr bool fits_i64(Int128 number) noexcept {
    return number == static_cast<std::int64_t>(number);
}

/// The same number with no zeros at the end of its digits.
Decimal without_zeros(Decimal value) noexcept;
/// The value in units of 10^power, if that is a whole number of at most 37 digits.
std::optional<Int128> in_units(Decimal value, int power) noexcept;
/// Whether the nearest double has this value as its shortest decimal.
bool survives_as_double(Decimal value);
/// Whether CellValue::of() would take it.
bool has_value(ColumnType type, Decimal value) noexcept;

/// The type of the keys that a column of this type gives.
KeyType key_type_for(ColumnType type) noexcept;
/// The type that holds a column's values and one of another type, if an inferred column may widen.
std::optional<ColumnType> wider_type(const ColumnInfo& column, ColumnType other) noexcept;

/// For a message: the value, in quotes if it is text.
std::string shown(const CellValue& value);
/// Throws invalid_argument: the column cannot hold this value, for a reason or because of its type.
[[noreturn]] void refuse_cell(const ColumnInfo& column, const CellValue& value,
                              std::string_view reason = {});

}  // namespace engine
}  // namespace pleat
