// Finds the bytes that matter to a row, 32 at a time.
#pragma once

#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <pleat/text/chars.hpp>

namespace pleat::ingest {

/// Bit i of a result stands for byte i. All 32 bytes must be readable.
class ByteScan {
public:
    static constexpr std::size_t bytes = 32;

#ifdef __SSE2__
    explicit ByteScan(const char* at)
        : low_(_mm_loadu_si128(reinterpret_cast<const __m128i*>(at))),
          high_(_mm_loadu_si128(reinterpret_cast<const __m128i*>(at + bytes / 2))) {}

    template <class... Bytes>
    std::uint32_t any_of(Bytes... wanted) const {
        const auto matches = [&](__m128i half) {
            return static_cast<std::uint32_t>(
                _mm_movemask_epi8((_mm_cmpeq_epi8(half, _mm_set1_epi8(wanted)) | ...)));
        };
        return matches(low_) | matches(high_) << 16;
    }

private:
    __m128i low_;
    __m128i high_;
#else
    explicit ByteScan(const char* at) : at_(at) {}

    template <class... Bytes>
    std::uint32_t any_of(Bytes... wanted) const {
        constexpr std::uint64_t gathers_top_bits = 0x0002040810204081;
        std::uint32_t found = 0;
        for (std::size_t i = 0; i < bytes; i += 8) {
            const Word word(at_ + i);
            const std::uint64_t tops = (word.equal(wanted) | ...);
            found |= static_cast<std::uint32_t>(tops * gathers_top_bits >> 56) << i;
        }
        return found;
    }

private:
    const char* at_;
#endif
};

/// The first of these bytes from `at` on. There must be one, with 32 readable bytes after it.
template <class... Bytes>
const char* find_any(const char* at, Bytes... wanted) {
    for (;; at += ByteScan::bytes) {
        if (const auto found = ByteScan(at).any_of(wanted...)) return at + std::countr_zero(found);
    }
}

}  // namespace pleat::ingest
