// How far from a probe a key may lie.
#pragma once

#include <optional>
#include <string_view>
#include <type_traits>

#include <pleat/number.hpp>

namespace pleat {

/// Whose names for the options an error or a warning uses.
enum class Wording { cpp, c, python, command };

/// What the numbers that a tolerance applies to stand for, which decides what its text may say.
struct Units {
    bool times = false;  ///< Nanoseconds since 1970.
    /// The power of ten that turns a bare number into nanoseconds: 9 for seconds. With it, times
    /// take a bare number and plain numbers take a duration.
    std::optional<int> epoch_power{};
};

/// On each side of a probe x, the distance max(floor, absolute + share × |x|), ends included.
///
///     Tolerance::ppm(5) + 0.001
///     Tolerance::ppm(5).at_least(0.002)
///     Tolerance::sides(5min, 0s)
///
/// Making one that is negative or NaN throws invalid_argument.
class PLEAT_API Tolerance {
public:
    struct Side {
        Decimal absolute{};
        Decimal share{};
        Decimal floor{};
    };

    /// Zero: only equal keys match.
    Tolerance() = default;
    /// An absolute distance: any number or duration.
    template <class Amount>
        requires std::is_convertible_v<Amount, Number>
    Tolerance(Amount distance) : Tolerance(absolute(distance)) {}

    static Tolerance absolute(Number distance);
    /// A part of the probe's magnitude; 0.01 is one percent.
    static Tolerance share(Number fraction);
    static Tolerance ppm(Number parts);
    static Tolerance unlimited();
    /// Reaches down as `before` does, and up as `after` does.
    static Tolerance sides(const Tolerance& before, const Tolerance& after);
    /// Reads a number, a duration (1h30m), a share (5ppm, 2ppb, 0.1%), or a sum of them
    /// (5ppm+0.001). Throws invalid_argument with a message that starts with the text in quotes.
    static Tolerance parse(std::string_view text, Units units = {}, Wording wording = Wording::cpp);

    /// The same, but never less than `floor`, which must have no share.
    Tolerance at_least(const Tolerance& floor) const;
    /// The distances add up, and the larger floor holds for the sum.
    Tolerance operator+(const Tolerance& other) const;

    const Side& before() const noexcept { return before_; }
    const Side& after() const noexcept { return after_; }
    bool is_zero() const noexcept;
    /// Whether it has a share.
    bool is_relative() const noexcept;

private:
    Side before_;
    Side after_;
};

/// Nanoseconds, from such as "500ms", "-1.5h" or "1h30m".
PLEAT_API std::optional<Decimal> parse_duration(std::string_view text);
/// A number or a duration of either sign, in the keys' own unit. Throws as Tolerance::parse().
PLEAT_API Decimal parse_offset(std::string_view text, Units units = {},
                               Wording wording = Wording::cpp);

}  // namespace pleat
