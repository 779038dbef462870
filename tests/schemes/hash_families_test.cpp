// The hash families: exact counts over a small prime, and collision rates over seeded draws.
#include <algorithm>
#include <cmath>

#include "engine/line/hash/polynomial.hpp"
#include "engine/schemes/paper_fold.hpp"
#include "tests/schemes/support.hpp"

namespace pleat::schemes::test {
namespace {

template <std::uint64_t P>
struct SmallField {
    using Element = std::uint64_t;
    static Element multiply_add(Element a, std::uint64_t x, Element b) { return (a * x + b) % P; }
};

/// Over all P^k polynomials, the values at every k distinct keys must take each tuple once.
template <std::uint64_t P>
void expect_exact_independence(unsigned k) {
    std::vector<std::vector<std::uint64_t>> tuples{{}};
    while (tuples[0].size() < k) {
        for (auto& shorter : std::exchange(tuples, {})) {
            for (shorter.push_back(0); shorter.back() < P; ++shorter.back()) {
                tuples.push_back(shorter);
            }
        }
    }
    for (const auto& keys : tuples) {
        if (std::adjacent_find(keys.begin(), keys.end(), std::greater_equal()) != keys.end()) {
            continue;
        }
        std::vector<int> counts(tuples.size());
        for (const auto& coefficients : tuples) {
            const engine::PolynomialHash<SmallField<P>> hash(coefficients, P);
            std::uint64_t values = 0;
            for (const std::uint64_t key : keys) values = values * P + hash(key);
            ++counts.at(values);
        }
        ASSERT_EQ(counts, std::vector(tuples.size(), 1)) << "k = " << k;
    }
}

TEST(HashFamilies, PolynomialsAreExactlyKWiseIndependentOverASmallPrime) {
    expect_exact_independence<31>(2);
    expect_exact_independence<11>(3);
    expect_exact_independence<7>(5);
}

// Leaving out a = 0 makes it fall just short of pairwise independence, and collide less.
TEST(HashFamilies, CarterWegmanIsUniformOnDistinctPairsOverASmallPrime) {
    constexpr std::uint64_t p = 23;
    using Hash = engine::CarterWegman<SmallField<p>>;
    for (std::uint64_t pair = 0; pair < p * p; ++pair) {
        const std::uint64_t x = pair / p;
        const std::uint64_t y = pair % p;
        if (x >= y) continue;
        std::vector<int> counts(p * p);
        std::vector<std::uint64_t> collisions(p);
        for (std::uint64_t ab = p; ab < p * p; ++ab) {
            const Hash whole(ab / p, ab % p, p);
            ++counts[whole(x) * p + whole(y)];
            for (std::uint64_t range = 1; range < p; ++range) {
                const Hash reduced(ab / p, ab % p, range);
                collisions[range] += reduced(x) == reduced(y) ? 1 : 0;
            }
        }
        for (std::uint64_t i = 0; i < p * p; ++i) ASSERT_EQ(counts[i], i / p == i % p ? 0 : 1);
        for (std::uint64_t range = 1; range < p; ++range) {
            ASSERT_LE(collisions[range] * range, p * (p - 1));
        }
    }
}

TEST(HashFamilies, MersenneArithmeticAgreesWithDoublingAndAdding) {
    using Field = engine::Mersenne89;
    Random random(1);
    std::vector<Field::Element> elements{0, 1, top_key, Field::Element{1} << 64, Field::prime - 1};
    while (elements.size() < 30) elements.push_back(Field::draw(random));
    for (const auto a : elements) {
        for (const auto b : elements) {
            for (const std::uint64_t x :
                 {std::uint64_t{0}, std::uint64_t{1}, top_key, random.next()}) {
                Field::Element product = 0;
                for (int bit = 63; bit >= 0; --bit) {
                    product = (2 * product + (x >> bit & 1) * a) % Field::prime;
                }
                ASSERT_TRUE(Field::multiply_add(a, x, b) == (product + b) % Field::prime);
            }
        }
    }
}

/// How often the worst of some awkward pairs collides, as a multiple of 1/16, may pass `bound`
/// only by sampling error: four standard deviations.
void expect_collision_rate(const std::string& family, double bound,
                           const std::function<HashFunction(std::uint64_t seed)>& draw) {
    constexpr std::uint64_t draws = 40'000;
    constexpr std::uint64_t bit = 1;
    const std::vector<std::pair<std::uint64_t, std::uint64_t>> pairs{{0, 1},
                                                                     {0, 16},
                                                                     {0, top_key},
                                                                     {top_key - 1, top_key},
                                                                     {0, bit << 63},
                                                                     {0, 0x0101},
                                                                     {5, 5 + (bit << 32)},
                                                                     {0, (bit << 61) - 1},
                                                                     {1, 3},
                                                                     {255, 255 << 8},
                                                                     {bit << 58, bit * 3 << 58}};
    std::vector<std::uint64_t> collisions(pairs.size());
    for (std::uint64_t seed = 0; seed < draws; ++seed) {
        const HashFunction hash = draw(seed);
        for (std::size_t i = 0; i < pairs.size(); ++i) {
            ASSERT_LT(hash(pairs[i].second), 16);
            collisions[i] += hash(pairs[i].first) == hash(pairs[i].second) ? 1 : 0;
        }
    }
    const double worst = 16 * ratio(std::ranges::max(collisions), draws);
    EXPECT_LE(measured(family + ", worst collision chance × range", worst),
              bound + 4 * std::sqrt(bound * 16 / draws));
}

TEST(HashFamilies, CarterWegmanCollidesWithinItsBound) {
    expect_collision_rate("Carter-Wegman", 1,
                          [](auto seed) { return draw_carter_wegman(16, seed); });
}

TEST(HashFamilies, MultiplyShiftCollidesWithinItsBound) {
    expect_collision_rate("multiply-shift", 2,
                          [](auto seed) { return draw_multiply_shift(4, seed); });
}

TEST(HashFamilies, TabulationCollidesWithinItsBound) {
    expect_collision_rate("tabulation", 1, [](auto seed) { return draw_tabulation(4, seed); });
}

TEST(HashFamilies, PolynomialsCollideWithinTheirBound) {
    expect_collision_rate("polynomial", 1, [](auto seed) { return draw_polynomial(5, 16, seed); });
}

/// R times the collision chance of the worst of all pairs in seven sheets' worth of keys.
double worst_fold_constant(std::uint64_t r, std::uint64_t first_key) {
    constexpr std::uint64_t draws = 8000;
    const std::uint64_t keys = 7 * fold_period(r) / 2;
    std::vector<std::uint32_t> collisions(keys * keys);
    std::vector<std::vector<std::uint64_t>> in_cell(r + 1);
    Random random(r);
    for (std::uint64_t draw = 0; draw < draws; ++draw) {
        const engine::Fold fold = detail::draw_paper_fold(r, random);
        for (auto& cell : in_cell) cell.clear();
        for (std::uint64_t x = 0; x < keys; ++x) {
            auto& cell = in_cell.at(fold(first_key + x));
            for (const std::uint64_t y : cell) ++collisions[y * keys + x];
            cell.push_back(x);
        }
    }
    return ratio(r * std::ranges::max(collisions), draws);
}

TEST(HashFamilies, TheFoldsWorstPairCollidesWithinTheStatedConstant) {
    for (const std::uint64_t r : {105, 111}) {
        for (const std::uint64_t first_key : {std::uint64_t{0}, top_key - 600}) {
            const double c = measured("fold, c over all pairs at R = " + std::to_string(r),
                                      worst_fold_constant(r, first_key));
            EXPECT_LT(c, fold_constant);
            EXPECT_GT(c, 7);  // Keys a period apart collide whenever two values of Φ agree.
        }
    }
}

TEST(HashFamilies, TheFoldsConstantDoesNotGrowWithTheTable) {
    constexpr std::uint64_t r = 2100;
    constexpr std::uint64_t draws = 1'000'000;
    Random random(1);
    // The chance depends on where the first key lies between two turns.
    std::vector<std::uint64_t> a_period_apart(8);
    std::uint64_t at_random = 0;
    for (std::uint64_t draw = 0; draw < draws; ++draw) {
        const engine::Fold fold = detail::draw_paper_fold(r, random);
        for (std::uint64_t eighth = 0; eighth < 8; ++eighth) {
            const std::uint64_t x = fold_period(r) * (160 + eighth) / 16;
            a_period_apart[eighth] += fold(x) == fold(x + fold_period(r)) ? 1 : 0;
        }
        const std::uint64_t cell = fold(random.next());
        at_random += cell == fold(random.next()) ? 1 : 0;
    }
    EXPECT_LT(measured("fold, c a period apart at R = 2100",
                       ratio(r * std::ranges::max(a_period_apart), draws)),
              fold_constant);
    EXPECT_LT(measured("fold, c for random keys at R = 2100", ratio(r * at_random, draws)), 2);
}

TEST(HashFamilies, ADrawnFoldMovesOneCellForEachKey) {
    const HashFunction fold = draw_fold(70, 5);
    for (std::uint64_t x = 0; x < 1000; ++x) {
        ASSERT_LE(fold(x), 70);
        ASSERT_EQ(std::max(fold(x), fold(x + 1)) - std::min(fold(x), fold(x + 1)), 1);
    }
}

TEST(HashFamilies, ParametersOutOfRangeAreRefusedByName) {
    constexpr auto invalid = ErrorCode::invalid_argument;
    EXPECT_TRUE(refuses([] { draw_carter_wegman(0, 1); }, invalid, "range is 0"));
    EXPECT_TRUE(refuses([] { draw_multiply_shift(0, 1); }, invalid, "bits is 0"));
    EXPECT_TRUE(refuses([] { draw_tabulation(65, 1); }, invalid, "bits is 65"));
    EXPECT_TRUE(refuses([] { draw_polynomial(1, 8, 1); }, invalid, "k is 1"));
    EXPECT_TRUE(refuses([] { draw_fold(6, 1); }, invalid, "last_cell is 6"));
}

}  // namespace
}  // namespace pleat::schemes::test
