#include "engine/line/write/rebuilder.hpp"

#include <algorithm>

#include "engine/line/query/read_ahead.hpp"
#include "storage/extent.hpp"

namespace pleat::engine {
namespace {

using policy::Action;

/// Merges sorted items into sorted ones; of equal keys, the new come last.
void merge_in(std::vector<Item>& items, Items more) {
    const auto middle = items.insert(items.end(), more.begin(), more.end());
    if (more.empty()) return;
    std::inplace_merge(std::upper_bound(items.begin(), middle, more.front(), key_before), middle,
                       items.end(), key_before);
}

/// A page that was a zone by itself, and where its records lie among those gathered.
struct WholePage {
    std::size_t first;
    std::size_t count;
    PageId id;
};

/// Marks the planned pages that exist already, as appended pages often do when they are sealed, and
/// takes them out of `pages`. Returns the number of their records.
std::size_t keep_whole_pages(ZonePlan& plan, Items gathered, std::span<WholePage> pages) {
    if (plan.layout.shape.pages[0] > 1 && !plan.layout.shape.is_searched()) return 0;
    std::size_t kept = 0;
    for (PagePlan& page : plan.layout.pages) {
        const auto first = static_cast<std::size_t>(page.items.data() - gathered.data());
        const auto found = std::ranges::lower_bound(pages, first, {}, &WholePage::first);
        if (found == pages.end() || found->first != first || found->count != page.items.size())
            continue;
        page.kept = std::exchange(found->id, PageId::none);
        kept += found->count;
    }
    return kept;
}

}  // namespace

void release_values(PageWriter& pages, const Slots& slots, std::size_t first, std::size_t end) {
    for (std::size_t slot = first; slots.offsets != nullptr && slot < end; ++slot) {
        if (slots.is_large(slot))
            pages.discard(load<storage::Extent>(slots.stored(slot).data()).pages());
    }
}

void Rebuilder::resize(std::uint32_t rank, Action action, Items extra) {
    const Zone own = zone(rank);
    Ranks ranks{rank, rank + 1};
    if (rank > 0 && policy::takes_in(own, zone(rank - 1), action)) {
        --ranks.first;
    } else if (ranks.end < line_.root.zones && policy::takes_in(own, zone(ranks.end), action)) {
        ++ranks.end;
    }
    const std::uint32_t before = ranks.end - ranks.first;
    if (action == Action::merge && before == 1) return;

    const bool for_room = action == Action::grow || action == Action::cut;
    PlanGoal goal{policy::loads.target(for_room ? Resize::grow : Resize::shrink)};
    if (action == Action::cut) goal.max_pages = std::max(own.shape.pages[0] / 2, 1);
    const std::string_view why = action == Action::grow ? "grow"
                                 : for_room             ? "cut"
                                 : before > 1           ? "merge"
                                                        : "shrink";
    const std::uint32_t after = rebuild(ranks, extra, goal, own.open_run, why);

    if (action == Action::grow) count(&Cost::grows);
    if (!for_room) count(before > 1 ? &Cost::merges : &Cost::shrinks);
    if (after > before) line_.reader->count(&Cost::cuts);
}

void Rebuilder::count(CostField field) const {
    line_.reader->count(field);
    line_.reader->count(&Cost::resizes);
}

bool Rebuilder::rehash(std::uint32_t rank, Items extra) {
    Zone own = zone(rank);
    const unsigned home_pages = own.shape.pages[0];
    std::vector<Item> items;
    gather_places(own, home_pages, own.shape.total_pages(), items);
    const std::size_t moved = items.size();
    merge_in(items, extra);

    // Half empty, so that the cascade doubles from one rehash to the next.
    Layout layout{own.shape};
    if (!lay_out_cascade(layout, items, 0.45)) return false;
    // Empty pages take no room, and a third level puts off the next rehash.
    if (layout.shape.pages[2] == 0) {
        layout.shape.pages[2] = level_pages(layout.shape, 2, layout.shape.pages[1] / 4.0);
        layout.pages.resize(layout.shape.total_pages());
    }
    std::vector<PageId> ids = own.page_ids();
    const std::vector<PageId> old(ids.begin() + home_pages, ids.end());
    ids.resize(layout.pages.size());
    write_pages(std::span(layout.pages).subspan(home_pages), std::span(ids).subspan(home_pages));
    release(old);

    own.shape = layout.shape;
    ++own.shape.rehashes;
    set_entry(rank, 1, own.last_key, encode_zone(own, ids, true));
    line_.reader->count(&Cost::records_moved, moved);
    line_.reader->count(&Cost::rehashes);
    line_.reader->pager().log()(LogLevel::debug,
                                "rehash: zone {}, {} records into {} + {} cascade pages", rank,
                                items.size(), own.shape.pages[1], own.shape.pages[2]);
    return true;
}

void Rebuilder::start_zone(std::uint32_t rank, const Item& item, const Zone& beside, bool falling) {
    const bool seal_now = beside.open_run >= policy::seal_after(line_.root.records, beside.records);
    ZonePlan plan{{&item, 1}, {}};
    plan.layout.pages.push_back({plan.items});
    PageId id =
        add_zone(rank, plan, static_cast<std::uint16_t>(seal_now ? 1 : beside.open_run + 1))[0];
    // The keys to come will probably lie as far apart as those of the page before. Packing the page
    // for that now spares packing it again when it is full.
    if (!falling && beside.records > 0) {
        start_page(pages_.edit(id, PageKind::records, line_.costs.home), item,
                   (beside.last_key - beside.first_key) / beside.shape.pages[0]);
    }
    if (seal_now) seal(falling ? rank + 1 : rank - 1, 2U * beside.open_run, falling);
}

// Late arrivals may have split some of the run's pages, so it is walked, not taken from its count.
void Rebuilder::seal(std::uint32_t nearest, std::uint32_t most_pages, bool falling) {
    Path path = line_.directory().at(nearest);
    std::uint32_t zones = 0;
    std::uint32_t pages = 0;
    for (bool more = true; more && pages < most_pages && zone_at(path).open_run > 0; ++zones) {
        pages += zone_at(path).shape.pages[0];
        more = line_.directory().step(path, !falling);
    }
    const std::uint32_t first = falling ? nearest : nearest + 1 - zones;
    rebuild({first, first + zones}, {}, {policy::dense_load}, 0, "seal", Writing::at_once);
    count(&Cost::seals);
}

void Rebuilder::pack(Ranks ranks, Items extra) {
    rebuild(ranks, extra, {policy::dense_load}, 0, "load");
}

std::size_t Rebuilder::records_in(Ranks ranks) const {
    std::size_t records = 0;
    Path path = line_.directory().at(ranks.first);
    for (std::uint32_t rank = ranks.first; rank < ranks.end;
         ++rank, line_.directory().step(path, false)) {
        const Zone zone = zone_at(path);
        records += std::min<std::size_t>(zone.records, zone.shape.total_pages() * page_room / 8);
    }
    return records;
}

// Returns the number of zones made.
std::uint32_t Rebuilder::rebuild(Ranks ranks, Items extra, PlanGoal goal, std::uint16_t open_run,
                                 std::string_view why, Writing writing) {
    std::vector<Item> gathered;
    std::vector<PageId> old_pages;
    std::vector<WholePage> whole_pages;
    if (ranks.first < ranks.end) gathered.reserve(records_in(ranks) + extra.size());
    for (std::uint32_t rank = ranks.first; rank < ranks.end; ++rank) {
        const Zone old = zone(ranks.first);
        const std::size_t before = gathered.size();
        gather(old, gathered);
        if (old.is_one_page() && extra.empty()) {
            whole_pages.push_back({before, gathered.size() - before, old.page});
        } else {
            for (const PageId id : old.page_ids()) old_pages.push_back(id);
        }
        editor().splice(ranks.first, 1, nullptr);
    }
    std::size_t moved = gathered.size();
    if (moved > 0) merge_in(gathered, extra);

    const storage::Pager& pager = line_.reader->pager();
    goal.max_sheets = line_.has_wide_queries ? 1 : pager.options().max_sheets;
    goal.seed = line_.seed;
    std::uint32_t made = 0;
    for (Planner planner(moved > 0 ? Items(gathered) : extra, goal); !planner.done(); ++made) {
        ZonePlan plan = planner.next();
        if (!whole_pages.empty()) moved -= keep_whole_pages(plan, gathered, whole_pages);
        add_zone(ranks.first + made, plan, open_run, writing);
    }
    for (const WholePage& page : whole_pages) old_pages.push_back(page.id);
    release(old_pages);  // Only now: the items pointed into them.

    line_.reader->count(&Cost::records_moved, moved);
    pager.log()(LogLevel::debug, "{}: {} zones from rank {} became {}; {} records moved", why,
                ranks.end - ranks.first, ranks.first, made, moved);
    return made;
}

std::vector<PageId> Rebuilder::add_zone(std::uint32_t rank, const ZonePlan& plan,
                                        std::uint16_t open_run, Writing writing) {
    std::vector<PageId> ids(plan.layout.pages.size());
    const Footprint all = write_pages(plan.layout.pages, ids, writing);
    const Zone made{{.first_key = plan.items.front().key,
                     .weight = static_cast<std::uint32_t>(all.weight),
                     .records = static_cast<std::uint32_t>(all.count),
                     .width = all.width,
                     .open_run = open_run},
                    plan.items.back().key,
                    plan.layout.shape,
                    nullptr,
                    reinterpret_cast<const char*>(plan.layout.bounds.data())};
    set_entry(rank, 0, made.last_key, encode_zone(made, ids));
    return ids;
}

void Rebuilder::set_entry(std::uint32_t rank, unsigned removed, std::uint64_t last_key,
                          std::string_view entry) {
    const Item item{last_key, entry.data(), static_cast<std::uint16_t>(entry.size())};
    editor().splice(rank, removed, &item);
}

Footprint Rebuilder::write_pages(std::span<const PagePlan> plans, std::span<PageId> ids,
                                 Writing writing) {
    auto left = static_cast<std::uint32_t>(std::ranges::count_if(plans, &PagePlan::is_needed));
    // A few empty pages are cheaper than the page list that leaving them out would need.
    const bool all = plans.size() - left <= plans.size() / 64;
    if (all) left = static_cast<std::uint32_t>(plans.size());
    left -= static_cast<std::uint32_t>(std::ranges::count_if(
        plans, [](const PagePlan& plan) { return plan.kept != PageId::none; }));
    storage::PageRun run{PageId::none, 0};
    Footprint total;
    for (std::size_t i = 0; i < plans.size(); ++i) {
        ids[i] = plans[i].kept;
        if (ids[i] != PageId::none) total.add(footprint_of(plans[i].items));
        if (ids[i] != PageId::none || (!all && !plans[i].is_needed())) continue;
        if (run.count == 0) run = pages_.allocate_up_to(left);
        ids[i] = run.first;
        run = {run.first + 1, run.count - 1};
        --left;
        total.add(fill_page(pages_.create(ids[i], PageKind::records), line_.owner(), plans[i].items,
                            plans[i].spill));
    }
    if (writing == Writing::at_once) pages_.write_finished(ids);
    return total;
}

void Rebuilder::gather(const Zone& zone, std::vector<Item>& items) const {
    announce_zone(*line_.reader, zone);
    gather_places(zone, 0, zone.shape.pages[0], items);
    std::vector<Item> cascade;
    gather_places(zone, zone.shape.pages[0], zone.shape.total_pages(), cascade);
    merge_in(items, cascade);
}

// A key's copies are all in one page, so the sort keeps their order.
void Rebuilder::gather_places(const Zone& zone, unsigned first, unsigned end,
                              std::vector<Item>& items) const {
    bool sorted = true;
    for (unsigned place = first; place < end; ++place) {
        const PageId id = zone.page_at(place);
        if (id == PageId::none) continue;
        const std::size_t before = items.size();
        append_items(line_.reader->read(id, PageKind::records, line_.costs.at(first == 0 ? 0 : 1)),
                     items);
        sorted = sorted && (before == 0 || before == items.size() ||
                            items[before - 1].key <= items[before].key);
    }
    if (!sorted) std::stable_sort(items.begin(), items.end(), key_before);
}

void Rebuilder::drop(std::uint32_t rank) {
    const Zone old = zone(rank);
    const std::vector<PageId> ids = old.page_ids();
    for (std::size_t place = 0; old.width == Width::mixed_with_large && place < ids.size();
         ++place) {
        if (ids[place] == PageId::none) continue;
        const CostField kind = line_.costs.at(place < old.shape.pages[0] ? 0 : 1);
        const Slots slots = slots_of(line_.reader->read(ids[place], PageKind::records, kind));
        release_values(pages_, slots, 0, slots.count);
    }
    for (const PageId id : ids) {
        if (id != PageId::none) pages_.discard({id, 1});
    }
    editor().splice(rank, 1, nullptr);
}

void Rebuilder::release(std::span<const PageId> ids) {
    for (const PageId id : ids) {
        if (id != PageId::none) pages_.release({id, 1});
    }
}

}  // namespace pleat::engine
