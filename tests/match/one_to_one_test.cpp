// One-to-one matching where many probes want the same records: the pairs, and what they cost.
#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <tuple>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Reals = std::vector<double>;
/// For each probe, the number of its record, or −1.
using Partners = std::vector<int>;

/// Lists and sorts all pairs. The records must be numbered in the table's order.
Partners closest_first(std::size_t probes, std::size_t records,
                       const std::function<double(std::size_t, std::size_t)>& distance) {
    std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
    for (std::size_t probe = 0; probe < probes; ++probe) {
        for (std::size_t record = 0; record < records; ++record)
            pairs.emplace_back(distance(probe, record), probe, record);
    }
    std::ranges::sort(pairs);
    Partners partners(probes, -1);
    std::vector<bool> used(records);
    for (const auto& [length, probe, record] : pairs) {
        if (partners[probe] >= 0 || used[record]) continue;
        partners[probe] = static_cast<int>(record);
        used[record] = true;
    }
    return partners;
}

Reals steps(std::size_t count, double first, double step) {
    Reals numbers(count);
    for (std::size_t i = 0; i < count; ++i) numbers[i] = first + step * static_cast<double>(i);
    return numbers;
}

class OneToOne : public WithStore {
protected:
    template <class Table>
    Partners pair(const Table& table, const Probes& probes) {
        Partners partners(probes.keys.size(), -1);
        CostMeter meter(store);
        table.match(probes, options, [&](const Match& match) {
            partners[match.probe] = std::stoi(std::string(match.value));
        });
        examined = meter.take().records_examined;
        return partners;
    }

    Partners pair_keys(const Reals& probes, const Reals& keys) {
        auto txn = store.write();
        auto table = txn.table<double>("keys");
        auto loader = table.loader();
        for (std::size_t i = 0; i < keys.size(); ++i) loader.add(keys[i], std::to_string(i));
        loader.finish();
        Probes columns{probes};
        if (!options.also.empty()) columns.also = {probes};
        return pair(table, columns);
    }

    void expect_crowds_to_cost_little_a_probe(std::size_t count) {
        const auto size = static_cast<double>(count);
        Partners rising(count);
        std::iota(rising.begin(), rising.end(), 0);
        const Partners falling(rising.rbegin(), rising.rend());
        const Reals keys = steps(count, 0, 1);
        const Reals equal(count, 0);
        const std::vector<std::tuple<Reals, Reals, Direction, Partners>> crowds{
            {steps(count, -size, 1), keys, Direction::forward, falling},
            {steps(count, size, 1), keys, Direction::backward, falling},
            {equal, keys, Direction::forward, rising},
            {equal, equal, Direction::backward, rising},
            {keys, equal, Direction::backward, rising},
        };
        for (const auto& [probes, stored, direction, partners] : crowds) {
            for (const Direction way : {direction, Direction::nearest}) {
                options.direction = way;
                EXPECT_EQ(pair_keys(probes, stored), partners);
                EXPECT_GE(examined, count);
                EXPECT_LE(examined, 100 * count);
            }
        }
    }

    MatchOptions options{
        .within = Tolerance::unlimited(), .direction = Direction::nearest, .one_to_one = true};
    std::uint64_t examined = 0;
};

TEST_F(OneToOne, ACrowdOnKeysExaminesFewRecordsForEachProbe) {
    expect_crowds_to_cost_little_a_probe(2000);
}

using ScaleOneToOne = OneToOne;
TEST_F(ScaleOneToOne, ALargeCrowdOnKeysExaminesAsFewRecordsForEachProbe) {
    expect_crowds_to_cost_little_a_probe(50'000);
}

TEST_F(OneToOne, DistancesThatRoundToTheSameDoubleAreTies) {
    std::mt19937_64 random(3);
    const auto draw = [&](double scale) {
        Reals numbers(200);
        for (double& number : numbers) {
            number = (static_cast<double>(random() % 201) - 100) * scale;
            if (random() % 30 == 0) number = random() % 2 == 0 ? HUGE_VAL : -HUGE_VAL;
        }
        return numbers;
    };
    for (int round = 0; round < 12; ++round) {
        const double tiny = std::ldexp(1, -48 - round);
        const Reals probes = draw(round % 2 == 0 ? tiny : 1);
        Reals keys = draw(round % 2 == 0 ? 1 : tiny);
        std::ranges::sort(keys);
        const auto distance = [&](std::size_t probe, std::size_t record) {
            return probes[probe] == keys[record] ? 0 : std::abs(probes[probe] - keys[record]);
        };
        EXPECT_EQ(pair_keys(probes, keys), closest_first(probes.size(), keys.size(), distance));
    }
}

// The probes lie close together amid the records, so that each record on the left prefers them in
// the opposite order to the next one on the right. That makes the most probes lose their records.
TEST_F(OneToOne, ACrowdOnAnyTableExaminesEachPairOnlyAFewTimes) {
    constexpr std::size_t count = 160;
    const Reals probes = steps(count, 0, 1);
    const Reals keys = steps(count, -1000.0 * count / 2 + 400, 1000);
    const Reals zeros(count, 0);
    const Partners partners =
        closest_first(count, count, [&](std::size_t probe, std::size_t record) {
            return std::abs(probes[probe] - keys[record]);
        });
    const auto expect_quadratic = [&](const Partners& found) {
        EXPECT_EQ(found, partners);
        EXPECT_LE(examined, 30 * count * count);
    };
    {
        auto txn = store.write();
        auto intervals = txn.intervals<double>("intervals");
        auto points = txn.points("points");
        for (std::size_t i = 0; i < count; ++i) {
            intervals.insert({keys[i], keys[i]}, std::to_string(i));
            points.insert({0, keys[i]}, std::to_string(i));
        }
        expect_quadratic(pair(intervals, {probes}));
        expect_quadratic(pair(points, {zeros, probes}));
    }
    options.also = {{Field(), Tolerance::unlimited()}};
    expect_quadratic(pair_keys(probes, keys));
}

}  // namespace
}  // namespace pleat::test
