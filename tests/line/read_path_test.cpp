// The read path on keys of every pattern, with each instruction set, and on snapshots that are
// used again.
#include <algorithm>
#include <fstream>
#include <set>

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

    /// Asks each window in every way that there is, of a snapshot or a transaction.
    void expect_right_answers(const Table<U64>& table) {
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
            ASSERT_TRUE(rows_of(table.between(low, high).reversed()) ==
                        Rows(expected.back().rbegin(), expected.back().rend()))
                << low << ' ' << high;
            const auto before = table.nearest(high, {.direction = Direction::backward});
            ASSERT_EQ(before.has_value(), end != rows.begin()) << high;
            ASSERT_TRUE(!before ||
                        (before->key == end[-1].first && before->value == end[-1].second))
                << high;
        }
        std::vector<Rows> batched(windows.size());
        table.between_many(windows, [&](std::size_t i, Record<U64> record) {
            batched[i].emplace_back(record.key, record.value);
        });
        EXPECT_TRUE(batched == expected);
    }

    void expect_right_answers(engine::Isa isa) {
        store = Store::open(path, quick());
        engine::Access::database(store).functions = &engine::query_functions(isa);
        const auto snapshot = store.read();
        expect_right_answers(snapshot.table<U64>("t"));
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
    expect_right_answers(table);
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

/// The pages of records that a scan of table "t" reads.
std::set<U64> record_pages(const Store& store) {
    const auto snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    CostMeter meter(snapshot);
    rows_of(table.all());
    const std::vector<U64> read = meter.pages();
    std::set<U64> pages;
    for (const U64 page : read) {
        if (describe_page(snapshot, page).kind == "records") pages.insert(page);
    }
    return pages;
}

void flip_a_bit(const std::filesystem::path& path, U64 page) {
    std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
    const auto at = static_cast<std::streamoff>((page + 1) * limits::page_bytes - 1);
    const int byte = file.seekg(at).get();
    file.seekp(at).put(static_cast<char>(byte ^ 1));
}

TEST_F(Reading, ALongLivedHandleFindsDamageInAPageThatWasReusedSinceItWasVerified) {
    for (const bool by_other_handle : {false, true}) {
        Store writer = by_other_handle ? Store::open(path, quick()) : store;
        std::set<U64> verified;
        std::vector<U64> reused;
        for (int round = 0; reused.empty(); ++round) {
            ASSERT_LT(round, 50) << "no page was reused";
            const std::set<U64> before = round == 0 ? std::set<U64>{} : record_pages(store);
            verified.insert(before.begin(), before.end());
            put_one(writer, 1, std::to_string(round));
            // A third handle looks, so that `store` has not yet seen the new page.
            for (const U64 page : record_pages(Store::open(path, quick()))) {
                if (verified.contains(page) && !before.contains(page)) reused.push_back(page);
            }
        }
        flip_a_bit(path, reused[0]);
        EXPECT_TRUE(fails(ErrorCode::damaged, "page " + std::to_string(reused[0]) + " is damaged",
                          [&] { store.read().table<U64>("t").get(1); }));
        flip_a_bit(path, reused[0]);
    }
}

TEST_F(Reading, AnotherHandlesCommitMakesNoReaderVerifyAnUnchangedPageAgain) {
    const std::vector<U64> keys = uniform_keys(5000);
    load_keys(store, keys);
    const std::set<U64> pages = record_pages(store);
    Store other = Store::open(path, quick());
    auto txn = other.write();
    txn.table<U64>("another").insert(1, "a");
    txn.commit();

    // Only a second checksum would notice this.
    flip_a_bit(path, *pages.begin());
    const auto snapshot = store.read();
    EXPECT_EQ(rows_of(snapshot.table<U64>("t").all()).size(), keys.size());
    EXPECT_FALSE(check(store.read()).ok());
}

using SearchedZones = WithStore;

/// Bursts of times, which no table can place.
std::vector<U64> bursts(std::size_t count) {
    std::mt19937_64 random(1);
    std::vector<U64> keys{0};
    for (U64 gap = 1; keys.size() < count;) {
        if (random() % 200 == 0) {
            keys.push_back(keys.back() + random() % 2'000'000'000);
            gap = U64{1000} << random() % 10;
        }
        keys.push_back(keys.back() + 1 + random() % gap);
    }
    return keys;
}

TEST_F(SearchedZones, KeepTheDirectoryOfBurstyKeysUnderEightBytesAPage) {
    load_keys(store, bursts(1'000'000));
    const TableStats table = stats(store.read()).tables.at(0);
    EXPECT_GT(table.one_page_records, table.records * 9 / 10);
    EXPECT_LE(table.directory_pages * limits::page_bytes, 8 * table.home_pages);
    EXPECT_LE(table.home_pages * limits::page_bytes, 13 * table.records);
}

TEST_F(SearchedZones, GrowBySplittingPagesAndNeverMoveAWholeZone) {
    std::vector<U64> keys = bursts(200'000);
    std::ranges::shuffle(keys, std::mt19937_64(2));
    load_keys(store, {keys.begin(), keys.begin() + 100'000});
    const std::size_t zones_before = zones(store.read(), "t").size();
    auto txn = store.write();
    CostMeter meter(txn);
    for (const U64 key : std::span(keys).subspan(100'000))
        txn.table<U64>("t").insert(key, bytes8(key));
    txn.commit();

    EXPECT_LE(meter.take().records_moved, 150'000);
    EXPECT_GT(zones(store.read(), "t").size(), zones_before);
    EXPECT_TRUE(is_sound(store));
    std::ranges::sort(keys);
    const auto snapshot = store.read();
    EXPECT_TRUE(std::ranges::equal(snapshot.table<U64>("t").all(), keys, {}, &Record<U64>::key));
}

TEST_F(Reading, RepackingATinyGroupCountsAsMovingItsRecords) {
    const auto add = [&](U64 count) {
        auto txn = store.write();
        CostMeter meter(txn);
        for (U64 i = 0; i < count; ++i) txn.table<U64>("t").group("g").insert(i, "v");
        txn.commit();
        return meter.take().records_moved;
    };
    EXPECT_EQ(add(20), 20);
    EXPECT_EQ(add(1), 20 + 21);  // Out of the catalogue, and back in.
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
