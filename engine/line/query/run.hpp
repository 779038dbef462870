// Decodes a page's records into a cursor's run.
#pragma once

#include "engine/line/query/bookmark.hpp"

namespace pleat::engine {

/// Fills the run's places from `at` on with the values of 16 slots from `first` on.
template <class Kernel>
void unpack_values(Slots slots, unsigned first, detail::Run& run, unsigned at) noexcept {
    if constexpr (Kernel::reads_past_last_key) {
        using Sixteen [[gnu::vector_size(2 * unpacked_keys)]] = std::uint16_t;
        Sixteen starts{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        Sixteen sizes{};
        if (slots.offsets == nullptr) {
            sizes += static_cast<std::uint16_t>(slots.width);
            starts = (starts + static_cast<std::uint16_t>(first)) * sizes;
        } else {
            constexpr std::uint16_t offset_bits = Slots::large_bit - 1;
            Sixteen ends;
            std::memcpy(&starts, slots.offsets + std::size_t{2} * first, sizeof starts);
            std::memcpy(&ends, slots.offsets + std::size_t{2} * first + 2, sizeof ends);
            starts &= offset_bits;
            // A comparison that holds gives all ones, which is Run::elsewhere.
            sizes = (ends - starts) | (ends > offset_bits);
        }
        std::memcpy(&run.starts[at], &starts, sizeof starts);
        std::memcpy(&run.sizes[at], &sizes, sizeof sizes);
    } else {
        for (unsigned i = 0; i < lesser(slots.count, unpacked_keys); ++i) {
            run.starts[at + i] = static_cast<std::uint16_t>(slots.start_of(first + i));
            run.sizes[at + i] = slots.is_large(first + i)
                                    ? detail::Run::elsewhere
                                    : static_cast<std::uint16_t>(slots.stored(first + i).size());
        }
    }
}

/// Hands out up to `Steps` × 16 records that follow the slot boundary `start` in the direction of
/// travel, as far as the bookmark's limit. Returns false if there is none. More than one step needs
/// that many slots in the page.
template <class Kernel, bool Backward, unsigned Steps = 1>
bool take_run(Cursor& cursor, Slots slots, unsigned start) {
    constexpr unsigned most = Steps * unpacked_keys;
    static_assert(most <= detail::Run::capacity);
    Bookmark& mark = bookmark_of(cursor);
    const std::uint64_t limit = mark.limit;
    const bool limit_ends_window = limit == (Backward ? mark.window.low : mark.window.high);
    const unsigned unpacked = Steps == 1 ? lesser(slots.count, most) : most;
    const unsigned first =
        Backward ? minus_or_zero(start, most) : lesser(start, slots.count - unpacked);

    // Going forwards the run ends before the first key past the limit, and going backwards at the
    // first that is not less.
    unsigned end = 0;
#pragma GCC unroll 2
    for (unsigned at = 0; at < most; at += unpacked_keys) {
        end +=
            Kernel::template unpack<!Backward>(slots.keys, first + at, limit, &cursor.run.keys[at]);
        unpack_values<Kernel>(slots, first + at, cursor.run, at);
    }
    if (Backward) end = lesser(end, unpacked);
    mark.first_slot = first;
    cursor.run.values = slots.values;
    if (Backward ? end > 0 : end < unpacked) {
        mark.page_has_more = false;
        cursor.more = !limit_ends_window;
    } else {
        mark.page_has_more = cursor.more = true;
        end = Backward ? 0 : unpacked;
    }
    const unsigned begin = start - first;
    if (Backward ? begin <= end : end <= begin) [[unlikely]]
        return false;
    cursor.slot = std::ptrdiff_t{begin} - (Backward ? 1 : 0);
    cursor.stop = std::ptrdiff_t{end} - (Backward ? 1 : 0);
    cursor.passed += Backward ? begin - end : end - begin;
    return true;
}

/// The slot boundary at which the cursor's run ends.
inline unsigned end_of_run(const Cursor& cursor) noexcept {
    return bookmark_of(cursor).first_slot +
           static_cast<unsigned>(cursor.stop + (cursor.step < 0 ? 1 : 0));
}

}  // namespace pleat::engine
