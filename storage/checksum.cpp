#include "storage/checksum.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include "storage/page.hpp"

namespace pleat::storage {

std::uint64_t xxh3_plain(const char* bytes, std::size_t size, std::uint64_t seed) noexcept {
    return XXH3_64bits_withSeed(bytes, size, seed);
}

std::uint64_t hash_bytes(std::string_view bytes, std::uint64_t seed) noexcept {
#ifdef PLEAT_X86_CHECKSUMS
    // XXH3 uses no vectors on shorter input, such as most keys.
    constexpr std::size_t longest_scalar_input = 240;
    if (bytes.size() > longest_scalar_input) {
        if (__builtin_cpu_supports("avx512f")) return xxh3_avx512(bytes.data(), bytes.size(), seed);
        if (__builtin_cpu_supports("avx2")) return xxh3_avx2(bytes.data(), bytes.size(), seed);
    }
#endif
    return xxh3_plain(bytes.data(), bytes.size(), seed);
}

}  // namespace pleat::storage
