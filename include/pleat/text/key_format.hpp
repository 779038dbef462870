// How the keys of a column are spelled, and the survey that finds it out.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/keys.hpp>
#include <pleat/text/number.hpp>
#include <pleat/text/time.hpp>

namespace pleat {
inline namespace text {

/// Of epoch numbers. The value is the power of ten that turns one into nanoseconds.
enum class Unit { s = 9, ms = 6, us = 3, ns = 0 };
/// A spreadsheet keeps a time as a number of days, counted from one of two years.
enum class SerialDays { from_1900, from_1904 };
/// Which instant to take for a local time that a change of the clocks repeats or skips.
enum class ClockChange { earlier, later };

PLEAT_API std::string_view name_of(Unit unit);
PLEAT_API std::optional<Unit> unit_named(std::string_view name);
/// "excel" or "excel1904".
PLEAT_API std::string_view name_of(SerialDays days);
PLEAT_API std::optional<SerialDays> serial_days_named(std::string_view name);
PLEAT_API std::optional<KeyType> key_type_named(std::string_view name);

/// What is unset is not known, and a cell whose meaning depends on it is refused.
struct PLEAT_API KeyFormat {
    std::optional<KeyType> type{};
    std::optional<Unit> unit{};
    std::optional<DecimalMark> mark{};
    std::optional<DateOrder> order{};
    std::string time_format{};
    std::optional<SerialDays> serial_days{};
    /// Of times that name none. Null is UTC.
    std::shared_ptr<const TimeZone> zone{};
    std::optional<ClockChange> clock_change{};
    /// The text is several cells joined by spaces: never a number, but perhaps a time's fields.
    bool joined = false;
    /// Without a mark, 1.234 has a decimal point, unless the file gives reason to doubt that.
    bool doubts_point = false;
    /// Without an order, 24/01/15 ends with its year, unless the column gives reason to doubt that.
    bool doubts_year = false;

    /// A number, or a time in nanoseconds. Not for byte keys.
    std::optional<Decimal> read(std::string_view cell) const {
        if (type == KeyType::time) return read_instant(cell);
        return mark ? parse_number(cell, *mark) : read_number(cell);
    }
    /// Why read() refuses a cell, and the flag that would help, such as "is not a date".
    struct Refusal {
        std::string reason;
        std::string_view flag{};
        bool ambiguous = false;
    };
    Refusal explain(std::string_view cell) const;

    friend bool operator==(const KeyFormat&, const KeyFormat&) = default;

private:
    std::optional<Decimal> read_number(std::string_view cell) const;
    std::optional<Decimal> read_instant(std::string_view cell) const;
    std::optional<WrittenTime> read_written(std::string_view cell) const;
    std::optional<WrittenTime> read_usual(std::string_view text) const;
    Refusal explain_number(std::string_view cell) const;
    Refusal explain_date(std::string_view text) const;
};

/// Sees a column's cells, and then fills in what a KeyFormat leaves open.
class PLEAT_API KeySurvey {
public:
    explicit KeySurvey(KeyFormat given) : given_(std::move(given)) {}

    void add(std::string_view cell);
    /// Takes in the survey of another part of the same column.
    void merge(const KeySurvey& other);

    /// Whether any cell had a value.
    bool saw_keys() const { return numbers_ + times_ + texts_ > 0; }
    /// Whether a cell could be read in two ways, and none has yet shown which is right.
    bool is_undecided() const;
    /// The mark in cells such as 1.234, which both marks can explain, if no other cell tells.
    std::optional<DecimalMark> unexplained_mark() const;
    /// Whether those cells stand among short whole numbers and end in zeros, as in 100 and 1.500. A
    /// writer of decimals would have given 100.000, or else 1.5.
    bool looks_grouped() const { return short_whole_ && padded_; }
    /// Whether any of the first times named its zone. Nothing if there were no written times.
    std::optional<bool> names_zone() const { return names_zone_; }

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
        void merge(const Vote& other);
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
        void merge(const Shape& other);
        KeyType type() const;
    };
    /// The dates that could start or end with their year, and the days that each reading spans.
    struct ShortDates {
        struct Span {
            std::int64_t first = INT64_MAX;
            std::int64_t last = INT64_MIN;

            void merge(Span other);
            std::int64_t days() const { return last < first ? 0 : last - first; }
        };
        Span year_first;
        Span year_last;
        std::uint64_t either_way = 0;
        std::uint64_t year_last_only = 0;
        bool seldom_year_first = false;

        void add(std::string_view cell, Nanoseconds with_year_last);
        void merge(const ShortDates& other);
        bool may_start_with_year() const;
    };

    bool add_number(std::string_view cell);
    bool add_time(std::string_view cell);
    bool add_fields(std::string_view joined);
    void look_for_zone(std::string_view cell);
    bool infers_order() const { return !given_.order && given_.time_format.empty(); }
    const Shape& shape_of(const KeyFormat& format) const;

    KeyFormat given_;
    Vote marks_;   ///< Point, comma.
    Vote orders_;  ///< Day first, month first.
    bool unexplained_comma_ = false;
    bool padded_ = false;
    bool short_whole_ = false;
    std::array<Shape, 2> shapes_;
    ShortDates short_dates_;
    std::optional<bool> names_zone_;
    std::uint64_t numbers_ = 0;
    std::uint64_t times_ = 0;
    std::uint64_t texts_ = 0;
};

}  // namespace text
}  // namespace pleat
