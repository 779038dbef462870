// The searches of a group of points, for any metric. PointTable and the matcher both use them.
#pragma once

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

/// Sets `found` to the points within `radius` of the metric's centre, nearest first.
template <class Metric>
void find_within(const BandList& bands, const Metric& metric, double radius,
                 std::vector<Neighbour>& found) {
    found.clear();
    const double y = metric.centre().y;
    const double reach = metric.reach(radius);
    const auto sweeps = metric.sweeps();
    for (const BandList::Part& band : bands.parts().subspan(bands.first_reaching(y - reach))) {
        if (band.bounds.low.y > y + reach) break;
        const double gap = gap_to(band.bounds, y);
        if (gap > reach) continue;
        const double width = metric.half_width(reach, gap, band.bounds);
        for (const Sweep& sweep : sweeps) {
            const Window window = window_in(band.bounds, std::max(sweep.centre - width, sweep.low),
                                            std::min(sweep.centre + width, sweep.high));
            scan_band(bands, band, window, y - reach, y + reach,
                      [&](Point point, std::string_view stored) {
                          const double distance = metric.distance(point);
                          if (distance <= radius)
                              found.push_back({point, bands.value_of(stored), distance});
                      });
        }
    }
    // Copies of a point share a band, so a stable sort leaves them in the order of their insertion.
    sort_nearest_first(found);
}

/// Calls visit(point, stored) for the points in a box. Copies of a point come oldest first.
/// Throws invalid_argument if an edge is NaN, or the box is upside down.
void scan_box(const BandList& bands, Box box,
              const std::function<void(Point, std::string_view stored)>& visit);

/// Sets `found` to the points in a box, nearest to the metric's centre first.
template <class Metric>
void find_in_box(const BandList& bands, const Metric& metric, Box box,
                 std::vector<Neighbour>& found) {
    found.clear();
    scan_box(bands, box, [&](Point point, std::string_view stored) {
        found.push_back({point, bands.value_of(stored), metric.distance(point)});
    });
    sort_nearest_first(found);
}

}  // namespace pleat::engine
