// Fetching the cache lines that a search is about to read. Without it a page's header, its keys and
// its values would be three cache misses in a row. Each line fetched also has a cost, so these take
// as few as will usually do. Nothing here can change an answer.
#pragma once

#include "engine/line/query/line_state.hpp"

namespace pleat::engine {

/// A line with fewer records is likely to be in the processor's cache, where fetching only costs.
inline constexpr std::uint64_t cached_records = 150'000;

inline bool is_worth_fetching(const LineState& line) noexcept {
    return line.root.records >= cached_records;
}

/// Where keys and values lie in the average page of a zone of one sheet. That is all that is known
/// of a page before its header has arrived.
struct TypicalPage {
    explicit TypicalPage(const Zone& zone) noexcept
        : records(zone.records_per_page()), key_bytes(zone.shape.sheet_key_bytes()) {
        if (is_fixed(zone.width)) {
            value_bytes = static_cast<std::uint16_t>(zone.width);
            values_at =
                packed_keys_at + key_bytes * (unsigned{page_bytes - packed_keys_at} /
                                              static_cast<unsigned>(key_bytes + value_bytes));
        } else {
            value_bytes = zone.weight / greater(zone.records, 1U) - whole_key_bytes;
            values_at = packed_keys_at + (key_bytes + 2) * records;
        }
    }

    std::size_t key_at(std::size_t slot) const noexcept {
        return packed_keys_at + key_bytes * slot;
    }
    std::size_t value_at(std::size_t slot) const noexcept { return values_at + value_bytes * slot; }
    /// Of a long value only the start is fetched, since the caller may not want the rest.
    std::size_t value_stride() const noexcept { return greater(value_bytes, cache_line_bytes); }

    std::size_t records;
    std::size_t key_bytes;
    std::size_t value_bytes;
    std::size_t values_at;
};

/// The header, and the keys and values around the slot at which a cell's records are expected.
inline void fetch_around(const char* page, const Zone& zone, std::uint32_t cell) noexcept {
    // Among even keys a record is nearly always within 24 slots of there. These lines cover that
    // for 8-byte values, and for the keys also the 16 that are unpacked after the record's own.
    constexpr std::size_t lines = 7;
    constexpr std::size_t key_bytes_before = 5 * cache_line_bytes / 2;
    prefetch(page);
    const TypicalPage typical(zone);
    const std::size_t slot = cell * typical.records >> zone.shape.cell_bits;
    prefetch(page + typical.key_at(slot) - key_bytes_before, lines * cache_line_bytes);
    const char* value = page + typical.value_at(slot);
    const std::size_t stride = typical.value_stride();
    prefetch(value);
#pragma GCC unroll 3
    for (std::size_t i = 1; i <= lines / 2; ++i) {
        prefetch(value - i * stride);
        prefetch(value + i * stride);
    }
}

/// For a page in which no slot can be predicted: the header and all the keys. They come sooner than
/// the fences and then a block would.
inline void fetch_all_keys(const char* page, unsigned records, unsigned key_bytes) noexcept {
    // In a few large steps, because the end of a loop of varying length is mispredicted.
    constexpr std::size_t step = 7 * cache_line_bytes;
    const unsigned bytes = records * key_bytes;
    prefetch(page, step);
    if (bytes > step) prefetch(page + step, 2 * step + cache_line_bytes);
    if (bytes > 4 * step) prefetch(page + 3 * step + cache_line_bytes, step);
}

/// For a scan. The processor's own prefetching stops at the end of a page, so with each run this
/// fetches the same part of the neighbouring page, which is most often the next to be read.
inline void fetch_neighbour(Slots slots, unsigned slot, bool backward) noexcept {
    constexpr std::size_t run_bytes = 8 * detail::Run::capacity;
    const std::ptrdiff_t away = backward ? -std::ptrdiff_t{page_bytes} : std::ptrdiff_t{page_bytes};
    prefetch(slots.keys.address(slot) + away, run_bytes);
    prefetch(slots.values + slots.start_of(slot) + away, run_bytes);
}

/// A window of more cells than this, or one that crosses into the next page, needs more lines than
/// its first slot does.
inline constexpr Position narrow_window_cells = 16;
/// The caller of a query that spans more may well want only its first record.
inline constexpr Position most_cells_fetched = 4 << max_cell_bits;

/// Fetches the keys and values that a zone of one sheet is expected to have in this window.
[[gnu::noinline]] void fetch_window(const PageReader& reader, const Path& path,
                                    Window window) noexcept;

}  // namespace pleat::engine
