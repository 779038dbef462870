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

void Buffer::overflow(std::string_view bytes) {
    next_ += bytes.copy(next_, room_);
    beyond_.append(bytes.substr(room_));
    room_ = 0;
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

void Found::add(std::uint64_t query, std::uint64_t code, std::uint64_t second,
                std::string_view value) {
    if (parts_.has_tail ? value.size() < parts_.head_bytes : value.size() != parts_.head_bytes) {
        wrong_width(value.size(), parts_.head_bytes);
    }
    queries_.add_bits(query);
    found_.add_bits(true);
    add_keys(bits_of_code(key_type_, code), bits_of_code(key_type_, second));
    for (std::size_t i = 0; i < slices_.size(); ++i) {
        const auto& [offset, blank] = parts_.slices[i];
        slices_[i].add({value.data() + offset, blank.size()});
    }
    if (parts_.wants_tail) tails_.add(value.substr(parts_.head_bytes));
}

void Found::add_blank(std::uint64_t query) {
    queries_.add_bits(query);
    found_.add_bits(false);
    add_keys(blank_bits(key_type_), blank_bits(key_type_));
    for (std::size_t i = 0; i < slices_.size(); ++i) slices_[i].add(parts_.slices[i].second);
    if (parts_.wants_tail) tails_.add({});
}

void Found::add_keys(std::uint64_t bits, std::uint64_t second_bits) {
    keys_.add_bits(bits);
    if (two_keys_) second_keys_.add_bits(second_bits);
}

py::tuple Found::to_python() && {
    py::list slices;
    for (Buffer& slice : slices_) slices.append(std::move(slice).to_python());
    return py::make_tuple(std::move(queries_).to_python().attr("view")("i8"),
                          std::move(found_).to_python().attr("view")("?"),
                          std::move(keys_).to_python(), std::move(second_keys_).to_python(),
                          std::move(byte_keys_).to_python(), slices, std::move(tails_).to_python());
}

py::list cut(const py::array_t<std::uint8_t, py::array::c_style>& bytes,
             const py::array_t<std::int64_t>& starts, const py::array_t<std::int64_t>& ends,
             bool text) {
    const std::string_view all(reinterpret_cast<const char*>(bytes.data()),
                               static_cast<std::size_t>(bytes.size()));
    py::list pieces;
    for (py::ssize_t i = 0; i < starts.size(); ++i) {
        const auto start = static_cast<std::size_t>(starts.at(i));
        const std::string_view piece =
            all.substr(start, static_cast<std::size_t>(ends.at(i)) - start);
        const auto length = static_cast<py::ssize_t>(piece.size());
        PyObject* made = text ? PyUnicode_DecodeUTF8(piece.data(), length, nullptr)
                              : PyBytes_FromStringAndSize(piece.data(), length);
        if (made == nullptr) throw py::error_already_set();
        pieces.append(py::reinterpret_steal<py::object>(made));
    }
    return pieces;
}

}  // namespace pleat::python
