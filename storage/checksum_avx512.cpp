// XXH3 once more, compiled for AVX-512. Nothing else may be here: any processor runs the other
// files.
#include "storage/checksum.hpp"

#ifdef PLEAT_X86_CHECKSUMS
#ifndef __clang__
// GCC 12 warns about its own AVX-512 header.
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#define XXH_INLINE_ALL
#include <xxhash.h>

std::uint64_t pleat::storage::xxh3_avx512(const char* bytes, std::size_t size,
                                          std::uint64_t seed) noexcept {
    return XXH3_64bits_withSeed(bytes, size, seed);
}
#endif
