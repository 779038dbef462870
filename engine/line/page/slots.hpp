// Reading the layout that record pages and directory pages share: sorted keys together, and their
// values apart. Neighbouring keys share their high bits, so a page of records packs each key as its
// offset from one base. See docs/format.md.
#pragma once

#include <bit>
#include <cstdint>
#include <string_view>

#include <pleat/keys.hpp>

#include "storage/page.hpp"

namespace pleat::engine {

using detail::Window;
using storage::load;
using storage::page_bytes;
using storage::PageId;
using storage::PageKind;
using storage::store;

/// A longer value goes to pages of its own. Two of this size fit in a page.
inline constexpr std::size_t max_inline_bytes = 2000;
/// What a page has for its base, keys, offsets and values.
inline constexpr std::size_t page_room = page_bytes - storage::page_header::bytes;
/// The size of a key that is not packed.
inline constexpr unsigned whole_key_bytes = 8;
/// However small the records are. Counts then fit their fields, and a vector that is read at the
/// last packed key still ends inside the page.
inline constexpr unsigned max_page_records = page_room / whole_key_bytes;

// std::min and std::max return references, which keeps their arguments' structs in memory and often
// costs a branch. The read path uses these instead.
template <class T>
constexpr T lesser(T a, T b) noexcept {
    return a < b ? a : b;
}
template <class T>
constexpr T greater(T a, T b) noexcept {
    return a > b ? a : b;
}
template <class T>
constexpr T minus_or_zero(T a, T b) noexcept {
    return greater(a, b) - b;
}

/// The size that all values of a page or zone share, or one of these two.
enum class Width : std::uint16_t { mixed = 0xFFFF, mixed_with_large = 0xFFFE };

constexpr bool is_fixed(Width width) noexcept {
    return width < Width::mixed_with_large;
}

/// The bytes that each key needs if the greatest is `span` above the least.
constexpr unsigned key_bytes_for(std::uint64_t span) noexcept {
    return (static_cast<unsigned>(std::bit_width(span | 1)) + 7) / 8;
}
/// Packed keys follow their base; whole keys have none.
inline constexpr unsigned whole_keys_at = storage::page_header::bytes;
inline constexpr unsigned packed_keys_at = whole_keys_at + whole_key_bytes;
constexpr unsigned keys_at(unsigned key_bytes) noexcept {
    return key_bytes < whole_key_bytes ? packed_keys_at : whole_keys_at;
}
/// Where the values start in a page of fixed width: after as many keys as can ever fit.
constexpr unsigned fixed_values_at(unsigned key_bytes, unsigned value_bytes) noexcept {
    const unsigned fit = (unsigned{page_bytes} - keys_at(key_bytes)) / (key_bytes + value_bytes);
    return keys_at(key_bytes) + key_bytes * lesser(fit, max_page_records);
}
/// The same where widths vary, and two-byte offsets come between the keys and the values.
constexpr unsigned mixed_values_at(unsigned key_bytes, unsigned count) noexcept {
    return keys_at(key_bytes) + key_bytes * count + 2 * (count + 1);
}

namespace slot_header {
inline constexpr std::size_t tag_at = 17;
inline constexpr std::size_t count_at = 18;
inline constexpr std::size_t width_at = 20;
inline constexpr std::size_t spill_at = 22;
inline constexpr std::size_t line_at = 24;
inline constexpr std::size_t values_at = 28;
inline constexpr std::size_t saved_at = 30;  ///< The bytes that packing saves of each key.
inline constexpr std::size_t base_at = 32;
}  // namespace slot_header

/// A page's keys.
struct Keys {
    const char* first;
    std::uint64_t base;
    std::size_t bytes;  ///< Of each.
    unsigned count;

    const char* address(std::size_t slot) const noexcept { return first + bytes * slot; }
    /// The largest offset from the base that a key can have.
    std::uint64_t mask() const noexcept {
        return ~std::uint64_t{0} >> 8 * (whole_key_bytes - bytes);
    }
    std::uint64_t offset_at(const char* key) const noexcept {
        return load<std::uint64_t>(key) & mask();
    }
    std::uint64_t operator[](std::size_t slot) const noexcept {
        return base + offset_at(address(slot));
    }
};

/// A page's keys and values.
struct Slots {
    /// Set in the offset that ends a value if the slot only refers to pages that hold the value.
    static constexpr unsigned large_bit = 0x8000;

    Keys keys;
    const char* values;
    const char* offsets;  ///< Null when every value has `width` bytes.
    std::uint32_t width;
    std::uint32_t count;

    std::uint64_t key(std::size_t slot) const noexcept { return keys[slot]; }
    bool is_large(std::size_t slot) const noexcept {
        return offsets != nullptr && (load<std::uint16_t>(offsets + 2 * slot + 2) & large_bit) != 0;
    }
    /// Where a slot's value starts among the values; for `count`, where the last one ends.
    std::size_t start_of(std::size_t slot) const noexcept {
        if (offsets == nullptr) return slot * width;
        return load<std::uint16_t>(offsets + 2 * slot) & ~large_bit;
    }
    std::string_view stored(std::size_t slot) const noexcept {
        return {values + start_of(slot), start_of(slot + 1) - start_of(slot)};
    }
};

inline Slots slots_with(const char* page, Keys keys) noexcept {
    const auto width = load<Width>(page + slot_header::width_at);
    return {keys, page + load<std::uint16_t>(page + slot_header::values_at),
            is_fixed(width) ? nullptr : keys.address(keys.count), static_cast<std::uint16_t>(width),
            keys.count};
}
/// For a directory page. Its keys are never packed, which makes its search shorter.
inline Slots node_slots(const char* page) noexcept {
    return slots_with(page, {page + whole_keys_at, 0, whole_key_bytes,
                             load<std::uint16_t>(page + slot_header::count_at)});
}
inline Slots slots_of(const char* page) noexcept {
    const std::size_t saved = load<std::uint8_t>(page + slot_header::saved_at);
    if (saved == 0) [[unlikely]]
        return node_slots(page);
    return slots_with(page,
                      {page + packed_keys_at, load<std::uint64_t>(page + slot_header::base_at),
                       whole_key_bytes - saved, load<std::uint16_t>(page + slot_header::count_at)});
}

inline constexpr std::uint16_t no_spill = 0xFFFF;

/// The first of the page's cells that it has given up to the cascade, or no_spill.
inline std::uint16_t spill_of(const char* page) noexcept {
    return load<std::uint16_t>(page + slot_header::spill_at);
}

inline constexpr std::size_t cache_line_bytes = 64;

/// Fetches the cache lines of these bytes, which need not be readable.
inline void prefetch(const char* first, std::size_t bytes = 1) noexcept {
    for (std::size_t at = 0; at < bytes; at += cache_line_bytes) __builtin_prefetch(first + at);
    // GCC drops calls to a function that does nothing but prefetch.
    asm volatile("");
}

}  // namespace pleat::engine
