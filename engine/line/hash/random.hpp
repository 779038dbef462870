// Seeded random numbers that are the same on every platform. Folds are drawn from them, so the
// sequence is part of the file format.
#pragma once

#include <cstdint>

namespace pleat::engine {

using Uint128 = __uint128_t;

/// Maps a uniform 64-bit number onto 0..range−1 without a division.
constexpr std::uint64_t reduce(std::uint64_t uniform, std::uint64_t range) noexcept {
    return static_cast<std::uint64_t>((Uint128{uniform} * range) >> 64);
}

/// SplitMix64.
class Random {
public:
    explicit constexpr Random(std::uint64_t seed) noexcept : state_(seed) {}

    constexpr std::uint64_t next() noexcept {
        std::uint64_t z = state_ += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
    constexpr std::uint64_t below(std::uint64_t range) noexcept { return reduce(next(), range); }

private:
    std::uint64_t state_;
};

}  // namespace pleat::engine
