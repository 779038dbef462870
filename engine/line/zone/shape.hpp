// A zone's map from keys to pages: key → position → (fold) → cell → page. Each step is
// non-expansive.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <type_traits>

#include "engine/line/hash/fold.hpp"
#include "engine/line/page/slots.hpp"

namespace pleat::engine {

/// A scaled key: its distance along the walk.
using Position = std::uint32_t;

inline constexpr unsigned zone_levels = 3;  ///< The home table and two cascade tables.
inline constexpr std::array<unsigned, zone_levels> max_level_pages{256, 64, 32};
inline constexpr unsigned max_cell_bits = 8;
inline constexpr unsigned min_fold_cells = 8;  ///< The fewest that leave a margin under R/6.
/// A searched zone's bounds then take four vector comparisons.
inline constexpr unsigned max_searched_pages = 64;

/// Where a position lands, and the positions around it that land in the same page.
struct Landing {
    std::uint32_t index;  ///< Of the page in its level's table.
    std::uint32_t cell;   ///< Counted within that page.
    Position first;
    Position last;
    bool rising;

    /// Keeps only the positions, around x, that land in cells low..high of the page.
    void narrow(Position x, std::uint32_t low, std::uint32_t high) noexcept {
        const std::uint32_t back = rising ? cell - low : high - cell;
        first = x - lesser(x - first, back);
        last = lesser(last, x + (high - low - back));
    }
};

struct Shape {
    static constexpr int scale_bits = 63;  ///< A scale of 2^63 is 1, the largest.

    std::uint64_t origin = 0;
    std::uint64_t scale = 1;
    Position last_position = 0;
    std::uint32_t updates = 0;  ///< Since the zone was built: they pay for the next rebuild.
    std::uint32_t cascade_records = 0;
    std::uint16_t seed = 0;
    std::array<std::uint16_t, zone_levels> pages{1, 0, 0};
    std::uint8_t cell_bits = 0;
    std::uint8_t sheets = 1;  ///< 0 in a searched zone: see Zone::bounds.
    std::uint8_t rehashes = 0;
    std::uint8_t cascade_seed = 0;

    /// Keys that arrive later outside the planned range share its first or last position.
    Position position(std::uint64_t key) const noexcept {
        return static_cast<Position>(
            lesser<std::uint64_t>(scaled(minus_or_zero(key, origin)), last_position));
    }
    /// A distance between keys as one between positions, rounded down.
    std::uint64_t scaled(std::uint64_t distance) const noexcept {
        return static_cast<std::uint64_t>(Uint128{distance} * scale >> scale_bits);
    }
    /// The smallest key at or past x, for x ≥ 1 and some such key.
    std::uint64_t first_key_at(Position x) const noexcept {
        return origin +
               static_cast<std::uint64_t>(((Uint128{x} << scale_bits) + scale - 1) / scale);
    }

    bool is_searched() const noexcept { return sheets == 0; }
    /// On one sheet: the bytes of each packed key in a home page, which the scale decides.
    unsigned sheet_key_bytes() const noexcept {
        const unsigned bits = cell_bits + static_cast<unsigned>(std::countl_zero(scale));
        return (greater(bits, 1U) + 7) / 8;
    }
    std::uint32_t last_page_cell() const noexcept { return (1U << cell_bits) - 1; }
    std::uint32_t cells(unsigned level) const noexcept {
        return std::uint32_t{pages[level]} << cell_bits;
    }
    unsigned total_pages() const noexcept { return unsigned{pages[0]} + pages[1] + pages[2]; }
    /// The place of a level's page among all the zone's pages.
    unsigned place(unsigned level, unsigned index) const noexcept {
        return index + (level > 0 ? pages[0] : 0U) + (level > 1 ? pages[1] : 0U);
    }

    /// With the paper's R/7 the two ends of the table stay too empty.
    static constexpr std::uint32_t margin_for(std::uint32_t last_cell) noexcept {
        return std::max(1U, last_cell / 32);
    }
    BasicFold<Position> fold(unsigned level) const noexcept {
        const std::uint64_t draw =
            std::uint64_t{seed} << 16 | level << 8 | (level > 0 ? cascade_seed : 0U);
        Random random(origin ^ draw << 32);
        return {cells(level) - 1, margin_for(cells(level) - 1), random};
    }

    Landing land(unsigned level, Position x) const noexcept {
        // One sheet is a walk from cell 0 that ends before its first turn.
        if (level == 0 && sheets == 1) [[likely]] {
            const std::uint32_t cell = x & last_page_cell();
            return {x >> cell_bits, cell, x - cell, x | last_page_cell(), true};
        }
        return land_by_fold(level, x);
    }
    Landing land_by_fold(unsigned level, Position x) const noexcept {
        const auto sheet = fold(level).sheet(x);
        Landing landing{sheet.cell >> cell_bits, sheet.cell & last_page_cell(), sheet.first,
                        sheet.last, sheet.rising};
        landing.narrow(x, 0, last_page_cell());
        return landing;
    }
};
static_assert(sizeof(Shape) == 40 && std::has_unique_object_representations_v<Shape>);

}  // namespace pleat::engine
