#include "engine/line/zone/planner.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "engine/line/zone/policy.hpp"
#include "engine/line/zone/single_pages.hpp"

namespace pleat::engine {
namespace {

/// What a page has for its records, whatever the size of their keys and values.
constexpr double room = page_room - overhead_for(Width::mixed, 1);
/// With fewer records a page, full single pages take less space than any table.
constexpr double min_records_per_page = 12;
/// A fold leaves the two ends of its table part empty.
constexpr double folded_load = 0.88;
/// Folding makes wide queries dearer, so it has to give a zone this many times as long.
constexpr std::size_t folding_gain = 4;
constexpr unsigned min_folded_pages = 16;
/// In a folded zone a query cannot skip a gap unread, so no gap may span more pages than this.
constexpr unsigned max_gap_pages = 6;
/// The share of a zone's bytes that its home pages may have no room for.
constexpr double max_overflow = 0.03;
/// In a table that is to grow, a page counts as full at this load. Otherwise empty pages could make
/// up for full ones, which would spill at the first inserts.
constexpr double growing_page_load = 0.85;
/// A page that is asked for this many times its room shows a clump, however long the zone is.
constexpr double max_page_demand = 1.75;
/// A small table saves less in the directory than it wastes in its pages, unless it is to grow.
constexpr unsigned min_dense_pages = 6;
/// Among single pages a table also parts their searched zone in two. With wide values, each burst
/// of a few hundred keys would do that, and the directory would be ten times as large.
constexpr std::size_t min_dense_records = 1000;

}  // namespace

Planner::Planner(Items items, const PlanGoal& goal)
    : items_(items), goal_(goal), dense_(goal.load >= policy::dense_load) {
    if (is_fixed(footprint_of(items).width)) return;
    prefix_.reserve(items.size() + 1);
    prefix_.push_back(0);
    for (const Item& item : items) prefix_.push_back(prefix_.back() + item.weight());
}

std::uint64_t Planner::room_between(std::size_t first, std::size_t end,
                                    unsigned key_bytes) const noexcept {
    if (prefix_.empty())
        return room_for(end - first, (end - first) * items_[0].weight(), Width{}, key_bytes);
    return room_for(end - first, prefix_[end] - prefix_[first], Width::mixed, key_bytes);
}

double Planner::room_to(std::size_t end, unsigned key_bytes) const noexcept {
    return static_cast<double>(room_between(next_, end, key_bytes));
}

// The most items that take no more than `bytes`, but at least one.
std::size_t Planner::end_after(double bytes, unsigned key_bytes) const {
    const auto most = static_cast<std::size_t>(
        bytes / (prefix_.empty() ? room_to(next_ + 1, key_bytes) : whole_key_bytes));
    std::size_t end = std::min(next_ + most, items_.size());
    for (std::size_t fits = next_; !prefix_.empty() && fits < end;) {
        const std::size_t middle = end - (end - fits) / 2;
        room_to(middle, key_bytes) <= bytes ? fits = middle : end = middle - 1;
    }
    return std::max(end, next_ + 1);
}

// Moves `end` back so that it does not part the copies of a key.
std::size_t Planner::key_boundary(std::size_t end) const {
    if (end == items_.size() || items_[end - 1].key != items_[end].key) return end;
    const Items before = items_.subspan(next_, end - next_);
    return static_cast<std::size_t>(
        std::lower_bound(before.begin(), before.end(), items_[end], key_before) - items_.begin());
}

// The bytes that a page should hold on average; 0 if the records are too large for a table.
double Planner::page_load(std::size_t end, unsigned sheets, unsigned key_bytes) const {
    const double per_page = room * static_cast<double>(end - next_) / room_to(end, key_bytes);
    if (per_page < min_records_per_page) return 0;
    return room * goal_.load * policy::headroom(per_page) * (sheets > 1 ? folded_load : 1);
}

// The size of a key if the next few pages' worth of items were spread evenly.
unsigned Planner::likely_key_bytes() const {
    constexpr unsigned pages = min_dense_pages;
    const std::size_t end = end_after(pages * room, whole_key_bytes);
    return key_bytes_for((items_[end - 1].key - items_[next_].key) / pages);
}

// The table that holds the items up to `end` at the goal's load, if their keys have this size.
std::optional<Shape> Planner::shape_for(std::size_t end, unsigned sheets,
                                        unsigned key_bytes) const {
    const double load = page_load(end, sheets, key_bytes);
    if (load == 0) return std::nullopt;
    const auto pages = static_cast<unsigned>(
        std::min<double>(std::ceil(room_to(end, key_bytes) / load), goal_.max_pages));
    if (pages < (sheets > 1 ? min_folded_pages : dense_ ? min_dense_pages : 2)) return std::nullopt;

    Shape shape;
    shape.origin = items_[next_].key;
    shape.pages[0] = static_cast<std::uint16_t>(pages);
    shape.sheets = static_cast<std::uint8_t>(sheets);
    shape.seed = static_cast<std::uint16_t>(Random(goal_.seed ^ shape.origin).next());
    // The scale may not pass 1, so dense keys get fewer cells a page.
    const std::uint64_t span = items_[end - 1].key - shape.origin;
    const std::uint64_t keys_per_page = span / (std::uint64_t{pages} * sheets);
    if (keys_per_page == 0) return std::nullopt;
    shape.cell_bits = static_cast<std::uint8_t>(
        std::min<std::uint64_t>(max_cell_bits, std::bit_width(keys_per_page) - 1));

    const std::uint32_t last_cell = shape.cells(0) - 1;
    const std::uint32_t walk =
        sheets == 1 ? last_cell + 1 : sheets * (last_cell - 2 * Shape::margin_for(last_cell));
    shape.scale =
        static_cast<std::uint64_t>((Uint128{walk} << Shape::scale_bits) / (Uint128{span} + 1));
    shape.last_position = walk - 1;
    return shape.scale > 0 ? std::optional(shape) : std::nullopt;
}

std::optional<Planner::Candidate> Planner::try_zone(std::size_t end, unsigned sheets) const {
    end = key_boundary(end);
    if (end == next_ || (dense_ && end - next_ < min_dense_records && end < items_.size()))
        return std::nullopt;
    // A folded page has keys from all over the zone. On one sheet a page has a part of the span,
    // which depends on the number of pages, and that on the keys' size: try each, smallest first.
    const std::uint64_t span = items_[end - 1].key - items_[next_].key;
    for (unsigned key_bytes = key_bytes_for(sheets > 1 ? span : span / goal_.max_pages);;
         ++key_bytes) {
        const std::optional<Shape> shape = shape_for(end, sheets, key_bytes);
        if (shape && (sheets > 1 || shape->sheet_key_bytes() <= key_bytes)) {
            if (!spreads_evenly(*shape, end, key_bytes)) return std::nullopt;
            return Candidate{*shape, end};
        }
        if (key_bytes >= key_bytes_for(span)) return std::nullopt;
    }
}

// Costs a short search for each page, not a step for each record, and gives up early.
bool Planner::spreads_evenly(const Shape& shape, std::size_t end, unsigned key_bytes) const {
    std::array<float, max_level_pages[0]> loads;
    std::fill_n(loads.begin(), shape.pages[0], 0);
    double allowed = max_overflow * room_to(end, key_bytes);
    const double wanted_room = dense_ ? room : room * growing_page_load;
    Position reached = 0;
    for (std::size_t first = next_; first < end;) {
        const Position x = shape.position(items_[first].key);
        if (shape.sheets > 1 && x - reached > max_gap_pages << shape.cell_bits) return false;
        const Landing landing = shape.land(0, x);
        const std::size_t after = end_of_stretch(shape, items_.first(end), first, landing.last);
        const double before = loads[landing.index];
        const double now = before + static_cast<double>(room_between(first, after, key_bytes));
        allowed -= std::max(now, wanted_room) - std::max(before, wanted_room);
        if (allowed < 0 || now > max_page_demand * room) return false;
        loads[landing.index] = static_cast<float>(now);
        reached = landing.last;
        first = after;
    }
    return true;
}

std::optional<Planner::Candidate> Planner::longest_straight(std::size_t limit,
                                                            unsigned key_bytes) const {
    if (auto whole = try_zone(limit, 1)) return whole;
    // Double while the keys still spread, then close in on the clump or gap that stopped it.
    std::optional<Candidate> best;
    std::size_t good = next_;
    std::size_t bad = limit;
    const double page = page_load(limit, 1, key_bytes);
    const double least_bytes =
        dense_ ? std::max(min_dense_pages * page,
                          room_to(std::min(limit, next_ + min_dense_records + 1), key_bytes))
               : 2 * page;
    for (double bytes = least_bytes; page > 0; bytes *= 2) {
        const std::size_t end = end_after(bytes, key_bytes);
        if (end >= limit) break;
        const auto longer = try_zone(end, 1);
        if (!longer) {
            bad = end;
            break;
        }
        best = longer;
        good = end;
    }
    while (best && static_cast<double>(room_between(good, bad, key_bytes)) > page &&
           bad > good + 1) {
        const std::size_t middle = good + (bad - good) / 2;
        const auto longer = try_zone(middle, 1);
        if (longer) best = longer;
        (longer ? good : bad) = middle;
    }
    return best;
}

std::optional<Planner::Candidate> Planner::longer_folded(std::size_t limit,
                                                         std::size_t straight_end,
                                                         unsigned key_bytes) {
    if (next_ < fold_again_at_) return std::nullopt;
    key_bytes = std::min(key_bytes + 1, whole_key_bytes);  // A folded page spans up to 256 others.
    const std::size_t least =
        std::max(end_after(min_folded_pages * room * goal_.load * folded_load, key_bytes),
                 next_ + folding_gain * (straight_end - next_));
    limit = std::min(limit, end_after(goal_.max_pages * page_load(limit, 2, key_bytes), key_bytes));
    for (std::size_t end = limit; end >= least && end > next_ + 1;
         end = next_ + (end - next_) / 2) {
        // An odd number of sheets from a random start would cover the cells unevenly.
        for (unsigned sheets = 2; sheets <= goal_.max_sheets; sheets += 2) {
            if (auto folded = try_zone(end, sheets)) return folded;
        }
    }
    fold_again_at_ = end_after(min_folded_pages * room / 2, key_bytes);
    return std::nullopt;
}

std::optional<ZonePlan> Planner::take_table() {
    if (next_ < table_again_at_) return std::nullopt;
    const unsigned key_bytes = likely_key_bytes();
    // Zones of equal size, so that the last is no sliver.
    const double left = room_to(items_.size(), key_bytes);
    const double most =
        goal_.max_pages * page_load(end_after(goal_.max_pages * room, key_bytes), 1, key_bytes);
    if (most == 0) return std::nullopt;
    std::size_t limit =
        left <= most ? items_.size() : end_after(left / std::ceil(left / most), key_bytes);

    const auto needs_pages = [&](std::size_t end) {
        return end > next_ &&
               room_to(end, key_bytes_for(items_[end - 1].key - items_[next_].key)) > room;
    };
    for (; needs_pages(limit); limit = next_ + (limit - next_) / 2) {
        auto candidate = longest_straight(limit, key_bytes);
        if (auto folded = longer_folded(limit, candidate ? candidate->end : next_, key_bytes))
            candidate = folded;
        if (!candidate) break;
        limit = candidate->end;
        const Items items = items_.subspan(next_, limit - next_);
        if (auto layout = lay_out_zone(candidate->shape, items)) {
            next_ = limit;
            return ZonePlan{items, std::move(*layout)};
        }
    }
    if (dense_) table_again_at_ = next_ + min_dense_records / 4;
    return std::nullopt;
}

Items Planner::take_page() {
    // The most that fit: with each size of key, those that both have room and lie near enough.
    std::size_t full = next_ + 1;
    unsigned key_bytes = 1;
    for (unsigned bytes = 1; bytes <= whole_key_bytes; ++bytes) {
        const Width width = prefix_.empty() ? Width{} : Width::mixed;
        const auto with_room =
            items_.begin() +
            static_cast<std::ptrdiff_t>(
                end_after(static_cast<double>(page_room - overhead_for(width, bytes)), bytes));
        const auto is_near = [&](const Item& item) {
            return key_bytes_for(item.key - items_[next_].key) <= bytes;
        };
        const auto known = items_.begin() + static_cast<std::ptrdiff_t>(full);
        if (with_room <= known || !is_near(*known)) continue;
        full = static_cast<std::size_t>(std::partition_point(known, with_room, is_near) -
                                        items_.begin());
        key_bytes = bytes;
    }
    std::size_t end = full;
    if (!dense_ && full < items_.size()) {
        // Equal parts, at least two, so that each has room to grow.
        const double left = room_to(items_.size(), key_bytes);
        const double parts = std::max(2.0, std::ceil(left / (goal_.load * room)));
        end = std::min(full, end_after(left / parts + whole_key_bytes, key_bytes));
    }
    // Copies of a key stay together if that leaves no page nearly empty.
    for (const std::size_t choice : {key_boundary(end), key_boundary(full), full}) {
        end = choice;
        if (room_to(end, key_bytes) >= room / 4) break;
    }
    const std::size_t first = std::exchange(next_, end);
    return items_.subspan(first, end - first);
}

// Takes single pages until a table will do again.
void Planner::plan_more() {
    // Both sizes leave the zone room for its pages to split.
    const unsigned most_pages =
        std::min(goal_.max_pages, max_searched_pages * (dense_ ? 7 : 5) / 8);
    SinglePages run(most_pages);
    std::optional<ZonePlan> table;
    while (next_ < items_.size() && !run.is_full() && !(table = take_table())) {
        const Items page = take_page();
        if (!run.admits(page)) run.move_to(ready_);
        run.add(page);
    }
    run.move_to(ready_);
    if (table) ready_.push_back(std::move(*table));
}

ZonePlan Planner::next() {
    if (ready_.empty()) plan_more();
    ZonePlan plan = std::move(ready_.front());
    ready_.pop_front();
    return plan;
}

}  // namespace pleat::engine
