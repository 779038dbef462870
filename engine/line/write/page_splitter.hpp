// Makes room in a searched zone, which has no cascade: its full page is split in two.
#pragma once

#include "engine/line/write/rebuilder.hpp"

namespace pleat::engine {

/// Puts the item into the full page that the searched zone at `rank` has for it, by splitting that
/// page. `counted` is the zone with the item counted in. Returns false, and changes nothing, if
/// the zone's positions cannot tell the page's keys apart.
bool split_page(PageWriter& pages, LineState& line, std::uint32_t rank, Zone counted,
                const Item& item);

}  // namespace pleat::engine
