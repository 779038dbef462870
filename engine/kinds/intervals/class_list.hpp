// How intervals are stored. Each class of lengths is a key line, keyed by start. A record's stored
// value is its length, or for doubles its end, followed by the user's bytes.
#pragma once

#include <bit>
#include <cmath>

#include <pleat/intervals.hpp>

#include "engine/kinds/geometry/group.hpp"

namespace pleat::engine {

/// An interval as the codes of its start and end.
using CodedInterval = Interval<std::uint64_t>;
using CodedRecord = IntervalRecord<std::uint64_t>;

struct ClassSummary {
    /// No interval of the class is longer. For doubles these are the bits of the length, which are
    /// in the same order as the lengths.
    std::uint64_t longest;

    std::uint64_t rank() const noexcept { return longest; }
    bool is_sound() const noexcept { return true; }
    friend bool operator==(const ClassSummary&, const ClassSummary&) = default;
};

/// What a block of a class's guide says of its records. The numbers are stored, in Block::note.
enum class Cover : std::uint8_t {
    exact = 0,   ///< They are few, and their ends lie within the block's bounds.
    rough = 1,   ///< Nothing: they are not crowded, and so are searched as if there were no guide.
    copies = 2,  ///< They are copies of one interval, in any number.
};

inline Cover cover_of(const Block& block) noexcept {
    return static_cast<Cover>(block.note);
}
inline Window starts_of(const Block& block) noexcept {
    return {block.low.first, block.high};
}

class ClassList final : public PartList<ClassSummary> {
public:
    /// The lengths of a class differ by less than 2^4 times. A query seeks once in each class, and
    /// then passes over up to that many records for each result. Passing over a record costs far
    /// less than a seek, so wide classes are quicker than narrow ones.
    static constexpr unsigned bits_per_class = 4;

    ClassList(detail::Line table, std::string_view name, bool half_open)
        : PartList(table, name, half_open), key_type_(state_of(table).table->key_type) {}

    KeyType key_type() const noexcept { return key_type_; }
    bool has_doubles() const noexcept { return key_type_ == KeyType::f64; }
    bool half_open() const noexcept { return setting(); }

    /// The interval as it is stored. Throws invalid_argument if it ends before it starts.
    CodedInterval checked(CodedInterval interval) const;

    /// In the form of ClassSummary::longest. A double is rounded up.
    std::uint64_t length_of(CodedInterval interval) const noexcept {
        if (!has_doubles() || interval.low == interval.high) return interval.high - interval.low;
        const double length = real(interval.high) - real(interval.low);
        return std::bit_cast<std::uint64_t>(length) + (std::isinf(length) ? 0 : 1);
    }
    std::uint32_t class_of(std::uint64_t length) const noexcept {
        if (length == 0) return 0;
        if (has_doubles())
            return 1 + static_cast<std::uint32_t>(length >> fraction_bits) / bits_per_class;
        return static_cast<std::uint32_t>(std::bit_width(length) - 1) / bits_per_class;
    }
    /// The least length of a class, in the form of ClassSummary::longest.
    std::uint64_t shortest_in(std::uint32_t id) const noexcept {
        if (id == 0) return 0;
        if (has_doubles()) return std::uint64_t{id - 1} * bits_per_class << fraction_bits;
        return std::uint64_t{1} << std::min(id * bits_per_class, 63U);
    }
    /// No length is greater.
    std::uint64_t longest_of_all() const noexcept {
        constexpr double infinity = std::numeric_limits<double>::infinity();
        return has_doubles() ? std::bit_cast<std::uint64_t>(infinity) : UINT64_MAX;
    }
    /// No length of this class is greater.
    std::uint64_t longest_in(std::uint32_t id) const noexcept {
        return id < class_of(longest_of_all()) ? shortest_in(id + 1) : longest_of_all();
    }
    /// No interval of up to this length that starts before the result reaches `code`.
    std::uint64_t earliest_start(std::uint64_t length, std::uint64_t code) const {
        if (!has_doubles()) return code - std::min(code, length);
        const double start = real(code) - std::bit_cast<double>(length);
        // Two codes lower makes up for the rounding, even where one of them is that of −0.0.
        return std::isnan(start) ? 0 : KeyCodec<double>::encode(start) - 2;
    }
    /// None that starts at or before `code` ends after the result.
    std::uint64_t latest_end(std::uint64_t length, std::uint64_t code) const {
        if (!has_doubles()) return code + std::min(UINT64_MAX - code, length);
        const double end = real(code) + std::bit_cast<double>(length);
        return std::isnan(end) ? UINT64_MAX : KeyCodec<double>::encode(end) + 2;
    }

    /// The code of the key just before this one.
    std::uint64_t key_before(std::uint64_t code) const noexcept {
        const bool skips_minus_zero = has_doubles() && code == detail::sign_bit;
        return code - (skips_minus_zero ? 2 : 1);
    }
    bool holds_no_key(std::uint64_t start, std::uint64_t end) const noexcept {
        return half_open() && start == end;
    }
    bool can_match(std::uint64_t start, std::uint64_t end) const noexcept override {
        return !holds_no_key(start, end);
    }
    /// The last key of an interval that holds any.
    std::uint64_t last_key(std::uint64_t end) const noexcept {
        return half_open() ? key_before(end) : end;
    }

    /// The bytes before the user's in each stored value of a class.
    std::size_t prefix_bytes(std::uint32_t id) const noexcept {
        return has_doubles() ? 8 : std::min<std::size_t>(id * bits_per_class / 8 + 1, 8);
    }
    void write_value(CodedInterval interval, std::uint32_t id, std::string_view value,
                     std::string& stored) const {
        const std::uint64_t prefix = has_doubles() ? interval.high : interval.high - interval.low;
        stored.assign(bytes_of(prefix).substr(0, prefix_bytes(id))).append(value);
    }
    CodedRecord read(std::uint64_t start, std::string_view stored, std::size_t prefix_size) const {
        if (stored.size() < prefix_size) [[unlikely]]
            fail_damaged("an interval has no end");
        std::uint64_t prefix = 0;
        if (stored.size() >= sizeof prefix) {
            prefix = load<std::uint64_t>(stored.data()) & UINT64_MAX >> (64 - 8 * prefix_size);
        } else {
            for (std::size_t at = prefix_size; at-- > 0;)
                prefix = prefix << 8 | static_cast<unsigned char>(stored[at]);
        }
        stored.remove_prefix(prefix_size);
        return {start, has_doubles() ? prefix : start + prefix, stored};
    }
    CodedRecord read(detail::Cursor& cursor, std::size_t prefix_size) const {
        cursor.check();
        return read(cursor.key(), cursor.value(), prefix_size);
    }
    /// The interval of a record that a load has sorted.
    CodedInterval interval_of(const Item& item, std::uint32_t id) const {
        const std::string_view stored = item.large ? large_bytes(item) : item.bytes();
        return {item.key, read(item.key, stored, prefix_bytes(id)).end};
    }

    /// The index of the part with this id, or the number of parts.
    std::size_t find(std::uint32_t id) const noexcept {
        return static_cast<std::size_t>(std::ranges::find(parts(), id, &Part::id) -
                                        parts().begin());
    }
    /// Makes or widens the class for an interval of this length, and returns its line.
    detail::Line admit(std::uint64_t length);

    /// A class's line, whether or not it is listed yet.
    detail::Line line_for_load(std::uint32_t id);

private:
    static constexpr unsigned fraction_bits = std::numeric_limits<double>::digits - 1;

    static double real(std::uint64_t code) noexcept { return KeyCodec<double>::decode(code); }

    /// Reads a class, and throws damaged if one of its records belongs elsewhere.
    std::uint64_t measure_longest(std::uint32_t id) const;

    [[gnu::cold]] std::string_view large_bytes(const Item& item) const;
    void verify_guide(const Part& part) const;
    std::size_t verify_parts(std::vector<std::uint64_t>& serials) const override;
    void relist_part(std::uint32_t id, std::vector<std::uint64_t>& serials) override;

    KeyType key_type_;
    std::vector<std::pair<std::uint32_t, detail::Line>> lines_for_loads_;
};

template <OrderedKey Key>
CodedInterval encode_interval(const ClassList& classes, Interval<Key> interval) {
    return classes.checked(
        {KeyCodec<Key>::encode(interval.low), KeyCodec<Key>::encode(interval.high)});
}

}  // namespace pleat::engine
