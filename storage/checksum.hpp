// XXH3 for each set of vector instructions. All give the same result; hash_bytes() picks one.
#pragma once

#include <cstddef>
#include <cstdint>

namespace pleat::storage {

std::uint64_t xxh3_plain(const char* bytes, std::size_t size, std::uint64_t seed) noexcept;
#ifdef PLEAT_X86_CHECKSUMS
std::uint64_t xxh3_avx2(const char* bytes, std::size_t size, std::uint64_t seed) noexcept;
std::uint64_t xxh3_avx512(const char* bytes, std::size_t size, std::uint64_t seed) noexcept;
#endif

}  // namespace pleat::storage
