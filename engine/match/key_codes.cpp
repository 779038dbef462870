// Whole keys and times are their value plus an offset; doubles go through KeyCodec.
#include <algorithm>

#include <pleat/key_codes.hpp>

#include "engine/match/reach.hpp"

namespace pleat {

using engine::exact_value;
using RealCodec = KeyCodec<double>;

KeyCodes::KeyCodes(KeyType type, Boundaries boundaries)
    : type_(type),
      boundaries_(boundaries),
      zero_(type == KeyType::u64 ? 0 : KeyCodec<std::int64_t>::encode(0)) {}

Int128 KeyCodes::place_of(const Number& value) const {
    constexpr Int128 nowhere = -1;
    if (type_ == KeyType::f64) {
        const double real = value.to_double();
        if (std::isinf(real) && !value.to_decimal().is_infinite()) return nowhere;
        return RealCodec::encode(real);
    }
    const Decimal exact = exact_value(value);
    return exact.is_whole() ? exact.floor() + zero_ : nowhere;
}

Int128 KeyCodes::at_most(const Number& value) const {
    if (type_ == KeyType::f64) return RealCodec::encode(value.to_double());
    return exact_value(value).floor() + zero_;
}

Int128 KeyCodes::at_least(const Number& value) const {
    if (type_ == KeyType::f64) return RealCodec::encode(value.to_double());
    return exact_value(value).ceil() + zero_;
}

CodeRange KeyCodes::range(Int128 low, Int128 high) const {
    if (type_ == KeyType::f64) {  // The codes of NaN and of −0.0 are no keys.
        low = std::max<Int128>(low == zero_ - 1 ? zero_ : low, RealCodec::encode(-HUGE_VAL));
        high = std::min<Int128>(high == zero_ - 1 ? high - 1 : high, RealCodec::encode(HUGE_VAL));
    }
    low = std::max<Int128>(low, 0);
    high = std::min<Int128>(high, UINT64_MAX);
    if (low > high) return CodeRange::none();
    return {static_cast<std::uint64_t>(low), static_cast<std::uint64_t>(high)};
}

CodeRange KeyCodes::around(const Number& x, const Tolerance& tolerance) const {
    return engine::Reach(tolerance, boundaries_).keys(*this, x);
}

Number KeyCodes::distance(const Number& x, std::uint64_t code) const {
    if (type_ != KeyType::f64) return value_of(code).to_decimal() - exact_value(x);
    const double key = RealCodec::decode(code);
    const double from = x.to_double();
    // Also where x has more digits than the key that stands for it, or both are infinite.
    const bool equal = key == from;
    if (boundaries_ == Boundaries::binary) return equal ? 0.0 : key - from;
    return equal ? Decimal{} : Decimal::of(key) - x.to_decimal();
}

bool KeyCodes::is_closer(std::uint64_t below, const Number& x, std::uint64_t above) const {
    if (type_ != KeyType::f64) {
        const Decimal middle = exact_value(x);
        const Int128 ends = Int128{below} + above - 2 * Int128{zero_};
        return Decimal{ends} < Decimal{2 * middle.digits, middle.exponent};
    }
    const double middle = x.to_double();
    if (boundaries_ == Boundaries::binary)
        return detail::is_closer<double>(below, RealCodec::encode(middle), above);

    // Doubles settle all but the near ties.
    constexpr double rounding_share = 1e-14;
    constexpr double near_underflow = 1e-300;
    const double low = RealCodec::decode(below);
    const double high = RealCodec::decode(above);
    if (std::isinf(high) || low == middle) return false;
    const double lead = (middle - low) - (high - middle);
    if (std::abs(lead) > rounding_share * (std::abs(low) + std::abs(high)) + near_underflow)
        return lead > 0;
    return Decimal::of(high) - x.to_decimal() < x.to_decimal() - Decimal::of(low);
}

}  // namespace pleat
