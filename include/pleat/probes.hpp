// What a join reads: the columns of its probes, their groups, and numbers in stored values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/number.hpp>

namespace pleat {

/// How a number lies in memory, in the machine's byte order. The numbers are those of pleat.h.
enum class NumberType : std::uint8_t {
    u64 = 1,
    i64 = 2,
    f64 = 3,
    time = 4,  ///< Nanoseconds in an i64. The lowest is missing, as NumPy's NaT is.
    u8 = 6,
    i8 = 7,
    u16 = 8,
    i16 = 9,
    u32 = 10,
    i32 = 11,
    f32 = 12,
};

/// Throws invalid_argument if `type` is none of the above.
PLEAT_API std::size_t size_of(NumberType type);

/// A view of one element for each probe. The elements need not be of the table's key type: 2.5 lies
/// between two integer keys, and 1e30 beyond them all.
class PLEAT_API Column {
public:
    Column() = default;
    /// Of a vector, array or span of integers, float, double, Time, Decimal or Number; or of
    /// string_view, for byte keys.
    template <std::ranges::contiguous_range Elements>
    Column(const Elements& elements)
        : data_(reinterpret_cast<const char*>(std::ranges::data(elements))),
          size_(std::ranges::size(elements)),
          stride_(sizeof(std::ranges::range_value_t<Elements>)) {
        describe<std::ranges::range_value_t<Elements>>();
    }
    /// Of numbers that lie `stride_bytes` apart, aligned or not.
    Column(NumberType type, const void* first, std::size_t size, std::ptrdiff_t stride_bytes);

    std::size_t size() const noexcept { return size_; }
    bool holds_bytes() const noexcept { return form_ == Form::bytes; }
    Number operator[](std::size_t i) const;
    /// Only if holds_bytes().
    std::string_view bytes(std::size_t i) const noexcept {
        return *reinterpret_cast<const std::string_view*>(address(i));
    }

private:
    friend struct ColumnAccess;
    enum class Form : std::uint8_t { binary, decimal, number, bytes };

    const char* address(std::size_t i) const noexcept {
        return data_ + static_cast<std::ptrdiff_t>(i) * stride_;
    }
    template <class T>
    void describe() {
        using enum NumberType;
        if constexpr (std::same_as<T, Decimal>) {
            form_ = Form::decimal;
        } else if constexpr (std::same_as<T, Number>) {
            form_ = Form::number;
        } else if constexpr (std::same_as<T, std::string_view>) {
            form_ = Form::bytes;
        } else if constexpr (std::same_as<T, double> || std::same_as<T, float>) {
            type_ = sizeof(T) == 8 ? f64 : f32;
        } else if constexpr (std::signed_integral<T>) {
            type_ = sizeof(T) == 8 ? i64 : sizeof(T) == 4 ? i32 : sizeof(T) == 2 ? i16 : i8;
        } else if constexpr (std::unsigned_integral<T>) {
            type_ = sizeof(T) == 8 ? u64 : sizeof(T) == 4 ? u32 : sizeof(T) == 2 ? u16 : u8;
        } else {
            static_assert(std::same_as<T, Time>, "a column holds numbers, times or string_views");
            type_ = i64;  // Time::min() is a key like any other.
        }
    }

    const char* data_ = nullptr;
    std::size_t size_ = 0;
    std::ptrdiff_t stride_ = 0;
    Form form_ = Form::binary;
    NumberType type_ = NumberType::i64;
};

/// A group, as Matcher::group_id() numbers it.
enum class GroupId : std::uint32_t { unknown = UINT32_MAX };

/// The rows to find matches for, in any order. Each part is a view, and is either empty or as long
/// as `keys`. A probe with a missing key matches nothing.
struct Probes {
    /// The keys; the starts of intervals; the x of points.
    Column keys{};
    /// The ends of intervals; the y of points.
    Column second{};
    /// The group to look in for each probe, by name or, which is quicker, by number.
    std::span<const std::string_view> groups{};
    std::span<const GroupId> group_ids{};
    /// One column for each of MatchOptions::also.
    std::vector<Column> also{};
    /// Not zero where a probe has no key, for columns that cannot say so themselves.
    std::span<const std::uint8_t> missing{};
};

/// Reads one number of a stored value, for a second tolerance or an aggregate.
class PLEAT_API Field {
public:
    /// Is called on several threads at once.
    using Reader = std::function<Number(std::string_view value)>;
    /// The same, with the codes of the record's key and of its end or y.
    using RecordReader =
        std::function<Number(std::uint64_t code, std::uint64_t second, std::string_view value)>;

    /// The record's key, as a number.
    Field() = default;
    /// A binary number. Reading it from a value that is too short throws invalid_argument.
    Field(NumberType type, std::size_t offset_bytes);
    explicit Field(Reader reader) : reader_(std::move(reader)) {}
    static Field of_record(RecordReader reader) {
        Field field;
        field.record_reader_ = std::move(reader);
        return field;
    }
    /// A column, by its name. Only the join of Rows knows what that stands for.
    template <class Name>
        requires(std::convertible_to<const Name&, std::string_view> &&
                 !std::same_as<Name, std::nullptr_t>)
    Field(const Name& column) : column_(std::in_place, std::string_view(column)) {}

    bool is_key() const noexcept { return !reader_ && !record_reader_ && !column_; }
    const std::optional<std::string>& column() const noexcept { return column_; }
    /// Only for a field that was made to read the value alone.
    Number read(std::string_view value) const { return reader_(value); }
    /// Not for the key, or for a column's name.
    Number read(std::uint64_t code, std::uint64_t second, std::string_view value) const {
        return reader_ ? reader_(value) : record_reader_(code, second, value);
    }

private:
    Reader reader_;
    RecordReader record_reader_;
    std::optional<std::string> column_;
};

/// The name of the group that several columns make together: a row of CSV, such as `NYSE,IBM`.
/// One part alone is its own name, whatever it holds.
PLEAT_API std::string group_name(std::span<const std::string_view> parts);
PLEAT_API void append_group_name(std::string& out, std::span<const std::string_view> parts);
/// The parts again, given how many there were. Throws invalid_argument if `name` has not that many.
PLEAT_API std::vector<std::string> group_parts(std::string_view name, std::size_t count);

}  // namespace pleat
