// Arithmetic modulo 2^89 − 1, the smallest Mersenne prime above every 64-bit key.
#pragma once

#include <cstdint>

#include "engine/line/hash/random.hpp"

namespace pleat::engine {

/// A family takes its field as a parameter, so that a small one can be enumerated.
struct Mersenne89 {
    using Element = Uint128;
    static constexpr int bits = 89;
    static constexpr Element prime = (Element{1} << bits) - 1;

    /// A uniform element that is at least `least`.
    static constexpr Element draw(Random& random, Element least = 0) noexcept {
        for (;;) {
            const Element high = random.next();
            const Element value = (high << 64 | random.next()) & prime;
            if (value >= least && value < prime) return value;
        }
    }

    /// a·x + b. Since 2^89 ≡ 1, bits past the 89th wrap round to the bottom.
    static constexpr Element multiply_add(Element a, std::uint64_t x, Element b) noexcept {
        const Element low = Element{static_cast<std::uint64_t>(a)} * x;
        const Element high = (a >> 64) * x;  // Counts in units of 2^64.
        Element sum = (low & prime) + (low >> bits) + ((high << 64) & prime) + (high >> 25) + b;
        sum = (sum & prime) + (sum >> bits);
        return sum >= prime ? sum - prime : sum;
    }
};

}  // namespace pleat::engine
