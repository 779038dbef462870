// Fetching the cache lines that a search is about to read. Without it a page's header, its keys and
// its values would be three cache misses in a row. Nothing here can change an answer.
#pragma once

#include "engine/query/line_state.hpp"

namespace pleat::engine {

/// A line with fewer records is likely to be in the processor's cache, where fetching only costs.
inline constexpr std::uint64_t cached_records = 60'000;

inline bool is_worth_fetching(const LineState& line) noexcept {
    return line.root.records >= cached_records;
}

/// A zone's average page, which is all that is known of a page before its header has arrived.
struct TypicalPage {
    /// Among even keys, a record is nearly always within this many slots of where its cell is
    /// expected: the spread of the page's count adds to that of the keys within the page.
    static constexpr std::ptrdiff_t slot_error = 24;
    /// Lines enough for the slots within that error, at 6 bytes a key and 8 a value.
    static constexpr std::size_t key_bytes_fetched = 6 * cache_line_bytes;
    static constexpr std::size_t value_bytes_fetched = 7 * cache_line_bytes;

    explicit TypicalPage(const Zone& zone) noexcept
        : records(std::min(zone.records / zone.shape.pages[0], max_page_records)),
          key_bytes(zone.key_bytes()) {}

    /// The slot at which a cell's records are expected.
    unsigned slot_of(const Zone& zone, std::uint32_t cell) const noexcept {
        return cell * records >> zone.shape.cell_bits;
    }

    /// The header, and the keys and values around a slot.
    void fetch_around(const char* page, const Zone& zone, unsigned slot) const noexcept {
        prefetch(page);
        const std::ptrdiff_t first = std::max<std::ptrdiff_t>(slot, slot_error) - slot_error;
        prefetch(page + keys_at(0) + key_bytes * first, key_bytes_fetched);
        prefetch(value_address(page, zone, slot) - value_bytes_fetched / 2 + cache_line_bytes / 2,
                 value_bytes_fetched);
        if (!is_fixed(zone.width)) {
            const char* offsets = page + keys_at(0) + std::size_t{key_bytes} * records;
            prefetch(offsets + 2 * first, 3 * cache_line_bytes);
        }
    }

    /// The keys of the slots from `first` to `last`, and the start of each one's value.
    void fetch_between(const char* page, const Zone& zone, unsigned first,
                       unsigned last) const noexcept {
        prefetch(page + keys_at(0) + std::size_t{key_bytes} * first,
                 std::size_t{key_bytes} * (last - first));
        const char* const end = value_address(page, zone, last);
        const std::size_t stride = std::max<std::size_t>(value_bytes(zone), cache_line_bytes);
        for (const char* at = value_address(page, zone, first); at < end; at += stride)
            prefetch(at);
    }

    /// The header and all the keys. They come sooner than the fences and then a block would.
    void fetch_keys(const char* page) const noexcept {
        // In a few large steps, because the end of a loop of varying length is mispredicted.
        constexpr std::size_t step = 8 * cache_line_bytes;
        const std::size_t bytes = std::size_t{key_bytes} * records;
        prefetch(page, step);
        if (bytes > step) prefetch(page + step, 2 * step);
        if (bytes > 7 * step / 2) prefetch(page + 3 * step, step);
    }

    unsigned records;
    unsigned key_bytes;

private:
    static unsigned value_bytes(const Zone& zone) noexcept {
        if (is_fixed(zone.width)) return static_cast<std::uint16_t>(zone.width);
        return zone.weight / std::max(zone.records, 1U) - whole_key_bytes;
    }
    const char* value_address(const char* page, const Zone& zone, unsigned slot) const noexcept {
        const unsigned bytes = value_bytes(zone);
        return page + std::size_t{bytes} * slot +
               (is_fixed(zone.width) ? fixed_values_at(key_bytes, bytes)
                                     : mixed_values_at(key_bytes, records));
    }
};

/// For a window that reaches over many slots of a zone of one sheet: fetches the rest of it, if it
/// ends in the same page or the next. The caller of a wider one may want only its first record.
[[gnu::noinline]] void fetch_wide_window(const PageReader& reader, const Path& path, Position low,
                                         Position high) noexcept;

}  // namespace pleat::engine
