#include "engine/line/write/line_editor.hpp"

#include <ranges>

#include "engine/line/write/page_splitter.hpp"

namespace pleat::engine {
namespace {

using policy::Action;

/// A group that is no larger lives in its catalogue entry.
constexpr std::size_t max_packed_bytes = 1000;

void count_in(Zone& zone, const Item& item) noexcept {
    zone.first_key = std::min(zone.first_key, item.key);
    zone.last_key = std::max(zone.last_key, item.key);
    zone.weight += item.weight();
    zone.width = combined(zone.width, width_of(item));
    ++zone.records;
    if (zone.shape.updates < UINT32_MAX / 2) ++zone.shape.updates;
}

bool has_spare_page(const Zone& zone, const Item& item) noexcept {
    const std::uint64_t span =
        std::max(zone.last_key, item.key) - std::min(zone.first_key, item.key);
    Footprint after{zone.records, zone.weight, zone.width, span};
    after.add(item);
    return zone.is_one_page() && after.fits();
}

}  // namespace

// A key in the gap between two zones may join either. A page with room comes first, so that gaps
// do not fill with zones of one record; then the nearer zone.
Path LineEditor::zone_for(const Item& item) const {
    const Directory directory = line_.directory();
    Path before;
    if (!directory.last_starting(item.key, before, line_.functions->lower_bound)) return before;
    Path after = before;
    if (item.key <= slots_of(before.leaf).key(before.slots[0]) || !directory.step(after, false))
        return before;

    const Zone low = zone_at(before);
    const Zone high = zone_at(after);
    if (has_spare_page(low, item) != has_spare_page(high, item))
        return has_spare_page(low, item) ? before : after;
    return item.key - low.last_key <= high.first_key - item.key ? before : after;
}

void LineEditor::insert(const Item& item, Tail* tail) {
    ++line_.root.records;
    if (line_.root.zones == 0) return rebuilder_.start_zone(0, item, {}, false);

    OpenZone open(pages_, line_, zone_for(item));
    Zone& zone = open.zone;
    if (char* page = open.try_place(item)) {
        count_in(zone, item);
        open.save();
        if (tail != nullptr && zone.is_one_page() && open.entry().ends_line) {
            *tail = {&line_.ticket, line_.changed_at, page, open.entry()};
        }
        return;
    }

    open.save();
    const std::uint32_t rank = open.rank();
    const bool falling = item.key < zone.first_key;
    // A key is parted between zones only when its copies fill a page, or until the next seal.
    const bool appended = item.key == zone.last_key && zone.open_run > 0 && zone.is_one_page() &&
                          open.entry().ends_line;
    const bool beyond =
        falling || item.key > zone.last_key || zone.first_key == zone.last_key || appended;
    const Action action = policy::on_full_page(zone, beyond);
    if (action == Action::start_zone)
        return rebuilder_.start_zone(falling ? rank : rank + 1, item, zone, falling);
    if (action == Action::split) {
        count_in(zone, item);
        if (split_page(pages_, line_, rank, zone, item)) return;
        return rebuilder_.resize(rank, policy::rebuild_action(zone), {&item, 1});
    }
    if (action != Action::spill) return rebuilder_.resize(rank, action, {&item, 1});

    count_in(zone, item);
    const std::vector<Item> homeless = open.place_with_spill(item);
    open.save();
    if (homeless.empty()) return;
    if (policy::on_full_cascade(zone) != Action::rehash || !rebuilder_.rehash(rank, homeless)) {
        rebuilder_.resize(rank, policy::rebuild_action(zone), homeless);
    }
}

std::size_t LineEditor::merge_some(Items items) {
    const Directory directory = line_.directory();
    const std::uint32_t zones = line_.root.zones;
    const auto before_zone = [&](std::uint32_t rank) {
        if (rank == zones) return items.size();
        const Item first{rebuilder_.zone(rank).first_key, nullptr, 0};
        return static_cast<std::size_t>(
            std::lower_bound(items.begin(), items.end(), first, key_before) - items.begin());
    };
    Path path;
    const bool inside =
        zones > 0 && directory.last_starting(items[0].key, path, line_.functions->lower_bound);
    Ranks ranks{0, inside ? directory.rank_of(path) + 1 : 0};
    ranks.first = ranks.end;
    std::size_t count = std::max<std::size_t>(before_zone(ranks.end), 1);

    // Rebuilding a zone must cost less than inserting its new records one by one.
    constexpr std::size_t stored_per_new = 16;
    bool rebuild = zones == 0 || count >= page_room / items[0].weight();
    if (inside && (items[0].key < zone_at(path).last_key || zone_at(path).weight < page_room / 2)) {
        --ranks.first;
        Zone stored = zone_at(path);
        rebuild = count * stored_per_new >= stored.records;
        while (rebuild && count < items.size() && ranks.end < zones) {
            const Zone next = rebuilder_.zone(ranks.end);
            const std::size_t more = before_zone(ranks.end + 1);
            stored.weight += next.weight;
            if ((more - count) * stored_per_new < next.records ||
                stored.weight > page_room * max_level_pages[0])
                break;
            count = more;
            ++ranks.end;
        }
    }
    if (rebuild) {
        rebuilder_.pack(ranks, items.first(count));
        line_.root.records += count;
    } else {
        for (const Item& item : items.first(count)) insert(item);
    }
    return count;
}

std::uint64_t LineEditor::erase(Window window, const Judge& judge) {
    Path path;
    if (window.low > window.high || line_.root.zones == 0 ||
        !line_.directory().first_reaching(window.low, path, line_.functions->lower_bound)) {
        return 0;
    }
    std::uint64_t erased = 0;
    std::vector<std::uint32_t> thinned;
    bool left_a_hole = false;
    bool stop = false;
    for (std::uint32_t rank = line_.directory().rank_of(path);;) {
        const Zone zone = zone_at(path);
        if (zone.first_key > window.high) break;
        const bool whole = !judge && zone.lies_within(window);
        const std::uint32_t gone = whole ? zone.records : erase_in_zone(path, window, judge, stop);
        erased += gone;
        if (gone == zone.records) {
            rebuilder_.drop(rank);
        } else {
            if (gone > 0) thinned.push_back(rank);
            left_a_hole = zone.first_key < window.low && window.high < zone.last_key &&
                          policy::is_a_hole(zone, gone);
            ++rank;
        }
        if (stop || window.high < zone.last_key || rank >= line_.root.zones) break;
        // Where nothing has changed, the path is still good.
        if (gone > 0 || !line_.directory().step(path, false)) path = line_.directory().at(rank);
    }
    line_.root.records -= erased;

    // Last first, since a rebuild changes the ranks after it.
    for (const std::uint32_t rank : thinned | std::views::reverse) {
        if (rank >= line_.root.zones) continue;
        const Action action = policy::after_erase(rebuilder_.zone(rank), left_a_hole);
        if (action != Action::none) rebuilder_.resize(rank, action);
    }
    return erased;
}

std::uint32_t LineEditor::erase_in_zone(Path path, Window window, const Judge& judge, bool& stop) {
    Zone seen = zone_at(path);
    const std::uint32_t before = seen.records;
    std::optional<OpenZone> open;  // Nothing is copied unless something goes.

    const auto remove = [&](const Stretch& stretch, unsigned first, unsigned end) {
        if (!open) open.emplace(pages_, line_, path);
        Zone& zone = open->zone;
        char* page = open->edit_page(stretch.level, stretch.landing.index);
        const Slots slots = slots_of(page);
        for (unsigned slot = first; slot < end; ++slot)
            zone.weight -= item_at(slots, slot).weight();
        release_values(pages_, slots, first, end);
        erase_slots(page, first, end);
        zone.records -= end - first;
        zone.shape.updates = std::min(zone.shape.updates + (end - first), UINT32_MAX / 2);
        if (stretch.level > 0) zone.shape.cascade_records -= end - first;
        if (slots.count == end - first && spill_of(page) == no_spill && !zone.is_one_page()) {
            open->free_page(stretch.level, stretch.landing.index);
            page = nullptr;
        }
        open->save();
        seen = zone;
        return page;
    };

    for_each_stretch(*line_.reader, line_.costs, seen, seen.clamp(window),
                     [&](const Stretch& stretch, Window keys) {
                         const char* page = stretch.page;
                         if (page == nullptr) return true;
                         auto [slot, end] =
                             slots_within(slots_of(page).keys, keys, line_.functions->lower_bound);
                         if (!judge && slot < end) remove(stretch, slot, end);
                         while (judge && slot < end && !stop) {
                             const Verdict verdict = judge(slots_of(page), slot);
                             stop = verdict == Verdict::erase_and_stop;
                             if (verdict == Verdict::keep) {
                                 ++slot;
                             } else {
                                 page = remove(stretch, slot, slot + 1);
                                 --end;
                             }
                         }
                         return !stop;
                     });
    if (open && !judge && seen.records > 0) {
        // Queries then stay out of an end that has been erased.
        if (window.low <= seen.first_key) open->zone.first_key = window.high + 1;
        if (window.high >= seen.last_key) open->zone.last_key = window.low - 1;
        open->save();
    }
    return before - seen.records;
}

void LineEditor::pack_if_tiny() {
    if (line_.root.zones != 1) return;
    const Zone zone = rebuilder_.zone(0);
    if (zone.width == Width::mixed_with_large || zone.weight + 2 * zone.records > max_packed_bytes)
        return;
    std::vector<Item> items;
    rebuilder_.gather(zone, items);
    line_.reader->count(&Cost::records_moved, items.size());
    line_.note_move();
    line_.packed.keep(packed_page(items));
    rebuilder_.drop(0);
}

void LineEditor::unpack() {
    const std::string packed = line_.packed.take();
    std::vector<Item> items;
    append_items(packed.data(), items);
    line_.reader->count(&Cost::records_moved, items.size());
    rebuilder_.pack({0, 0}, items);
}

}  // namespace pleat::engine
