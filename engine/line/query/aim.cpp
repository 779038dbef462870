#include "engine/line/query/aim.hpp"

namespace pleat::engine {

[[gnu::flatten]] Aim aim_by_fold(const PageReader& reader, Bookmark& mark, bool backward,
                                 bool fetch) {
    const Zone zone = zone_at(mark.path);
    const Shape& shape = zone.shape;
    const Position x = shape.position(mark.from);
    const Stretch home{nullptr, 0, shape.land_by_fold(0, x)};
    const PageId page = zone.page_at(home.landing.index);
    if (fetch) fetch_all_keys(reader.address(page), zone.records_per_page(), zone.key_bytes());
    // The page also holds other stretches, whose keys must wait for their turn.
    mark.limit =
        backward ? home.edge<true>(shape, mark.limit) : home.edge<false>(shape, mark.limit);
    // If the walk climbs, the page may have given up a later cell of the stretch.
    const Position reached = shape.position(mark.limit);
    const Position climb = home.landing.rising == backward ? 0
                           : backward                      ? x - reached
                                                           : reached - x;
    return {page, home.landing.cell + climb, Aim::no_place};
}

}  // namespace pleat::engine
