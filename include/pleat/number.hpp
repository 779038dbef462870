// Numbers for matching: exact decimals, so that 0.7 + 0.1 is 0.8, and numbers of any kind.
#pragma once

#include <bit>
#include <chrono>
#include <compare>
#include <concepts>
#include <cstdint>
#include <string>

#include <pleat/keys.hpp>

namespace pleat {

using Int128 = __int128_t;

/// digits × 10^exponent. Exact to 36 significant digits; beyond them the last digit is kept from
/// being zero, so that an inexact result still falls on the right side of any shorter number.
struct PLEAT_API Decimal {
    static constexpr int max_digits = 36;
    /// Beyond any exponent that is read from text.
    static constexpr int infinite_exponent = 1'000'000;

    Int128 digits = 0;
    int exponent = 0;

    static constexpr Decimal infinity() { return {1, infinite_exponent}; }
    /// The shortest decimal that reads back as `value`. NaN throws invalid_argument.
    static Decimal of(double value);

    bool is_infinite() const { return digits != 0 && exponent > infinite_exponent / 2; }
    bool is_whole() const { return exponent >= 0 || floor() == ceil(); }
    Decimal operator-() const { return {-digits, exponent}; }
    Decimal magnitude() const { return digits < 0 ? -*this : *this; }
    Decimal times_ten_to(int power) const { return {digits, exponent + power}; }

    /// These three saturate at about ±10^37.
    Int128 floor() const { return exponent == 0 ? digits : scaled_floor(); }
    Int128 ceil() const { return -(-*this).floor(); }
    Int128 round() const;
    /// The nearest double.
    double to_double() const;

private:
    Int128 scaled_floor() const;
};

PLEAT_API Decimal operator+(Decimal a, Decimal b);
PLEAT_API Decimal operator*(Decimal a, Decimal b);
inline Decimal operator-(Decimal a, Decimal b) {
    return a + -b;
}
inline bool operator<(Decimal a, Decimal b) {
    return a.exponent == b.exponent ? a.digits < b.digits : (a - b).digits < 0;
}

/// An exact number, a double, or nothing. A time or a duration is its count of nanoseconds, and
/// NaN is nothing.
class PLEAT_API Number {
public:
    constexpr Number() noexcept = default;
    constexpr Number(Decimal value) noexcept
        : low_(static_cast<std::uint64_t>(value.digits)),
          high_(static_cast<std::int64_t>(value.digits >> 64)),
          exponent_(value.exponent),
          kind_(Kind::exact) {}
    template <std::integral Whole>
        requires(sizeof(Whole) <= 8)
    constexpr Number(Whole value) noexcept
        : low_(static_cast<std::uint64_t>(value)),
          high_(Int128{value} < 0 ? -1 : 0),
          kind_(Kind::exact) {}
    constexpr Number(double value) noexcept
        : low_(std::bit_cast<std::uint64_t>(value)),
          kind_((low_ & ~detail::sign_bit) > infinity_bits ? Kind::missing : Kind::real) {}
    constexpr Number(Time time) noexcept : Number(time.time_since_epoch().count()) {}
    template <class Rep, class Period>
    Number(std::chrono::duration<Rep, Period> duration) {
        using Scale = std::ratio_divide<Period, std::nano>;
        const Number count(duration.count());
        if (count.is_missing()) return;
        const Decimal scaled = count.to_decimal() * Decimal{Scale::num};
        *this = Scale::den == 1 ? scaled : Decimal{scaled.round() / Scale::den};
    }

    constexpr bool is_missing() const noexcept { return kind_ == Kind::missing; }
    constexpr bool is_exact() const noexcept { return kind_ == Kind::exact; }
    constexpr bool is_real() const noexcept { return kind_ == Kind::real; }

    /// The nearest double; NaN if the number is missing.
    double to_double() const {
        if (is_missing()) return std::numeric_limits<double>::quiet_NaN();
        return is_real() ? std::bit_cast<double>(low_) : to_decimal().to_double();
    }
    /// A double gives its shortest decimal. Throws invalid_argument if the number is missing.
    Decimal to_decimal() const {
        if (!is_exact()) return Decimal::of(is_real() ? std::bit_cast<double>(low_) : missing());
        return {Int128{high_} << 64 | low_, exponent_};
    }

    /// By value: exact between exact numbers, and else as doubles. A missing number is unordered.
    friend std::partial_ordering operator<=>(const Number& a, const Number& b) {
        if (!a.is_exact() || !b.is_exact()) return a.to_double() <=> b.to_double();
        if (a.exponent_ == b.exponent_) return a.to_decimal().digits <=> b.to_decimal().digits;
        return (a.to_decimal() - b.to_decimal()).digits <=> 0;
    }
    friend bool operator==(const Number& a, const Number& b) { return std::is_eq(a <=> b); }

private:
    enum class Kind : std::uint8_t { missing, exact, real };
    static constexpr std::uint64_t infinity_bits = 0x7FF0000000000000;
    static constexpr double missing() { return std::numeric_limits<double>::quiet_NaN(); }

    std::uint64_t low_ = 0;
    std::int64_t high_ = 0;
    int exponent_ = 0;
    Kind kind_ = Kind::missing;
};

/// Appends text that reads back as the same number, such as 0.25, -3 or 1e-30, with no zeros at
/// the end of a fraction. A missing number appends nothing.
PLEAT_API void append_number(std::string& out, const Number& number);

}  // namespace pleat
