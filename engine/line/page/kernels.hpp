// The few steps of a query that vector instructions do best, once for each instruction set.
//
// Every kernel has these functions:
//   count_less(keys, first, x)           how many of the 32 keys from `first` on are less than x
//   unpack<OrEqual>(keys, first, x, out) the same for 16 keys, which it also writes to `out`
//   count_less(numbers, n, x)            how many of n ≤ 64 sorted 32-bit numbers are less than x
// A vector kernel takes the bytes after a page's last key for more keys, so it needs a whole page,
// and its count may run past the last key. The caller cuts it back.
#pragma once

#include <array>
#include <cstdint>

#include "engine/line/page/slots.hpp"

#ifdef __x86_64__
#include <immintrin.h>
// processor.cpp must check for each of these.
#define PLEAT_TARGET_AVX2 gnu::target("avx2,bmi,bmi2,popcnt,lzcnt")
#define PLEAT_TARGET_AVX512 gnu::target("avx512f,avx512bw,avx512vbmi,avx2,bmi,bmi2,popcnt,lzcnt")
#endif

namespace pleat::engine {

/// The keys that one step of a search compares, and that one step of reading unpacks.
inline constexpr unsigned block_keys = 32;
inline constexpr unsigned unpacked_keys = 16;

struct PortableKernel {
    static constexpr bool reads_past_last_key = false;

    static unsigned count_less(Keys keys, unsigned first, std::uint64_t x) noexcept {
        return bisect(lesser(keys.count - first, block_keys),
                      [&](unsigned i) { return keys[first + i] < x; });
    }
    template <bool OrEqual>
    static unsigned unpack(Keys keys, unsigned first, std::uint64_t x,
                           std::uint64_t* out) noexcept {
        unsigned less = 0;
        for (unsigned i = 0; i < lesser(keys.count, unpacked_keys); ++i) {
            out[i] = keys[first + i];
            less += (OrEqual ? out[i] <= x : out[i] < x) ? 1 : 0;
        }
        return less;
    }
    static unsigned count_less(const char* numbers, unsigned count, std::uint32_t x) noexcept {
        return bisect(count,
                      [&](std::size_t i) { return load<std::uint32_t>(numbers + 4 * i) < x; });
    }

private:
    /// A binary search with no branch that depends on a key.
    template <class IsLess>
    static unsigned bisect(unsigned count, IsLess is_less) noexcept {
        if (count == 0) return 0;
        unsigned first = 0;
        for (; count > 1; count -= count / 2)
            first += is_less(first + count / 2 - 1) ? count / 2 : 0;
        return first + (is_less(first) ? 1 : 0);
    }
};

#ifdef __x86_64__

/// For each size of key: which loaded byte goes to each byte of eight whole keys. A shuffle
/// instruction writes zero where the top bit is set.
alignas(cache_line_bytes) inline constexpr auto key_shuffles = [] {
    std::array<std::array<std::uint8_t, 64>, whole_key_bytes + 1> shuffles{};
    for (unsigned bytes = 1; bytes <= whole_key_bytes; ++bytes) {
        for (unsigned i = 0; i < 64; ++i)
            shuffles[bytes][i] =
                static_cast<std::uint8_t>(i % 8 < bytes ? i / 8 * bytes + i % 8 : 0x80);
    }
    return shuffles;
}();

/// Whether the compiler can see that the keys are whole, as it can for a directory page.
[[gnu::always_inline]] inline bool are_known_whole(Keys keys) noexcept {
    return __builtin_constant_p(keys.bytes) != 0 && keys.bytes == whole_key_bytes;
}

/// Four keys to a vector make a whole block too dear to compare. So a few evenly spaced keys are
/// compared first, to find the eight that hold the answer.
struct Avx2Kernel {
    static constexpr bool reads_past_last_key = true;

    [[PLEAT_TARGET_AVX2]] static unsigned count_less(Keys keys, unsigned first,
                                                     std::uint64_t x) noexcept {
        const char* at = keys.address(first);
        const std::uint64_t offset = minus_or_zero(x, keys.base);
        const unsigned passed =
            skip_to_eight<3>(at, lesser(keys.count - first, block_keys), keys.bytes,
                             [&](const char* key) { return keys.offset_at(key) < offset; });
        return passed + compare<8, false>(keys, at + passed * keys.bytes, x, nullptr);
    }
    template <bool OrEqual>
    [[PLEAT_TARGET_AVX2]] static unsigned unpack(Keys keys, unsigned first, std::uint64_t x,
                                                 std::uint64_t* out) noexcept {
        return compare<unpacked_keys, OrEqual>(keys, keys.address(first), x, out);
    }
    [[PLEAT_TARGET_AVX2]] static unsigned count_less(const char* numbers, unsigned count,
                                                     std::uint32_t x) noexcept {
        const unsigned passed = skip_to_eight<7>(numbers, count, sizeof x, [&](const char* number) {
            return load<std::uint32_t>(number) < x;
        });
        const __m256i present =
            _mm256_cmpgt_epi32(_mm256_set1_epi32(static_cast<int>(count - passed)),
                               _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        const __m256i eight = _mm256_maskload_epi32(
            reinterpret_cast<const int*>(numbers + sizeof x * passed), present);
        const __m256i not_less = _mm256_cmpeq_epi32(
            eight, _mm256_max_epu32(eight, _mm256_set1_epi32(static_cast<int>(x))));
        const __m256i less = _mm256_andnot_si256(not_less, present);
        return passed + static_cast<unsigned>(_mm_popcnt_u32(
                            static_cast<unsigned>(_mm256_movemask_ps(_mm256_castsi256_ps(less)))));
    }

private:
    /// Of at most 8 × (Probes + 1) sorted items, each of `bytes`: how many to pass over, so that
    /// the last one that is less than the bound is among the next eight.
    template <unsigned Probes, class IsLess>
    static unsigned skip_to_eight(const char* at, unsigned count, std::size_t bytes,
                                  IsLess is_less) noexcept {
        if (count <= 8) return 0;
        const unsigned stride = (count - 9 + Probes) / Probes;
        unsigned less = 0;
#pragma GCC unroll 7
        for (unsigned i = 0; i < Probes; ++i) less += is_less(at += stride * bytes) ? 1 : 0;
        return less * stride;
    }

    template <unsigned Count, bool OrEqual>
    [[PLEAT_TARGET_AVX2]] static unsigned compare(Keys keys, const char* at, std::uint64_t x,
                                                  std::uint64_t* out) noexcept {
        // AVX2 compares only signed numbers.
        const __m256i sign = _mm256_set1_epi64x(INT64_MIN);
        const __m256i bound = _mm256_xor_si256(_mm256_set1_epi64x(static_cast<long long>(x)), sign);
        const __m256i shuffle = _mm256_broadcastsi128_si256(
            _mm_load_si128(reinterpret_cast<const __m128i*>(key_shuffles[keys.bytes].data())));
        unsigned bits = 0;
#pragma GCC unroll 4
        for (unsigned i = 0; i < Count; i += 4, at += 4 * keys.bytes) {
            if (!are_known_whole(keys)) asm("" : "+r"(at));  // Or GCC multiplies for each address.
            const __m256i four = four_at(keys, at, shuffle);
            if constexpr (Count == unpacked_keys)
                _mm256_storeu_si256(reinterpret_cast<__m256i*>(out + i), four);
            const __m256i key = _mm256_xor_si256(four, sign);
            const __m256i is_set =
                OrEqual ? _mm256_cmpgt_epi64(key, bound) : _mm256_cmpgt_epi64(bound, key);
            bits |= static_cast<unsigned>(_mm256_movemask_pd(_mm256_castsi256_pd(is_set))) << i;
        }
        // The first key that does not count.
        return _tzcnt_u32(OrEqual ? bits | 1U << Count : ~bits);
    }
    [[PLEAT_TARGET_AVX2]] static __m256i four_at(Keys keys, const char* at,
                                                 __m256i shuffle) noexcept {
        if (are_known_whole(keys)) return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
        // Its shuffle stays within each half of the vector, so each half is loaded with two keys.
        const __m256i pairs =
            _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(at + 2 * keys.bytes),
                                reinterpret_cast<const __m128i*>(at));
        return _mm256_add_epi64(_mm256_shuffle_epi8(pairs, shuffle),
                                _mm256_set1_epi64x(static_cast<long long>(keys.base)));
    }
};

struct Avx512Kernel {
    static constexpr bool reads_past_last_key = true;

    [[PLEAT_TARGET_AVX512]] static unsigned count_less(Keys keys, unsigned first,
                                                       std::uint64_t x) noexcept {
        const char* at = keys.address(first);
        const char* middle = at + 16 * keys.bytes;
        if (!are_known_whole(keys))
            asm("" : "+r"(middle));  // Or GCC keeps three multiples of the size in registers.
        return _tzcnt_u32(_cvtmask32_u32(_mm512_kunpackw(
            past<false>(eight_at(keys, middle), eight_at(keys, middle + 8 * keys.bytes), x),
            past<false>(eight_at(keys, at), eight_at(keys, at + 8 * keys.bytes), x))));
    }
    template <bool OrEqual>
    [[PLEAT_TARGET_AVX512]] static unsigned unpack(Keys keys, unsigned first, std::uint64_t x,
                                                   std::uint64_t* out) noexcept {
        const char* at = keys.address(first);
        const __m512i low = eight_at(keys, at);
        const __m512i high = eight_at(keys, at + 8 * keys.bytes);
        _mm512_storeu_si512(out, low);
        _mm512_storeu_si512(out + 8, high);
        return _tzcnt_u32(_cvtmask32_u32(_mm512_kunpackw(1, past<OrEqual>(low, high, x))));
    }
    [[PLEAT_TARGET_AVX512]] static unsigned count_less(const char* numbers, unsigned count,
                                                       std::uint32_t x) noexcept {
        const __m512i bound = _mm512_set1_epi32(static_cast<int>(x));
        const __mmask64 present = _bzhi_u64(~std::uint64_t{0}, count);
        return static_cast<unsigned>(
            _mm_popcnt_u64(_mm512_kunpackd(_mm512_kunpackw(less_of<48>(numbers, present, bound),
                                                           less_of<32>(numbers, present, bound)),
                                           _mm512_kunpackw(less_of<16>(numbers, present, bound),
                                                           less_of<0>(numbers, present, bound)))));
    }

private:
    /// For the 16 numbers from `First` on. Those that are not present are not read.
    template <unsigned First>
    [[PLEAT_TARGET_AVX512]] static __mmask16 less_of(const char* numbers, __mmask64 present,
                                                     __m512i bound) noexcept {
        const auto lanes = static_cast<__mmask16>(_kshiftri_mask64(present, First));
        return _mm512_mask_cmpgt_epu32_mask(
            lanes, bound, _mm512_maskz_loadu_epi32(lanes, numbers + std::size_t{4} * First));
    }
    [[PLEAT_TARGET_AVX512]] static __m512i eight_at(Keys keys, const char* at) noexcept {
        if (are_known_whole(keys)) return _mm512_loadu_si512(at);
        const __m512i shuffle = _mm512_load_si512(key_shuffles[keys.bytes].data());
        const __mmask64 kept = _mm512_cmpge_epi8_mask(shuffle, _mm512_setzero_si512());
        return _mm512_add_epi64(
            _mm512_maskz_permutexvar_epi8(kept, shuffle, _mm512_loadu_si512(at)),
            _mm512_set1_epi64(static_cast<long long>(keys.base)));
    }
    /// A bit for each of 16 keys that does not count.
    template <bool OrEqual>
    [[PLEAT_TARGET_AVX512]] static __mmask16 past(__m512i low, __m512i high,
                                                  std::uint64_t x) noexcept {
        const __m512i bound = _mm512_set1_epi64(static_cast<long long>(x));
        constexpr int relation = OrEqual ? _MM_CMPINT_LT : _MM_CMPINT_LE;
        return _mm512_kunpackb(_mm512_cmp_epu64_mask(bound, high, relation),
                               _mm512_cmp_epu64_mask(bound, low, relation));
    }
};

#endif

}  // namespace pleat::engine
