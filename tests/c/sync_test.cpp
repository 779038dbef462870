// Sync::later through the C interface. The tests of storage cut the power.
#include "tests/c/fixture.hpp"

namespace pleat::test::in_c {
namespace {

using CSync = WithCStore;

TEST_F(CSync, ALaterCommitIsSeenAtOnceAndCanBeSynced) {
    EXPECT_EQ(pleat_sync(store), PLEAT_BUSY);
    TearDown();
    pleat_options options{};
    options.sync_later = true;
    ASSERT_EQ(pleat_open((dir / "c.pleat").c_str(), &options, &store), PLEAT_OK);
    ASSERT_EQ(pleat_write(store, &txn), PLEAT_OK);
    ASSERT_EQ(pleat_table_open(txn, "t", PLEAT_KEY_I64, &table), PLEAT_OK);
    ASSERT_EQ(pleat_put(table, pleat_i64(1), pleat_text("a")), PLEAT_OK);
    commit_and_read();
    ASSERT_EQ(pleat_table_open(txn, "t", PLEAT_KEY_I64, &table), PLEAT_OK);
    pleat_bytes value{};
    ASSERT_EQ(pleat_get(table, pleat_i64(1), &value), PLEAT_OK);
    EXPECT_EQ(string_of(value), "a");
    EXPECT_EQ(pleat_sync(store), PLEAT_OK);
}

TEST_F(CSync, TwoModesAtOnceAreRefused) {
    pleat_options options{};
    options.sync_later = options.no_sync = true;
    pleat_store* other = nullptr;
    EXPECT_TRUE(gave(pleat_open((dir / "c.pleat").c_str(), &options, &other),
                     PLEAT_INVALID_ARGUMENT, "sync_later"));
    EXPECT_EQ(pleat_sync(nullptr), PLEAT_INVALID_ARGUMENT);
}

}  // namespace
}  // namespace pleat::test::in_c
