#include "engine/line/zone/zone.hpp"

namespace pleat::engine {
namespace {

bool has_sound_tables(const Shape& shape) noexcept {
    bool sound = shape.cell_bits <= max_cell_bits && shape.sheets <= limits::sheets &&
                 shape.last_position < shape.sheets * shape.cells(0);
    for (unsigned level = 0; sound && level < zone_levels; ++level) {
        const bool folded = shape.pages[level] > 0 && (level > 0 || shape.sheets > 1);
        sound = shape.pages[level] <= max_level_pages[level] &&
                (!folded || shape.cells(level) >= min_fold_cells);
    }
    return sound;
}

bool has_sound_bounds(const Zone& zone) noexcept {
    const Shape& shape = zone.shape;
    const unsigned pages = shape.pages[0];
    bool sound =
        pages <= max_searched_pages && shape.total_pages() == pages && shape.cell_bits == 0;
    for (unsigned place = 0; sound && place + 1 < pages; ++place)
        sound = zone.bound_at(place) <
                (place + 2 < pages ? zone.bound_at(place + 1) : shape.last_position);
    return sound;
}

}  // namespace

std::vector<PageId> Zone::page_ids() const {
    std::vector<PageId> ids(shape.total_pages());
    for (unsigned place = 0; place < ids.size(); ++place) ids[place] = page_at(place);
    return ids;
}

std::string encode_zone(const Zone& zone, std::span<const PageId> pages, bool listed) {
    for (std::uint32_t i = 0; i < pages.size(); ++i) {
        listed |= pages[i] == PageId::none || pages[i] != pages[0] + i;
    }
    Zone stored = zone;
    stored.page = pages[0];
    std::string entry(zone.is_one_page() ? sizeof(BriefEntry) : Zone::bounds_at, '\0');
    update_entry(entry.data(), stored);
    if (zone.shape.is_searched())
        entry.append(zone.bounds, Zone::list_at(zone.shape) - Zone::bounds_at);
    if (listed && !zone.is_one_page()) {
        entry.append(reinterpret_cast<const char*>(pages.data()), pages.size_bytes());
    }
    return entry;
}

void update_entry(char* entry, const Zone& zone) noexcept {
    if (zone.is_one_page()) return store(entry, BriefEntry::of(zone));
    store<Summary>(entry, zone);
    store(entry + sizeof(Summary), zone.shape);
}

const char* validate_zone(const Slots& leaf, std::size_t slot) noexcept {
    const std::size_t size = leaf.stored(slot).size();
    if (leaf.is_large(slot) || (size != sizeof(BriefEntry) && size < Zone::bounds_at)) {
        return "a zone's entry has an impossible length";
    }
    const Zone zone = zone_at(leaf, slot);
    if (zone.first_key > zone.last_key || (slot > 0 && zone.first_key < leaf.key(slot - 1))) {
        return "its zones overlap";
    }
    if (size == sizeof(BriefEntry))
        return zone.page == PageId::none ? "a zone has no page" : nullptr;

    const Shape& shape = zone.shape;
    const std::size_t list_at = Zone::list_at(shape);
    if (size != list_at && size != list_at + sizeof(PageId) * shape.total_pages()) {
        return "a zone's page list has the wrong length";
    }
    const bool sound = shape.pages[0] > 1 && shape.scale > 0 &&
                       shape.scale <= std::uint64_t{1} << Shape::scale_bits &&
                       (shape.is_searched() ? has_sound_bounds(zone) : has_sound_tables(shape));
    return sound ? nullptr : "a zone has an impossible shape";
}

}  // namespace pleat::engine
