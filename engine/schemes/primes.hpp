// Random primes of up to 64 bits, and multiplication modulo one.
#pragma once

#include <cstdint>

#include "engine/line/hash/random.hpp"

namespace pleat::schemes::detail {

constexpr std::uint64_t multiply_mod(std::uint64_t a, std::uint64_t b,
                                     std::uint64_t modulus) noexcept {
    return static_cast<std::uint64_t>(engine::Uint128{a} * b % modulus);
}

bool is_prime(std::uint64_t n) noexcept;

/// A uniform choice among the primes from `least` (2 to 2^63) up to twice that.
std::uint64_t draw_prime(std::uint64_t least, engine::Random& random) noexcept;

}  // namespace pleat::schemes::detail
