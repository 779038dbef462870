// The plane for Boundaries::decimal, where each coordinate stands for its shortest decimal. So
// (0.8, 0) is within 0.1 of (0.7, 0), and just as far from it as (0.6, 0) is.
#pragma once

#include <pleat/number.hpp>

#include "engine/kinds/points/metric.hpp"

namespace pleat::engine {

/// The square root as a double. It is worked out in long doubles, so that the root of 0.49 is 0.7.
inline double decimal_root(Decimal square) {
    if (square.is_infinite()) return unbounded;
    long double scale = 1;
    long double power = 10;
    for (int rest = std::abs(square.exponent); rest > 0; rest /= 2, power *= power) {
        if (rest % 2 != 0) scale *= power;
    }
    const auto digits = static_cast<long double>(square.digits);
    return static_cast<double>(std::sqrt(square.exponent < 0 ? digits / scale : digits * scale));
}

class DecimalPlaneMetric : public PlaneMetric {
public:
    using PlaneMetric::PlaneMetric;

    double distance(Point point) const {
        if (!exact_centre_) exact_centre_ = {Decimal::of(centre().x), Decimal::of(centre().y)};
        const Decimal dx = Decimal::of(point.x) - exact_centre_->first;
        const Decimal dy = Decimal::of(point.y) - exact_centre_->second;
        return decimal_root(dx * dx + dy * dy);
    }
    double reach(double radius) const noexcept {
        // A double lies within this share of the decimal that it stands for, with room to spare.
        constexpr double rounding_share = 0x1p-50;
        return PlaneMetric::reach(radius) + rounding_share * std::abs(centre().x) +
               rounding_share * std::abs(centre().y);
    }

private:
    /// Made on first use, since many probes have no point near them.
    mutable std::optional<std::pair<Decimal, Decimal>> exact_centre_;
};

}  // namespace pleat::engine
