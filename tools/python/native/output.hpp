// Bytes and numbers on their way out to Python, as columns. They are filled without the GIL; the
// constructors, to_python() and the destructors need it.
#pragma once

#include <utility>

#include "input.hpp"

namespace pleat::python {

/// Bytes that become an array of uint8. The expected part is written straight into memory from
/// NumPy, which asks for huge pages; faulting it in 4 KiB at a time can take longer than a join.
class Buffer {
public:
    explicit Buffer(std::size_t expected_bytes);

    /// Room for this many more bytes, which lasts until the next call.
    char* extend(std::size_t bytes) {
        if (bytes > room_ || !beyond_.empty()) return extend_beyond(bytes);
        room_ -= bytes;
        return std::exchange(next_, next_ + bytes);
    }
    void add(std::string_view bytes) { bytes.copy(extend(bytes.size()), bytes.size()); }
    template <class Plain>
    void add_bits(Plain value) {
        std::memcpy(extend(sizeof value), &value, sizeof value);
    }
    py::object to_python() &&;

private:
    char* extend_beyond(std::size_t bytes);

    py::array_t<std::uint8_t> expected_;
    char* next_;
    std::size_t room_;
    std::string beyond_;
};

/// Strings, as (their bytes end to end, the int64 offset at which each ends).
class StringsOut {
public:
    explicit StringsOut(std::size_t expected) : bytes_(0), ends_(expected * sizeof end_) {}

    void add(std::string_view text) {
        bytes_.add(text);
        ends_.add_bits(end_ += text.size());
    }
    py::tuple to_python() &&;

private:
    Buffer bytes_;
    Buffer ends_;
    std::uint64_t end_ = 0;
};

/// Numbers, as (8 bytes for each, whether each is there). A missing one is NaN, NaT or 0.
class NumbersOut {
public:
    /// A fraction of a nanosecond is rounded.
    NumbersOut(KeyType type, std::size_t expected)
        : type_(type), numbers_(expected * sizeof(std::uint64_t)), present_(expected) {}

    /// Adds nothing, and returns false, if the number is not one that the type holds.
    bool add(const Number& number);
    py::tuple to_python() &&;

private:
    KeyType type_;
    Buffer numbers_;
    Buffer present_;
};

/// `errors` is as for bytes.decode().
py::object str_of(std::string_view utf8, const char* errors);
/// NaN, NaT or 0.
std::uint64_t blank_bits(KeyType type);
/// Between a key's code and its 8 bytes in an array.
std::uint64_t bits_of_code(KeyType type, std::uint64_t code);
std::uint64_t code_of_bits(KeyType type, std::uint64_t bits);

}  // namespace pleat::python
