// Reading numbers from columns and values, and naming the group of several columns.
#include <cstring>

#include <pleat/probes.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/match/reach.hpp"
#include "engine/match/source.hpp"
#include "engine/match/wording.hpp"

namespace pleat {
namespace {

/// Calls use(T{}) with the C++ type in which `type` is held.
template <class Use>
auto with_number_type(NumberType type, Use use) {
    switch (type) {
        case NumberType::u64:
            return use(std::uint64_t{});
        case NumberType::i64:
        case NumberType::time:
            return use(std::int64_t{});
        case NumberType::f64:
            return use(double{});
        case NumberType::u8:
            return use(std::uint8_t{});
        case NumberType::i8:
            return use(std::int8_t{});
        case NumberType::u16:
            return use(std::uint16_t{});
        case NumberType::i16:
            return use(std::int16_t{});
        case NumberType::u32:
            return use(std::uint32_t{});
        case NumberType::i32:
            return use(std::int32_t{});
        case NumberType::f32:
            return use(float{});
    }
    detail::fail(ErrorCode::invalid_argument, "a column or field has no known type of number");
}

Number binary_number(NumberType type, const char* bytes) {
    return with_number_type(type, [&]<class T>(T number) {
        std::memcpy(&number, bytes, sizeof number);
        if constexpr (std::same_as<T, std::int64_t>) {
            if (type == NumberType::time && number == INT64_MIN) return Number();
        }
        return Number(number);
    });
}

}  // namespace

struct ColumnAccess {
    static bool holds_keys_of(const Column& column, KeyType type) noexcept {
        if (column.form_ != Column::Form::binary) return false;
        if (column.type_ == NumberType::i64 || column.type_ == NumberType::time)
            return type == KeyType::i64 || type == KeyType::time;
        return static_cast<int>(column.type_) == static_cast<int>(type);
    }
    static void prefetch(const Column& column, std::span<const engine::Probe> probes,
                         std::size_t first) noexcept {
        if (column.size() == 0) return;
        for (const engine::Probe& probe : probes) {
            __builtin_prefetch(column.address(first + probe.index));
            asm volatile("");  // GCC drops a loop that only prefetches.
        }
    }
};

std::size_t size_of(NumberType type) {
    return with_number_type(type, [](auto number) { return sizeof number; });
}

Column::Column(NumberType type, const void* first, std::size_t size, std::ptrdiff_t stride_bytes)
    : data_(static_cast<const char*>(first)), size_(size), stride_(stride_bytes), type_(type) {
    size_of(type);
}

Number Column::operator[](std::size_t i) const {
    if (form_ == Form::binary) return binary_number(type_, address(i));
    if (form_ == Form::decimal) return *reinterpret_cast<const Decimal*>(address(i));
    if (form_ == Form::number) return *reinterpret_cast<const Number*>(address(i));
    detail::fail(ErrorCode::wrong_key_type, "the probes are bytes where numbers are needed");
}

Field::Field(NumberType type, std::size_t offset_bytes)
    : reader_([type, offset_bytes, bytes = size_of(type)](std::string_view value) {
          if (value.size() < bytes || value.size() - bytes < offset_bytes) {
              engine::refuse("a value of {} is too short for a field of {} at offset {}",
                             counted(value.size(), "byte"), counted(bytes, "byte"), offset_bytes);
          }
          return binary_number(type, value.data() + offset_bytes);
      }) {}

void append_group_name(std::string& out, std::span<const std::string_view> parts) {
    if (parts.size() == 1) {
        out += parts[0];
    } else {
        append_cells(out, parts);
    }
}

std::string group_name(std::span<const std::string_view> parts) {
    std::string name;
    append_group_name(name, parts);
    return name;
}

std::vector<std::string> group_parts(std::string_view name, std::size_t count) {
    if (count == 1) return {std::string(name)};
    if (count_cells(name) != count)
        engine::refuse("the group {} is not made of {}", in_quotes(name), counted(count, "part"));
    std::vector<std::string> parts;
    split_cells(name, parts);
    return parts;
}

namespace engine {

ProbeReader::ProbeReader(const Probes& probes, const MatchOptions& options, std::size_t first)
    : probes_(probes), options_(options), first_(first), has_offset_(options.offset != 0) {}

Number ProbeReader::shifted(const Number& value) const {
    if (!has_offset_ || value.is_missing()) return value;
    if (value.is_real() && options_.boundaries == Boundaries::binary)
        return value.to_double() + options_.offset.to_double();
    return exact_value(value) + exact_value(options_.offset);
}

bool ProbeReader::holds_keys_of(KeyType type) const noexcept {
    return !has_offset_ && !has_second() && ColumnAccess::holds_keys_of(probes_.keys, type);
}

void ProbeReader::prefetch(std::span<const Probe> probes, bool with_keys) const noexcept {
    if (with_keys) ColumnAccess::prefetch(probes_.keys, probes, first_);
    ColumnAccess::prefetch(probes_.second, probes, first_);
    for (const Column& column : probes_.also) ColumnAccess::prefetch(column, probes, first_);
}

}  // namespace engine
}  // namespace pleat
