#include "engine/line/zone/stretch.hpp"

namespace pleat::engine {

Stretch follow_cascade(const PageReader& reader, const PageCosts& costs, Zone zone, Position x,
                       Stretch home) {
    const Shape& shape = zone.shape;
    Stretch at = home;
    const auto page_id = [&] { return zone.page_at(shape.place(at.level, at.landing.index)); };
    while (at.page != nullptr && spill_of(at.page) != no_spill) {
        const std::uint32_t spill = spill_of(at.page);
        if (at.level + 1 == zone_levels || shape.pages[at.level + 1] == 0 ||
            spill > shape.last_page_cell()) {
            reader.fail(page_id(), "it points to a cascade that its zone does not have");
        }
        if (at.landing.cell < spill) {
            at.landing.narrow(x, 0, spill - 1);
            break;
        }
        at.landing.narrow(x, spill, shape.last_page_cell());
        const Landing outer = at.landing;
        at.landing = shape.land(++at.level, x);
        at.landing.first = std::max(at.landing.first, outer.first);
        at.landing.last = std::min(at.landing.last, outer.last);
        const PageId id = page_id();
        at.page = id == PageId::none ? nullptr : reader.read(id, PageKind::records, costs.cascade);
    }
    return at;
}

}  // namespace pleat::engine
