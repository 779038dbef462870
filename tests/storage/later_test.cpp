// Sync::later. crash_test.cpp cuts its power at every step, and kill_test.cpp kills it.
#include "engine/catalogue/database.hpp"
#include "tests/storage/simulated_disk.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Later : public testing::Test {
protected:
    Later() {
        Store loading = Store::open(file.path(), quick());
        load_keys(loading, uniform_keys(loaded));
        disk = Disk(read_file(file.path()));
        files.before = [this](const FileCall& call, storage::File&) {
            syncs += call.kind == FileCall::Kind::sync ? 1 : 0;
            disk.record(call);
        };
    }
    Store open(Sync sync = Sync::later) {
        return engine::Access::open(files, file.path(), {.sync = sync});
    }
    void add(Store& store, U64 commits, std::size_t value_bytes = 8) {
        for (U64 i = 0; i < commits; ++i) put_one(store, keys(), std::string(value_bytes, 'v'));
    }
    static U64 added_to(const Store& store) { return store.read().table<U64>("t").size() - loaded; }
    static U64 added_in(const std::string& bytes) {
        const MemoryFile copy(bytes);
        const Store store = Store::open(copy.path());
        EXPECT_TRUE(is_sound(store));
        return added_to(store);
    }

    static constexpr U64 loaded = 100'000;
    std::mt19937_64 keys{2};
    MemoryFile file;
    WatchedFiles files;
    Disk disk{""};
    U64 syncs = 0;
};

TEST_F(Later, ACommitIsVisibleAtOnceAndWaitsForNoDisk) {
    const Store other = open(Sync::full);
    for (U64 round = 1; round <= 100; ++round) {
        Store store = open();
        add(store, 1);
        add(store, 1, 10'000);
        ASSERT_EQ(added_to(other), 2 * round);
    }
    EXPECT_EQ(syncs, 0);
    EXPECT_EQ(added_in(disk.durable()), 0);
    // Once the kernel has written the file back, or in a copy of it, they are all there.
    EXPECT_EQ(added_in(read_file(file.path())), 200);
}

TEST_F(Later, SyncThroughAnyHandleOrADurableCommitKeepsAllBeforeIt) {
    Store store = open();
    U64 expected = 0;
    for (const Sync mode : {Sync::later, Sync::full, Sync::none}) {
        add(store, 30);
        open(mode).sync();
        EXPECT_EQ(added_in(disk.durable()), expected += 30);
    }
    add(store, 30);
    Store durable = open(Sync::full);
    add(durable, 1);
    EXPECT_EQ(added_in(disk.durable()), expected += 31);

    Store careless = open(Sync::none);
    add(careless, 5);
    careless.sync();
    EXPECT_EQ(added_in(disk.durable()), expected + 5);
}

TEST_F(Later, AnEmptyDurableCommitKeepsAllBeforeItToo) {
    U64 expected = 0;
    for (const Sync mode : {Sync::later, Sync::none}) {
        Store store = open(mode);
        add(store, 30);
        const U64 syncs_before = syncs;
        store.write().commit();
        EXPECT_EQ(syncs, syncs_before);
        open(Sync::full).write().commit();
        EXPECT_EQ(added_in(disk.durable()), expected += 30);
    }
}

TEST_F(Later, AStoreOfConstantSizeLevelsOffWithoutASyncAndSurvivesPowerCuts) {
    constexpr U64 window = 300;
    constexpr U64 commits = 2000;
    const std::string value(400, 'v');
    Disk::Remains left;
    for (const bool slides : {true, false}) {
        file.assign("");
        disk = Disk("");
        Store store = open();
        for (U64 key = 0; key < window; ++key) put_one(store, key, value);
        store.sync();
        syncs = 0;
        U64 early_bytes = 0;
        for (U64 i = 0; i < commits; ++i) {
            auto txn = store.write();
            auto table = txn.table<U64>("t");
            const U64 old_key = slides ? i : keys() % window;
            table.erase(old_key);
            table.insert(slides ? window + i : old_key, value);
            txn.commit();
            if (i == 2 * window) early_bytes = std::filesystem::file_size(file.path());
            if (i % 250 != 0) continue;
            const MemoryFile whole(read_file(file.path()));
            ASSERT_EQ(Store::open(whole.path()).read().commit_id(), store.read().commit_id());
            disk.cut_power(keys, left);
            if (left.garbled) continue;
            const MemoryFile cut(left.bytes);
            ASSERT_TRUE(is_sound(Store::open(cut.path())));
            ASSERT_EQ(all_rows(Store::open(cut.path())).size(), window);
        }
        EXPECT_EQ(syncs, 0);
        EXPECT_LE(std::filesystem::file_size(file.path()), early_bytes + 2 * limits::page_bytes);
        EXPECT_TRUE(is_sound(store));
    }
}

TEST_F(Later, WithoutSyncTheFileStopsGrowingAndAPowerCutLosesABoundedNumberOfCommits) {
    const U64 before = std::filesystem::file_size(file.path());
    const std::vector<U64> present = uniform_keys(loaded);
    Store store = open();
    const U64 first = store.read().commit_id();
    Disk::Remains left;
    constexpr U64 commits = 8000;
    for (U64 i = 1; i <= commits; ++i) {
        put_one(store, present[keys() % loaded], bytes8(i));
        if (i % 500 != 0) continue;
        disk.cut_power(keys, left);
        if (left.garbled) continue;
        const MemoryFile cut(left.bytes);
        const Store survivor = Store::open(cut.path());
        ASSERT_TRUE(is_sound(survivor));
        ASSERT_GE(survivor.read().commit_id() + 2048, first + i);
    }
    EXPECT_LE(std::filesystem::file_size(file.path()), before + (9 << 20));
    EXPECT_LE(syncs, commits / 200);
}

TEST_F(Later, AnIdleHandleSeesALostCommitThatIsMadeAgain) {
    const auto commit = [](Store store) { put_one(store, 1, "the same bytes as before"); };
    std::string bytes = disk.durable();
    commit(open());
    // The record reached the disk, and its pages did not.
    constexpr std::size_t first_pages = 3 * limits::page_bytes;
    file.assign(bytes.replace(0, first_pages, read_file(file.path()), 0, first_pages));

    const Store idle = open();
    EXPECT_EQ(added_to(idle), 0);
    ASSERT_EQ(idle.warnings().size(), 1);
    EXPECT_NE(idle.warnings()[0].find("did not reach the disk whole"), std::string::npos);
    commit(open());
    EXPECT_EQ(added_to(idle), 1);
}

TEST_F(Later, AfterAFailedSyncTheNextHandleDoesNotSyncWithoutThePages) {
    Store store = open();
    add(store, 50);
    const auto recording = std::exchange(files.before, {});
    files.before = [&](const FileCall& call, storage::File& real) {
        if (call.kind != FileCall::Kind::sync) return recording(call, real);
        disk.lose_unsynced();
        throw Error(ErrorCode::io, "injected");
    };
    EXPECT_TRUE(fails(ErrorCode::io, "injected", [&] { store.sync(); }));
    files.before = recording;
    EXPECT_TRUE(fails(ErrorCode::io, "earlier sync failed", [&] { store.sync(); }));
    open().sync();
    EXPECT_EQ(added_in(disk.durable()), 50);
}

TEST_F(Later, ADamagedPendingRecordIsReportedAndTheCommitBeforeItStands) {
    Store store = open();
    const storage::TxnId durable{store.read().commit_id()};
    add(store, 3);
    std::string bytes = read_file(file.path());
    bytes[pending_place(durable, storage::TxnId{store.read().commit_id()}).offset() + 40] ^= 1;
    const MemoryFile copy(bytes);
    Store damaged = Store::open(copy.path());
    EXPECT_EQ(added_to(damaged), 2);
    EXPECT_EQ(damaged.warnings().size(), 1);
    EXPECT_FALSE(is_sound(damaged));
    damaged.write();
    EXPECT_TRUE(is_sound(damaged));
}

}  // namespace
}  // namespace pleat::test
