// A store written on one processor must pass its checks on any other.
#include "storage/checksum.hpp"

#include "storage/page.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

TEST(Checksum, EverySetOfInstructionsGivesTheSameAtAnyLengthAndAlignment) {
    std::mt19937_64 random(1);
    std::string bytes(5000, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    for (std::size_t size = 0; size <= 4200; ++size) {
        const char* start = &bytes[random() % 64];
        const U64 seed = size % 3 == 0 ? 0 : random();
        const U64 plain = storage::xxh3_plain(start, size, seed);
        ASSERT_EQ(storage::hash_bytes({start, size}, seed), plain) << size;
#ifdef PLEAT_X86_CHECKSUMS
        ASSERT_TRUE(!__builtin_cpu_supports("avx2") ||
                    storage::xxh3_avx2(start, size, seed) == plain)
            << size;
#endif
    }
}

}  // namespace
}  // namespace pleat::test
