// The searches of a group of points, for any metric. PointTable and the matcher both use them.
#pragma once

#include "engine/kinds/geometry/pile.hpp"
#include "engine/kinds/geometry/ranking.hpp"
#include "engine/kinds/points/band_list.hpp"
#include "engine/kinds/points/metric.hpp"

namespace pleat::engine {

/// The table's order, but for insertion.
inline constexpr auto by_y_then_x = [](const auto& a, const auto& b) {
    return a.point.y != b.point.y ? a.point.y < b.point.y : a.point.x < b.point.x;
};
inline constexpr auto nearest_first = [](const Neighbour& a, const Neighbour& b) {
    return a.distance != b.distance ? a.distance < b.distance : by_y_then_x(a, b);
};

/// A stable sort by nearest_first, in linear time where the points are spread evenly.
void sort_nearest_first(std::vector<Neighbour>& found);

/// How far y lies outside a band.
inline double gap_to(const Box& band, double y) noexcept {
    return std::max({band.low.y - y, y - band.high.y, 0.0});
}

/// The codes of the x from low to high that a band may hold.
inline Window window_in(const Box& band, double low, double high) {
    low = std::max(low, band.low.x);
    high = std::min(high, band.high.x);
    if (!(low <= high)) return detail::nothing;
    return {KeyCodec<double>::encode(low), KeyCodec<double>::encode(high)};
}

/// Calls visit(point, stored) for a band's records in a window of x that have low_y ≤ y ≤ high_y.
template <class Visit>
void scan_band(const BandList& bands, const BandList::Part& band, Window window, double low_y,
               double high_y, Visit visit) {
    if (window.low > window.high) return;
    detail::Cursor cursor;
    for (bands.line(band).seek(window, false, cursor); !cursor.done(); cursor.next()) {
        cursor.check();
        const std::string_view stored = cursor.value();
        const double y = bands.y_of(stored);
        // One branch, which is seldom taken, is predicted better than two.
        if (std::min(y - low_y, high_y - y) >= 0)
            visit(Point{KeyCodec<double>::decode(cursor.key()), y}, stored);
    }
}

/// Whether all the points in a box are equally far from the metric's centre.
template <class Metric>
bool is_one_place(const Metric& metric, const Box& box) noexcept {
    return box.low.y == box.high.y && (box.low.x == box.high.x || metric.ignores_x_at(box.low.y));
}

/// Calls visit(window) for the codes of x at which a box may hold points that are within `reach`.
template <class Metric, class Visit>
void for_each_chord(const Metric& metric, double reach, const Box& box, Visit visit) {
    const double gap = gap_to(box, metric.centre().y);
    if (gap > reach) return;
    const double width = metric.half_width(reach, gap, box);
    for (const Sweep& sweep : metric.sweeps()) {
        const Window window = window_in(box, std::max(sweep.centre - width, sweep.low),
                                        std::min(sweep.centre + width, sweep.high));
        if (window.low <= window.high) visit(window);
    }
}

/// False only if the box holds no point within `radius`.
template <class Metric>
bool may_reach(const Metric& metric, double radius, const Box& box) {
    if (is_one_place(metric, box)) return metric.distance(box.low) <= radius;
    bool meets = false;
    for_each_chord(metric, metric.reach(radius), box, [&](Window) { meets = true; });
    return meets;
}

/// The part of visit_within() for a window of an isolated band. There, the records of one x are
/// copies, so if the first is too far, the others are skipped unread.
template <class Metric, class Visit>
void visit_isolated(const BandList& bands, const BandList::Part& band, Window window,
                    const Metric& metric, double radius, Visit& visit) {
    detail::Cursor cursor;
    std::optional<std::uint64_t> missed;
    for (bands.line(band).seek(window, false, cursor); !cursor.done();) {
        cursor.check();
        const std::uint64_t code = cursor.key();
        const Point point{KeyCodec<double>::decode(code), band.bounds.low.y};
        const double distance = metric.distance(point);
        if (distance <= radius) {
            visit(Neighbour{point, bands.value_of(cursor.value()), distance});
        } else if (std::exchange(missed, code) == code) {
            if (code == window.high) return;
            bands.line(band).seek({code + 1, window.high}, false, cursor);
            continue;
        }
        cursor.next();
    }
}

/// Calls visit(neighbour) for the points within `radius` of the metric's centre. They come in no
/// order, but copies of a point oldest first.
template <class Metric, class Visit>
void visit_within(const BandList& bands, const Metric& metric, double radius, Visit visit) {
    if (bands.has_pile()) [[unlikely]] {
        const Pile pile(bands);
        const auto take = [&](const PiledRecord& record) {
            const Point point = point_at(record.rank);
            const double distance = metric.distance(point);
            if (distance <= radius) visit(Neighbour{point, pile.value_of(record), distance});
        };
        pile.guide().walk(
            [&](const Block& block) { return may_reach(metric, radius, box_of(block)); },
            [&](const Block& block) { pile.read(block, take); });
    }
    const double y = metric.centre().y;
    const double reach = metric.reach(radius);
    for (const BandList::Part& band : bands.parts().subspan(bands.first_reaching(y - reach))) {
        if (band.bounds.low.y > y + reach) break;
        if (band.isolated != 0 && !may_reach(metric, radius, band.bounds)) continue;
        for_each_chord(metric, reach, band.bounds, [&](Window window) {
            if (band.isolated != 0)
                return visit_isolated(bands, band, window, metric, radius, visit);
            scan_band(bands, band, window, y - reach, y + reach,
                      [&](Point point, std::string_view stored) {
                          const double distance = metric.distance(point);
                          if (distance <= radius)
                              visit(Neighbour{point, bands.value_of(stored), distance});
                      });
        });
    }
}

/// Sets `found` to the points within `radius` of the metric's centre, nearest first.
template <class Metric>
void find_within(const BandList& bands, const Metric& metric, double radius,
                 std::vector<Neighbour>& found) {
    found.clear();
    visit_within(bands, metric, radius,
                 [&](const Neighbour& neighbour) { found.push_back(neighbour); });
    sort_nearest_first(found);
}

/// Calls visit(point, value) for the points in a box. Copies of a point come oldest first.
/// Throws invalid_argument if an edge is NaN, or the box is upside down.
void scan_box(const BandList& bands, Box box,
              const std::function<void(Point, std::string_view value)>& visit);

/// Sets `found` to the points in a box, nearest to the metric's centre first.
template <class Metric>
void find_in_box(const BandList& bands, const Metric& metric, Box box,
                 std::vector<Neighbour>& found) {
    found.clear();
    scan_box(bands, box, [&](Point point, std::string_view value) {
        found.push_back({point, value, metric.distance(point)});
    });
    sort_nearest_first(found);
}

}  // namespace pleat::engine
