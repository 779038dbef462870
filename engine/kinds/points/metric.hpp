// Distances from one centre, in the plane and on the sphere. A metric also says where a search has
// to look: these bounds may be a little too wide, but never too narrow.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include <pleat/points.hpp>

namespace pleat::engine {

inline constexpr double unbounded = std::numeric_limits<double>::infinity();
/// Bounds are widened by this factor, which is far more than their rounding can take away.
inline constexpr double rounding_margin = 1 + 0x1p-40;

/// Stored values of x, from low to high, both in. The nearest of them are those round `centre`.
struct Sweep {
    double centre;
    double low;
    double high;
};

class PlaneMetric {
public:
    explicit PlaneMetric(Point centre) noexcept : centre_(centre) {}

    Point centre() const noexcept { return centre_; }
    std::array<Sweep, 1> sweeps() const noexcept { return {{{centre_.x, -unbounded, unbounded}}}; }

    double distance(Point point) const noexcept {
        const double dx = point.x - centre_.x;
        const double dy = point.y - centre_.y;
        const double square = dx * dx + dy * dy;
        // std::hypot is slow, and needed only where the square overflows or loses digits.
        return square > least_exact_square && square < unbounded ? std::sqrt(square)
                                                                 : std::hypot(dx, dy);
    }
    /// Whether all the points of this y are equally far.
    static bool ignores_x_at(double /*y*/) noexcept { return false; }
    /// No point within `radius` differs from the centre by more than this in y.
    double reach(double radius) const noexcept { return radius * rounding_margin; }
    /// The same in x, for the points of a band that lies `gap` from the centre's y.
    double half_width(double reach, double gap, const Box& /*band*/) const noexcept {
        const double square = (reach - gap) * (reach + gap);
        return square > least_exact_square ? std::sqrt(square) : reach;
    }

private:
    static constexpr double least_exact_square = 0x1p-900;

    Point centre_;
};

class SphereMetric {
public:
    explicit SphereMetric(Point centre) noexcept
        : centre_(centre), cosine_(cosine_of_latitude(centre.y)) {}

    Point centre() const noexcept { return centre_; }
    /// Longitudes are stored as they were given, so the centre's meridian has up to three names.
    std::array<Sweep, 3> sweeps() const noexcept {
        const double west = centre_.x - 180;
        const double east = centre_.x + 180;
        return {{{centre_.x, west, east},
                 {centre_.x - 360, -unbounded, std::nextafter(west, -unbounded)},
                 {centre_.x + 360, std::nextafter(east, unbounded), unbounded}}};
    }

    double distance(Point point) const noexcept {
        const double north = std::abs(point.y - centre_.y);
        const double east = longitudes_apart(point.x, centre_.x);
        const double cosines = cosine_ * cosine_of_latitude(point.y);
        // Along a meridian or the equator no rounding is needed.
        if (east == 0 || cosines == 0) return north;
        if (point.y == 0 && centre_.y == 0) return east;
        const double here = haversine(north) + cosines * haversine(east);
        if (here <= 0.5) return arc_of_haversine(here);
        // The formula loses digits on the far side, so that is measured from the antipode.
        return 180 -
               arc_of_haversine(haversine(point.y + centre_.y) + cosines * haversine(180 - east));
    }
    bool ignores_x_at(double y) const noexcept { return is_pole(y) || is_pole(centre_.y); }
    double reach(double radius) const noexcept { return radius * rounding_margin + slack; }
    double half_width(double reach, double gap, const Box& band) const noexcept {
        if (reach >= 180) return unbounded;
        // A degree of longitude is shortest at the latitude in reach that is nearest to a pole.
        const double low = std::max(band.low.y, centre_.y - reach);
        const double high = std::min(band.high.y, centre_.y + reach);
        if (reach * radians < small_share * cosine_) {
            // Close by, simple bounds serve: cos falls by at most the angle, sin x ≤ x, and
            // asin x ≤ x / √(1 − x²), which is under x (1 + x²) here.
            const double square =
                (reach - gap) * (reach + gap) / (cosine_ * (cosine_ - reach * radians));
            return std::sqrt(square) * (1 + square * radians * radians / 4) + slack;
        }
        const double cosines =
            cosine_ * cosine_of_latitude(std::max(std::abs(low), std::abs(high)));
        const double spare =
            std::sin((reach - gap) * radians / 2) * std::sin((reach + gap) * radians / 2);
        // Near half a turn, the arcsine would magnify the rounding past the margin.
        constexpr double nearly_one = 0.999;
        if (!(spare < cosines * nearly_one)) return unbounded;
        return arc_of_haversine(spare / cosines) * rounding_margin + slack;
    }

    static bool is_pole(double latitude) noexcept { return std::abs(latitude) == 90; }
    /// Exactly 0 at a pole, and accurate near it.
    static double cosine_of_latitude(double degrees) noexcept {
        return std::sin((90 - std::abs(degrees)) * radians);
    }

private:
    static constexpr double radians = std::numbers::pi / 180;
    /// In degrees: more than the rounding of a longitude to which a turn was added.
    static constexpr double slack = 0x1p-40;
    /// While the reach is under this share of the way to the axis, the simple bounds are as tight.
    static constexpr double small_share = 1.0 / 16;

    static double haversine(double degrees) noexcept {
        const double sine = std::sin(degrees * radians / 2);
        return sine * sine;
    }
    static double arc_of_haversine(double value) noexcept {
        return 2 / radians * std::asin(std::sqrt(value));
    }
    /// From 0 to 180. A turn is taken off the larger first, which loses no digit.
    static double longitudes_apart(double a, double b) noexcept {
        const double high = std::max(a, b);
        const double low = std::min(a, b);
        return high - low <= 180 ? high - low : std::abs(high - 360 - low);
    }

    Point centre_;
    double cosine_;
};

/// Returns use(metric) for the surface's metric.
template <class Use>
auto with_metric(Surface surface, Point centre, Use use) {
    return surface == Surface::sphere ? use(SphereMetric(centre)) : use(PlaneMetric(centre));
}

}  // namespace pleat::engine
