// What the scan's small numbers do not show: large batches, extremes, errors and lifetimes.
#include <cmath>
#include <numeric>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Matching : public WithStore {
protected:
    template <class Key>
    Table<Key> table_with(const std::vector<std::pair<Key, std::string>>& records) {
        auto txn = store.write();
        txn.table<Key>("t").bulk_load(records);
        txn.commit();
        return snapshot.emplace(store.read()).table<Key>("t");
    }
    Table<U64> table_of_indexes(const std::vector<U64>& keys) {
        load_keys(store, keys);
        return snapshot.emplace(store.read()).table<U64>("t");
    }

    std::optional<Snapshot> snapshot;
};

template <class Key>
using Pairs = std::vector<std::pair<std::size_t, Record<Key>>>;

template <class Key>
Pairs<Key> pairs_of(const Table<Key>& table, const Probes& probes, const MatchOptions& options) {
    Pairs<Key> pairs;
    table.match(probes, options,
                [&](std::size_t i, Record<Key> record) { pairs.emplace_back(i, record); });
    return pairs;
}

TEST_F(Matching, BinaryBoundariesGiveTheRowsOfNearAndKNearest) {
    std::mt19937_64 random(2);
    std::vector<double> xs{HUGE_VAL, -HUGE_VAL, 0.0, -0.0, 1e308, -1e308, 5e-324};
    while (xs.size() < 400) xs.push_back(static_cast<double>(random() % 300) / 10 - 15);
    std::vector<std::pair<double, std::string>> records;
    for (std::size_t i = 0; i < 200; ++i) records.emplace_back(xs[i], std::to_string(i));
    const Table<double> table = table_with(records);

    for (const double delta : {0.0, 0.1, 0.3, 1e308, HUGE_VAL}) {
        Pairs<double> wanted;
        table.near_many(xs, delta,
                        [&](std::size_t i, auto record) { wanted.emplace_back(i, record); });
        EXPECT_TRUE(pairs_of(table, {xs}, {.within = delta}) == wanted) << delta;
        for (const Direction direction :
             {Direction::backward, Direction::forward, Direction::nearest}) {
            for (const bool exact : {true, false}) {
                wanted.clear();
                for (std::size_t i = 0; i < xs.size(); ++i) {
                    for (const auto record : table.k_nearest(xs[i], 3, {direction, delta, exact}))
                        wanted.emplace_back(i, record);
                }
                EXPECT_TRUE(pairs_of(table, {xs}, {delta, direction, exact, 3}) == wanted) << delta;
            }
        }
    }
}

TEST_F(Matching, MoreMatchesThanABatchHoldsComeWholeAndInOrder) {
    constexpr U64 records = 5000;
    constexpr U64 reach = 49;
    std::vector<U64> keys(records);
    std::iota(keys.begin(), keys.end(), 0);
    const Table<U64> table = table_of_indexes(keys);
    // The first probes match nothing, so the matcher is surprised by the rest.
    constexpr std::size_t misses = 15'000;
    std::vector<U64> probes = uniform_keys(misses + 40'000);
    for (U64& probe : std::span(probes).subspan(misses)) probe %= records - reach;

    U64 seen = 0;
    U64 wrong = 0;
    const MatchSummary summary =
        table.match({probes}, {.within = Tolerance::sides(0, reach), .threads = 3},
                    [&](std::size_t i, Record<U64> record) {
                        wrong += i != misses + seen / (reach + 1) ||
                                 record.key != probes[i] + seen % (reach + 1);
                        ++seen;
                    });
    EXPECT_EQ(seen, (probes.size() - misses) * (reach + 1));
    EXPECT_EQ(wrong, 0U);
    EXPECT_EQ(summary.unmatched, misses);
}

TEST_F(Matching, ClumpedProbesInManyBatchesFindTheirNearest) {
    const std::vector<U64> keys = bursty_keys(50'000);
    const Table<U64> table = table_of_indexes(keys);
    std::vector<U64> probes = uniform_keys(1'100'000);
    for (U64& probe : probes)
        probe = probe % 1000 == 0 ? probe : keys[probe % keys.size()] + (probe >> 60);
    U64 wrong = 0;
    const MatchSummary summary = table.match(
        {probes}, {.direction = Direction::backward}, [&](std::size_t i, Record<U64> record) {
            wrong += record.key != std::ranges::upper_bound(keys, probes[i])[-1];
        });
    EXPECT_EQ(wrong, 0U);
    EXPECT_EQ(summary.matched, probes.size());
}

TEST_F(Matching, ASweepPassesOverLargeValuesAndLongRunsOfOneKey) {
    std::vector<std::pair<U64, std::string>> records;
    for (U64 i = 0; i < 12'000; ++i) {
        const U64 key = i > 3000 && i < 8000 ? 3000 : i;
        records.emplace_back(key, std::to_string(i).append(i % 2500 == 7 ? 5000 : 0, ' '));
    }
    const Table<U64> table = table_with(records);
    std::vector<U64> probes = uniform_keys(3000);
    for (U64& probe : probes) probe %= 12'100;
    for (const Direction direction :
         {Direction::backward, Direction::forward, Direction::nearest}) {
        Pairs<U64> wanted;
        for (std::size_t i = 0; i < probes.size(); ++i) {
            for (const auto record : table.k_nearest(probes[i], 9, {direction}))
                wanted.emplace_back(i, record);
        }
        EXPECT_TRUE(pairs_of(table, {probes}, {.direction = direction, .k = 9}) == wanted);
    }
    Pairs<U64> wanted;
    table.near_many(probes, 20,
                    [&](std::size_t i, auto record) { wanted.emplace_back(i, record); });
    EXPECT_TRUE(pairs_of(table, {probes}, {.within = 20}) == wanted);
}

TEST_F(Matching, ValuesOfMoreGroupsThanStayOpenOutliveTheJoin) {
    constexpr U64 groups = 30'000;
    std::vector<std::string> names;
    auto txn = store.write();
    for (U64 i = 0; i < groups; ++i) {
        names.push_back(std::to_string(i));
        txn.table<U64>("t").group(names.back()).insert(i, names.back());
    }
    txn.commit();
    Store small = Store::open(path, {.sync = Sync::none, .memory_bytes = 1 << 20});
    const std::vector<U64> probes(groups, 0);
    const std::vector<std::string_view> asked(names.rbegin(), names.rend());
    const auto check = [&](const Table<U64>& table) {
        const Pairs<U64> pairs = pairs_of(table, {.keys = probes, .groups = asked},
                                          {.direction = Direction::forward, .threads = 4});
        ASSERT_EQ(pairs.size(), groups);
        for (const auto& [i, record] : pairs) ASSERT_EQ(record.value, asked[i]);
    };
    check(small.read().table<U64>("t"));
    check(small.write().table<U64>("t"));
}

TEST_F(Matching, OverlappingWindowsReadEachRecordOnce) {
    std::vector<U64> keys(4000);
    std::iota(keys.begin(), keys.end(), 0);
    const Table<U64> table = table_of_indexes(keys);
    std::size_t reads = 0;
    const Field one([&](std::string_view) { return ++reads, Number(1); });
    using enum Statistic;
    const std::vector<Aggregate> of_field{{sum, one, "one"}, {max, one, "one"}};
    for (const std::vector<Aggregate>& aggregates : {of_field, {{count}}}) {
        const std::span<const U64> probes(keys.data(), aggregates.size() == 1 ? 2 : keys.size());
        table.match({probes},
                    {.within = Tolerance::sides(0, 999), .aggregates = aggregates, .threads = 1},
                    [&](const Match& match) {
                        EXPECT_TRUE(match.aggregates[0] == std::min<U64>(1000, 4000 - match.probe));
                    });
    }
    EXPECT_EQ(reads, keys.size());
}

TEST_F(Matching, AHugeValueLeavesNoTraceInLaterSums) {
    const auto value = [](double real) { return bytes8(std::bit_cast<U64>(real)); };
    const Table<U64> table = table_with<U64>({{0, value(HUGE_VAL)},
                                              {1, value(1e300)},
                                              {2, value(0.5)},
                                              {3, value(-1e300)},
                                              {4, value(0.25)},
                                              {5, value(1)},
                                              {6, value(2)}});
    const std::vector<int> probes{0, 1, 4};
    std::vector<double> sums;
    table.match(
        {probes},
        {.within = Tolerance::sides(0, 2), .aggregates = {{Statistic::sum, {NumberType::f64, 0}}}},
        [&](const Match& match) { sums.push_back(match.aggregates[0].to_double()); });
    EXPECT_EQ(sums, (std::vector{HUGE_VAL, 0.5, 3.25}));
}

TEST_F(Matching, ByteKeysMatchOnlyWhenEqual) {
    const auto table = table_with<std::string_view>({{"x", "a"}, {"", "b"}, {"x", "c"}});
    const std::string too_long(limits::key_bytes + 1, 'x');
    const std::vector<std::string_view> probes{"y", "x", too_long, ""};
    EXPECT_TRUE(pairs_of(table, {probes}, {.within = 0}) ==
                (Pairs<std::string_view>{{1, {"x", "a"}}, {1, {"x", "c"}}, {3, {"", "b"}}}));
    EXPECT_TRUE(
        fails(ErrorCode::wrong_key_type, "no order", [&] { Matcher(table, {.within = 1}); }));
}

TEST_F(Matching, AFieldsErrorComesBackFromAnotherThread) {
    const Table<U64> table = table_of_indexes(uniform_keys(100));
    const std::vector<U64> probes = uniform_keys(20'000, 2);
    Matcher matcher(
        table,
        {.direction = Direction::nearest, .also = {{{NumberType::u16, 7}, 1}}, .threads = 4});
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "8 bytes is too short for a field of 2 bytes",
                      [&] { matcher.match({.keys = probes, .also = {probes}}, [](auto) {}); }));
}

TEST_F(Matching, ProbesThatMakeNoSenseAreRefused) {
    const Table<U64> table = table_of_indexes({1});
    const std::vector<int> two{5, 6};
    const std::vector<int> ends{5, 4};
    const std::vector<std::string_view> one{"a"};
    const std::vector ids{GroupId{0}, GroupId{9}};
    const auto refused = [&](std::string_view words, const Probes& probes,
                             const MatchOptions& options = {.within = 1}) {
        return fails(ErrorCode::invalid_argument, words, [&] { pairs_of(table, probes, options); });
    };
    EXPECT_TRUE(refused("2 keys, but 1 groups", {.keys = two, .groups = one}));
    EXPECT_TRUE(refused("columns for 1", {.keys = two, .also = {two}}));
    EXPECT_TRUE(refused("probe 1 ends before its start", {two, ends}));
    EXPECT_TRUE(refused("the group of probe 1", {.keys = two, .group_ids = ids}));
    EXPECT_TRUE(refused("take a pleat::Match", {two}, {.within = 1, .keep = Keep::all}));
    EXPECT_TRUE(refused("--one-to-one and --ties cannot go together", {two},
                        {.within = 1,
                         .direction = Direction::nearest,
                         .ties = true,
                         .one_to_one = true,
                         .wording = Wording::command}));
    EXPECT_TRUE(
        fails(ErrorCode::wrong_key_type, "bytes", [&] { pairs_of(table, {one}, {.within = 1}); }));
}

TEST_F(Matching, AMatcherIsStaleOnceItsSnapshotEnds) {
    Matcher matcher(table_of_indexes({1}), {.within = 1});
    const std::vector<int> probes(1000, 1);
    int visits = 0;
    const auto close = [&](auto) {
        ++visits;
        snapshot.reset();
    };
    EXPECT_TRUE(fails(ErrorCode::stale, "", [&] { matcher.match({probes}, close); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "", [&] { matcher.match({probes}, close); }));
    EXPECT_EQ(visits, 1);
}

}  // namespace
}  // namespace pleat::test
