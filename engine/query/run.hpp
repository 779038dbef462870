// Decodes a page's records into a cursor's run.
#pragma once

#include "engine/query/bookmark.hpp"
#include "engine/query/line_state.hpp"

namespace pleat::engine {

/// Fills the run's places from `at` on with the values of 16 slots from `first` on.
template <class Kernel>
void unpack_values(const Slots& slots, unsigned first, detail::Run& run, unsigned at) noexcept {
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
        for (unsigned i = 0; i < std::min(slots.count, unpacked_keys); ++i) {
            run.starts[at + i] = static_cast<std::uint16_t>(slots.start_of(first + i));
            run.sizes[at + i] = slots.is_large(first + i)
                                    ? detail::Run::elsewhere
                                    : static_cast<std::uint16_t>(slots.stored(first + i).size());
        }
    }
}

/// Cuts the run down to one record, so that a meter counts only those that the caller asks for.
[[gnu::cold, gnu::noinline]] void meter_run(const LineState& line, Cursor& cursor);

/// Hands out up to `Steps` × 16 records that follow the slot boundary `start` in the direction of
/// travel, as far as the key `limit`. Returns false if there is none. More than one step needs
/// that many slots in the page.
template <class Kernel, bool Backward, unsigned Steps = 1>
bool take_run(const LineState& line, Cursor& cursor, const Slots& slots, unsigned start,
              std::uint64_t limit) {
    constexpr unsigned most = Steps * unpacked_keys;
    static_assert(most <= detail::Run::capacity);
    const unsigned first = Backward ? std::max(start, most) - most
                                    : std::min(start, std::max(slots.count, most) - most);
    const unsigned unpacked = std::min(slots.count, most);
    unsigned less = 0;
#pragma GCC unroll 2
    for (unsigned at = 0; at < most; at += unpacked_keys) {
        less += Kernel::unpack(slots.keys, first + at, Backward ? limit : limit + 1,
                               &cursor.run.keys[at]);
        unpack_values<Kernel>(slots, first + at, cursor.run, at);
    }
    if (!Backward && limit == detail::last_code) less = unpacked;  // limit + 1 has wrapped round.

    Bookmark& mark = bookmark_of(cursor);
    const bool met_limit = Backward ? less > 0 : less < unpacked;
    mark.first_slot = first;
    mark.page_has_more = !met_limit;
    cursor.more = !met_limit || limit != (Backward ? mark.window.low : mark.window.high);
    const std::ptrdiff_t begin = start - first;
    const std::ptrdiff_t end = less;
    const std::ptrdiff_t records = Backward ? begin - end : end - begin;
    if (records <= 0) return false;
    cursor.run.values = slots.values;
    cursor.slot = Backward ? begin - 1 : begin;
    cursor.stop = Backward ? end - 1 : end;
    cursor.passed += static_cast<std::uint64_t>(records);
    if (line.reader->is_metered()) [[unlikely]]
        meter_run(line, cursor);
    return true;
}

/// The slot boundary at which the cursor's run ends.
inline unsigned end_of_run(const Cursor& cursor) noexcept {
    return bookmark_of(cursor).first_slot +
           static_cast<unsigned>(cursor.stop + (cursor.step < 0 ? 1 : 0));
}

}  // namespace pleat::engine
