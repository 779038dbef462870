// Multiply-shift: the top bits of the key times a random odd number.
#pragma once

#include <cassert>
#include <cstdint>

#include "engine/line/hash/random.hpp"

namespace pleat::engine {

/// Onto 0..2^bits − 1. Two keys collide with chance at most 2/2^bits.
class MultiplyShift {
public:
    constexpr MultiplyShift(Random& random, unsigned bits) noexcept
        : multiplier_(random.next() | 1), shift_(64 - bits) {
        assert(bits >= 1 && bits <= 64);
    }

    constexpr std::uint64_t operator()(std::uint64_t x) const noexcept {
        return (multiplier_ * x) >> shift_;
    }

private:
    std::uint64_t multiplier_;
    unsigned shift_;
};

}  // namespace pleat::engine
