// Follows a key through a zone's levels to the one page that may hold it.
#pragma once

#include "engine/line/zone/zone.hpp"
#include "storage/page_reader.hpp"

namespace pleat::engine {

using storage::CostField;
using storage::PageReader;
using storage::QuickReader;

/// A range of positions whose records are all in one page.
struct Stretch {
    const char* page;  ///< Null if it is empty.
    unsigned level;
    Landing landing;

    /// The last key of the stretch on the way to `limit`.
    template <bool Backward>
    std::uint64_t edge(const Shape& shape, std::uint64_t limit) const noexcept {
        const Position limit_position = shape.position(limit);
        if constexpr (Backward) {
            return limit_position >= landing.first ? limit : shape.first_key_at(landing.first);
        } else {
            return limit_position <= landing.last ? limit
                                                  : shape.first_key_at(landing.last + 1) - 1;
        }
    }
};

/// How a line's pages are counted: the catalogue's all count as directory.
struct PageCosts {
    CostField home = &Cost::home_pages;
    CostField cascade = &Cost::cascade_pages;

    CostField at(unsigned level) const noexcept { return level == 0 ? home : cascade; }
};

/// Goes on from a home page that has given up cells.
[[gnu::noinline]] Stretch follow_cascade(const PageReader& reader, const PageCosts& costs,
                                         Zone zone, Position x, Stretch home);

inline Stretch find_stretch(const PageReader& reader, const PageCosts& costs, const Zone& zone,
                            Position x) {
    const Landing landing = zone.land(0, x);
    const PageId id = zone.page_at(landing.index);
    if (id == PageId::none) return {nullptr, 0, landing};
    const Stretch home{QuickReader(reader).read(id, PageKind::records, costs.home), 0, landing};
    if (spill_of(home.page) == no_spill) [[likely]]
        return home;
    return follow_cascade(reader, costs, zone, x, home);
}

/// Calls visit(stretch, keys) for the stretches that cover `keys`, until it returns false.
template <class Visit>
void for_each_stretch(const PageReader& reader, const PageCosts& costs, const Zone& zone,
                      Window keys, Visit visit) {
    for (std::uint64_t from = keys.low;;) {
        const Position x = zone.shape.position(from);
        const Stretch stretch = find_stretch(reader, costs, zone, x);
        const std::uint64_t edge = stretch.edge<false>(zone.shape, keys.high);
        if (!visit(stretch, Window{from, edge}) || edge == keys.high) return;
        from = edge + 1;
    }
}

}  // namespace pleat::engine
