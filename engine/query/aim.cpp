#include "engine/query/aim.hpp"

namespace pleat::engine {

Aim aim_by_fold(const PageReader& reader, Bookmark& mark, bool backward, bool fetch) {
    const Zone zone = zone_at(mark.path);
    const Shape& shape = zone.shape;
    const Stretch home{nullptr, 0, shape.land(0, shape.position(mark.from))};
    const PageId page = zone.page_at(home.landing.index);
    if (fetch) fetch_all_keys(reader.address(page), zone.records_per_page(), zone.key_bytes());
    // The page also holds other stretches, whose keys must wait for their turn. Any cell that it
    // has given up may cut this stretch short.
    mark.limit =
        backward ? home.edge<true>(shape, mark.limit) : home.edge<false>(shape, mark.limit);
    return {page, shape.last_page_cell(), Aim::no_place};
}

}  // namespace pleat::engine
