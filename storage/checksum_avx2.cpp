// XXH3 once more, compiled for AVX2. Nothing else may be here: any processor runs the other files.
#include "storage/checksum.hpp"

#ifdef PLEAT_X86_CHECKSUMS
#define XXH_INLINE_ALL
#include <xxhash.h>

std::uint64_t pleat::storage::xxh3_avx2(const char* bytes, std::size_t size,
                                        std::uint64_t seed) noexcept {
    return XXH3_64bits_withSeed(bytes, size, seed);
}
#endif
