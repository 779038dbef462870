// What crowded intervals and points cost, at two sizes ten times apart.
#include <numeric>

#include "tests/kinds/crowds.hpp"

namespace pleat::test {
namespace {

constexpr std::array<U64, 2> crowd_sizes{6'000, 60'000};

/// A scan of the larger size reads over 150 pages.
void expect_few_pages(CostMeter& meter, const char* what, U64 results) {
    const Cost cost = meter.take();
    EXPECT_LE(record_pages(cost), 24) << what;
    EXPECT_LE(cost.records_examined, 5000) << what;
    EXPECT_GE(cost.records_examined, results) << what;
    EXPECT_EQ(cost.records_returned, results) << what;
}

/// Erases a few hundred of `count` records in a scattered order, after a first erase of the newest.
template <class Erase>
void expect_cheap_erases(const Transaction& txn, U64 count, Erase erase) {
    constexpr U64 erases = 200;
    ASSERT_TRUE(erase(count - 1));
    CostMeter meter(txn);
    U64 pages = 0;
    for (U64 i = 1; i <= erases; ++i) {
        ASSERT_TRUE(erase(i * 7919 % (count - 1)));
        pages += record_pages(meter.take());
    }
    EXPECT_LE(pages / erases, 14);
}

class CrowdCost : public WithStore, public testing::WithParamInterface<Crowd> {
protected:
    std::vector<Interval<U64>> intervals;

    std::string fill(U64 count, bool in_bulk) {
        std::string name = std::to_string(count) + (in_bulk ? " loaded" : " inserted");
        Random random(count);
        intervals.clear();
        auto txn = store.write();
        auto table = txn.intervals<U64>(name, Ends::half_open);
        auto loader = table.loader();
        for (U64 i = 0; i < count; ++i) {
            const Interval<U64> interval =
                intervals.emplace_back(GetParam().draw(random, i, count));
            in_bulk ? loader.add(interval, bytes8(i)) : table.insert(interval, bytes8(i));
        }
        loader.finish();
        txn.commit();
        return name;
    }

    void expect_cheap_queries(const std::string& name) {
        SCOPED_TRACE(name);
        const Snapshot view = store.read();
        const auto table = view.intervals<U64>(name);
        const U64 key = GetParam().hard_key(intervals.size());
        const auto holding = std::ranges::count_if(
            intervals, [&](Interval<U64> one) { return one.low <= key && key < one.high; });
        CostMeter meter(view);
        ASSERT_EQ(table.overlapping(key).size(), holding);
        expect_few_pages(meter, "stab", holding);
        for (const U64 probe : {key, U64{0}, intervals[intervals.size() / 2].low, 100 * mebi}) {
            ASSERT_TRUE(table.nearest(probe));
            expect_few_pages(meter, "nearest", 1);
            const auto behind = table.k_nearest(probe, 2, {.direction = Direction::backward});
            expect_few_pages(meter, "backward", behind.size());
            const auto apart = table.k_nearest(probe, 2, {.exact = false});
            expect_few_pages(meter, "not exact", apart.size());
        }
        U64 matches = 0;
        const auto count = [&](const Match&) { ++matches; };
        table.match({.keys = std::span(&key, 1)}, {.within = 0}, count);
        ASSERT_EQ(matches, holding);
        expect_few_pages(meter, "join", holding);
        table.match({.keys = std::span(&key, 1)}, {.direction = Direction::nearest}, count);
        EXPECT_LE(record_pages(meter.take()), 30) << "nearest join";
    }
};

TEST_P(CrowdCost, AQueryWithFewResultsReadsFewPagesAtAnySize) {
    for (const U64 count : crowd_sizes) expect_cheap_queries(fill(count, true));
    expect_cheap_queries(fill(15'000, false));
    EXPECT_TRUE(is_sound(store));
}

TEST_P(CrowdCost, AnEraseReadsFewPagesAtAnySize) {
    for (const U64 count : crowd_sizes) {
        SCOPED_TRACE(count);
        const std::string name = fill(count, true);
        auto txn = store.write();
        auto table = txn.intervals<U64>(name);
        expect_cheap_erases(txn, count,
                            [&](U64 i) { return table.erase(intervals[i], bytes8(i)); });
    }
}

INSTANTIATE_TEST_SUITE_P(Crowds, CrowdCost, testing::ValuesIn(crowds),
                         testing::PrintToStringParamName());

const std::vector<Cloud> crowded_clouds{
    {"NorthPole", Surface::sphere,
     [](Random& r, U64 i) {
         return Point{uniform(r, -180, 180), i % 20 == 0 ? uniform(r, -60, 60) : 90};
     }},
    {"BothPoles", Surface::sphere,
     [](Random& r, U64 i) {
         return Point{uniform(r, -180, 180), i % 2 == 0 ? -90.0 : 90.0};
     }},
    {"Equal", Surface::sphere,
     [](Random&, U64) {
         return Point{10, 80};
     }},
    {"OneX", Surface::plane,
     [](Random& r, U64) {
         return Point{10, uniform(r, 0, 90)};
     }},
    {"OneY", Surface::plane,
     [](Random& r, U64) {
         return Point{uniform(r, 0, 90), 80};
     }},
};

class CrowdedPointCost : public WithStore, public testing::WithParamInterface<Cloud> {
protected:
    static void expect_cheap_queries(const View& view, const PointTable& table, Point stored) {
        CostMeter meter(view);
        for (const Point centre :
             {stored, Point{stored.x + 0.001, stored.y - 0.001},
              Point{stored.x, GetParam().surface == Surface::sphere ? 90 : stored.y}}) {
            const std::vector<Neighbour> found = table.k_nearest(centre, 3);
            expect_few_pages(meter, "nearest", 3);
            if (found[0].distance == 0) continue;
            EXPECT_TRUE(table.near(centre, std::nextafter(found[0].distance, 0)).empty());
            expect_few_pages(meter, "a disc that just misses", 0);
        }
    }
};

TEST_P(CrowdedPointCost, QueriesAndErasesReadFewPagesAtAnySize) {
    for (const U64 count : crowd_sizes) {
        SCOPED_TRACE(count);
        Random random(count);
        std::vector<Point> points;
        auto txn = store.write();
        PointWriter table = txn.points(std::to_string(count), GetParam().surface);
        PointLoader loader = table.loader();
        for (U64 i = 0; i < count; ++i)
            loader.add(points.emplace_back(GetParam().draw(random, i)), bytes8(i));
        loader.finish();
        expect_cheap_queries(txn, table, points[1]);
        expect_cheap_erases(txn, count, [&](U64 i) { return table.erase(points[i], bytes8(i)); });
        expect_cheap_queries(txn, table, points[1]);
        txn.commit();
    }
    EXPECT_TRUE(is_sound(store));
}

INSTANTIATE_TEST_SUITE_P(Crowds, CrowdedPointCost, testing::ValuesIn(crowded_clouds),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace pleat::test
