// Each figure of Cost and of stats(), against what a scan of the table or of the file finds.
#include <map>

#include "engine/catalogue/database.hpp"
#include "tests/storage/watched_files.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Figures : public WithStore {
protected:
    /// The records examined and returned.
    using Counts = std::pair<U64, U64>;

    /// Keys 0, 10, 20 and so on, in table "t" and in a group that is small enough for the
    /// catalogue.
    Figures() {
        auto txn = store.write();
        for (U64 i = 0; i < records; ++i) txn.table<U64>("t").insert(10 * i, bytes8(i));
        for (U64 i = 0; i < 5; ++i) txn.table<U64>("t").group("tiny").insert(10 * i, "v");
        txn.commit();
    }
    static Counts counts_of(CostMeter& meter) {
        const Cost cost = meter.take();
        return {cost.records_examined, cost.records_returned};
    }
    /// The pages of the file that are of this kind.
    U64 pages_of_kind(std::string_view kind) const {
        const Snapshot snapshot = store.read();
        U64 pages = 0;
        for (U64 page = 0; page < std::filesystem::file_size(path) / limits::page_bytes; ++page)
            pages += describe_page(snapshot, page).kind == kind ? 1 : 0;
        return pages;
    }

    static constexpr U64 records = 3000;
};

TEST_F(Figures, ARangeExaminesAndReturnsTheRecordsThatAScanFindsInIt) {
    const Snapshot snapshot = store.read();
    std::mt19937_64 random(3);
    for (const char* group : {"", "tiny"}) {
        const auto table = snapshot.table<U64>("t").group(group);
        const Rows all = rows_of(table.all());
        CostMeter meter(snapshot);
        for (int i = 0; i < 30; ++i) {
            const U64 low = random() % (10 * all.size());
            const U64 high = low + random() % 5000;
            const auto inside = static_cast<U64>(std::ranges::count_if(
                all, [&](const auto& row) { return low <= row.first && row.first <= high; }));
            const auto range = table.between(low, high);
            ASSERT_EQ(rows_of(i % 2 == 0 ? range : range.reversed()).size(), inside);
            ASSERT_EQ(counts_of(meter), Counts(inside, inside));
            const std::array bounds{Interval<U64>{low, high}, Interval<U64>{low, high}};
            table.between_many(bounds, [](std::size_t, Record<U64>) {});
            ASSERT_EQ(counts_of(meter), Counts(2 * inside, 2 * inside));
            ASSERT_EQ(range.count(), inside);
            ASSERT_EQ(counts_of(meter), Counts(0, 0));
        }
    }
}

TEST_F(Figures, ANeighbourThatLosesIsExaminedButNotReturned) {
    const Snapshot snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    CostMeter meter(snapshot);
    EXPECT_EQ(table.nearest(507)->key, 510);
    EXPECT_EQ(counts_of(meter), Counts(2, 1));
    EXPECT_EQ(table.nearest(507, {.direction = Direction::backward})->key, 500);
    EXPECT_EQ(counts_of(meter), Counts(1, 1));
    EXPECT_EQ(table.k_nearest(507, 7).size(), 7);
    EXPECT_EQ(counts_of(meter), Counts(8, 7));
    const std::array<U64, 3> keys{3, 507, 20'001};
    table.nearest_many(keys, {}, [](std::size_t, Record<U64>) {});
    EXPECT_EQ(counts_of(meter), Counts(6, 3));
}

TEST_F(Figures, OnlyWhatTheCallerGetsIsReturnedAndOnlyOnce) {
    CostMeter meter(store);
    {
        const Snapshot snapshot = store.read();
        const auto table = snapshot.table<U64>("t");
        EXPECT_FALSE(table.all().empty());
        EXPECT_EQ(counts_of(meter), Counts(1, 0));
        auto at = std::next(table.all().begin(), 2);
        EXPECT_EQ(at->key, 20);
        EXPECT_EQ(at->value, bytes8(2));
        EXPECT_EQ(counts_of(meter), Counts(3, 1));
        EXPECT_TRUE(table.get(20));
        EXPECT_FALSE(table.get(21));
        EXPECT_EQ(table.get_all(30).size(), 1);
        EXPECT_EQ(counts_of(meter), Counts(2, 2));
        EXPECT_TRUE(check(snapshot).ok());
        EXPECT_EQ(counts_of(meter), Counts(records + 5, 0));
    }
    store.backup(dir / "copy");
    EXPECT_EQ(counts_of(meter), Counts(records + 5, 0));
    auto txn = store.write();
    EXPECT_EQ(txn.table<U64>("t").erase_if(20, [](std::string_view) { return true; }), 1);
    EXPECT_EQ(counts_of(meter), Counts(1, 0));
}

TEST_F(Figures, AnIteratorWhosePagesMoveReturnsEachRecordOnce) {
    Options options = quick();
    options.memory_bytes = 0;
    auto txn = Store::open(path, options).write();
    auto table = txn.table<U64>("t");
    table.insert(1, bytes8(1));
    CostMeter meter(txn);
    U64 seen = 0;
    const auto range = table.between(0, 100);
    for (auto at = range.begin(); at != range.end(); ++at, ++seen) {
        const U64 key = at->key;
        for (U64 i = 0; i < 300; ++i)
            txn.table<U64>("other").insert(seen * 300 + i, std::string(1500, 'o'));
        if (seen % 2 == 0) {
            ASSERT_EQ(at->key, key);
        }
    }
    EXPECT_EQ(seen, 12);
    EXPECT_EQ(meter.take().records_returned, seen);
}

TEST_F(Figures, StatsAndAScanCountThePagesThatTheFileHas) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    for (const U64 key : {5U, 12'345U, 29'995U}) table.insert(key, std::string(100'000, 'v'));
    table.group("tiny").insert(1, std::string(2001, 'v'));
    txn.commit();

    const Snapshot snapshot = store.read();
    const TableStats counted = stats(snapshot).tables.at(0);
    EXPECT_EQ(counted.value_pages, 3 * 25 + 1);
    EXPECT_EQ(counted.value_pages, pages_of_kind("value"));
    CostMeter meter(snapshot);
    for (const char* group : {"", "tiny"}) rows_of(snapshot.table<U64>("t").group(group).all());
    const U64 distinct = meter.pages().size();
    const Cost cost = meter.take();
    EXPECT_EQ(cost.value_pages, counted.value_pages);
    EXPECT_EQ(cost.home_pages, counted.home_pages);
    EXPECT_EQ(cost.cascade_pages, counted.cascade_pages);
    EXPECT_EQ(cost.directory_pages + cost.home_pages + cost.cascade_pages + cost.value_pages,
              distinct);
    EXPECT_EQ(cost.pages_written + cost.records_moved + cost.resizes, 0);
}

TEST_F(Figures, PagesWrittenAreThoseThatReachTheFile) {
    WatchedFiles files;
    U64 written = 0;
    files.before = [&](const FileCall& call, storage::File&) {
        written += (call.bytes.size() + limits::page_bytes - 1) / limits::page_bytes;
    };
    std::mt19937_64 random(4);
    for (const Sync mode : {Sync::full, Sync::later}) {
        Store watched = engine::Access::open(files, path, {.sync = mode});
        CostMeter meter(watched);
        for (int i = 0; i < 60; ++i) {
            put_one(watched, random() % 30'000, std::string(i % 10 == 0 ? 9000 : 50, 'v'));
            const Cost cost = meter.take();
            ASSERT_EQ(cost.pages_written, std::exchange(written, 0));
            ASSERT_EQ(cost.resizes, cost.grows + cost.shrinks + cost.merges + cost.seals);
        }
    }
}

}  // namespace
}  // namespace pleat::test
