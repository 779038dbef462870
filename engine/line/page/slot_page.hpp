// Filling and changing the pages whose layout slots.hpp reads.
#pragma once

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "engine/line/page/slots.hpp"

namespace pleat::engine {

/// A record on its way to a page. It points at its bytes, and does not own them.
struct Item {
    std::uint64_t key;
    const char* data;
    std::uint16_t size;
    bool large = false;  ///< The bytes are a storage::Extent.

    std::string_view bytes() const noexcept { return {data, size}; }
    /// Its size with a whole key, which is the same in any page.
    std::uint32_t weight() const noexcept { return whole_key_bytes + size; }
};
using Items = std::span<const Item>;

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

constexpr Width width_of(const Item& item) noexcept {
    return item.large ? Width::mixed_with_large : Width{item.size};
}
constexpr Width combined(Width a, Width b) noexcept {
    if (a == b) return a;
    return a == Width::mixed_with_large || b == Width::mixed_with_large ? Width::mixed_with_large
                                                                        : Width::mixed;
}

/// The room that records take, apart from a page's base, when each key has `key_bytes`. Tiny
/// records count as 8 bytes each, which keeps a page to max_page_records.
constexpr std::uint64_t room_for(std::uint64_t count, std::uint64_t weight, Width width,
                                 unsigned key_bytes) noexcept {
    const std::uint64_t offsets = is_fixed(width) ? 0 : 2 * count;
    return std::max(weight + offsets - (whole_key_bytes - key_bytes) * count,
                    whole_key_bytes * count);
}
/// The room that a page needs besides its records: a base, and the offset of the first value.
constexpr unsigned overhead_for(Width width, unsigned key_bytes) noexcept {
    return keys_at(key_bytes) - keys_at(whole_key_bytes) + (is_fixed(width) ? 0 : 2);
}

/// Adds up the room that records take in one page.
struct Footprint {
    std::size_t count = 0;
    std::size_t weight = 0;
    Width width{};
    /// From the least key to the greatest; the largest there is where keys stay whole.
    std::uint64_t span = detail::last_code;

    /// Leaves `span` as it is.
    void add(const Item& item) noexcept {
        width = count++ == 0 ? width_of(item) : combined(width, width_of(item));
        weight += item.weight();
    }
    void add(const Footprint& other) noexcept {
        if (other.count > 0) width = count == 0 ? other.width : combined(width, other.width);
        count += other.count;
        weight += other.weight;
    }
    /// Keys stay whole if packing would not pay for the base.
    unsigned key_bytes() const noexcept {
        const unsigned packed = key_bytes_for(span);
        return bytes_with(packed) < bytes_with(whole_key_bytes) ? packed : whole_key_bytes;
    }
    std::size_t bytes() const noexcept { return bytes_with(key_bytes()); }
    bool fits() const noexcept { return bytes() <= page_room; }

private:
    std::size_t bytes_with(unsigned bytes) const noexcept {
        return room_for(count, weight, width, bytes) + overhead_for(width, bytes);
    }
};
/// Of sorted items in a page of this kind.
Footprint footprint_of(Items items, PageKind kind = PageKind::records) noexcept;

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
/// Says what is wrong with the layout, or returns null. `size` is less for a tiny group.
const char* validate_slots(const char* page, std::size_t size = page_bytes) noexcept;

/// Replaces the content of a page that has its kind. The items must fit, and must not point into
/// the page.
Footprint fill_page(char* page, Owner owner, Items items, std::uint16_t spill = no_spill) noexcept;
/// Makes the page hold one record, with room in its keys for `span` more above it.
void start_page(char* page, const Item& item, std::uint64_t span) noexcept;
/// A page cut off after its last value, for a tiny group that lives in the catalogue.
std::string packed_page(Items items);
/// Whether the record can join the page as that is laid out now.
[[gnu::always_inline]] inline bool fits_in_place(const char* page, const Slots& slots,
                                                 const Item& item) noexcept {
    const Keys& keys = slots.keys;
    // Whether the last two places are free depends on the overhead, which Footprint knows.
    if (item.key < keys.base || item.key - keys.base > keys.mask() ||
        slots.count + 2 >= max_page_records) {
        return false;
    }
    if (slots.offsets == nullptr)
        return !item.large && item.size == slots.width && keys.address(slots.count) < slots.values;
    return slots.values + slots.start_of(slots.count) + keys.bytes + 2 + item.size <=
           page + page_bytes;
}
/// Writes one key of a page's buffer, and leaves the bytes after it as they are.
inline void store_key(const Keys& keys, std::size_t slot, std::uint64_t key) noexcept {
    char* const at = const_cast<char*>(keys.address(slot));
    store(at, (load<std::uint64_t>(at) & ~keys.mask()) | (key - keys.base));
}
/// Returns false, and changes nothing, if there is no room.
bool insert_slot(char* page, std::size_t slot, const Item& item);
void erase_slots(char* page, std::size_t first, std::size_t end) noexcept;

}  // namespace pleat::engine
