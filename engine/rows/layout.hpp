// Where the cells of a binary row lie. Typed tables have many layouts, which each row names, and
// Python's tables have one. docs/format.md gives the bytes.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include <pleat/detail/quick_cell.hpp>

#include "engine/rows/cells.hpp"

namespace pleat::engine {

/// How one cell is held.
enum class CellForm : std::uint8_t {
    absent,    ///< It is always missing.
    key,       ///< In the record's key, start or x.
    second,    ///< In the record's end or y.
    group,     ///< In the name of the record's group.
    scaled,    ///< An integer, which counts units of 10^power, or days for a date.
    floating,  ///< An integer, and then a power of ten in 4 bytes.
    real,      ///< A float or a double.
    text,      ///< An odd number 2i + 1 for word i, or an even one for twice the bytes in the tail.
    // The rest are Python's.
    category,  ///< The place of a word in 4 bytes, or −1.
    object,    ///< A byte for its kind, and in 4 bytes the length of what it has in the tail.
    raw,       ///< Bytes of a fixed length.
    padded,    ///< The same, less any zeros at the end.
    utf32,     ///< The same, of text.
    rest,      ///< The whole value.
};

/// The first byte of CellForm::object.
enum class ObjectKind : std::uint8_t { none, nan, text, bytes, json };

struct CellSlot {
    CellForm form = CellForm::absent;
    /// What it holds. The column may have become wider since.
    ColumnType type = ColumnType::text;
    bool is_signed = false;
    /// Whether it has a flag that says that the cell is missing.
    bool has_flag = false;
    /// Whether NaN, or the lowest integer, says so, as in NumPy.
    bool has_marker = false;
    std::int8_t power = 0;
    std::uint8_t flag_mask = 0;
    std::uint32_t width = 0;
    std::uint32_t offset = 0;
    std::uint32_t flag_at = 0;

    /// Its bytes in the fixed part of a row.
    std::uint32_t bytes() const noexcept {
        if (form <= CellForm::group) return 0;
        return form == CellForm::floating ? width + 4 : width;
    }
    bool has_tail() const noexcept { return form == CellForm::text || form == CellForm::object; }
    /// Whether the two hold a cell alike, wherever they lie.
    bool is_like(const CellSlot& other) const noexcept {
        return form == other.form && type == other.type && is_signed == other.is_signed &&
               has_flag == other.has_flag && power == other.power && width == other.width;
    }
};

struct RowLayout {
    /// Columns that were added later have none, and are missing.
    std::vector<CellSlot> slots;
    std::uint32_t fixed_bytes = 0;
    /// The columns that may have bytes in the tail, which follows the fixed part.
    std::vector<std::uint32_t> tails;
};

/// Limits on a typed table, which bound the memory of its description.
inline constexpr std::size_t most_layouts = 1U << 15;
inline constexpr std::size_t most_slots = 1U << 19;
inline constexpr std::uint32_t widest_integer = 16;

/// Lays out a typed row: the layout's number, the flags, and then the fields in order.
RowLayout typed_layout(std::size_t number, std::vector<CellSlot> slots);

/// The number takes a second byte if its first has the top bit set.
inline void put_layout_number(char* row, std::size_t number) noexcept {
    row[0] = static_cast<char>(number < 0x80 ? number : (number & 0x7F) | 0x80);
    if (number >= 0x80) row[1] = static_cast<char>(number >> 7);
}
/// most_layouts or more if the row is too short to have one.
inline std::size_t layout_number(std::string_view row) noexcept {
    if (row.empty()) return most_layouts;
    const std::size_t first = static_cast<unsigned char>(row[0]);
    if (first < 0x80) return first;
    if (row.size() < 2 || row[1] == 0) return most_layouts;
    return (first & 0x7F) | std::size_t{static_cast<unsigned char>(row[1])} << 7;
}

inline Int128 load_integer(const char* field, std::uint32_t width, bool is_signed) noexcept {
    if (width == 0) return 0;
    const auto top = field[width - 1];
    Int128 number =
        is_signed ? Int128{static_cast<signed char>(top)} : Int128{static_cast<unsigned char>(top)};
    for (std::uint32_t i = width - 1; i > 0; --i) {
        number = number << 8 | static_cast<unsigned char>(field[i - 1]);
    }
    return number;
}

inline void store_integer(char* field, std::uint32_t width, Int128 number) noexcept {
    for (std::uint32_t i = 0; i < width; ++i, number >>= 8) field[i] = static_cast<char>(number);
}

inline bool fits_width(Int128 number, std::uint32_t width, bool is_signed) noexcept {
    if (width == 0 || (number < 0 && !is_signed)) return number == 0;
    if (width >= widest_integer) return true;
    const Int128 beyond = number >> (8 * width - (is_signed ? 1 : 0));
    return beyond == 0 || beyond == -1;
}

/// The bytes that a slot has in the tail of this row, whose fixed part must be whole.
inline std::size_t tail_bytes(const CellSlot& slot, const char* row) noexcept {
    if (slot.form == CellForm::object)
        return static_cast<std::size_t>(load_integer(row + slot.offset + 1, 4, false));
    const auto code = static_cast<std::size_t>(load_integer(row + slot.offset, slot.width, false));
    return code % 2 == 0 ? code / 2 : 0;
}

/// The integer that a scaled slot would hold for this value, however wide it is.
std::optional<Int128> units_of(const CellSlot& slot, const CellValue& value) noexcept;
bool put_any_number(const CellSlot& slot, const CellValue& value, char* row) noexcept;
/// Writes a value of the slot's own type, if the slot is scaled, floating or real and can hold it.
[[gnu::always_inline]] inline bool put_number(const CellSlot& slot, const CellValue& value,
                                              char* row) noexcept {
    const Decimal exact = value.exact();
    const bool is_usual = slot.form == CellForm::scaled && slot.type != ColumnType::date &&
                          !slot.has_marker && exact.exponent == slot.power && slot.width >= 1 &&
                          slot.width < 8 && fits_i64(exact.digits);
    if (!is_usual) return put_any_number(slot, value, row);
    auto units = static_cast<std::int64_t>(exact.digits);
    const std::int64_t beyond = units >> (8 * slot.width - (slot.is_signed ? 1 : 0));
    if (beyond != 0 && !(slot.is_signed && beyond == -1)) return false;
    char* field = row + slot.offset;
    for (const char* end = field + slot.width; field < end; units >>= 8)
        *field++ = static_cast<char>(units);
    return true;
}
/// Reads such a slot, but not its flag. Returns whether its bytes are a value of its type.
bool get_number(const CellSlot& slot, const char* row, CellValue& value) noexcept;
detail::QuickCell quick_cell(const CellSlot& slot, ColumnType column_type) noexcept;

}  // namespace pleat::engine
