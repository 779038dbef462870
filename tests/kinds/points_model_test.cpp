// Tables of points against a scan of a vector, with updates between the queries.
#include <deque>

#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

using Place = std::tuple<double, double, std::string>;  // y, x, value

class PointModel : public WithStore, public testing::WithParamInterface<Cloud> {
protected:
    const Surface surface = GetParam().surface;
    Random random{11};
    U64 serial = 0;
    std::vector<Place> model;  // In the order of insertion.

    Point draw() { return GetParam().draw(random, ++serial); }
    static Point point_of(const Place& place) { return {std::get<1>(place), std::get<0>(place)}; }

    template <class Sink>
    void add(std::size_t count, Sink sink) {
        while (count-- > 0) {
            const Point point = draw();
            model.emplace_back(point.y, point.x, some_value(random, serial));
            sink(point, std::get<2>(model.back()));
        }
    }
    void erase_some(PointWriter& table, std::size_t count) {
        for (; count > 0 && !model.empty(); --count) {
            const Place place = model[random() % model.size()];
            ASSERT_FALSE(table.erase(point_of(place), "no such value"));
            if (random() % 500 == 0) {
                const auto is_there = [&](const Place& p) {
                    return point_of(p) == point_of(place);
                };
                ASSERT_EQ(table.erase(point_of(place)), std::erase_if(model, is_there));
            } else {
                ASSERT_TRUE(table.erase(point_of(place), std::get<2>(place)));
                model.erase(std::ranges::find(model, place));
            }
        }
    }

    template <class Records>
    static std::vector<Place> places(const Records& records) {
        std::vector<Place> all;
        for (const auto& record : records)
            all.emplace_back(record.point.y, record.point.x, record.value);
        return all;
    }
    bool box_holds(const Box& box, Point point) const {
        if (point.y < box.low.y || point.y > box.high.y) return false;
        if (surface == Surface::plane) return box.low.x <= point.x && point.x <= box.high.x;
        const auto east_of_edge = [&](long double x) {
            return std::fmod(x - box.low.x + 1080, 360);
        };
        return box.high.x - box.low.x >= 360 || east_of_edge(point.x) <= east_of_edge(box.high.x);
    }

    void compare(const PointTable& table) {
        std::vector<Place> ordered = model;
        std::ranges::stable_sort(
            ordered, {}, [](const Place& p) { return std::pair(std::get<0>(p), std::get<1>(p)); });
        std::vector<PointRecord> all;
        std::deque<std::string> values;
        table.for_each([&](const PointRecord& r) {
            all.push_back({r.point, values.emplace_back(r.value)});
        });
        ASSERT_EQ(table.size(), model.size());
        ASSERT_TRUE(places(all) == ordered);
        for (int query = 0; query < 12 && !all.empty(); ++query) {
            const Point centre = query % 2 == 0 ? draw() : all[random() % all.size()].point;
            SCOPED_TRACE(testing::Message() << centre.x << ", " << centre.y);
            ASSERT_NO_FATAL_FAILURE(compare_discs(table, all, centre));
            ASSERT_NO_FATAL_FAILURE(compare_box(table, all));
        }
    }

    void compare_discs(const PointTable& table, const std::vector<PointRecord>& all, Point centre) {
        std::vector<Neighbour> sorted;
        for (const auto& [point, value] : all)
            sorted.push_back({point, value, distance(surface, centre, point)});
        std::ranges::stable_sort(sorted, {}, &Neighbour::distance);
        const auto first = [&](std::size_t k, double radius) {
            const auto end = std::ranges::upper_bound(sorted, radius, {}, &Neighbour::distance);
            return places(std::span(sorted).first(std::min<std::size_t>(k, end - sorted.begin())));
        };
        for (const std::size_t k :
             {U64{1}, 1 + random() % 20, 1 + random() % (random() % 6 ? 300 : 20000)}) {
            // A radius that ends just at a point, and one that just misses it.
            const double edge = sorted[std::min(k, sorted.size()) - 1].distance;
            for (const double radius : {edge, std::nextafter(edge, 0)}) {
                ASSERT_TRUE(places(table.near(centre, radius)) == first(SIZE_MAX, radius))
                    << radius;
                ASSERT_TRUE(places(table.k_nearest(centre, k + 2, radius)) == first(k + 2, radius))
                    << k;
            }
            ASSERT_TRUE(places(table.k_nearest(centre, k)) == first(k, PointTable::anywhere)) << k;
        }
        ASSERT_EQ(table.nearest(centre)->distance, sorted[0].distance);
    }

    void compare_box(const PointTable& table, const std::vector<PointRecord>& all) {
        Box box{all[random() % all.size()].point, all[random() % all.size()].point};
        if (box.low.y > box.high.y) std::swap(box.low.y, box.high.y);
        if (surface == Surface::plane && box.low.x > box.high.x) std::swap(box.low.x, box.high.x);
        std::vector<PointRecord> inside = all;
        std::erase_if(inside, [&](const PointRecord& r) { return !box_holds(box, r.point); });
        ASSERT_TRUE(table.in_box(box) == inside) << box.low.x << " to " << box.high.x;
    }
};

TEST_P(PointModel, AnswersAsAScanDoesWhileItGrowsAndShrinks) {
    for (int round = 0; round < 6; ++round) {
        SCOPED_TRACE(round);
        auto txn = store.write();
        PointWriter table = txn.points("t", surface).group("g");
        if (round == 0 || round == 4) {
            add(2500, [&](Point point, std::string_view value) { table.insert(point, value); });
        } else if (round == 1 || round == 5) {
            PointLoader loader = table.loader();
            add(2500, [&](Point point, std::string_view value) { loader.add(point, value); });
            ASSERT_EQ(loader.finish(), 2500);
        } else {
            ASSERT_NO_FATAL_FAILURE(erase_some(table, model.size() * 4 / 5));
        }
        if (round % 2 == 0) {
            ASSERT_NO_FATAL_FAILURE(compare(table));
        }
        txn.commit();
        ASSERT_TRUE(is_sound(store));
        if (round % 2 == 1) {
            ASSERT_NO_FATAL_FAILURE(compare(store.read().points("t").group("g")));
        }
    }
    EXPECT_EQ(check(store.read()).records, model.size());
    auto txn = store.write();
    EXPECT_EQ(txn.points("t").group("g").clear(), model.size());
    txn.commit();
    EXPECT_TRUE(is_sound(store));
    EXPECT_EQ(stats(store.read()).tables.at(0).home_pages, 0);
}

TEST_P(PointModel, DistancesAgreeWithVectorAlgebra) {
    constexpr double microarcsecond = arc::second / 1e6;
    for (int pair = 0; pair < 3000; ++pair) {
        const Point a = draw();
        Point b = draw();
        if (surface == Surface::sphere && pair % 3 == 0) {
            // Close to a, or close to its antipode.
            const double nudge = std::pow(10, uniform(random, -9, 0));
            b = pair % 2 == 0 ? a : Point{a.x > 0 ? a.x - 180 : a.x + 180, -a.y};
            b = {b.x - std::copysign(nudge, b.x),
                 b.y - std::copysign(nudge * uniform(random), b.y)};
        }
        const double expected = reference_distance(surface, a, b);
        if (std::isinf(expected)) continue;
        ASSERT_NEAR(distance(surface, a, b), expected,
                    surface == Surface::sphere ? microarcsecond : expected * 1e-15 + 1e-323);
    }
}

INSTANTIATE_TEST_SUITE_P(Clouds, PointModel, testing::ValuesIn(clouds),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace pleat::test
