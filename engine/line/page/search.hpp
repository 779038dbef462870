// Searching a page's keys, with a kernel that is chosen at run time.
#pragma once

#include "engine/line/page/kernels.hpp"
#include "engine/line/page/processor.hpp"

namespace pleat::engine {

/// A search compares with this many evenly spaced keys to find the block that holds the answer.
inline constexpr unsigned fences = 7;
/// The most keys that the fences can cut into blocks. A fuller page is cut into pairs of blocks.
inline constexpr unsigned most_fenced_keys = (fences + 1) * block_keys - 1;

/// Searches one page.
template <class Kernel>
struct Search {
    Keys keys;

    /// The first slot whose key is at least x.
    unsigned lower_bound(std::uint64_t x) const noexcept { return in_block(block_holding(x), x); }

    /// The same for a directory page. Most have at most two blocks, which one key tells apart.
    unsigned lower_bound_in_node(std::uint64_t x) const noexcept {
        if (keys.count > 2 * block_keys) return lower_bound(x);
        unsigned block = 0;
        if (keys.count > block_keys)
            block = (keys.count - block_keys) * (keys[block_keys - 1] < x ? 1 : 0);
        return lesser(block + Kernel::count_less(keys, block, x), keys.count);
    }

    /// The first slot of the block that holds the lower bound. Unlike the steps of a binary search,
    /// the fences' loads do not wait for each other, so their cache misses overlap.
    unsigned block_holding(std::uint64_t x) const noexcept {
        if (keys.count <= block_keys) return 0;
        // A key is loaded with the bytes before it, which are the low bytes of the number and so
        // cannot change a comparison with x's offset in the high ones. That spares each a mask.
        const std::size_t spare_bytes = whole_key_bytes - keys.bytes;
        const std::uint64_t bound = minus_or_zero(x, keys.base) << 8 * spare_bytes;
        if (minus_or_zero(x, keys.base) > keys.mask()) [[unlikely]]
            return keys.count - block_keys;
        const auto is_less = [&](const char* key) {
            return load<std::uint64_t>(key - spare_bytes) < bound;
        };
        const unsigned stride = fence_stride();
        const char* fence = keys.first - keys.bytes;
        unsigned passed = 0;
#pragma GCC unroll 7
        for (unsigned i = 0; i < fences; ++i)
            passed += is_less(fence += stride * keys.bytes) ? 1 : 0;
        const unsigned first = lesser(passed * stride, keys.count - part_keys());
        if (part_keys() == block_keys) return first;
        return first + block_keys * (is_less(keys.address(first + block_keys - 1)) ? 1 : 0);
    }
    /// The lower bound, given the block that holds it.
    unsigned in_block(unsigned block, std::uint64_t x) const noexcept {
        return lesser(block + Kernel::count_less(keys, block, x), keys.count);
    }

    /// The first slot of the block that lies this far along the page, in units of 2^−16.
    unsigned block_at(unsigned place) const noexcept {
        return place * minus_or_zero(keys.count, block_keys - 1) >> 16;
    }
    /// The lower bound, given a block that probably holds it.
    unsigned from_guess(unsigned block, std::uint64_t x) const noexcept {
        const unsigned found = in_block(block, x);
        if (found - block - 1 < block_keys - 1) [[likely]]
            return found;
        return found == 0 || found == keys.count ? found : lower_bound(x);
    }

    void fetch_fences() const noexcept {
        for (unsigned i = 1; i <= fences && keys.count > block_keys; ++i)
            prefetch(keys.address(i * fence_stride() - 1));
    }

private:
    unsigned part_keys() const noexcept {
        return keys.count > most_fenced_keys ? 2 * block_keys : block_keys;
    }
    /// The slots from one fence to the next, chosen so that the last part is no longer than a part.
    unsigned fence_stride() const noexcept {
        // A division by 7, exact this low, that stays a multiplication in code compiled for size.
        return (keys.count - (part_keys() - fences)) * 293 >> 11;
    }
};

/// For code off the query path: the first slot whose key is at least x.
using LowerBound = unsigned (*)(const Keys& keys, std::uint64_t x);
LowerBound lower_bound_for(Isa isa) noexcept;

struct SlotRange {
    unsigned first;
    unsigned end;
};

inline SlotRange slots_within(const Keys& keys, Window window, LowerBound lower_bound) noexcept {
    return {window.low == 0 ? 0 : lower_bound(keys, window.low),
            window.high == detail::last_code ? keys.count : lower_bound(keys, window.high + 1)};
}

}  // namespace pleat::engine
