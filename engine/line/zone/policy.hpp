// When a zone is resized, rehashed or cut: pure functions of its counts. docs/design.md shows why
// they keep the records moved per update constant.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/line/thresholds.hpp"
#include "engine/line/zone/zone.hpp"

namespace pleat::engine::policy {

inline constexpr Thresholds loads{
    .shrink_below = 0.40, .after_shrink = 0.70, .after_grow = 0.70, .grow_at = 0.95};
/// For bulk loads and sealed zones, which expect few more records.
inline constexpr double dense_load = 0.90;
/// An update pays for moving this many records.
inline constexpr std::uint32_t moves_per_update = 32;
inline constexpr unsigned max_rehashes = 8;
/// A page that spills keeps no more than this, or every later insert would spill again.
inline constexpr std::size_t room_after_spill = page_room * 15 / 16;

/// The fewer records a page holds, the more their number varies from page to page, and the emptier
/// a table must be. All loads above are scaled by this.
inline double headroom(double records_per_page) noexcept {
    return std::clamp((1 - 0.9 / std::sqrt(records_per_page)) / dense_load, 0.1, 1.0);
}

inline double room_taken(const Zone& zone) noexcept {
    return static_cast<double>(room_for(zone.records, zone.weight, zone.width, zone.key_bytes()));
}

inline double load_of(const Zone& zone) noexcept {
    const double bytes = room_taken(zone);
    const double load = bytes / (zone.shape.pages[0] * double{page_room});
    if (zone.shape.is_searched()) return load;  // Its pages are cut to fit, and need no headroom.
    return load / headroom(zone.records * double{page_room} / bytes);
}

/// Whether the updates since the zone was built pay for building it again.
inline bool is_paid_for(const Zone& zone) noexcept {
    return zone.is_one_page() || zone.shape.updates >= zone.records / moves_per_update;
}

enum class Action {
    none,
    start_zone,  ///< Put the record in a new zone beside this one.
    spill,       ///< Give up the page's highest cells to the cascade.
    split,       ///< Split the page of a searched zone in two.
    rehash,      ///< Lay the cascade out again, larger and with new folds.
    grow,
    cut,  ///< Rebuild as zones of at most half the size.
    shrink,
    merge,
};

inline Action rebuild_action(const Zone& zone) noexcept {
    return is_paid_for(zone) ? Action::grow : Action::cut;
}

/// A record's page is full. `at_end` says that its key is beyond the zone's keys.
inline Action on_full_page(const Zone& zone, bool at_end) noexcept {
    if (at_end) return Action::start_zone;
    if (zone.shape.is_searched()) return Action::split;
    const bool cascade_is_long = zone.shape.cascade_records > zone.records / 16;
    if (zone.is_one_page() || cascade_is_long ||
        loads.after_insert(load_of(zone)) == Resize::grow) {
        return rebuild_action(zone);
    }
    return Action::spill;
}

/// No level has room.
inline Action on_full_cascade(const Zone& zone) noexcept {
    return zone.shape.rehashes < max_rehashes ? Action::rehash : rebuild_action(zone);
}

/// Whether erasing this many neighbouring records leaves a gap that queries would have to read
/// their way across: on one sheet with no cascade, an empty page is skipped unread.
inline bool is_a_hole(const Zone& zone, std::uint32_t erased) noexcept {
    return (zone.shape.sheets > 1 || zone.shape.pages[1] > 0) &&
           erased >= 4 * zone.records / zone.shape.pages[0];
}

inline Action after_erase(const Zone& zone, bool left_a_hole = false) noexcept {
    if (zone.is_one_page())
        return room_taken(zone) < page_room / 4.0 ? Action::merge : Action::none;
    if (left_a_hole && is_paid_for(zone)) return Action::shrink;
    const bool sparse = loads.after_erase(load_of(zone)) == Resize::shrink;
    return sparse && zone.shape.updates >= zone.records / 4 ? Action::shrink : Action::none;
}

/// Whether a zone that is being rebuilt takes its neighbour in. The neighbour's records add at
/// most a constant factor, or one page, to the work.
inline bool takes_in(const Zone& zone, const Zone& neighbour, Action action) noexcept {
    const double own = room_taken(zone);
    const double other = room_taken(neighbour);
    if (action == Action::merge) return own + other <= loads.after_shrink * page_room;
    if (own + other > loads.after_grow * page_room * max_level_pages[0]) return false;
    if (action == Action::shrink) return other <= own;
    return action == Action::grow && other <= own / 8 && neighbour.open_run == 0;
}

/// How many appended pages are packed together: a share of the line, so that the end zones grow
/// geometrically until they reach the cap on a zone's size.
inline std::uint32_t seal_after(std::uint64_t line_records,
                                std::uint32_t records_per_page) noexcept {
    constexpr auto most = static_cast<std::uint64_t>(max_level_pages[0] * dense_load) - 2;
    return static_cast<std::uint32_t>(
        std::clamp<std::uint64_t>(line_records / 4 / std::max(records_per_page, 1U), 8, most));
}

}  // namespace pleat::engine::policy
