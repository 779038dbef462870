// The columns of a table, and the value of one cell. docs/rows.md has examples.
#pragma once

#include <chrono>
#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/number.hpp>
#include <pleat/text/key_format.hpp>

namespace pleat {

namespace limits {
inline constexpr std::size_t columns = 16'384;  ///< Of a typed table.
}

/// The numbers are fixed: C uses them too.
enum class ColumnType : std::uint8_t {
    u64 = 1,
    i64 = 2,
    f64 = 3,
    time = 4,  ///< An instant in the years 0 to 9999, to the nanosecond.
    bytes = 5,
    text = 6,
    decimal = 7,  ///< Exact, to 36 digits.
    boolean = 8,
    duration = 9,
    date = 10,
    f32 = 11,
};

/// "uint", "int", "float", "time", "bytes", "text", "decimal", "bool", "duration", "date" or
/// "float32".
PLEAT_API std::string_view to_string(ColumnType type) noexcept;
PLEAT_API std::optional<ColumnType> column_type_named(std::string_view name);

/// Where a column's type came from, which decides what happens to a value that it cannot hold.
enum class Typing : std::uint8_t {
    declared = 0,  ///< The value is refused.
    inferred = 1,  ///< Numbers become decimals and dates become times. Others are refused.
    unknown = 2,   ///< Every cell so far is missing. The first value gives the column its type.
};

/// What a column files its rows by. The numbers are fixed: C uses them too.
enum class ColumnRole : std::uint8_t { none, key, start, end, x, y, group };

/// "", "key", "start", "end", "x", "y" or "group".
PLEAT_API std::string_view to_string(ColumnRole role) noexcept;

struct ColumnInfo {
    std::string name;
    ColumnType type = ColumnType::text;
    /// Of a column of times: a place such as Europe/Berlin, "UTC", or an offset such as +02:00. A
    /// time that is written with no zone is read in this one. If it is empty, the times had no
    /// zone, and were taken as UTC.
    std::string zone{};
    Typing typing = Typing::declared;
    /// How the cells were spelled as text, such as their decimal mark. Its own zone is not kept.
    KeyFormat spelling{};
    /// The table fills this in.
    ColumnRole role = ColumnRole::none;

    friend bool operator==(const ColumnInfo&, const ColumnInfo&) = default;
};

/// The types that a cell can be read as.
template <class T>
concept CellType =
    std::same_as<T, double> || std::same_as<T, std::int64_t> || std::same_as<T, std::uint64_t> ||
    std::same_as<T, bool> || std::same_as<T, Time> || std::same_as<T, std::string_view> ||
    std::same_as<T, Decimal> || std::same_as<T, std::chrono::nanoseconds> ||
    std::same_as<T, std::chrono::sys_days>;

/// A value of any ColumnType, or a missing one. Text and bytes are views.
class PLEAT_API CellValue {
public:
    constexpr CellValue() noexcept = default;
    constexpr CellValue(std::nullopt_t) noexcept {}
    template <std::integral Whole>
        requires(sizeof(Whole) <= 8 && !std::same_as<Whole, char>)
    constexpr CellValue(Whole value) noexcept
        : CellValue(std::same_as<Whole, bool>     ? ColumnType::boolean
                    : std::signed_integral<Whole> ? ColumnType::i64
                                                  : ColumnType::u64,
                    Decimal{value}) {}
    constexpr CellValue(double value) noexcept
        : low_(std::bit_cast<std::uint64_t>(value)), type_(ColumnType::f64) {}
    constexpr CellValue(float value) noexcept : CellValue(double{value}) {
        type_ = ColumnType::f32;
    }
    constexpr CellValue(Decimal value) noexcept : CellValue(ColumnType::decimal, value) {}
    CellValue(const Number& value) {
        if (value.is_real()) *this = value.to_double();
        if (value.is_exact()) *this = value.to_decimal();
    }
    constexpr CellValue(Time time) noexcept
        : CellValue(ColumnType::time, Decimal{time.time_since_epoch().count()}) {}
    /// Days make a date, and any other unit a time. Throws invalid_argument if it is out of range.
    template <class Duration>
    CellValue(std::chrono::sys_time<Duration> time)
        : CellValue(
              of(std::same_as<Duration, std::chrono::days> ? ColumnType::date : ColumnType::time,
                 Number(time.time_since_epoch()).to_decimal())) {}
    CellValue(std::chrono::year_month_day day);
    template <class Rep, class Period>
    CellValue(std::chrono::duration<Rep, Period> duration)
        : CellValue(of(ColumnType::duration, Decimal{Number(duration).to_decimal().round()})) {}
    template <class Text>
        requires(std::convertible_to<const Text&, std::string_view> &&
                 !std::same_as<Text, std::nullptr_t>)
    CellValue(const Text& text) noexcept : CellValue(ColumnType::text, std::string_view(text)) {}
    template <class T>
    CellValue(const std::optional<T>& value) {
        if (value) *this = CellValue(*value);
    }

    static CellValue of_bytes(std::string_view bytes) noexcept {
        return {ColumnType::bytes, bytes};
    }
    /// From what exact() would give. Throws invalid_argument if `type` has no such value.
    static CellValue of(ColumnType type, Decimal value);

    constexpr bool is_missing() const noexcept { return type_ == ColumnType{}; }
    /// Not of a missing value.
    constexpr ColumnType type() const noexcept { return type_; }
    constexpr bool is_real() const noexcept {
        return type_ == ColumnType::f64 || type_ == ColumnType::f32;
    }
    constexpr bool is_text() const noexcept {
        return type_ == ColumnType::text || type_ == ColumnType::bytes;
    }

    /// Only if is_real().
    constexpr double real() const noexcept { return std::bit_cast<double>(low_); }
    /// Only if is_text().
    std::string_view text() const noexcept {
        return {std::bit_cast<const char*>(low_), static_cast<std::size_t>(high_)};
    }
    /// For all the other types. A time, a date or a duration is its count of nanoseconds.
    constexpr Decimal exact() const noexcept { return {Int128{high_} << 64 | low_, exponent_}; }
    /// As a join takes it. Throws invalid_argument for text.
    Number number() const;

    /// The same value as another type, if that type holds it exactly. A double stands for its
    /// shortest decimal. A missing value stays missing.
    std::optional<CellValue> cast(ColumnType type) const;
    /// Nothing if it is missing. Any number gives its nearest double. Every other conversion is
    /// exact, or throws invalid_argument.
    template <CellType T>
    std::optional<T> get() const;

    /// Values of different types are not equal. NaN equals itself.
    friend PLEAT_API bool operator==(const CellValue& a, const CellValue& b);

private:
    friend struct CellAccess;

    constexpr CellValue(ColumnType type, Decimal value) noexcept
        : low_(static_cast<std::uint64_t>(value.digits)),
          high_(static_cast<std::int64_t>(value.digits >> 64)),
          exponent_(value.exponent),
          type_(type) {}
    CellValue(ColumnType type, std::string_view text) noexcept
        : low_(std::bit_cast<std::uint64_t>(text.data())),
          high_(static_cast<std::int64_t>(text.size())),
          type_(type) {}

    std::uint64_t low_ = 0;
    std::int64_t high_ = 0;
    int exponent_ = 0;
    ColumnType type_{};
};

/// Appends text that reads back as the same value: 0.25, true, 2024-06-01, 2024-06-01T09:00:00Z or
/// 1.5s. Text is appended as it is, and a missing value appends nothing.
PLEAT_API void append_text(std::string& out, const CellValue& value);
/// Appends a number, true, false, null or a string. Infinities and NaN are strings.
PLEAT_API void append_json(std::string& out, const CellValue& value);
/// Appends the name of the group that this value stands for; see group_name() for several. Equal
/// values have one name, such as 7 and 7.0.
PLEAT_API void append_group_part(std::string& out, const CellValue& value);

}  // namespace pleat
