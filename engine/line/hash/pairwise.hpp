// The pairwise independent family behind the fold: multiply, add and shift.
#pragma once

#include <concepts>
#include <cstdint>
#include <type_traits>

#include "engine/line/hash/random.hpp"

namespace pleat::engine {

/// The unsigned type twice as wide as Word.
template <std::unsigned_integral Word>
using Wide = std::conditional_t<sizeof(Word) == 8, Uint128, std::uint64_t>;

/// The high word of a·x + b in double-width arithmetic is exactly pairwise independent. Scaling it
/// onto 0..range−1 keeps the independence, and leaves each value's chance within 2^−bits of even.
template <std::unsigned_integral Word>
class PairwiseHash {
public:
    constexpr PairwiseHash(Random& random, Word range) noexcept
        : a_(draw(random)), b_(draw(random)), range_(range) {}

    constexpr Word operator()(Word x) const noexcept {
        return static_cast<Word>((((a_ * x + b_) >> bits) * range_) >> bits);
    }

private:
    static_assert(sizeof(Word) == 4 || sizeof(Word) == 8);
    static constexpr int bits = 8 * sizeof(Word);

    static constexpr Wide<Word> draw(Random& random) noexcept {
        Wide<Word> value = random.next();
        if constexpr (bits == 64) value = value << 64 | random.next();
        return value;
    }

    Wide<Word> a_;
    Wide<Word> b_;
    Word range_;
};

}  // namespace pleat::engine
