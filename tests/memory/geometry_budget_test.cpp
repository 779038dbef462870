// The memory that intervals and points take grows with neither their groups nor their matches.
#include "tests/memory/budgets.hpp"
#include "tests/memory/heap.hpp"

namespace pleat::test {
namespace {

struct IntervalShapes {
    template <class View>
    static auto open(View& view) {
        return view.template intervals<U64>("t");
    }
    static Interval<U64> place(U64 i) { return {i, i + 1'000'000}; }
    static U64 count_all(const IntervalTable<U64>& table) { return table.count_near(0, 1 << 30); }
};

struct PointShapes {
    template <class View>
    static auto open(View& view) {
        return view.points("t");
    }
    static Point place(U64 i) { return {double(i % 300), double(i) / 300}; }
    static U64 count_all(const PointTable& table) { return table.count_near({0, 0}, 1e9); }
};

template <class Shapes>
class GeometryBudget : public WithSmallestBudget {};

template <class Shapes>
class ScaleGeometryBudget : public WithSmallestBudget {
protected:
    /// The heap's peaks for a load, for single inserts, and for reading, with this many groups.
    std::array<std::size_t, 3> peaks_with_groups(U64 groups) {
        Store many = open_with_budget(dir / name_for(groups), 64 << 10);
        const auto peak_of = [](auto work) {
            const HeapPeak peak;
            work();
            return peak.bytes();
        };
        const auto load = [&] {
            auto txn = many.write();
            auto table = Shapes::open(txn);
            auto loader = table.loader();
            for (U64 i = 0; i < groups; ++i)
                loader.add(table.group(name_for(i)), Shapes::place(i), "loaded");
            loader.finish();
            txn.commit();
        };
        const auto insert = [&] {
            auto txn = many.write();
            for (U64 i = 0; i < groups; ++i)
                Shapes::open(txn).group(name_for(i)).insert(Shapes::place(i), "inserted");
            txn.commit();
        };
        const auto read = [&] {
            const Snapshot view = many.read();
            for (U64 i = 0; i < groups; ++i)
                ASSERT_EQ(Shapes::count_all(Shapes::open(view).group(name_for(i))), 2);
        };
        return {peak_of(load), peak_of(insert), peak_of(read)};
    }
};

using ShapeKinds = testing::Types<IntervalShapes, PointShapes>;
TYPED_TEST_SUITE(GeometryBudget, ShapeKinds);
TYPED_TEST_SUITE(ScaleGeometryBudget, ShapeKinds);

TYPED_TEST(ScaleGeometryBudget, MoreGroupsTakeNoMoreHeap) {
    constexpr U64 groups = 5000;
    const auto few = this->peaks_with_groups(groups);
    const auto more = this->peaks_with_groups(10 * groups);
    // An open group takes hundreds of bytes. This allows for the pages that the further ones fill.
    for (std::size_t step = 0; step < few.size(); ++step)
        EXPECT_LE(more[step], few[step] + 9 * groups * 64 + (1 << 20)) << step;
}

TYPED_TEST(GeometryBudget, CountsAndAggregatesHoldNoMatch) {
    for (const U64 count : {4'000, 40'000}) {
        auto txn = this->store.write();
        auto loader = TypeParam::open(txn).group(name_for(count)).loader();
        for (U64 i = 0; i < count; ++i) loader.add(TypeParam::place(i), "");
        loader.finish();
        txn.commit();

        const Snapshot view = this->store.read();
        const auto table = TypeParam::open(view).group(name_for(count));
        const std::array zero{0.0};
        MatchOptions options{.within = 1e9, .aggregates = {{Statistic::count}, {Statistic::min}}};
        const HeapPeak peak;
        EXPECT_EQ(TypeParam::count_all(table), count);
        for (const bool in_box : {false, std::same_as<TypeParam, PointShapes>}) {
            if (in_box) options.within_y = 1e9;
            std::vector<double> totals;
            table.match({.keys = zero, .second = zero}, options, [&](const Match& match) {
                for (const Number& total : match.aggregates) totals.push_back(total.to_double());
            });
            EXPECT_EQ(totals, (std::vector{double(count), 0.0}));
        }
        // The matches of the smaller table alone would take 128,000 bytes.
        EXPECT_LE(peak.bytes(), 100'000) << count;
    }
}

}  // namespace
}  // namespace pleat::test
