// Records and numbers on their way out to Python, as columns. They are filled without the GIL; the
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

    /// A match that is not `found` gives a row of blanks.
    void add(std::span<const Match> matches);
    void add(std::uint64_t query, std::uint64_t code, std::uint64_t second,
             std::string_view value) {
        const Match match{query, true, code, second, value};
        add({&match, 1});
    }
    template <TableKey Key>
    void add(std::uint64_t query, const Record<Key>& record) {
        if constexpr (OrderedKey<Key>) {
            add(query, KeyCodec<Key>::encode(record.key), 0, record.value);
        } else {
            byte_keys_.add(record.key);
            add(query, 0, 0, record.value);
        }
    }
    /// Rows that name only their query, as those of aggregates do.
    void add_queries(std::span<const Match> matches);
    /// (queries, whether found, keys, second keys, byte keys, slices, tails)
    py::tuple to_python() &&;

private:
    void add_keys(Buffer& keys, std::span<const Match> matches, std::uint64_t Match::*code) const;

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

}  // namespace pleat::python
