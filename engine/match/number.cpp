// Arithmetic in 128 bits, which allocates nothing; <charconv> converts to and from doubles. The
// long functions are kept out of line, since the matcher's loops inline all that they call.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include <pleat/number.hpp>

namespace pleat {
namespace {

constexpr auto powers_of_ten = [] {
    std::array<Int128, 39> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = powers[i - 1] * 10;
    return powers;
}();

Int128 ten_to(int power) {
    return powers_of_ten[static_cast<std::size_t>(power)];
}

bool has_room(Decimal number, int more_digits) {
    return more_digits <= Decimal::max_digits + 1 &&
           number.magnitude().digits < ten_to(Decimal::max_digits + 1 - more_digits);
}

Decimal without_last_digits(Decimal number, int count) {
    const Int128 unit = ten_to(std::min(count, 38));
    Int128 kept = number.digits / unit;
    if (number.digits % unit != 0 && kept % 10 == 0) kept += number.digits < 0 ? -1 : 1;
    return {kept, number.exponent + count};
}

bool is_short(Int128 digits) {
    return digits == static_cast<std::int64_t>(digits);
}

/// `a` has the greater exponent.
[[gnu::noinline]] Decimal long_sum(Decimal a, Decimal b) {
    if (a.digits == 0) return b;
    if (b.digits == 0) return a;
    const int gap = a.exponent - b.exponent;
    int shift = std::min(gap, Decimal::max_digits);
    while (shift > 0 && !has_room(a, shift)) --shift;
    if (shift < gap) b = without_last_digits(b, gap - shift);
    const Decimal sum{a.digits * ten_to(shift) + b.digits, b.exponent};
    // Or else a long run of additions would overflow.
    return has_room(sum, 0) ? sum : without_last_digits(sum, 1);
}

/// Writes the digits, with their sign, and returns their end. There must be room for 40.
char* write_digits(char* text, Int128 digits) {
    if (!is_short(digits)) return fmt::format_to(text, "{}", digits);
    return std::to_chars(text, text + 40, static_cast<std::int64_t>(digits)).ptr;
}

}  // namespace

[[gnu::noinline]] Decimal Decimal::of(double value) {
    if (std::isnan(value)) detail::fail(ErrorCode::invalid_argument, "a number is missing or NaN");
    if (std::isinf(value)) return value < 0 ? -infinity() : infinity();
    std::array<char, 32> text{};
    const char* end =
        std::to_chars(text.begin(), text.end(), std::abs(value), std::chars_format::scientific).ptr;
    std::int64_t digits = 0;
    int count = 0;
    const char* at = text.data();
    for (; *at != 'e'; ++at) {
        if (*at == '.') continue;
        digits = digits * 10 + (*at - '0');
        ++count;
    }
    int power = 0;
    std::from_chars(at + (at[1] == '+' ? 2 : 1), end, power);
    return {value < 0 ? -digits : digits, power - (count - 1)};
}

[[gnu::noinline]] Int128 Decimal::scaled_floor() const {
    if (digits == 0) return 0;
    if (exponent > 0) {
        if (has_room(*this, exponent)) return digits * ten_to(exponent);
        return digits < 0 ? -ten_to(max_digits + 1) : ten_to(max_digits + 1);
    }
    const Int128 unit = ten_to(std::min(-exponent, 38));
    const Int128 quotient = digits / unit;
    return quotient * unit > digits ? quotient - 1 : quotient;
}

Int128 Decimal::round() const {
    return exponent >= 0 ? floor() : (*this + Decimal{5, -1}).floor();
}

[[gnu::noinline]] double Decimal::to_double() const {
    if (exponent == 0 && is_short(digits))
        return static_cast<double>(static_cast<std::int64_t>(digits));
    // Both operands are exact, so the one operation rounds rightly.
    if (magnitude().digits < Int128{1} << 53 && std::abs(exponent) <= 18) {
        const auto number = static_cast<double>(static_cast<std::int64_t>(digits));
        const auto unit =
            static_cast<double>(static_cast<std::int64_t>(ten_to(std::abs(exponent))));
        return exponent < 0 ? number / unit : number * unit;
    }
    std::array<char, 64> text{};
    char* end = write_digits(text.data(), digits);
    *end++ = 'e';
    end = std::to_chars(end, text.end(), exponent).ptr;
    double value = 0;
    if (std::from_chars(text.data(), end, value).ec == std::errc::result_out_of_range) {
        value = std::copysign(exponent > 0 ? HUGE_VAL : 0.0, digits < 0 ? -1.0 : 1.0);
    }
    return value;
}

Decimal operator+(Decimal a, Decimal b) {
    if (a.exponent < b.exponent) std::swap(a, b);
    const int gap = a.exponent - b.exponent;
    // Eighteen more digits fit beside those of any 64-bit number.
    if (gap <= 18 && is_short(a.digits) && is_short(b.digits)) [[likely]] {
        const auto unit = static_cast<std::int64_t>(ten_to(gap));
        return {Int128{static_cast<std::int64_t>(a.digits)} * unit + b.digits, b.exponent};
    }
    return long_sum(a, b);
}

[[gnu::noinline]] Decimal operator*(Decimal a, Decimal b) {
    for (;;) {
        Decimal product{0, a.exponent + b.exponent};
        if (!__builtin_mul_overflow(a.digits, b.digits, &product.digits) && has_room(product, 1)) {
            return product;
        }
        Decimal& longer = a.magnitude().digits > b.magnitude().digits ? a : b;
        longer = without_last_digits(longer, 1);
    }
}

void append_number(std::string& out, const Number& number) {
    // Beyond these, a number is written with an exponent rather than with zeros.
    constexpr int most_whole_digits = 24;
    constexpr int most_leading_zeros = 9;

    if (number.is_missing()) return;
    const Decimal value = number.to_decimal();
    if (value.digits < 0) out += '-';
    if (value.digits == 0 || value.is_infinite()) {
        out += value.digits == 0 ? "0" : "inf";
        return;
    }
    std::array<char, 40> text{};
    std::string_view digits(text.data(), write_digits(text.data(), value.magnitude().digits));
    const int whole = static_cast<int>(digits.size()) + value.exponent;
    digits = digits.substr(0, digits.find_last_not_of('0') + 1);
    const auto append_with_point = [&](std::size_t before) {
        out += digits.substr(0, before);
        if (before >= digits.size()) {
            out.append(before - digits.size(), '0');
        } else {
            out.append(1, '.').append(digits.substr(before));
        }
    };
    if (whole > most_whole_digits || whole < -most_leading_zeros) {
        append_with_point(1);
        fmt::format_to(std::back_inserter(out), "e{}", whole - 1);
    } else if (whole <= 0) {
        out.append("0.").append(static_cast<std::size_t>(-whole), '0').append(digits);
    } else {
        append_with_point(static_cast<std::size_t>(whole));
    }
}

}  // namespace pleat
