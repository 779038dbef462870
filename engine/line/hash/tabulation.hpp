// Simple tabulation: each byte of the key picks a random word, and the words are XORed.
#pragma once

#include <cstdint>
#include <vector>

#include "engine/line/hash/random.hpp"

namespace pleat::engine {

/// Onto all 64-bit numbers, three-wise independent. Disjoint bit fields of the result are
/// independent functions.
class Tabulation {
public:
    static constexpr std::size_t table_bytes = sizeof(std::uint64_t) * 8 * 256;

    explicit Tabulation(Random& random) : words_(table_bytes / sizeof(std::uint64_t)) {
        for (std::uint64_t& word : words_) word = random.next();
    }

    std::uint64_t operator()(std::uint64_t x) const noexcept {
        std::uint64_t hash = 0;
        for (std::size_t byte = 0; byte < 8; ++byte, x >>= 8) hash ^= words_[256 * byte + x % 256];
        return hash;
    }

private:
    std::vector<std::uint64_t> words_;
};

}  // namespace pleat::engine
