// Filling the columns of a result.
#include "output.hpp"

#include <limits>

namespace pleat::python {

py::object str_of(std::string_view utf8, const char* errors) {
    PyObject* made =
        PyUnicode_DecodeUTF8(utf8.data(), static_cast<py::ssize_t>(utf8.size()), errors);
    if (made == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::object>(made);
}

std::uint64_t blank_bits(KeyType type) {
    if (type == KeyType::time) return std::bit_cast<std::uint64_t>(INT64_MIN);
    return type == KeyType::f64
               ? std::bit_cast<std::uint64_t>(std::numeric_limits<double>::quiet_NaN())
               : 0;
}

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
        if (type_ != KeyType::time && !exact.is_whole()) return false;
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

}  // namespace pleat::python
