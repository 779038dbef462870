// Filling the columns of a result.
#include "output.hpp"

#include <limits>

namespace pleat::python {
namespace {

constexpr std::size_t key_bytes = sizeof(std::uint64_t);

/// NaN, NaT or 0.
std::uint64_t blank_bits(KeyType type) {
    if (type == KeyType::time) return std::bit_cast<std::uint64_t>(INT64_MIN);
    return type == KeyType::f64
               ? std::bit_cast<std::uint64_t>(std::numeric_limits<double>::quiet_NaN())
               : 0;
}

[[noreturn]] void wrong_width(std::size_t found, std::size_t wanted) {
    throw Error(ErrorCode::invalid_argument, "a value has " + std::to_string(found) +
                                                 " bytes, where the table's dtype has " +
                                                 std::to_string(wanted));
}

/// Adds one element for each match. A column at a time keeps the loop short and in registers.
template <class Element>
void fill(Buffer& column, std::span<const Match> matches, Element element_of) {
    constexpr std::size_t width = sizeof(std::invoke_result_t<Element, const Match&>);
    char* next = column.extend(matches.size() * width);
    for (const Match& match : matches) {
        const auto element = element_of(match);
        std::memcpy(std::exchange(next, next + width), &element, width);
    }
}

void add_slice(Buffer& column, std::span<const Match> matches, const Parts::Slice& slice) {
    const auto source = [offset = slice.first, blank = slice.second.data()](const Match& match) {
        return match.found ? match.value.data() + offset : blank;
    };
    const std::size_t width = slice.second.size();
    if (width == sizeof(std::uint64_t)) {  // The usual width, without a call for each copy.
        return fill(column, matches, [source](const Match& match) {
            std::uint64_t bits = 0;
            std::memcpy(&bits, source(match), sizeof bits);
            return bits;
        });
    }
    for (const Match& match : matches) column.add({source(match), width});
}

}  // namespace

std::uint64_t bits_of_code(KeyType type, std::uint64_t code) {
    if (type == KeyType::f64) return std::bit_cast<std::uint64_t>(KeyCodec<double>::decode(code));
    if (type == KeyType::u64) return code;
    return std::bit_cast<std::uint64_t>(KeyCodec<std::int64_t>::decode(code));
}

std::uint64_t code_of_bits(KeyType type, std::uint64_t bits) {
    if (type == KeyType::f64) return KeyCodec<double>::encode(std::bit_cast<double>(bits));
    if (type == KeyType::u64) return bits;
    return KeyCodec<std::int64_t>::encode(std::bit_cast<std::int64_t>(bits));
}

Buffer::Buffer(std::size_t expected_bytes)
    : expected_(static_cast<py::ssize_t>(expected_bytes)),
      next_(reinterpret_cast<char*>(expected_.mutable_data())),
      room_(expected_bytes) {}

char* Buffer::extend_beyond(std::size_t bytes) {
    beyond_.resize(beyond_.size() + bytes);
    return beyond_.data() + beyond_.size() - bytes;
}

py::object Buffer::to_python() && {
    if (room_ == 0 && beyond_.empty()) return std::move(expected_);
    const std::size_t used = static_cast<std::size_t>(expected_.size()) - room_;
    py::array_t<std::uint8_t> whole(static_cast<py::ssize_t>(used + beyond_.size()));
    std::copy_n(expected_.data(), used, whole.mutable_data());
    beyond_.copy(reinterpret_cast<char*>(whole.mutable_data()) + used, beyond_.size());
    std::string().swap(beyond_);
    return whole;
}

py::tuple StringsOut::to_python() && {
    return py::make_tuple(std::move(bytes_).to_python(),
                          std::move(ends_).to_python().attr("view")("i8"));
}

bool NumbersOut::add(const Number& number) {
    if (number.is_missing()) {
        numbers_.add_bits(blank_bits(type_));
    } else if (type_ == KeyType::f64) {
        numbers_.add_bits(number.to_double());
    } else {
        const Decimal exact = number.to_decimal();
        const Int128 whole = exact.exponent == 0 ? exact.digits : exact.round();
        // Among times, the lowest number stands for NaT.
        const Int128 lowest = type_ == KeyType::u64 ? 0 : INT64_MIN + (type_ == KeyType::time);
        const Int128 highest = type_ == KeyType::u64 ? Int128{UINT64_MAX} : Int128{INT64_MAX};
        if (whole < lowest || whole > highest) return false;
        numbers_.add_bits(static_cast<std::uint64_t>(whole));
    }
    present_.add_bits(!number.is_missing());
    return true;
}

py::tuple NumbersOut::to_python() && {
    return py::make_tuple(std::move(numbers_).to_python(),
                          std::move(present_).to_python().attr("view")("?"));
}

Found::Found(KeyType key_type, bool two_keys, Parts parts, std::size_t expected)
    : key_type_(key_type),
      two_keys_(two_keys),
      parts_(std::move(parts)),
      queries_(expected * sizeof(std::uint64_t)),
      found_(expected),
      keys_(expected * key_bytes),
      second_keys_(two_keys ? expected * key_bytes : 0),
      byte_keys_(0),
      tails_(parts_.wants_tail ? expected : 0) {
    for (const auto& [offset, blank] : parts_.slices) {
        if (offset + blank.size() > parts_.head_bytes) throw py::index_error("slice past the head");
        slices_.emplace_back(expected * blank.size());
    }
}

void Found::add(std::span<const Match> matches) {
    const std::size_t head = parts_.head_bytes;
    for (const Match& match : matches) {
        const std::size_t size = match.value.size();
        if (match.found && (parts_.has_tail ? size < head : size != head)) wrong_width(size, head);
    }
    add_queries(matches);
    add_keys(keys_, matches, &Match::code);
    if (two_keys_) add_keys(second_keys_, matches, &Match::second_code);
    for (std::size_t i = 0; i < slices_.size(); ++i)
        add_slice(slices_[i], matches, parts_.slices[i]);
    if (!parts_.wants_tail) return;
    for (const Match& match : matches) tails_.add(match.found ? match.value.substr(head) : "");
}

void Found::add_queries(std::span<const Match> matches) {
    fill(queries_, matches, [](const Match& match) { return std::uint64_t{match.probe}; });
    fill(found_, matches, [](const Match& match) { return match.found; });
}

void Found::add_keys(Buffer& keys, std::span<const Match> matches,
                     std::uint64_t Match::*code) const {
    fill(keys, matches,
         [code, type = key_type_, blank = blank_bits(key_type_)](const Match& match) {
             return match.found ? bits_of_code(type, match.*code) : blank;
         });
}

py::tuple Found::to_python() && {
    py::list slices;
    for (Buffer& slice : slices_) slices.append(std::move(slice).to_python());
    return py::make_tuple(std::move(queries_).to_python().attr("view")("i8"),
                          std::move(found_).to_python().attr("view")("?"),
                          std::move(keys_).to_python(), std::move(second_keys_).to_python(),
                          std::move(byte_keys_).to_python(), slices, std::move(tails_).to_python());
}

}  // namespace pleat::python
