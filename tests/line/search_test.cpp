#include "engine/line/page/search.hpp"

#include <gtest/gtest.h>

#include <random>
#include <set>

#include "engine/line/page/slot_page.hpp"

namespace pleat::engine {
namespace {

class EachIsa : public testing::TestWithParam<Isa> {};

TEST_P(EachIsa, FindsWhatStdLowerBoundFindsAtEveryPageSizeAndKeySize) {
    std::mt19937_64 random(1);
    // On the heap, so that the address sanitizer sees a read past the page.
    std::vector<char> page(page_bytes, '\x7F');
    store(&page[storage::page_header::kind_at], PageKind::records);
    std::set<std::size_t> key_sizes;
    for (std::size_t count = 0; count <= max_page_records; ++count) {
        for (const unsigned bytes : {8U, 1 + static_cast<unsigned>(count % 7)}) {
            const std::uint64_t base = count % 3 == 0 ? 0 : random();
            std::vector<std::uint64_t> keys(count);
            for (auto& key : keys) key = base ^ random() >> (64 - 8 * bytes);
            // Both ends of u64.
            for (std::size_t i = 0; bytes == 8 && count % 2 == 1 && i < count; ++i)
                keys[i] = random() % 40 - 20;
            std::sort(keys.begin(), keys.end());
            std::vector<Item> items;
            items.reserve(count);
            for (const auto key : keys) items.push_back({key, "v", bytes < 8 && count < 500});
            fill_page(page.data(), {}, items);
            ASSERT_EQ(validate_slots(page.data()), nullptr);
            const Keys stored = slots_of(page.data()).keys;
            key_sizes.insert(stored.bytes);

            std::vector<std::uint64_t> probes{0, UINT64_MAX, std::uint64_t{1} << 63};
            for (const auto key : keys) probes.insert(probes.end(), {key - 1, key, key + 1});
            for (const auto x : probes) {
                ASSERT_EQ(lower_bound_for(GetParam())(stored, x),
                          std::lower_bound(keys.begin(), keys.end(), x) - keys.begin());
            }
        }
    }
    EXPECT_EQ(key_sizes.size(), whole_key_bytes);
}

TEST_P(EachIsa, CountsTheSmallerBoundsOfASearchedZoneOfEverySize) {
    const auto count_less = [&](const std::vector<std::uint32_t>& bounds, std::uint32_t x) {
        const char* bytes = reinterpret_cast<const char*>(bounds.data());
        const auto count = static_cast<unsigned>(bounds.size());
#ifdef __x86_64__
        if (GetParam() == Isa::avx512) return Avx512Kernel::count_less(bytes, count, x);
        if (GetParam() == Isa::avx2) return Avx2Kernel::count_less(bytes, count, x);
#endif
        return PortableKernel::count_less(bytes, count, x);
    };
    std::mt19937 random(1);
    for (std::size_t count = 1; count <= 64; ++count) {
        std::vector<std::uint32_t> bounds(count);
        for (auto& bound : bounds) bound = static_cast<std::uint32_t>(random());
        std::ranges::sort(bounds);
        for (const std::uint32_t bound : bounds) {
            for (const std::uint32_t x : {0U, bound, bound + 1, UINT32_MAX})
                ASSERT_EQ(count_less(bounds, x),
                          std::ranges::lower_bound(bounds, x) - bounds.begin());
        }
    }
}

INSTANTIATE_TEST_SUITE_P(Machine, EachIsa, testing::ValuesIn(supported_isas()),
                         [](const auto& isa) { return std::string(to_string(isa.param)); });

TEST(Isa, TheFastestIsChosenUnlessTheEnvironmentNamesAnother) {
    ::unsetenv("PLEAT_ISA");
    EXPECT_EQ(best_isa(), supported_isas().back());
    ::setenv("PLEAT_ISA", "portable", 1);
    EXPECT_EQ(best_isa(), Isa::portable);
    ::unsetenv("PLEAT_ISA");
}

}  // namespace
}  // namespace pleat::engine
