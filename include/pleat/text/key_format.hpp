// How the keys of a column are spelled, and the survey that finds it out.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/keys.hpp>

#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

namespace pleat::inline text {

/// Of epoch numbers. The value is the power of ten that turns one into nanoseconds.
enum class Unit { s = 9, ms = 6, us = 3, ns = 0 };

PLEAT_API std::string_view name_of(Unit unit);
PLEAT_API std::optional<Unit> unit_named(std::string_view name);
PLEAT_API std::optional<KeyType> key_type_named(std::string_view name);

/// What is unset is not known, and a cell whose meaning depends on it is refused.
struct PLEAT_API KeyFormat {
    std::optional<KeyType> type{};
    std::optional<Unit> unit{};
    std::optional<DecimalMark> mark{};
    std::optional<DateOrder> order{};
    std::string time_format{};

    /// A number, or a time in nanoseconds. Not for byte keys.
    std::optional<Decimal> read(std::string_view cell) const {
        return type == KeyType::time ? read_time(cell) : read_number(cell);
    }
    /// Why read() refuses a cell, and the flag that would help, such as "is not a date".
    struct Refusal {
        std::string reason;
        std::string_view flag{};
        bool ambiguous = false;
    };
    Refusal explain(std::string_view cell) const;

private:
    std::optional<Decimal> read_number(std::string_view cell) const;
    std::optional<Decimal> read_time(std::string_view cell) const;
};

/// Sees a column's cells, and then fills in what a KeyFormat leaves open.
class PLEAT_API KeySurvey {
public:
    explicit KeySurvey(KeyFormat given) : given_(std::move(given)) {}

    void add(std::string_view cell);
    /// Whether a cell could be read in two ways, and none has yet shown which is right.
    bool is_undecided() const;
    /// `usual` is the mark that the rest of the file suggests, for when the keys do not tell.
    KeyFormat conclude(std::optional<DecimalMark> usual) const;
    /// Whether the format has to round keys that were whole numbers or had many digits.
    bool loses_digits(const KeyFormat& format) const;

private:
    /// Counts the cells that only one of two readings accepts.
    struct Vote {
        std::array<std::uint64_t, 2> only{};
        bool differs = false;  ///< Both accepted some cell, as different keys.

        void add(bool first, bool second, bool same);
        std::optional<std::size_t> winner() const;
        bool is_closed() const { return only[0] + only[1] >= 1000; }
    };
    struct Shape {
        bool written_as_real = false;
        bool fraction = false;
        bool negative = false;
        bool past_i64 = false;
        bool past_64_bits = false;
        bool past_double = false;

        void add(Decimal number);
        KeyType type() const;
    };

    bool add_number(std::string_view cell);
    bool add_time(std::string_view cell);
    const Shape& shape_of(const KeyFormat& format) const;

    KeyFormat given_;
    Vote marks_;   ///< Point, comma.
    Vote orders_;  ///< Day first, month first.
    std::array<Shape, 2> shapes_;
    std::uint64_t numbers_ = 0;
    std::uint64_t times_ = 0;
    std::uint64_t texts_ = 0;
};

}  // namespace pleat::inline text
