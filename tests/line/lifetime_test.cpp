// Tables and ranges that outlive, or run beside changes to, what they read.
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Lifetime = WithStore;

TEST_F(Lifetime, ARangeUsedAfterItsSnapshotAndStoreEndedIsAnError) {
    load_keys(store, {1, 2, 3});
    std::optional<Snapshot> snapshot = Store::open(path).read();
    const auto table = snapshot->table<U64>("t");
    const auto range = table.all();
    const auto at = range.begin();
    EXPECT_EQ(at->key, 1);
    snapshot.reset();

    const auto other = store.read();  // Takes over what the first one gave back.
    other.table<U64>("t");
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { table.get(1); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { range.begin(); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { *at; }));
}

TEST_F(Lifetime, AnEndedTransactionRefusesEverything) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    auto loader = table.loader();
    txn.commit();
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { table.insert(1, ""); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { loader.add(1, ""); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "has ended", [&] { txn.commit(); }));
}

TEST_F(Lifetime, ChangingATableWhileItIsIteratedIsAnError) {
    load_keys(store, {1, 2, 3});
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    EXPECT_TRUE(fails(ErrorCode::stale, "was changed", [&] {
        for (const auto [key, value] : table.all()) table.erase(key);
    }));
    EXPECT_EQ(table.size(), 2);
}

TEST_F(Lifetime, OneLineMayBeCopiedToOthersWhileItsPagesAreWrittenOut) {
    Options options = quick();
    options.memory_bytes = 64 << 10;
    store = Store::open(path, options);
    auto txn = store.write();
    auto from = txn.table<U64>("t");
    auto tiny = from.group("tiny");
    for (const U64 key : uniform_keys(5000)) from.insert(key, bytes8(key));
    for (U64 key = 0; key < 3; ++key) tiny.insert(key, "tiny");

    auto to = txn.table<U64>("copy");
    auto parked = tiny.all().begin();
    ++parked;
    for (const auto [key, value] : from.all().reversed()) {
        to.insert(key, value);
        to.group(std::to_string(key % 500)).insert(key, "");
    }
    EXPECT_TRUE(rows_of(to.all()) == rows_of(from.all()));
    EXPECT_EQ(*parked, (Record<U64>{1, "tiny"}));
}

TEST_F(Lifetime, ASnapshotSeesNoLaterCommitAndARollbackLeavesNoTrace) {
    put_one(store, 1, "old");
    const auto snapshot = store.read();
    put_one(store, 1, "new");
    const std::string committed = read_file(path);
    store.write().table<U64>("t").put(1, "dropped");
    EXPECT_EQ(snapshot.table<U64>("t").get(1), "old");
    EXPECT_TRUE(read_file(path) == committed);
}

}  // namespace
}  // namespace pleat::test
