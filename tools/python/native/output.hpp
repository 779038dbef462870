// Records and numbers on their way out to Python, as columns. They are filled without the GIL; the
// constructors, to_python() and the destructors need it.
#pragma once

#include "input.hpp"

namespace pleat::python {

/// Bytes that become an array of uint8. The expected part is written straight into memory from
/// NumPy, which asks for huge pages; faulting it in 4 KiB at a time can take longer than a join.
class Buffer {
public:
    explicit Buffer(std::size_t expected_bytes);

    void add(std::string_view bytes) {
        if (bytes.size() > room_) return overflow(bytes);
        if (bytes.size() == sizeof(std::uint64_t)) {  // The usual width, without a call.
            std::memcpy(next_, bytes.data(), sizeof(std::uint64_t));
        } else {
            bytes.copy(next_, bytes.size());
        }
        next_ += bytes.size();
        room_ -= bytes.size();
    }
    template <class Plain>
    void add_bits(Plain value) {
        add({reinterpret_cast<const char*>(&value), sizeof value});
    }
    py::object to_python() &&;

private:
    void overflow(std::string_view bytes);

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
    /// For a type of whole numbers, a fraction is rounded.
    NumbersOut(KeyType type, std::size_t expected)
        : type_(type), numbers_(expected * sizeof(std::uint64_t)), present_(expected) {}

    /// Adds nothing, and returns false, if the number is outside the type's range.
    bool add(const Number& number);
    py::tuple to_python() &&;

private:
    KeyType type_;
    Buffer numbers_;
    Buffer present_;
};

/// Which parts of each value Python wants. A value has a head of fixed width, and then a tail.
struct Parts {
    /// A stretch of the head, which becomes a column: its offset, and its bytes for no record.
    using Slice = std::pair<std::size_t, std::string>;

    std::size_t head_bytes = 0;
    bool has_tail = true;
    std::vector<Slice> slices{};
    bool wants_tail = true;
};

/// Records, each with the place of the query that found it.
class Found {
public:
    /// A record has two keys if it is an interval or a point.
    Found(KeyType key_type, bool two_keys, Parts parts, std::size_t expected);

    void add(std::uint64_t query, std::uint64_t code, std::uint64_t second, std::string_view value);
    template <TableKey Key>
    void add(std::uint64_t query, const Record<Key>& record) {
        if constexpr (OrderedKey<Key>) {
            add(query, KeyCodec<Key>::encode(record.key), 0, record.value);
        } else {
            byte_keys_.add(record.key);
            add(query, 0, 0, record.value);
        }
    }
    /// A row for a query that has no record.
    void add_blank(std::uint64_t query);
    /// (queries, whether found, keys, second keys, byte keys, slices, tails)
    py::tuple to_python() &&;

private:
    void add_keys(std::uint64_t bits, std::uint64_t second_bits);

    KeyType key_type_;
    bool two_keys_;
    Parts parts_;
    Buffer queries_;
    Buffer found_;
    Buffer keys_;
    Buffer second_keys_;
    StringsOut byte_keys_;
    std::vector<Buffer> slices_;
    StringsOut tails_;
};

/// Between a key's code and its 8 bytes in an array.
std::uint64_t bits_of_code(KeyType type, std::uint64_t code);
std::uint64_t code_of_bits(KeyType type, std::uint64_t bits);

/// A list of bytes, or of str from UTF-8: one for each stretch of `bytes`.
py::list cut(const py::array_t<std::uint8_t, py::array::c_style>& bytes,
             const py::array_t<std::int64_t>& starts, const py::array_t<std::int64_t>& ends,
             bool text);

}  // namespace pleat::python
