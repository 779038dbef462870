// Pages read and records moved, as the cost meter counts them.
#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

class GeometryCost : public WithStore {
protected:
    Random random{17};

    /// The mean pages of records that ask(table) reads.
    template <class Table, class Ask>
    static double pages_of(const Snapshot& view, const Table& table, Ask ask) {
        constexpr int queries = 1000;
        CostMeter meter(view);
        U64 pages = 0;
        for (int i = 0; i < queries; ++i) {
            ask(table);
            pages += record_pages(meter.take());
        }
        return static_cast<double>(pages) / queries;
    }
    /// The same for discs that hold `results` of `count` points spread over the unit square.
    double disc_pages(U64 count, double results) {
        const Snapshot view = store.read();
        const double radius = std::sqrt(results / std::numbers::pi / static_cast<double>(count));
        return pages_of(view, view.points("t"), [&](const PointTable& table) {
            table.near({uniform(random), uniform(random)}, radius);
        });
    }
};

TEST_F(GeometryCost, ASmallDiscReadsAPageOrTwoAfterALoadInLittleMemory) {
    Options options = quick();
    options.memory_bytes = 1 << 20;
    store = Store::open(dir / "small.pleat", options);
    load_points(store, Surface::plane, 300'000, [&](U64) {
        return Point{uniform(random), uniform(random)};
    });
    EXPECT_TRUE(is_sound(store));
    EXPECT_LE(disc_pages(300'000, 1), 1.3);
    EXPECT_LE(disc_pages(300'000, 10), 1.8);
    store.compact();
    EXPECT_LE(disc_pages(300'000, 10), 1.8);
}

TEST_F(GeometryCost, BandsFollowInsertsAndErases) {
    std::vector<Point> points(150'000);
    auto txn = store.write();
    PointWriter table = txn.points("t");
    for (Point& point : points) table.insert(point = {uniform(random), uniform(random)}, bytes8(0));
    txn.commit();
    EXPECT_LE(disc_pages(points.size(), 10), 2.0);

    txn = store.write();
    table = txn.points("t");
    for (; points.size() > 5000; points.pop_back()) ASSERT_EQ(table.erase(points.back()), 1);
    txn.commit();
    EXPECT_TRUE(is_sound(store));
    EXPECT_LE(disc_pages(points.size(), 10), 2.4);
}

TEST_F(GeometryCost, AMillionCopiesOfAPointDoNotSlowTheQueriesBesideThem) {
    const Point crowd{0.5, 0.5};
    load_points(store, Surface::plane, 1'100'000, [&](U64 i) {
        return i % 11 == 0 ? Point{uniform(random), uniform(random)} : crowd;
    });
    const Snapshot view = store.read();
    const PointTable table = view.points("t");
    EXPECT_LE(
        pages_of(
            view, table,
            [&](const PointTable& t) {
                const double angle = uniform(random, 0, 7);
                t.near({0.5 + 0.0051 * std::cos(angle), 0.5 + 0.0051 * std::sin(angle)}, 0.005);
            }),
        4);
    EXPECT_LE(
        pages_of(view, table,
                 [&](const PointTable& t) {
                     t.k_nearest({uniform(random, 0.499, 0.501), uniform(random, 0.499, 0.501)}, 5);
                 }),
        8);
    EXPECT_EQ(table.nearest({0.5000001, 0.5})->value, bytes8(1));

    auto txn = store.write();
    CostMeter meter(txn);
    for (int i = 0; i < 2000; ++i)
        txn.points("t").insert({0.5, uniform(random, 0.4999, 0.5001)}, "");
    EXPECT_LE(meter.take().records_moved, 50'000);
}

TEST_F(GeometryCost, AnUprightLineOfPointsIsCutIntoShortBands) {
    load_points(store, Surface::plane, 300'000, [&](U64) { return Point{0, uniform(random)}; });
    const Snapshot view = store.read();
    EXPECT_LE(pages_of(view, view.points("t"),
                       [&](const PointTable& t) {
                           t.near({0, uniform(random)}, 1e-5);
                       }),
              8);
}

TEST_F(GeometryCost, HugeIntervalsAddOnePageForEachOfTheirClasses) {
    constexpr U64 span = 1'000'000'000;
    auto txn = store.write();
    auto loader = txn.intervals<U64>("t").loader();
    for (U64 i = 0; i < 300'100; ++i) {
        const U64 start = random() % span;
        loader.add({start, start + (i < 100 ? span / 2 : 16 + random() % 1000)}, bytes8(i));
    }
    loader.finish();
    txn.commit();
    const Snapshot view = store.read();
    ASSERT_EQ(length_classes(view, "t").size(), 3);
    EXPECT_LE(pages_of(view, view.intervals<U64>("t"),
                       [&](const auto& t) { t.overlapping(random() % span); }),
              3.2);
    EXPECT_LE(pages_of(view, view.intervals<U64>("t"),
                       [&](const auto& t) { t.nearest(random() % span, {.exact = false}); }),
              3.5);
}

class PointMoves : public WithStore, public testing::WithParamInterface<Cloud> {
protected:
    /// Records moved for each update, when a window of `size` points is filled and then slides.
    double moves_per_update(U64 size) {
        Random random(size);
        auto txn = store.write();
        PointWriter table = txn.points("t", GetParam().surface);
        CostMeter meter(txn);
        std::vector<Point> points;
        for (U64 i = 0; i < 2 * size; ++i) {
            table.insert(points.emplace_back(GetParam().draw(random, i)), bytes8(i));
            if (i >= size) {
                EXPECT_TRUE(table.erase(points[i - size], bytes8(i - size)));
            }
        }
        return static_cast<double>(meter.take().records_moved) / static_cast<double>(3 * size);
    }
};

TEST_P(PointMoves, AnUpdateMovesAFewRecordsAtAnySize) {
    for (const U64 size : {4'000, 64'000}) {
        const double moves = moves_per_update(size);
        RecordProperty(std::to_string(size), std::to_string(moves));
        EXPECT_LE(moves, 8) << size;
    }
}

INSTANTIATE_TEST_SUITE_P(Clouds, PointMoves, testing::ValuesIn(clouds),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace pleat::test
