// Full disks, size limits, failing calls and files that may only be read.
#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>

#include "engine/catalogue/database.hpp"
#include "storage/page_writer.hpp"
#include "tests/storage/mixed_workload.hpp"
#include "tests/storage/watched_files.hpp"
#include "tests/support/process.hpp"

namespace pleat::test {
namespace {

using Faults = WithStore;

TEST_F(Faults, AnyFailedWriteOrSyncIsAnErrorThatLeavesTheLastCommit) {
    std::mt19937_64 random(1);
    RowMap model;
    int errors = 0;
    for (int round = 0; round < 600; ++round) {
        WatchedFiles files;
        U64 calls_left = random() % 8;
        bool sync_failed = false;
        files.before = [&](const FileCall& call, storage::File& file) {
            if (calls_left-- != 0) return;
            sync_failed = call.kind == FileCall::Kind::sync;
            file.write(call.offset,
                       std::string_view(call.bytes).substr(0, random() % (call.bytes.size() + 1)));
            throw Error(ErrorCode::io, "injected");
        };
        Store failing = engine::Access::open(
            files, path,
            {.sync = round % 3 == 0 ? Sync::later : Sync::full, .memory_bytes = 128 << 10});
        try {
            RowMap changed = model;
            auto txn = failing.write();
            mixed_changes(txn.table<U64>("t"), changed, random);
            txn.commit();
            model = changed;
        } catch (const Error& error) {
            ASSERT_STREQ(error.what(), "injected");
            ++errors;
        }
        calls_left = ~U64{0};
        ASSERT_TRUE(row_map(failing) == model) << "round " << round;
        ASSERT_TRUE(row_map(store) == model) << "round " << round;
        if (sync_failed) {
            ASSERT_TRUE(fails(ErrorCode::io, "earlier sync failed", [&] { failing.write(); }));
        }
        (sync_failed ? store : failing).write();
        ASSERT_TRUE(is_sound(store)) << "round " << round;
    }
    EXPECT_GT(errors, 100);
}

TEST_F(Faults, ACommitWhoseRecordCannotBeCopiedIsSeenByEveryHandle) {
    WatchedFiles files;
    Store failing = engine::Access::open(files, path, {});
    std::vector<Snapshot> begun_meanwhile;
    bool synced = false;
    files.before = [&](const FileCall& call, storage::File&) {
        if (!std::exchange(synced, call.kind == FileCall::Kind::sync)) return;
        for (const Store& handle : {failing, store}) begun_meanwhile.push_back(handle.read());
        throw Error(ErrorCode::io, "injected");
    };
    put_one(failing, 1, "on the disk");
    ASSERT_EQ(begun_meanwhile.size(), 2);
    EXPECT_EQ(all_rows(failing), (Rows{{1, "on the disk"}}));
    EXPECT_EQ(all_rows(store), (Rows{{1, "on the disk"}}));
    EXPECT_EQ(failing.warnings(), std::vector<std::string>{"injected"});
}

TEST_F(Faults, ATransactionThatFailedInMidChangeCannotBeReadOrCommitted) {
    WatchedFiles files;
    files.before = [](const FileCall&, storage::File&) {
        throw Error(ErrorCode::no_space, "injected");
    };
    auto txn = engine::Access::open(files, path, {}).write();
    auto table = txn.table<U64>("t");
    EXPECT_TRUE(
        fails(ErrorCode::no_space, "injected", [&] { table.insert(1, std::string(5000, 'v')); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "failed", [&] { table.get(1); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "rolled back", [&] { txn.commit(); }));
}

void expect_to_run_out_of_room(const std::filesystem::path& path, std::string_view words) {
    Store store = Store::open(path);
    put_one(store, 1, "kept");
    EXPECT_TRUE(
        fails(ErrorCode::no_space, words, [&] { load_keys(store, uniform_keys(200'000)); }));
    put_one(store, 2, "there is room again");
    EXPECT_EQ(all_rows(store), (Rows{{1, "kept"}, {2, "there is room again"}}));
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Faults, AFileSizeLimitIsAnErrorAndNotASignal) {
    Child child([&] {
        const rlimit limit{1 << 20, 1 << 20};
        ASSERT_EQ(::setrlimit(RLIMIT_FSIZE, &limit), 0);
        expect_to_run_out_of_room(path, "file-size limit");
    });
    EXPECT_EQ(child.wait(), 0);
}

/// Runs `work` in a child that alone sees a 1 MB file system mounted at `folder`.
void on_small_disk(const std::filesystem::path& folder, const std::function<void()>& work) {
    Child child([&] {
        if (::unshare(CLONE_NEWNS) != 0 ||
            ::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0 ||
            ::mount("pleat-test", folder.c_str(), "tmpfs", 0, "size=1m") != 0) {
            ::_exit(Child::unsupported);
        }
        work();
    });
    const int status = child.wait();
    if (status == Child::unsupported) GTEST_SKIP() << "this user may not mount a file system";
    EXPECT_EQ(status, 0);
}

TEST_F(Faults, AFullDiskIsAnErrorAndNotASignal) {
    on_small_disk(dir.path(), [&] { expect_to_run_out_of_room(path, "No space left"); });
}

void expect_read_only(const std::filesystem::path& path) {
    const std::string before = read_file(path);
    Store store = Store::open(path);
    EXPECT_TRUE(store.read_only());
    EXPECT_EQ(all_rows(store), (Rows{{1, "kept"}}));
    EXPECT_TRUE(is_sound(store));
    EXPECT_TRUE(fails(ErrorCode::read_only, "no permission", [&] { store.write(); }));
    EXPECT_TRUE(read_file(path) == before);
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(path.parent_path()), {}), 1);
}

TEST_F(Faults, AStoreOnReadOnlyMediaOpensAndAnswers) {
    on_small_disk(dir.path(), [&] {
        {
            Store writable = Store::open(path);
            put_one(writable, 1, "kept");
        }
        ASSERT_EQ(::mount(nullptr, dir.path().c_str(), nullptr, MS_REMOUNT | MS_RDONLY, nullptr),
                  0);
        expect_read_only(path);
    });
}

TEST_F(Faults, AUserWhoMayOnlyReadGetsAnswers) {
    put_one(store, 1, "kept");
    std::filesystem::permissions(path, std::filesystem::perms{0444});
    std::filesystem::permissions(dir.path(), std::filesystem::perms{0755});
    Child child([&] {
        constexpr uid_t nobody = 65534;
        ASSERT_TRUE(::geteuid() != 0 || ::setuid(nobody) == 0);
        expect_read_only(path);
    });
    EXPECT_EQ(child.wait(), 0);
}

TEST_F(Faults, AStoreNeverTakesTheNumberOfAClosedStandardStream) {
    Child child([&] {
        ::close(STDERR_FILENO);
        const Store own = Store::open(path);
        EXPECT_EQ(::write(STDERR_FILENO, "oops", 4), -1);
    });
    EXPECT_EQ(child.wait(), 0);
}

TEST_F(Faults, AStoreCannotGrowPastItsLargestSize) {
    storage::WriteLock lock(engine::Access::database(store).pager);
    storage::PageWriter pages(lock);
    EXPECT_TRUE(fails(ErrorCode::too_large, "16 TiB", [&] { pages.allocate(UINT32_MAX - 2); }));
}

}  // namespace
}  // namespace pleat::test
