// Searching a page's keys, with a kernel that is chosen at run time.
#pragma once

#include <string_view>
#include <vector>

#include "engine/page/kernels.hpp"

namespace pleat::engine {

enum class Isa { portable, avx2, avx512 };

std::string_view to_string(Isa isa) noexcept;
/// What this machine can run, slowest first.
std::vector<Isa> supported_isas();
/// The fastest supported, unless the variable PLEAT_ISA names another.
Isa best_isa();

/// A search compares with this many evenly spaced keys to find the block that holds the answer.
inline constexpr unsigned fences = 7;
/// The most keys that the fences can cut into blocks. A fuller page is cut into pairs of blocks.
inline constexpr unsigned most_fenced_keys = (fences + 1) * block_keys - 1;

/// Searches one page, and counts the keys that it compares.
template <class Kernel>
struct Search {
    Keys keys;
    unsigned examined = 0;

    /// The first slot whose key is at least x.
    unsigned lower_bound(std::uint64_t x) noexcept { return in_block(block_holding(x), x); }

    /// The first slot of the block that holds the lower bound. Unlike the steps of a binary search,
    /// the fences' loads do not wait for each other, so their cache misses overlap.
    unsigned block_holding(std::uint64_t x) noexcept {
        if (keys.count <= block_keys) return 0;
        // Offsets are compared as they are stored, which spares each fence an addition.
        const std::uint64_t offset = x - std::min(x, keys.base);
        const auto is_less = [&](const char* key) {
            return (load<std::uint64_t>(key) & keys.mask()) < offset;
        };
        const unsigned stride = fence_stride();
        const char* fence = keys.first - keys.bytes;
        unsigned passed = 0;
#pragma GCC unroll 7
        for (unsigned i = 0; i < fences; ++i)
            passed += is_less(fence += stride * keys.bytes) ? 1 : 0;
        examined += fences;
        const unsigned first = std::min(passed * stride, keys.count - part_keys());
        if (part_keys() == block_keys) return first;
        ++examined;
        return first + block_keys * (is_less(keys.address(first + block_keys - 1)) ? 1 : 0);
    }
    /// The lower bound, given the block that holds it.
    unsigned in_block(unsigned block, std::uint64_t x) noexcept {
        examined += std::min(keys.count, block_keys);
        return block + Kernel::count_less(keys, block, x);
    }

    /// The first slot of the block that has this slot in its middle.
    unsigned block_around(unsigned slot) const noexcept {
        return std::min(std::max(slot, block_keys / 2) - block_keys / 2,
                        std::max(keys.count, block_keys) - block_keys);
    }
    /// The lower bound, given a block that probably holds it.
    unsigned from_guess(unsigned block, std::uint64_t x) noexcept {
        const unsigned found = in_block(block, x);
        const bool is_inside = found - block - 1 < block_keys - 1;
        if (is_inside || found == 0 || found == keys.count) [[likely]]
            return found;
        return lower_bound(x);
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
