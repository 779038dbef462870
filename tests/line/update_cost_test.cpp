// Records moved per update, under ordinary and hostile workloads. Prints the table of
// docs/design.md.
#include <functional>
#include <iomanip>
#include <iostream>

#include "tests/line/page_costs.hpp"

namespace pleat::test {
namespace {

/// Applies a workload's updates to table "t", committing now and then, and adds up their cost.
class Updates {
public:
    explicit Updates(Store& store) : store_(store), meter_(store) { begin(); }

    void insert(U64 key) {
        table_->insert(key, "8 bytes.");
        step();
    }
    void erase(U64 key) {
        EXPECT_TRUE(table_->erase_nth(key, 0));
        step();
    }
    void finish() {
        tally();
        txn_->commit();
    }

    std::mt19937_64 random{1};
    U64 updates = 0;
    U64 moved = 0;
    U64 most_moved = 0;  // In any 16 updates, which bounds any one.

private:
    void begin() {
        txn_ = store_.write();
        table_ = txn_->table<U64>("t");
    }
    void tally() {
        const U64 now = meter_.take().records_moved;
        moved += now;
        most_moved = std::max(most_moved, now);
    }
    void step() {
        if (++updates % 16 == 0) tally();
        if (updates % 2'000'000 != 0) return;
        txn_->commit();
        begin();
    }

    Store& store_;
    CostMeter meter_;
    std::optional<Transaction> txn_;
    std::optional<TableWriter<U64>> table_;
};

struct Workload {
    const char* name;
    double limit;
    void (*run)(Updates&, U64 n);
    bool has_equal_keys = false;
};

/// The ith of a rising sequence with uneven steps.
U64 rising_key(U64 i) {
    return 1'000'000 + i * 100 + (i * 0x9E3779B97F4A7C15 >> 57) % 100;
}
/// The ith of a sequence that looks random, and has no key twice.
U64 scattered_key(U64 i) {
    U64 z = (i + 1) * 0x9E3779B97F4A7C15;
    z = (z ^ z >> 31) * 0xBF58476D1CE4E5B9;
    return z ^ z >> 29;
}
/// Half of the records, spread evenly over the keys below 2^60.
void lay_base(Updates& updates, U64 n) {
    const U64 spacing = (U64{1} << 61) / n;
    for (U64 i = 0; i < n / 2; ++i) updates.insert(i * spacing + updates.random() % spacing);
}

const std::array workloads{
    Workload{"Random", 10,
             [](Updates& u, U64 n) {
                 for (U64 i = 0; i < n; ++i) u.insert(scattered_key(i));
             }},
    Workload{"Rising", 10,
             [](Updates& u, U64 n) {
                 for (U64 i = 0; i < n; ++i) u.insert(rising_key(i));
             }},
    Workload{"Falling", 10,
             [](Updates& u, U64 n) {
                 for (U64 i = n; i > 0; --i) u.insert(rising_key(i));
             }},
    Workload{"NearlyRising", 10,
             [](Updates& u, U64 n) {
                 // One record in ten comes up to 2,000 records late.
                 for (U64 i = 0; i < n; ++i)
                     u.insert(rising_key(i) - (u.random() % 10 == 0 ? u.random() % 200'000 : 0));
             }},
    Workload{"SlidingWindow", 10,
             [](Updates& u, U64 n) {
                 for (U64 i = 0; i < n + n / 2; ++i) {
                     u.insert(rising_key(i));
                     if (i >= n) u.erase(rising_key(i - n));
                 }
             }},
    Workload{"HotSpot", 50,
             [](Updates& u, U64 n) {
                 lay_base(u, n);
                 for (U64 i = 0; i < n / 2; ++i)
                     u.insert((U64{1} << 59) + u.random() % (U64{1} << 34));
             }},
    Workload{"MovingHotSpot", 50,
             [](Updates& u, U64 n) {
                 lay_base(u, n);
                 for (U64 i = 0; i < n / 2; ++i)
                     u.insert((scattered_key(i / 1000) >> 4) + u.random() % (U64{1} << 24));
             }},
    Workload{"DoublingGaps", 50,
             [](Updates& u, U64 n) {
                 // Clusters in any order, each with keys 1, 2, 4, … past its start.
                 for (U64 i = 0; i < n; ++i)
                     u.insert((scattered_key(i / 40) >> 1) + (U64{1} << i % 40));
             }},
    Workload{"OneKeyRepeated", 50,
             [](Updates& u, U64 n) {
                 for (U64 i = 0; i < n; ++i) u.insert(42);
             },
             true},
    Workload{"InTurnAtAThreshold", 50,
             [](Updates& u, U64 n) {
                 // Every insert that makes a zone rebuild is taken back and made again.
                 for (U64 i = 0; i < n; ++i) {
                     const U64 moved = u.moved;
                     u.insert(scattered_key(i));
                     for (int turn = 0; u.moved > moved + 1000 && turn < 200; ++turn) {
                         u.erase(scattered_key(i - turn % std::min<U64>(i + 1, 16)));
                         u.insert(scattered_key(i - turn % std::min<U64>(i + 1, 16)));
                     }
                 }
             }},
    Workload{"GrowEraseGrow", 50,
             [](Updates& u, U64 n) {
                 for (U64 i = 0; i < n; ++i) u.insert(scattered_key(i));
                 for (U64 i = 0; i < n - n / 100; ++i) u.erase(scattered_key(i));
                 for (U64 i = 0; i < n; ++i) u.insert(scattered_key(n + i));
             }},
};

double pages_per_nearest(const Store& store, const std::vector<U64>& keys) {
    const auto snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    CostMeter meter(snapshot);
    const U64 key = keys[keys.size() / 2];
    for (const auto direction : {Direction::backward, Direction::forward})
        EXPECT_EQ(table.nearest(key, {.direction = direction}).value().key, key);
    const Cost cost = meter.take();
    return static_cast<double>(cost.home_pages + cost.cascade_pages) / 2;
}

/// Returns the records moved per update.
double run_workload(const Workload& workload, U64 n) {
    const TempDir dir;
    Store store = Store::open(dir / "updates.pleat", quick());
    Updates updates(store);
    workload.run(updates, n);
    updates.finish();
    const double moved = static_cast<double>(updates.moved) / static_cast<double>(updates.updates);
    EXPECT_LE(moved, workload.limit);
    EXPECT_LE(updates.most_moved, 3 * 256 * 254);
    EXPECT_TRUE(is_sound(store));

    const auto snapshot = store.read();
    std::vector<U64> keys;
    for (const auto [key, value] : snapshot.table<U64>("t").all()) keys.push_back(key);
    // Every window of equal keys spans them all, so there the query is for the nearest one.
    const double pages = workload.has_equal_keys ? pages_per_nearest(store, keys)
                                                 : std::max(pages_per_query(store, keys, 1),
                                                            pages_per_query(store, keys, 10));
    EXPECT_GE(pages, 1);
    EXPECT_LE(pages, 1.35);
    const double bytes = static_cast<double>(stats(snapshot).pages * limits::page_bytes) /
                         static_cast<double>(keys.size());
    EXPECT_LE(bytes, 25);
    std::cout << std::setprecision(3) << workload.name << " at " << n << ": moved " << moved
              << ", most at once " << updates.most_moved << ", pages " << pages << ", bytes "
              << bytes << '\n';
    return moved;
}

class UpdateCost : public testing::TestWithParam<std::size_t> {};
class ScaleUpdateCost : public UpdateCost {};

TEST_P(UpdateCost, IsSmall) {
    run_workload(workloads[GetParam()], 50'000);
}

TEST_P(ScaleUpdateCost, IsFlatFromAHundredThousandToTenMillionRecords) {
    const double small = run_workload(workloads[GetParam()], 100'000);
    EXPECT_LE(run_workload(workloads[GetParam()], 10'000'000), 1.5 * small);
}

std::string workload_name(const testing::TestParamInfo<std::size_t>& info) {
    return workloads[info.param].name;
}
INSTANTIATE_TEST_SUITE_P(, UpdateCost, testing::Range<std::size_t>(0, workloads.size()),
                         workload_name);
INSTANTIATE_TEST_SUITE_P(, ScaleUpdateCost, testing::Range<std::size_t>(0, workloads.size()),
                         workload_name);

using Manager = WithStore;

TEST_F(Manager, ASlidingWindowHoldsTheFileAtASteadySize) {
    constexpr U64 step = 20'000;
    std::uintmax_t settled = 0;
    for (U64 round = 0; round < 120; ++round) {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        for (U64 i = round * step; i < (round + 1) * step; ++i)
            table.insert(rising_key(i), "8 bytes.");
        if (round >= 10) table.erase_between(0, rising_key((round - 9) * step) - 1);
        txn.commit();
        if (round == 40) settled = std::filesystem::file_size(path);
    }
    EXPECT_LE(std::filesystem::file_size(path), settled + settled / 20);
    EXPECT_LE(settled, 10 * step * 30);
}

TEST_F(Manager, EachKindOfRebuildIsCountedAndLogged) {
    std::string log;
    Options options = quick();
    options.log = [&](LogLevel level, std::string_view message) {
        if (level == LogLevel::debug) (log += '\n') += message;
    };
    store = Store::open(path, options);
    CostMeter meter(store);
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    for (U64 i = 0; i < 200'000; ++i) table.insert(rising_key(i), "8 bytes.");
    for (U64 i = 0; i < 3000; ++i) table.insert(rising_key(150'000) + i % 50, "8 bytes.");
    for (U64 i = 0; i < 200'000; ++i) table.erase(rising_key(i * 7919 % 200'000));

    const Cost cost = meter.take();
    for (const auto& [word, count] : {std::pair{"grow", cost.grows},
                                      {"shrink", cost.shrinks},
                                      {"merge", cost.merges},
                                      {"seal", cost.seals},
                                      {"rehash", cost.rehashes},
                                      {"cut", cost.cuts}}) {
        EXPECT_GT(count, 0) << word;
        EXPECT_NE(log.find('\n' + std::string(word) + ':'), std::string::npos) << word;
    }
    EXPECT_EQ(cost.resizes, cost.grows + cost.shrinks + cost.merges + cost.seals);
}

}  // namespace
}  // namespace pleat::test
