#include "engine/line/zone/layout.hpp"

#include <algorithm>
#include <cmath>

namespace pleat::engine {
namespace {

/// Appends one level's pages to the layout, and returns what they have no room for, sorted.
std::vector<Item> deal(Layout& layout, unsigned level, Items items) {
    const Shape& shape = layout.shape;
    const std::size_t base = layout.pages.size();
    layout.pages.resize(base + shape.pages[level]);
    std::vector<std::vector<Item>*> gathered(shape.pages[level]);
    const auto gather = [&](unsigned index) -> std::vector<Item>& {
        const Items own = layout.pages[base + index].items;
        if (gathered[index] == nullptr)
            gathered[index] = &layout.gathered.emplace_back(own.begin(), own.end());
        return *gathered[index];
    };

    for (std::size_t first = 0; first < items.size();) {
        const Landing landing = shape.land(level, shape.position(items[first].key));
        const Items stretch =
            items.subspan(first, end_of_stretch(shape, items, first, landing.last) - first);
        first += stretch.size();
        Items& page = layout.pages[base + landing.index].items;
        if (page.empty()) {
            page = stretch;
        } else {
            std::vector<Item>& all = gather(landing.index);
            all.insert(all.end(), stretch.begin(), stretch.end());
            page = all;
        }
    }

    std::vector<Item> given_up;
    for (unsigned index = 0; index < shape.pages[level]; ++index) {
        PagePlan& page = layout.pages[base + index];
        if (footprint_of(page.items).fits()) continue;
        page.spill = give_up_cells(shape, level, gather(index), given_up, page_room);
        page.items = gather(index);
    }
    std::stable_sort(given_up.begin(), given_up.end(), key_before);
    return given_up;
}

}  // namespace

std::size_t end_of_stretch(const Shape& shape, Items items, std::size_t first, Position last) {
    const auto inside = [&](const Item& item) { return shape.position(item.key) <= last; };
    std::size_t reach = 64;
    for (; first + reach < items.size() && inside(items[first + reach]); reach *= 2) first += reach;
    const Items candidates = items.subspan(first, std::min(reach, items.size() - first));
    return static_cast<std::size_t>(
        std::partition_point(candidates.begin() + 1, candidates.end(), inside) - items.begin());
}

std::uint16_t give_up_cells(const Shape& shape, unsigned level, std::vector<Item>& items,
                            std::vector<Item>& given_up, std::size_t room) {
    std::vector<std::uint8_t> cells(items.size());
    std::array<std::uint32_t, 1U << max_cell_bits> bytes_in{};
    const Footprint all = footprint_of(items);
    const unsigned key_bytes = all.key_bytes();
    for (std::size_t i = 0; i < items.size();) {
        // One fold for each stretch of the page, not for each record.
        const Position start = shape.position(items[i].key);
        const Landing landing = shape.land(level, start);
        for (Position x = 0; i < items.size() && (x = shape.position(items[i].key)) <= landing.last;
             ++i) {
            cells[i] = static_cast<std::uint8_t>(landing.rising ? landing.cell + (x - start)
                                                                : landing.cell - (x - start));
            bytes_in[cells[i]] +=
                static_cast<std::uint32_t>(room_for(1, items[i].weight(), all.width, key_bytes));
        }
    }
    std::uint16_t spill = 0;
    for (std::size_t used = overhead_for(all.width, key_bytes);
         spill < shape.last_page_cell() && used + bytes_in[spill] <= room;) {
        used += bytes_in[spill++];
    }
    std::size_t kept = 0;
    for (std::size_t i = 0; i < items.size(); ++i) {
        if (cells[i] < spill) {
            items[kept++] = items[i];
        } else {
            given_up.push_back(items[i]);
        }
    }
    items.resize(kept);
    return spill;
}

std::optional<Layout> lay_out_zone(const Shape& shape, Items items) {
    Layout layout{shape};
    const std::vector<Item>& overflow = layout.gathered.emplace_back(deal(layout, 0, items));
    if (overflow.size() > items.size() / 20 || !lay_out_cascade(layout, overflow, 0.7))
        return std::nullopt;
    return layout;
}

std::uint16_t level_pages(const Shape& shape, unsigned level, double wanted) {
    return static_cast<std::uint16_t>(std::clamp(static_cast<unsigned>(std::ceil(wanted)),
                                                 std::max(1U, min_fold_cells >> shape.cell_bits),
                                                 max_level_pages[level]));
}

bool lay_out_cascade(Layout& layout, Items items, double load) {
    Shape& shape = layout.shape;
    shape.cascade_records = static_cast<std::uint32_t>(items.size());
    for (int attempt = 0; attempt < 4; ++attempt, load *= 0.85) {
        ++shape.cascade_seed;
        shape.pages[1] = shape.pages[2] = 0;
        layout.pages.resize(shape.pages[0]);
        Items left = items;
        for (unsigned level = 1; level < zone_levels && !left.empty(); ++level) {
            // The last level has nowhere to overflow to, so it is kept emptier.
            const double pages =
                static_cast<double>(footprint_of(left).bytes()) / page_room / load * level;
            shape.pages[level] = level_pages(shape, level, pages);
            left = layout.gathered.emplace_back(deal(layout, level, left));
        }
        if (left.empty()) return true;
    }
    return false;
}

}  // namespace pleat::engine
