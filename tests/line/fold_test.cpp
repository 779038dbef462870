#include "engine/line/hash/fold.hpp"

#include <gtest/gtest.h>

#include <random>

#include "engine/line/zone/shape.hpp"

namespace pleat::engine {
namespace {

/// The definition: step by step, turning where Φ says.
template <class Word>
void expect_walk(Word last_cell, Word margin, std::uint64_t seed) {
    Random random(seed);
    const BasicFold<Word> fold(last_cell, margin, random);
    ASSERT_GE(fold.start(), 2 * margin);
    ASSERT_LE(fold.start(), last_cell - 2 * margin);

    Word cell = fold.start();
    Word turns = 0;
    Word sheet_start = 0;
    for (Word x = 0; x < 12 * last_cell; ++x) {
        const bool rising = turns % 2 == 0;
        const Word depth = margin + fold.phi(turns) - (turns == 0 ? margin : fold.phi(turns - 1));
        const bool turns_here = cell == (rising ? last_cell - depth : depth);
        const auto sheet = fold.sheet(x);
        ASSERT_EQ(std::tuple(sheet.cell, sheet.first, sheet.rising, sheet.last == x),
                  std::tuple(cell, sheet_start, rising, turns_here))
            << "R " << last_cell << ", x " << x;
        if (turns_here) {
            ++turns;
            sheet_start = x + 1;
        }
        cell = turns % 2 == 0 ? cell + 1 : cell - 1;
    }
}

TEST(Fold, EqualsAStepByStepWalk) {
    for (std::uint32_t last_cell = 7; last_cell <= 400; ++last_cell) {
        for (const std::uint32_t margin : {1U, Shape::margin_for(last_cell), (last_cell - 1) / 6}) {
            expect_walk<std::uint64_t>(last_cell, margin, last_cell);
            expect_walk<std::uint32_t>(last_cell, margin, margin);
        }
    }
}

TEST(Fold, NeighbouringKeysLandExactlyOneCellApartUpToTheLastKey) {
    Random random(1);
    for (const std::uint64_t last_cell : {7ULL, 100ULL, 4099ULL, 1ULL << 40, ~0ULL}) {
        for (int draw = 0; draw < 20; ++draw) {
            const Fold fold(last_cell, last_cell / 7, random);
            const std::uint64_t turn =
                std::clamp<std::uint64_t>(fold.sheet(random.next()).last, 5000, UINT64_MAX - 5000);
            for (const std::uint64_t first : {std::uint64_t{0}, turn - 5000, UINT64_MAX - 10'000}) {
                for (std::uint64_t x = first; x < first + 10'000; ++x) {
                    const auto [low, high] = std::minmax({fold(x), fold(x + 1)});
                    ASSERT_TRUE(high - low == 1 && high <= last_cell)
                        << "R " << last_cell << ", x " << x;
                }
            }
        }
    }
}

// Two keys collide only if a sum or difference of two values of Φ hits one number, which has a
// chance of at most 1/L; and each key has two sheets to choose from. So c = 2R/L is a safe bound.
TEST(Fold, NoPairOfKeysCollidesMoreOftenThanCOverR) {
    constexpr std::uint64_t last_cell = 448;
    constexpr int draws = 40'000;
    for (const std::uint64_t margin : {last_cell / 7, last_cell / 32}) {
        const std::uint64_t stride = last_cell - 2 * margin;
        std::vector<std::pair<std::uint64_t, std::uint64_t>> pairs{
            {0, 2}, {5, 5 + 2 * stride}, {900, 900 + 2000 * stride}};
        std::mt19937_64 keys(2);
        for (int i = 0; i < 40; ++i)
            pairs.emplace_back(keys() >> (i * 13 % 56) << 1, keys() >> (i * 13 % 56) << 1 | 1024);

        int worst = 0;
        for (const auto& [x, y] : pairs) {
            Random random(3);
            int collisions = 0;
            for (int draw = 0; draw < draws && x != y; ++draw) {
                const Fold fold(last_cell, margin, random);
                collisions += fold(x) == fold(y) ? 1 : 0;
            }
            worst = std::max(worst, collisions);
        }
        EXPECT_GT(worst, 0);
        EXPECT_LT(double{1} * worst / draws, 2.0 / static_cast<double>(margin));
    }
}

TEST(Shape, EveryLevelOfAZoneIsNonExpansive) {
    std::mt19937_64 random(4);
    for (int draw = 0; draw < 200; ++draw) {
        Shape shape{
            .origin = random() / 2, .scale = 1 + (random() >> (1 + draw % 3)), .pages = {40, 9, 8}};
        shape.cell_bits = static_cast<std::uint8_t>(draw % 9);
        shape.sheets = draw % 2 == 0 ? 1 : 4;
        shape.last_position = shape.sheets * shape.cells(0) - 1;
        for (unsigned level = 0; level < zone_levels; ++level) {
            const auto cell = [&](std::uint64_t key) {
                const Landing landing = shape.land(level, shape.position(key));
                return static_cast<int>(landing.index << shape.cell_bits | landing.cell);
            };
            for (std::uint64_t key = shape.origin - 10; key < shape.origin + 3000; ++key) {
                ASSERT_LE(std::abs(cell(key + 1) - cell(key)), 1);
            }
        }
    }
}

}  // namespace
}  // namespace pleat::engine
