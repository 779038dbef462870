// A tolerance, made ready for working out many windows.
#pragma once

#include <cmath>

#include <pleat/key_codes.hpp>

namespace pleat::engine {

/// As Number::to_decimal(), except that a whole double keeps all its digits: its shortest decimal
/// can be hundreds away from a time in nanoseconds.
inline Decimal exact_value(const Number& number) {
    if (number.is_real()) {
        const double real = number.to_double();
        if (std::abs(real) < 0x1p65 && real == std::trunc(real)) return {static_cast<Int128>(real)};
    }
    return number.to_decimal();
}

inline Number magnitude(const Number& number) {
    return number.is_exact() ? Number(number.to_decimal().magnitude())
                             : Number(std::abs(number.to_double()));
}

template <class T>
struct Bounds {
    T low;
    T high;
};

class Reach {
public:
    Reach(const Tolerance& tolerance, Boundaries boundaries);

    /// Whether both ends of the window are sure to rise with x.
    bool slides() const noexcept { return before_.share <= 0.5 && after_.share <= 0.5; }
    bool is_unlimited() const noexcept { return before_.unlimited && after_.unlimited; }
    /// The ends of the window round x, to compare exact numbers with.
    Bounds<Decimal> exact(const Number& x) const { return exact_around(exact_value(x)); }
    /// The same, to compare doubles with.
    Bounds<double> real(const Number& x) const;
    /// The keys in the window round x.
    CodeRange keys(const KeyCodes& codes, const Number& x) const {
        const Bounds<Int128> ends = places(codes, x);
        return codes.range(ends.low, ends.high);
    }
    /// The places of that window's first and last key on the line of codes. They may lie beyond its
    /// ends, and if the window falls between two keys the first is the greater.
    Bounds<Int128> places(const KeyCodes& codes, const Number& x) const;

private:
    struct Side {
        explicit Side(const Tolerance::Side& side);
        Decimal from(Decimal x) const;
        double from(double x) const;

        Tolerance::Side given;
        Decimal fixed;  ///< The distance where the share adds nothing.
        bool unlimited;
        Int128 whole;  ///< `fixed`, rounded down.
        double absolute;
        double share;
        double floor;
    };

    Bounds<Decimal> exact_around(Decimal x) const;

    Side before_;
    Side after_;
    Boundaries boundaries_;
    bool relative_;
};

}  // namespace pleat::engine
