// What a meter counts in a join: the records that the visitor got, and those that were looked at.
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class JoinCost : public WithStore {
protected:
    static constexpr std::int64_t records = 3000;

    JoinCost() {
        auto txn = store.write();
        auto keys = txn.table<std::int64_t>("keys").loader();
        for (std::int64_t i = 0; i < records; ++i) keys.add(i, "v");
        keys.finish();
        for (std::int64_t i = 0; i < records; i += 10) {
            txn.intervals<std::int64_t>("intervals").insert({i, i + 25}, "v");
            txn.points("points").insert({static_cast<double>(i), 0}, "v");
            txn.table<std::string_view>("words").insert(i % 20 == 0 ? "even" : "odd", "v");
        }
        txn.commit();
    }

    /// Returns the cost, after comparing it with what the visitor saw.
    template <class Table>
    Cost join(const Table& table, const Probes& probes, const MatchOptions& options) {
        std::uint64_t seen = 0;
        CostMeter meter(store);
        table.match(probes, options, [&](const Match& match) { seen += match.value.size(); });
        const Cost cost = meter.take();
        EXPECT_EQ(cost.records_returned, seen);
        return cost;
    }
};

TEST_F(JoinCost, TheRecordsReturnedAreThoseThatTheVisitorGot) {
    const auto snapshot = store.read();
    std::vector<std::int64_t> xs{-500, 1500, 1500};
    for (std::int64_t x = 0; x < 40; ++x) xs.push_back(7 * x);
    const std::vector<std::int64_t> zeros(xs.size(), 0);
    const auto nearest = Direction::nearest;
    for (const MatchOptions& options :
         std::vector<MatchOptions>{{.within = 2, .keep = Keep::all},
                                   {.within = 100},  // So many matches that they are sought twice.
                                   {.within = 2, .keep = Keep::unmatched},
                                   {.direction = nearest},
                                   {.direction = nearest, .k = 3, .ties = true},
                                   {.within = 50, .direction = nearest, .one_to_one = true},
                                   {.within = 50, .aggregates = {{Statistic::count}}}}) {
        join(snapshot.table<std::int64_t>("keys"), {xs}, options);
        join(snapshot.intervals<std::int64_t>("intervals"), {xs}, options);
        join(snapshot.points("points"), {xs, zeros}, options);
    }
    const std::vector<std::string_view> words{"odd", "none"};
    const Cost cost = join(snapshot.table<std::string_view>("words"), {words}, {.within = 0});
    EXPECT_EQ(cost.records_returned, records / 20);
}

TEST_F(JoinCost, TheRecordsExaminedIncludeThoseThatWerePassedOver) {
    // The warnings look at the table's first and last record.
    constexpr std::uint64_t ends = 2;
    const auto snapshot = store.read();
    const auto table = snapshot.table<std::int64_t>("keys");
    const std::vector<std::int64_t> x{1000};
    Cost cost = join(table, {.keys = x, .also = {x}}, {.within = 50, .also = {{Field(), 1}}});
    EXPECT_EQ(cost.records_returned, 3U);
    EXPECT_EQ(cost.records_examined, 101 + ends);
    cost = join(table, {x}, {.within = 50, .aggregates = {{Statistic::sum}}});
    EXPECT_EQ(cost.records_returned, 0U);
    EXPECT_EQ(cost.records_examined, 101 + ends);
    cost = join(table, {x}, {.direction = Direction::backward});
    EXPECT_EQ(cost.records_returned, 1U);
    EXPECT_EQ(cost.records_examined, 1 + ends);
}

}  // namespace
}  // namespace pleat::test
