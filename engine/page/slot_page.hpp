// The layout that record pages and directory pages share: sorted keys together, values apart.
// Values of one width need no offsets. See docs/format.md.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include <pleat/detail/cursor.hpp>

#include "storage/page.hpp"

namespace pleat::engine {

using detail::Slots;
using detail::Window;
using storage::load;
using storage::page_bytes;
using storage::PageId;
using storage::PageKind;
using storage::store;

/// A longer value goes to pages of its own. Two of this size fit in a page.
inline constexpr std::size_t max_inline_bytes = 2000;
/// What a page has for keys, offsets and values.
inline constexpr std::size_t page_room = page_bytes - storage::page_header::bytes;

/// A record on its way to a page. It points at its bytes, and does not own them.
struct Item {
    std::uint64_t key;
    const char* data;
    std::uint16_t size;
    bool large = false;  ///< The bytes are a storage::Extent.

    std::string_view bytes() const noexcept { return {data, size}; }
    std::uint32_t weight() const noexcept { return 8U + size; }
};
using Items = std::span<const Item>;

/// Fetches the cache lines of these bytes, which need not be readable.
inline void prefetch(const char* first, std::size_t bytes = 1) noexcept {
    for (std::size_t at = 0; at < bytes; at += 64) __builtin_prefetch(first + at);
    // GCC drops calls to a function that does nothing but prefetch.
    asm volatile("");
}

inline void copy_value(char* to, std::string_view value) noexcept {
    if (value.size() == 8) {  // Common enough to be worth sparing the call.
        std::memcpy(to, value.data(), 8);
    } else if (!value.empty()) {
        std::memcpy(to, value.data(), value.size());
    }
}

inline bool key_before(const Item& a, const Item& b) noexcept {
    return a.key < b.key;
}

/// The size that all values of a page or zone share, or one of these two.
enum class Width : std::uint16_t { mixed = 0xFFFF, mixed_with_large = 0xFFFE };

constexpr bool is_fixed(Width width) noexcept {
    return width < Width::mixed_with_large;
}
constexpr Width width_of(const Item& item) noexcept {
    return item.large ? Width::mixed_with_large : Width{item.size};
}
constexpr Width combined(Width a, Width b) noexcept {
    if (a == b) return a;
    return a == Width::mixed_with_large || b == Width::mixed_with_large ? Width::mixed_with_large
                                                                        : Width::mixed;
}
/// Where the values start in a page of fixed width.
constexpr std::uint32_t fixed_values_at(Width width) noexcept {
    constexpr auto room = static_cast<std::uint32_t>(page_room);
    return storage::page_header::bytes + 8 * (room / (8U + static_cast<std::uint16_t>(width)));
}

/// The same where widths vary, and offsets come between keys and values.
constexpr std::size_t mixed_values_at(std::size_t count) noexcept {
    return storage::page_header::bytes + 10 * count + 2;
}

/// Adds up the room that records take in one page.
struct Footprint {
    std::size_t count = 0;
    std::size_t weight = 0;
    Width width{};

    void add(const Item& item) noexcept {
        width = count++ == 0 ? width_of(item) : combined(width, width_of(item));
        weight += item.weight();
    }
    std::size_t bytes() const noexcept { return weight + (is_fixed(width) ? 0 : 2 * count + 2); }
    bool fits() const noexcept { return bytes() <= page_room; }
};
Footprint footprint_of(Items items) noexcept;

/// Whose records a page holds. Only salvage needs it, when the way to the page is lost.
struct Owner {
    static constexpr std::uint8_t tables_tag = 0;
    static constexpr std::uint8_t groups_tag = 0x80;  ///< Added to the table's key type.

    std::uint32_t line = 0;
    std::uint8_t tag = 0;  ///< A KeyType, or one of the above.
};

constexpr bool is_catalogue(std::uint8_t tag) noexcept {
    return tag == Owner::tables_tag || tag >= Owner::groups_tag;
}
constexpr bool has_byte_keys(std::uint8_t tag) noexcept {
    return tag == static_cast<std::uint8_t>(KeyType::bytes) || is_catalogue(tag);
}

namespace slot_header {
inline constexpr std::size_t tag_at = 17;
inline constexpr std::size_t count_at = 18;
inline constexpr std::size_t width_at = 20;
inline constexpr std::size_t spill_at = 22;
inline constexpr std::size_t line_at = 24;
inline constexpr std::size_t values_at = 28;
}  // namespace slot_header

inline constexpr std::uint16_t no_spill = 0xFFFF;

inline Slots slots_of(const char* page) noexcept {
    const char* keys = page + storage::page_header::bytes;
    const std::uint32_t count = load<std::uint16_t>(page + slot_header::count_at);
    const auto width = load<Width>(page + slot_header::width_at);
    return {keys, page + load<std::uint16_t>(page + slot_header::values_at),
            is_fixed(width) ? nullptr : keys + std::size_t{8} * count,
            static_cast<std::uint16_t>(width), count};
}
/// The first of the page's cells that it has given up to the cascade, or no_spill.
inline std::uint16_t spill_of(const char* page) noexcept {
    return load<std::uint16_t>(page + slot_header::spill_at);
}
inline Owner owner_of(const char* page) noexcept {
    return {load<std::uint32_t>(page + slot_header::line_at),
            load<std::uint8_t>(page + slot_header::tag_at)};
}
inline Item item_at(const Slots& slots, std::size_t slot) noexcept {
    const std::string_view bytes = slots.stored(slot);
    return {slots.key(slot), bytes.data(), static_cast<std::uint16_t>(bytes.size()),
            slots.is_large(slot)};
}
void append_items(const char* page, std::vector<Item>& items);
/// Of page_room.
std::size_t used_bytes(const char* page) noexcept;
/// Says what is wrong with the layout, or returns null. `size` is less for a packed group.
const char* validate_slots(const char* page, std::size_t size = page_bytes) noexcept;

/// Replaces the page's content. The items must fit, and must not point into the page.
void fill_page(char* page, Owner owner, Items items, std::uint16_t spill = no_spill) noexcept;
/// The same in as few bytes as will do, for a group that lives in the catalogue.
std::string packed_page(Items items);
/// Returns false, and changes nothing, if there is no room.
bool insert_slot(char* page, std::size_t slot, const Item& item);
void erase_slots(char* page, std::size_t first, std::size_t end) noexcept;

}  // namespace pleat::engine
