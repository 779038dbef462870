// The read path on keys of every pattern, with each instruction set, and on snapshots that are
// used again.
#include <algorithm>

#include "engine/catalogue/session.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

struct KeyShape {
    const char* name;
    U64 (*key)(U64 i, U64 draw);
};

const std::array key_shapes{
    KeyShape{"Uniform", [](U64, U64 draw) { return draw; }},
    KeyShape{"Consecutive", [](U64 i, U64) { return i; }},
    KeyShape{"Waves",
             [](U64, U64 draw) { return (draw % 97 * 7 + draw / 97 % 4) << 20 | draw >> 44; }},
    KeyShape{"Clumps",
             [](U64 i, U64 draw) { return (i / 150 * 0x9E3779B97F4A7C15 >> 24) + draw % 9000; }},
    KeyShape{"Copies",
             [](U64, U64 draw) { return draw % 41 == 0 ? draw % 4 * 500 : draw % 20'000; }},
    KeyShape{"BothEnds",
             [](U64 i, U64 draw) { return i % 2 == 0 ? draw % 900'000 : ~(draw % 900'000); }},
};

/// The key shape, and the values' width or −1 for any.
class ReadPath : public WithStore,
                 public testing::WithParamInterface<std::tuple<std::size_t, int>> {
protected:
    Rows draw_rows(std::size_t count) {
        const auto [shape, width] = GetParam();
        Rows drawn(count);
        for (auto& [key, value] : drawn) {
            key = key_shapes[shape].key(serial, random());
            value = bytes8(++serial);
            value.resize(width >= 0 ? static_cast<std::size_t>(width) : random() % 30, 'v');
        }
        rows.insert(rows.end(), drawn.begin(), drawn.end());
        std::ranges::stable_sort(rows, {}, &Rows::value_type::first);
        return drawn;
    }

    void expect_right_answers(engine::Isa isa) {
        store = Store::open(path, quick());
        engine::Access::database(store).functions = &engine::query_functions(isa);
        const auto snapshot = store.read();
        const auto table = snapshot.table<U64>("t");
        std::vector<Interval<U64>> windows(2500);
        std::vector<Rows> expected;
        for (auto& [low, high] : windows) {
            const std::size_t first = random() % rows.size();
            const std::size_t more = random() % (random() % 8 != 0    ? 4
                                                 : random() % 16 != 0 ? 100
                                                                      : 3000);
            low = rows[first].first + random() % 3 - 1;
            high = rows[std::min(first + more, rows.size() - 1)].first + random() % 3 - 1;
            if (high - low > U64{1} << 62) high = low - random() % 3;
            const auto begin = std::ranges::lower_bound(rows, low, {}, &Rows::value_type::first);
            const auto end = std::ranges::upper_bound(rows, high, {}, &Rows::value_type::first);
            expected.emplace_back(begin, std::max(begin, end));
            ASSERT_TRUE(rows_of(table.between(low, high)) == expected.back()) << low << ' ' << high;
        }
        std::vector<Rows> batched(windows.size());
        table.between_many(windows, [&](std::size_t i, Record<U64> record) {
            batched[i].emplace_back(record.key, record.value);
        });
        EXPECT_TRUE(batched == expected);
    }

    std::mt19937_64 random{1};
    U64 serial = 0;
    Rows rows;
};

TEST_P(ReadPath, GiveTheAnswersOfASortedArray) {
    auto txn = store.write();
    txn.table<U64>("t").bulk_load(draw_rows(62'000));
    txn.commit();
    for (const auto isa : engine::supported_isas()) expect_right_answers(isa);

    // Now zones list their pages, some pages have spilled, and some are empty.
    txn = store.write();
    auto table = txn.table<U64>("t");
    for (const auto& [key, value] : draw_rows(5000)) table.insert(key, value);
    const U64 low = rows[9000].first;
    const U64 high = rows[9700].first;
    table.erase_between(low, high);
    std::erase_if(rows, [&](const auto& row) { return low <= row.first && row.first <= high; });
    txn.commit();
    for (const auto isa : engine::supported_isas()) expect_right_answers(isa);
}

INSTANTIATE_TEST_SUITE_P(Keys, ReadPath,
                         testing::Combine(testing::Range<std::size_t>(0, key_shapes.size()),
                                          testing::Values(0, 8, 100, -1)),
                         [](const auto& each) {
                             const int width = std::get<1>(each.param);
                             return key_shapes[std::get<0>(each.param)].name +
                                    (width < 0 ? "Mixed" : std::to_string(width));
                         });

using Reading = WithStore;

TEST_F(Reading, IteratorsAtTheSameRecordAreEqual) {
    load_keys(store, uniform_keys(5000));
    const auto snapshot = store.read();
    const auto range = snapshot.table<U64>("t").near(U64{1} << 63, U64{1} << 62);
    const auto before = range.begin();
    for (int i = 0; i < 1000; ++i) ASSERT_TRUE(std::next(range.begin(), i) == std::next(before, i));
    EXPECT_FALSE(std::next(range.begin(), 700) == std::next(before, 699));
}

TEST_F(Reading, ADamagedDirectoryPageFailsOnlyTheQueriesThatNeedIt) {
    auto txn = store.write();
    for (U64 i = 0; i < 1000; ++i) txn.table<U64>("t").insert(i, std::string(1500, 'v'));
    txn.commit();
    const auto leaf_for = [&](U64 key) {
        const auto snapshot = store.read();
        const auto table = snapshot.table<U64>("t");
        CostMeter meter(snapshot);
        table.get(key);
        const std::vector<U64> pages = meter.pages();
        return *std::ranges::find_if(
            pages, [&](U64 page) { return describe_page(snapshot, page).kind == "leaf"; });
    };
    std::string bytes = read_file(path);
    bytes[leaf_for(999) * limits::page_bytes + 100] ^= 1;
    write_file(dir / "damaged", bytes);

    const auto snapshot = Store::open(dir / "damaged").read();
    const auto table = snapshot.table<U64>("t");
    for (U64 i = 0; i < 2000; ++i) ASSERT_TRUE(table.get(i % 100));
    EXPECT_TRUE(fails(ErrorCode::damaged, "checksum", [&] { table.get(999); }));
}

using EndedSnapshot = WithStore;

TEST_F(EndedSnapshot, StaysStaleWhenTheNextOneTakesItsPlace) {
    put_one(store, 1, "a");
    auto first = store.read();
    const auto table = first.table<U64>("t");
    const auto group = table.group("g");
    const auto at = table.all().begin();
    CostMeter meter(first);
    first.close();

    const auto second = store.read();
    EXPECT_EQ(second.table<U64>("t").get(1), "a");
    EXPECT_EQ(meter.take().home_pages, 0);
    EXPECT_TRUE(fails(ErrorCode::stale, "stale", [&] { table.get(1); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "stale", [&] { group.size(); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "stale", [&] { *at; }));
}

TEST_F(EndedSnapshot, HidesNoLaterCommitOfAnyHandle) {
    Store other = Store::open(path, quick());
    for (U64 round = 0; round < 20; ++round) {
        put_one(round % 2 == 0 ? store : other, 1, std::to_string(round));
        for (int i = 0; i < 300; ++i)
            ASSERT_EQ(store.read().table<U64>("t").get(1), std::to_string(round));
    }
}

}  // namespace
}  // namespace pleat::test
