// Giving space back, and copying a live store.
#include <set>
#include <thread>

#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

class Compaction : public WithStore {
protected:
    /// Returns the file's size while it held all the records.
    std::uintmax_t load_and_erase(U64 every, U64 of_which) {
        std::vector<U64> keys = uniform_keys(100'000);
        load_keys(store, keys);
        const std::uintmax_t full = std::filesystem::file_size(path);
        std::ranges::sort(keys);
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        for (U64 i = 0; i < keys.size(); ++i) {
            if (i % every < of_which) table.erase(keys[i]);
        }
        txn.commit();
        return full;
    }
};

TEST_F(Compaction, GivesBackTheSpaceOfHalfTheRecords) {
    for (const U64 every : {2, 100'000}) {
        const std::uintmax_t full = load_and_erase(every, every / 2);
        const Rows rows = all_rows(store);
        EXPECT_GT(stats(store.read()).free_bytes, full * 2 / 5);
        const CompactResult result = store.compact();
        EXPECT_EQ(result.bytes_after, std::filesystem::file_size(path));
        EXPECT_LT(result.bytes_after, full * 11 / 20);
        EXPECT_TRUE(all_rows(store) == rows);
        EXPECT_TRUE(is_sound(store));

        auto txn = store.write();
        txn.drop_table("t");
        txn.commit();
        EXPECT_LE(store.compact().bytes_after, 6 * limits::page_bytes);
    }
}

TEST_F(Compaction, KeepsEveryTableGroupAndOrderAndNeverGrowsACompactFile) {
    Sample::write(store);
    const CompactResult first = store.compact();
    EXPECT_LT(first.bytes_after, first.bytes_before);
    EXPECT_LE(store.compact().bytes_after, first.bytes_after);
    EXPECT_TRUE(contents_of(store.read()) == Sample::contents());
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Compaction, SparesAnOpenSnapshotAndSaysSo) {
    load_and_erase(2, 1);
    const Rows rows = all_rows(store);
    auto reader = Store::open(path).read();
    const CompactResult result = store.compact();
    EXPECT_TRUE(result.held_by_readers);
    EXPECT_LE(result.bytes_after, result.bytes_before);
    EXPECT_TRUE(rows_of(reader.table<U64>("t").all()) == rows);
    reader.close();
    EXPECT_LT(store.compact().bytes_after, result.bytes_before / 2);
}

using Backup = WithStore;

TEST_F(Backup, CopiesEverythingAndOverwritesNothing) {
    Sample::write(store);
    Store::open(path, {.read_only = true}).backup(dir / "copy");
    const Store copy = Store::open(dir / "copy");
    EXPECT_TRUE(contents_of(copy.read()) == Sample::contents());
    EXPECT_TRUE(is_sound(copy));
    EXPECT_TRUE(fails(ErrorCode::exists, "exists", [&] { store.backup(dir / "copy"); }));
    EXPECT_TRUE(fails(ErrorCode::exists, "exists", [&] { store.backup(path); }));
}

TEST_F(Backup, OfALiveStoreHoldsOneCommit) {
    const auto set_all = [&](U64 value) {
        auto txn = store.write();
        for (U64 key = 0; key < 5000; ++key) txn.table<U64>("t").put(key, bytes8(value));
        txn.commit();
    };
    set_all(0);
    const std::jthread writer([&](const std::stop_token& stop) {
        for (U64 value = 1; !stop.stop_requested(); ++value) set_all(value);
    });
    for (std::set<std::string> values; values.size() < 10; std::filesystem::remove(dir / "copy")) {
        Store::open(path).backup(dir / "copy");
        const Rows rows = all_rows(Store::open(dir / "copy"));
        ASSERT_EQ(std::ranges::count(rows, rows.at(0).second, &Rows::value_type::second), 5000);
        values.insert(rows[0].second);
    }
}

}  // namespace
}  // namespace pleat::test
