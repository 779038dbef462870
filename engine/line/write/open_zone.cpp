#include "engine/line/write/open_zone.hpp"

#include "engine/line/query/fetch.hpp"

namespace pleat::engine {

namespace {

/// An insert searches all the keys, and moves the values after its own.
void fetch_for_insert(const char* page, const Zone& zone, std::uint32_t cell) noexcept {
    if (zone.is_one_page() || zone.shape.sheets != 1) return prefetch(page, page_bytes);
    const TypicalPage typical(zone);
    const std::size_t slot = cell * typical.records >> zone.shape.cell_bits;
    const std::size_t first = lesser(typical.value_at(slot), page_bytes);
    prefetch(page, lesser(typical.key_at(typical.records), page_bytes));
    prefetch(page + first,
             minus_or_zero(lesser(typical.value_at(typical.records), page_bytes), first));
}

}  // namespace

OpenZone::OpenZone(PageWriter& pages, LineState& line, Path path)
    : zone(zone_at(path)), pages_(pages), line_(line), path_(path) {
    Rebuilder rebuilder(pages, line);
    if (!zone.is_one_page() && zone.list == nullptr) {
        // Its pages are about to stop being neighbours.
        const std::uint32_t own = rank();
        rebuilder.set_entry(own, 1, zone.last_key, encode_zone(zone, zone.page_ids(), true));
        path_ = line.directory().at(own);
    }
    entry_ = rebuilder.editor().open(path_);
    // The entry may have moved to a copy of its leaf.
    zone.bounds = entry_.entry + Zone::bounds_at;
    if (!zone.is_one_page()) zone.list = entry_.entry + Zone::list_at(zone.shape);
}

void OpenZone::save() const noexcept {
    update_entry(entry_.entry, zone);
    entry_.set_last_key(zone.last_key);
}

void OpenZone::set_page(unsigned place, PageId id) noexcept {
    if (zone.is_one_page()) {
        zone.page = id;
    } else {
        store(entry_.entry + Zone::list_at(zone.shape) + sizeof(PageId) * place, id);
    }
}

char* OpenZone::edit_page(unsigned level, unsigned index) {
    const unsigned place = zone.shape.place(level, index);
    PageId id = zone.page_at(place);
    char* page = nullptr;
    if (id != PageId::none) {
        page = pages_.edit(id, PageKind::records, line_.costs.at(level));
    } else {
        id = pages_.allocate(1).first;
        page = pages_.create(id, PageKind::records);
        fill_page(page, line_.owner(), {});
    }
    set_page(place, id);
    return page;
}

void OpenZone::free_page(unsigned level, unsigned index) {
    const unsigned place = zone.shape.place(level, index);
    pages_.release({zone.page_at(place), 1});
    set_page(place, PageId::none);
}

OpenZone::Target OpenZone::find_page(std::uint64_t key, unsigned level) {
    const Position x = zone.shape.position(key);
    for (; level < zone_levels && zone.shape.pages[level] > 0; ++level) {
        const Landing landing = zone.land(level, x);
        if (const PageId id = zone.page_at(zone.shape.place(level, landing.index));
            id != PageId::none) {
            if (level == 0 && is_worth_fetching(line_))
                fetch_for_insert(line_.reader->address(id), zone, landing.cell);
            if (landing.cell >=
                spill_of(line_.reader->read(id, PageKind::records, line_.costs.at(level))))
                continue;
        }
        return {edit_page(level, landing.index), level, landing};
    }
    return {nullptr, level, {}};
}

bool OpenZone::insert(const Target& target, const Item& item) {
    if (target.page == nullptr) return false;
    const unsigned slot =
        slots_within(slots_of(target.page).keys, {0, item.key}, line_.functions->lower_bound).end;
    if (!insert_slot(target.page, slot, item)) return false;
    if (target.level > 0) ++zone.shape.cascade_records;
    return true;
}

char* OpenZone::try_place(const Item& item) {
    const Target target = find_page(item.key, 0);
    return insert(target, item) ? target.page : nullptr;
}

std::vector<Item> OpenZone::place_with_spill(const Item& item) {
    std::vector<Item> homeless;
    place(item, 0, homeless);
    std::stable_sort(homeless.begin(), homeless.end(), key_before);
    return homeless;
}

void OpenZone::place(const Item& item, unsigned level, std::vector<Item>& homeless) {
    // Once one record has found no room, none may overtake it: they may share its key.
    const Target target = homeless.empty() ? find_page(item.key, level) : Target{};
    if (insert(target, item)) return;
    if (target.page == nullptr || target.level + 1 == zone_levels) return homeless.push_back(item);

    using Copy = std::array<char, page_bytes>;
    const Copy& before = *copies_.emplace_back(std::make_unique<Copy>(load<Copy>(target.page)));
    std::vector<Item> kept;
    append_items(before.data(), kept);
    kept.insert(std::upper_bound(kept.begin(), kept.end(), item, key_before), item);
    std::vector<Item> given_up;
    const std::uint16_t spill =
        footprint_of(kept).fits()
            ? spill_of(target.page)
            : give_up_cells(zone.shape, target.level, kept, given_up, policy::room_after_spill);
    fill_page(target.page, line_.owner(), kept, spill);

    if (target.level > 0)
        zone.shape.cascade_records += 1 - static_cast<std::uint32_t>(given_up.size());
    line_.reader->count(&Cost::records_moved, given_up.size());
    for (const Item& moved : given_up) place(moved, target.level + 1, homeless);
}

}  // namespace pleat::engine
