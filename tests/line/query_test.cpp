// What queries mean, for each key type.
#include <numeric>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using namespace std::chrono_literals;
using I64 = std::int64_t;

class Queries : public WithStore {
protected:
    /// A new table in which the keys have the values "a", "b", … in the order given.
    template <class Key>
    Table<Key> table_of(std::initializer_list<Key> keys) {
        auto table = txn.table<Key>(std::to_string(++tables));
        std::string value = "a";
        for (const Key key : keys) {
            table.insert(key, value);
            ++value[0];
        }
        return table;
    }
    template <class Records>
    static std::string values(const Records& records) {
        std::string all;
        for (const auto record : records) all += record.value;
        return all;
    }
    template <class Key>
    static std::string value(const std::optional<Record<Key>>& record) {
        return record ? std::string(record->value) : "none";
    }

    Transaction txn = store.write();
    int tables = 0;
};

TEST_F(Queries, NearIncludesBothEnds) {
    EXPECT_EQ(values(table_of<I64>({7, 8, 12, 13}).near(10, 2)), "bc");
    EXPECT_EQ(
        values(
            table_of<I64>({1700000000000000001, 1700000000000000100}).near(1700000000000000001, 0)),
        "a");
}

TEST_F(Queries, NearSaturatesAtTheEndsOfTheKeyRange) {
    const auto unsigned_keys = table_of<U64>({0, 3, UINT64_MAX - 3, UINT64_MAX});
    EXPECT_EQ(values(unsigned_keys.near(1, 5)), "ab");
    EXPECT_EQ(values(unsigned_keys.near(UINT64_MAX - 1, 5)), "cd");
    EXPECT_EQ(values(unsigned_keys.near(7, UINT64_MAX).reversed()), "dcba");
    const auto signed_keys = table_of<I64>({INT64_MIN, INT64_MIN + 3, INT64_MAX - 3, INT64_MAX});
    EXPECT_EQ(values(signed_keys.near(INT64_MIN + 1, 5)), "ab");
    EXPECT_EQ(values(signed_keys.near(INT64_MAX - 1, 5)), "cd");
    EXPECT_EQ(values(signed_keys.near(0, 1e30)), "abcd");
    EXPECT_EQ(
        value(signed_keys.nearest(INT64_MIN, {.direction = Direction::backward, .exact = false})),
        "none");
    EXPECT_EQ(
        value(signed_keys.nearest(INT64_MAX, {.direction = Direction::forward, .exact = false})),
        "none");
}

TEST_F(Queries, DoublesKeepTheirOrderAndOneZero) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    const auto table = table_of<double>({infinity, 1.5, 0.0, -0.0, -5e-324, -2.5, -infinity});
    EXPECT_EQ(values(table.all()), "gfecdba");
    EXPECT_EQ(values(table.near(-0.0, 0)), "cd");
    EXPECT_EQ(values(table.near(infinity, 1)), "a");
    EXPECT_EQ(table.count_near(infinity, infinity), 7);
    EXPECT_EQ(table.nearest(-1.3)->key, -2.5);
}

TEST_F(Queries, NanAndNegativeDistancesAreRefused) {
    auto table = txn.table<double>("x");
    const double nan = std::numeric_limits<double>::quiet_NaN();
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "NaN", [&] { table.insert(nan, ""); }));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "NaN", [&] { table.near(1, nan); }));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "negative", [&] { table.near(1, -0.5); }));
    EXPECT_TRUE(
        fails(ErrorCode::invalid_argument, "negative", [&] { table_of<U64>({}).near(1, -1); }));
    EXPECT_TRUE(
        fails(ErrorCode::invalid_argument, "negative", [&] { table_of<Time>({}).near({}, -1s); }));
    table.insert(1, "the transaction goes on");
    EXPECT_EQ(table.size(), 1);
}

TEST_F(Queries, TimesTakeAnyDurationAndMayLieBeforeTheEpoch) {
    const auto table = table_of<Time>({Time(-1h), Time(300ms), Time(300ms + 1ns)});
    EXPECT_EQ(values(table.near(Time(0s), std::chrono::duration<double>(0.3))), "b");
    EXPECT_EQ(values(table.near(Time(-90min), 30min)), "a");
    EXPECT_EQ(values(table.near(Time(0s), std::chrono::hours::max())), "abc");
}

TEST_F(Queries, NearestFollowsPandas) {
    constexpr auto backward = Direction::backward;
    constexpr auto forward = Direction::forward;
    EXPECT_EQ(table_of<I64>({30, 10, 20}).nearest(25, {.direction = backward})->key, 20);
    const auto twins = table_of<I64>({5, 5});
    EXPECT_EQ(value(twins.nearest(6, {.direction = backward})), "b");
    EXPECT_EQ(value(twins.nearest(4, {.direction = forward})), "a");
    EXPECT_EQ(value(twins.nearest(5, {.exact = false})), "none");
    const auto pair = table_of<I64>({8, 12});
    EXPECT_EQ(pair.nearest(10)->key, 8);
    EXPECT_EQ(pair.nearest(10, {.direction = forward})->key, 12);
    EXPECT_EQ(value(table_of<I64>({20}).nearest(30, {.within = 1})), "none");
    EXPECT_EQ(value(table_of<I64>({20}).nearest(30, {.within = 10})), "a");
}

TEST_F(Queries, KNearestGoesOutwardAndBackwardFirstOnATie) {
    const auto table = table_of<I64>({1, 8, 10, 12, 13});
    EXPECT_EQ(values(table.k_nearest(10, 4)), "cbde");
    EXPECT_EQ(values(table.k_nearest(10, 99, {.within = 2, .exact = false})), "bd");
    EXPECT_EQ(values(table.k_nearest(10, 0)), "");
}

TEST_F(Queries, BatchesAgreeWithAPlainScan) {
    const std::vector<U64> keys = bursty_keys(30'000);
    auto table = txn.table<U64>("batch");
    for (const U64 key : keys) table.insert(key, "");
    std::vector<U64> probes = uniform_keys(1000);
    for (U64& probe : probes) probe = keys[probe % keys.size()] + probe % 400 - 200;

    const auto found = table.near_many(probes, 150);
    std::vector<std::optional<U64>> nearest(probes.size());
    table.nearest_many(probes, {.within = 150},
                       [&](std::size_t i, Record<U64> record) { nearest[i] = record.key; });
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const auto distance = [&](U64 key) {
            return std::max(key, probes[i]) - std::min(key, probes[i]);
        };
        std::vector<U64> expected;
        std::ranges::copy_if(keys, std::back_inserter(expected),
                             [&](U64 key) { return distance(key) <= 150; });
        ASSERT_TRUE(std::ranges::equal(found[i], expected, {}, &Record<U64>::key));
        ASSERT_EQ(nearest[i], expected.empty()
                                  ? std::nullopt
                                  : std::optional(std::ranges::min(expected, {}, distance)));
    }
}

TEST_F(Queries, RangesWorkWithTheStandardLibrary) {
    const auto range = table_of<I64>({1, 2, 3}).all();
    static_assert(std::ranges::forward_range<decltype(range)>);
    EXPECT_EQ(std::distance(range.begin(), range.end()), 3);
    EXPECT_EQ(values(std::vector(range.rbegin(), range.rend())), "cba");
    EXPECT_EQ(std::ranges::find(range, 2, &Record<I64>::key), std::ranges::next(range.begin()));
    EXPECT_TRUE(table_of<I64>({1}).between(2, 0).empty());
}

}  // namespace
}  // namespace pleat::test
