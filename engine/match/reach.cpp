// The ends of a window are worked out as numbers, and only then rounded to keys.
#include "engine/match/reach.hpp"

#include <algorithm>

namespace pleat::engine {

Reach::Side::Side(const Tolerance::Side& side)
    : given(side),
      fixed(std::max(side.absolute, side.floor)),
      unlimited(fixed.is_infinite()),
      whole(fixed.floor()),
      absolute(side.absolute.to_double()),
      share(side.share.to_double()),
      floor(side.floor.to_double()) {}

Decimal Reach::Side::from(Decimal x) const {
    if (x.is_infinite()) return {};
    if (given.share.digits == 0) return fixed;
    return std::max(given.absolute + x.magnitude() * given.share, given.floor);
}

double Reach::Side::from(double x) const {
    return std::isinf(x) ? 0 : std::max(absolute + std::abs(x) * share, floor);
}

Reach::Reach(const Tolerance& tolerance, Boundaries boundaries)
    : before_(tolerance.before()),
      after_(tolerance.after()),
      boundaries_(boundaries),
      relative_(tolerance.is_relative()) {}

Bounds<Decimal> Reach::exact_around(Decimal x) const {
    return {before_.unlimited ? -Decimal::infinity() : x - before_.from(x),
            after_.unlimited ? Decimal::infinity() : x + after_.from(x)};
}

Bounds<double> Reach::real(const Number& x) const {
    Bounds<double> ends{-HUGE_VAL, HUGE_VAL};
    if (boundaries_ == Boundaries::decimal) {
        if (before_.unlimited && after_.unlimited) return ends;
        const Bounds<Decimal> exactly = exact_around(x.to_decimal());
        if (!before_.unlimited) ends.low = exactly.low.to_double();
        if (!after_.unlimited) ends.high = exactly.high.to_double();
    } else {
        const double middle = x.to_double();
        if (!before_.unlimited) ends.low = middle - before_.from(middle);
        if (!after_.unlimited) ends.high = middle + after_.from(middle);
    }
    return ends;
}

Bounds<Int128> Reach::places(const KeyCodes& codes, const Number& x) const {
    if (before_.unlimited && after_.unlimited) return {0, UINT64_MAX};
    if (codes.type() == KeyType::f64) {
        const Bounds<double> ends = real(x);
        return {KeyCodec<double>::encode(ends.low), KeyCodec<double>::encode(ends.high)};
    }
    const Decimal middle = exact_value(x);
    if (middle.exponent == 0 && !relative_ && !before_.unlimited && !after_.unlimited) {
        const Int128 place = codes.at_most(middle);
        return {place - before_.whole, place + after_.whole};
    }
    const Bounds<Decimal> ends = exact_around(middle);
    return {codes.at_least(ends.low), codes.at_most(ends.high)};
}

}  // namespace pleat::engine
