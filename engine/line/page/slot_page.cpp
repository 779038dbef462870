#include "engine/line/page/slot_page.hpp"

#include <array>
#include <cassert>

namespace pleat::engine {
namespace {

void store16(char* at, std::size_t value) noexcept {
    store(at, static_cast<std::uint16_t>(value));
}

unsigned values_at_for(unsigned key_bytes, unsigned count, Width width) noexcept {
    return is_fixed(width) ? fixed_values_at(key_bytes, static_cast<std::uint16_t>(width))
                           : mixed_values_at(key_bytes, count);
}

void set_count(char* page, unsigned key_bytes, std::size_t count, Width width) noexcept {
    store16(page + slot_header::count_at, count);
    store16(page + slot_header::values_at,
            values_at_for(key_bytes, static_cast<unsigned>(count), width));
}

void lay_out(char* page, Items items, Width width, unsigned key_bytes,
             std::uint64_t base) noexcept {
    store(page + slot_header::width_at, is_fixed(width) ? width : Width::mixed);
    store(page + slot_header::saved_at, static_cast<std::uint8_t>(whole_key_bytes - key_bytes));
    set_count(page, key_bytes, items.size(), width);
    if (key_bytes == whole_key_bytes) base = 0;
    store(page + slot_header::base_at, base);

    // Each key is written as 8 bytes, of which whatever comes next overwrites the spare ones.
    char* at = page + keys_at(key_bytes);
    for (const Item& item : items) store(std::exchange(at, at + key_bytes), item.key - base);
    char* const values = page + load<std::uint16_t>(page + slot_header::values_at);
    std::size_t end = 0;
    if (!is_fixed(width)) store16(at, 0);
    for (const Item item : items) {
        copy_value(values + end, item.bytes());
        end += item.size;
        if (!is_fixed(width)) store16(at += 2, end | (item.large ? Slots::large_bit : 0));
    }
}

/// Moves the bytes from `begin` to `end` by `distance`.
void shift(const char* begin, const char* end, std::ptrdiff_t distance) noexcept {
    if (begin == end) return;
    std::memmove(const_cast<char*>(begin) + distance, begin, static_cast<std::size_t>(end - begin));
}

void add_to_offsets(char* page, std::size_t first, std::ptrdiff_t amount) noexcept {
    const Slots slots = slots_of(page);
    char* const offsets = page + (slots.offsets - page);
    for (std::size_t i = first; i <= slots.count; ++i)
        store16(offsets + 2 * i,
                static_cast<std::size_t>(load<std::uint16_t>(offsets + 2 * i) + amount));
}

/// For a record that changes the size or the base of the keys, or ends the values' fixed width.
bool insert_by_refilling(char* page, std::size_t slot, const Item& item) {
    const Slots old = slots_of(page);
    Footprint after{old.count, whole_key_bytes * old.count + old.start_of(old.count),
                    old.offsets == nullptr ? static_cast<Width>(old.width) : Width::mixed};
    after.add(item);
    const std::uint64_t least = slot == 0 ? item.key : old.key(0);
    const std::uint64_t greatest = slot == old.count ? item.key : old.key(old.count - 1);
    if (storage::kind_of(page) == PageKind::records) after.span = greatest - least;
    if (!after.fits()) return false;

    const auto before = load<std::array<char, page_bytes>>(page);
    std::vector<Item> items;
    items.reserve(after.count);
    append_items(before.data(), items);
    items.insert(items.begin() + static_cast<std::ptrdiff_t>(slot), item);
    // Falling keys get the lowest base there can be, or each would refill the page.
    const std::uint64_t reach = Keys{nullptr, 0, after.key_bytes(), 0}.mask();
    const std::uint64_t base = slot == 0 ? greatest - std::min(greatest, reach) : least;
    lay_out(page, items, after.width, after.key_bytes(), base);
    return true;
}

}  // namespace

Footprint footprint_of(Items items, PageKind kind) noexcept {
    Footprint footprint;
    if (items.empty()) return footprint;
    // With no branch in the loop, since every rebuild passes all its records through here.
    bool sizes_differ = false;
    bool has_large = false;
    for (const Item& item : items) {
        footprint.weight += item.weight();
        sizes_differ |= item.size != items[0].size;
        has_large |= item.large;
    }
    footprint.count = items.size();
    footprint.width = has_large      ? Width::mixed_with_large
                      : sizes_differ ? Width::mixed
                                     : Width{items[0].size};
    if (kind == PageKind::records) footprint.span = items.back().key - items.front().key;
    return footprint;
}

void append_items(const char* page, std::vector<Item>& items) {
    const Slots slots = slots_of(page);
    const std::size_t before = items.size();
    items.resize(before + slots.count);
    Item* const added = items.data() + before;
    if (slots.offsets != nullptr) {
        for (std::size_t slot = 0; slot < slots.count; ++slot) added[slot] = item_at(slots, slot);
        return;
    }
    // Every rebuild passes all its records through here, so the usual case has a loop of its own.
    const auto width = static_cast<std::uint16_t>(slots.width);
    for (std::size_t slot = 0; slot < slots.count; ++slot)
        added[slot] = {slots.key(slot), slots.values + slot * width, width};
}

std::size_t used_bytes(const char* page) noexcept {
    const Slots slots = slots_of(page);
    const auto key_bytes = static_cast<unsigned>(slots.keys.bytes);
    const Width width = slots.offsets == nullptr ? Width{} : Width::mixed;
    const std::size_t weight = whole_key_bytes * slots.count + slots.start_of(slots.count);
    return room_for(slots.count, weight, width, key_bytes) + overhead_for(width, key_bytes);
}

const char* validate_slots(const char* page, std::size_t size) noexcept {
    if (size < slot_header::base_at + whole_key_bytes) return "it is too short";
    const unsigned saved = load<std::uint8_t>(page + slot_header::saved_at);
    // Reading a packed key takes 8 bytes, which a page that is cut off may not have.
    if (saved >= whole_key_bytes || (saved > 0 && size < page_bytes))
        return "its keys have an impossible size";
    const unsigned key_bytes = whole_key_bytes - saved;
    const auto width = load<Width>(page + slot_header::width_at);
    const unsigned count = load<std::uint16_t>(page + slot_header::count_at);
    const unsigned values_at = load<std::uint16_t>(page + slot_header::values_at);
    if (count > max_page_records || values_at != values_at_for(key_bytes, count, width) ||
        values_at > size || keys_at(key_bytes) + key_bytes * count > values_at) {
        return "it holds more records than fit";
    }
    const Slots slots = slots_of(page);
    if (values_at + slots.start_of(count) > size) return "its values run past its end";
    if (is_fixed(width) && slots.width > max_inline_bytes) return "its values are too long";

    bool bad = !is_fixed(width) && slots.start_of(0) != 0;
    for (std::size_t slot = 0; !is_fixed(width) && slot < count; ++slot) {
        const std::size_t length = slots.start_of(slot + 1) - slots.start_of(slot);
        bad |= slots.is_large(slot) ? length != 8 : length > max_inline_bytes;
    }
    if (bad) return "its values overlap";
    std::uint64_t previous = slots.keys.base;
    for (std::size_t slot = 0; slot < count; ++slot) {
        const std::uint64_t key = slots.key(slot);
        bad |= std::exchange(previous, key) > key;
    }
    return bad ? "its keys are out of order" : nullptr;
}

Footprint fill_page(char* page, Owner owner, Items items, std::uint16_t spill) noexcept {
    const Footprint footprint = footprint_of(items, storage::kind_of(page));
    assert(footprint.fits());
    store(page + slot_header::line_at, owner.line);
    store(page + slot_header::tag_at, owner.tag);
    store(page + slot_header::spill_at, spill);
    lay_out(page, items, footprint.width, footprint.key_bytes(), items.empty() ? 0 : items[0].key);
    return footprint;
}

void start_page(char* page, const Item& item, std::uint64_t span) noexcept {
    lay_out(page, {&item, 1}, width_of(item), key_bytes_for(span), item.key);
}

std::string packed_page(Items items) {
    const auto count = static_cast<unsigned>(items.size());
    const std::size_t value_bytes = footprint_of(items).weight - whole_key_bytes * count;
    std::string page(mixed_values_at(whole_key_bytes, count) + value_bytes, '\0');
    lay_out(page.data(), items, Width::mixed, whole_key_bytes, 0);
    return page;
}

bool insert_slot(char* page, std::size_t slot, const Item& item) {
    const Slots old = slots_of(page);
    if (!fits_in_place(page, old, item)) return insert_by_refilling(page, slot, item);
    const auto key_bytes = static_cast<unsigned>(old.keys.bytes);
    const char* const key = old.keys.address(slot);
    const char* const value = old.values + old.start_of(slot);
    const char* const values_end = old.values + old.start_of(old.count);
    const auto writable = [&](const char* at) { return page + (at - page); };

    if (old.offsets == nullptr) {
        shift(value, values_end, item.size);
        shift(key, old.keys.address(old.count), key_bytes);
        copy_value(writable(value), item.bytes());
        store16(page + slot_header::count_at, old.count + 1);
    } else {
        const unsigned key_and_offset = key_bytes + 2;
        const char* const offset = old.offsets + 2 * (slot + 1);
        shift(value, values_end, key_and_offset + item.size);
        shift(offset, value, key_and_offset);
        shift(key, offset, key_bytes);
        copy_value(writable(value) + key_and_offset, item.bytes());
        set_count(page, key_bytes, old.count + 1, Width::mixed);
        const auto begin = static_cast<std::size_t>(value - old.values);
        store16(writable(offset) + key_bytes, begin | (item.large ? Slots::large_bit : 0));
        add_to_offsets(page, slot + 1, item.size);
    }
    store_key(old.keys, slot, item.key);
    return true;
}

void erase_slots(char* page, std::size_t first, std::size_t end) noexcept {
    const Slots old = slots_of(page);
    const auto gone = static_cast<std::ptrdiff_t>(end - first);
    const std::ptrdiff_t gone_keys = gone * static_cast<std::ptrdiff_t>(old.keys.bytes);
    const auto gone_values = static_cast<std::ptrdiff_t>(old.start_of(end) - old.start_of(first));
    const char* const kept = old.values + old.start_of(end);
    const char* const values_end = old.values + old.start_of(old.count);
    const std::size_t count = old.count - (end - first);

    if (old.offsets == nullptr) {
        shift(old.keys.address(end), old.keys.address(old.count), -gone_keys);
        shift(kept, values_end, -gone_values);
        store16(page + slot_header::count_at, count);
    } else {
        shift(old.keys.address(end), old.offsets + 2 * (first + 1), -gone_keys);
        shift(old.offsets + 2 * (end + 1), kept - gone_values, -gone_keys - 2 * gone);
        shift(kept, values_end, -gone_keys - 2 * gone - gone_values);
        set_count(page, static_cast<unsigned>(old.keys.bytes), count, Width::mixed);
        add_to_offsets(page, first + 1, -gone_values);
    }
}

}  // namespace pleat::engine
