// Between numbers and the codes of keys (see KeyCodec), for a key type known only at run time.
#pragma once

#include <cstdint>
#include <optional>

#include <pleat/tolerance.hpp>

namespace pleat {

/// How the ends of a window and the distances are worked out where doubles take part.
enum class Boundaries {
    binary,   ///< In doubles, as Table::near() does: 0.8 is not within 0.1 of 0.7.
    decimal,  ///< A double stands for its shortest decimal: 0.8 is within 0.1 of 0.7.
};

/// Codes from low to high, both in.
struct CodeRange {
    std::uint64_t low = 0;
    std::uint64_t high = UINT64_MAX;

    static constexpr CodeRange none() { return {1, 0}; }
    bool empty() const { return low > high; }
    bool holds(std::uint64_t code) const { return low <= code && code <= high; }
};

/// The keys of one ordered type. A double key stands for every number that rounds to it. No call
/// takes a missing number.
class PLEAT_API KeyCodes {
public:
    explicit KeyCodes(KeyType type, Boundaries boundaries = Boundaries::decimal);

    KeyType type() const noexcept { return type_; }
    /// Nothing if the type cannot hold the value.
    std::optional<std::uint64_t> code_of(const Number& value) const {
        // An optional that a call returns passes through memory, which stalls every row of a load.
        const Int128 place = place_of(value);
        if (place < 0 || place > UINT64_MAX) return std::nullopt;
        return static_cast<std::uint64_t>(place);
    }
    Number value_of(std::uint64_t code) const {
        if (type_ == KeyType::f64) return KeyCodec<double>::decode(code);
        return type_ == KeyType::u64 ? Number(code) : Number(KeyCodec<std::int64_t>::decode(code));
    }

    /// The place of the last key ≤ value, and of the first ≥ value, on the line of codes. It may
    /// lie beyond either end.
    Int128 at_most(const Number& value) const;
    Int128 at_least(const Number& value) const;
    /// The keys between two places.
    CodeRange range(Int128 low, Int128 high) const;
    /// The keys within `tolerance` of x.
    CodeRange around(const Number& x, const Tolerance& tolerance) const;

    /// The key minus x. It is exact, unless the keys are doubles and the boundaries binary.
    Number distance(const Number& x, std::uint64_t code) const;
    /// Whether `above` is strictly closer to x than `below` is.
    bool is_closer(std::uint64_t below, const Number& x, std::uint64_t above) const;

private:
    /// Lies beyond the line of codes if the type cannot hold the value.
    Int128 place_of(const Number& value) const;

    KeyType type_;
    Boundaries boundaries_;
    std::uint64_t zero_;
};

}  // namespace pleat
