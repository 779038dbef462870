// Deals sorted records into a zone's pages and its cascade. Touches no page.
#pragma once

#include <deque>
#include <optional>
#include <vector>

#include "engine/line/zone/zone.hpp"

namespace pleat::engine {

struct PagePlan {
    Items items{};
    std::uint16_t spill = no_spill;
    PageId kept = PageId::none;  ///< A page that holds just these items already.

    bool is_needed() const noexcept { return !items.empty() || spill != no_spill; }
};

struct Layout {
    Shape shape{};
    std::vector<PagePlan> pages{};             ///< By place.
    std::deque<std::vector<Item>> gathered{};  ///< Holds the items of pages that are no one span.
    std::vector<Position> bounds{};            ///< Of a searched zone.
};

struct ZonePlan {
    Items items;
    Layout layout;
};

/// The end of the items, from `first` on, whose position is at most `last`.
std::size_t end_of_stretch(const Shape& shape, Items items, std::size_t first, Position last);

/// Moves the highest cells of one page's items to `given_up` until the rest fit in `room`. Returns
/// the first cell given up.
std::uint16_t give_up_cells(const Shape& shape, unsigned level, std::vector<Item>& items,
                            std::vector<Item>& given_up, std::size_t room);

/// Places the items in the home table of `shape`, and what overflows in a cascade made to measure.
std::optional<Layout> lay_out_zone(const Shape& shape, Items items);

/// The size of a cascade table: as wanted, but enough for a fold and within the level's cap.
std::uint16_t level_pages(const Shape& shape, unsigned level, double wanted);

/// Replaces the layout's cascade with one that holds `items` at about this load, trying a few
/// folds. Returns false if none places them.
bool lay_out_cascade(Layout& layout, Items items, double load);

}  // namespace pleat::engine
