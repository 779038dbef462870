// Numbers into and out of the slots of a binary row.
#include "engine/rows/layout.hpp"

#include <algorithm>
#include <cmath>

namespace pleat::engine {
namespace {

Int128 lowest_of(const CellSlot& slot) noexcept {
    return -(Int128{1} << (8 * slot.width - 1));
}

}  // namespace

RowLayout typed_layout(std::size_t number, std::vector<CellSlot> slots) {
    RowLayout layout{.slots = std::move(slots), .tails = {}};
    const std::uint32_t flags_at = number < 0x80 ? 1 : 2;
    const auto flags =
        static_cast<std::uint32_t>(std::ranges::count(layout.slots, true, &CellSlot::has_flag));
    layout.fixed_bytes = flags_at + (flags + 7) / 8;
    std::uint32_t flag = 0;
    for (std::uint32_t column = 0; column < layout.slots.size(); ++column) {
        CellSlot& slot = layout.slots[column];
        slot.flag_at = slot.has_flag ? flags_at + flag / 8 : 0;
        slot.flag_mask = slot.has_flag ? static_cast<std::uint8_t>(1U << flag++ % 8) : 0;
        slot.offset = layout.fixed_bytes;
        layout.fixed_bytes += slot.bytes();
        if (slot.has_tail()) layout.tails.push_back(column);
    }
    return layout;
}

std::optional<Int128> units_of(const CellSlot& slot, const CellValue& value) noexcept {
    const Decimal exact = value.exact();
    if (slot.type == ColumnType::date) return exact.floor() / day_ns;
    return exact.exponent == slot.power ? exact.digits : in_units(exact, slot.power);
}

bool put_any_number(const CellSlot& slot, const CellValue& value, char* row) noexcept {
    char* field = row + slot.offset;
    if (slot.form == CellForm::real) {
        const double real = value.real();
        const auto narrow = slot.width == sizeof real ? 0.0F : static_cast<float>(real);
        std::memcpy(field, slot.width == sizeof real ? static_cast<const void*>(&real) : &narrow,
                    slot.width);
        return true;
    }
    if (slot.form == CellForm::floating) {
        const Decimal own = without_zeros(value.exact());
        if (!fits_width(own.digits, slot.width, slot.is_signed)) return false;
        store_integer(field, slot.width, own.digits);
        store_integer(field + slot.width, 4, own.exponent);
        return true;
    }
    const std::optional<Int128> units = units_of(slot, value);
    if (!units || !fits_width(*units, slot.width, slot.is_signed)) return false;
    if (slot.has_marker && *units == lowest_of(slot)) return false;
    store_integer(field, slot.width, *units);
    return true;
}

bool get_number(const CellSlot& slot, const char* row, CellValue& value) noexcept {
    const char* field = row + slot.offset;
    if (slot.form == CellForm::real) {
        if (slot.width == sizeof(float)) {
            float narrow;
            std::memcpy(&narrow, field, sizeof narrow);
            value = narrow;
        } else {
            double real;
            std::memcpy(&real, field, sizeof real);
            value = real;
        }
        if (slot.has_marker && std::isnan(value.real())) value = {};
        return true;
    }
    Decimal number{load_integer(field, slot.width, slot.is_signed), slot.power};
    if (slot.has_marker && number.digits == lowest_of(slot)) {
        value = {};
        return true;
    }
    if (slot.form == CellForm::floating)
        number.exponent = static_cast<int>(load_integer(field + slot.width, 4, true));
    if (slot.type == ColumnType::date) {
        if (!fits_i64(number.digits)) return false;
        number = {number.digits * day_ns};
    }
    value = CellAccess::exact(slot.type, number);
    const bool is_surely_sound =
        slot.width < 8 && slot.form == CellForm::scaled &&
        (slot.type == ColumnType::decimal || (slot.type == ColumnType::i64 && slot.power == 0));
    return is_surely_sound || has_value(slot.type, number);
}

detail::QuickCell quick_cell(const CellSlot& slot, ColumnType column_type) noexcept {
    using Kind = detail::QuickCell::Kind;
    // Within these limits a double holds both numbers, so that one division rounds rightly.
    constexpr std::uint32_t widest_in_a_double = 6;
    constexpr int lowest_power = -22;
    detail::QuickCell cell{
        .end = slot.offset + slot.width, .flag_at = slot.flag_at, .flag_mask = slot.flag_mask};
    if (slot.has_marker || slot.width == 0 || !is_number(slot.type) || !is_number(column_type))
        return cell;
    if (slot.form == CellForm::real && slot.width == sizeof(double)) cell.kind = Kind::real;
    if (slot.form != CellForm::scaled || slot.width > (slot.is_signed ? 8 : 7)) return cell;
    cell.shift = static_cast<std::uint8_t>(64 - 8 * slot.width);
    if (!slot.is_signed) cell.mask = (std::int64_t{1} << 8 * slot.width) - 1;
    if (slot.power == 0) cell.kind = Kind::whole;
    if (slot.power < 0 && slot.power >= lowest_power && slot.width <= widest_in_a_double) {
        cell.kind = Kind::scaled;
        cell.divisor = static_cast<double>(ten_to[static_cast<std::size_t>(-slot.power)]);
    }
    return cell;
}

}  // namespace pleat::engine
