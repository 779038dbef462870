// Stores that appear whole or not at all, and stores that never have a name.
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include <set>

#include "engine/catalogue/database.hpp"
#include "tests/storage/simulated_disk.hpp"
#include "tests/support/process.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Creating : public testing::Test {
protected:
    using Names = std::set<std::string>;

    Names names() const {
        Names all;
        for (const auto& entry : std::filesystem::directory_iterator(dir.path()))
            all.insert(entry.path().filename());
        return all;
    }
    static void fill(Store& store) { put_one(store, 1, "one"); }

    /// For a child: from now on it meets a file system that has no O_TMPFILE.
    static void lose_unnamed_files() {
        constexpr std::uint32_t flags_at = offsetof(seccomp_data, args) + 2 * sizeof(std::uint64_t);
        auto steps = std::to_array<sock_filter>({
            BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr)),
            BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_openat, 0, 3),
            BPF_STMT(BPF_LD | BPF_W | BPF_ABS, flags_at),
            BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, O_TMPFILE & ~O_DIRECTORY, 0, 1),
            BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EOPNOTSUPP),
            BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        });
        const sock_fprog program{static_cast<unsigned short>(steps.size()), steps.data()};
        if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
            ::prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) != 0) {
            ::_exit(Child::unsupported);
        }
    }
    static int without_unnamed_files(const std::function<void()>& work) {
        return Child([&] {
                   lose_unnamed_files();
                   work();
               })
            .wait();
    }

    TempDir dir;
    std::filesystem::path path = dir / "new";
};

TEST_F(Creating, TheStoreHasNoNameUntilItIsFilledAndThenIsAnOrdinaryOne) {
    Store store = Store::create(path, [&](Store& unnamed) {
        fill(unnamed);
        EXPECT_EQ(names(), Names{});
    });
    EXPECT_EQ(names(), Names{"new"});
    const Store other = Store::open(path);
    put_one(store, 2, "two");
    EXPECT_EQ(all_rows(other), (Rows{{1, "one"}, {2, "two"}}));
}

TEST_F(Creating, AllThatWasCommittedIsOnTheDiskBeforeTheNameIs) {
    for (const Sync mode : {Sync::full, Sync::later}) {
        Disk disk("");
        WatchedFiles files;
        files.before = [&](const FileCall& call, storage::File&) { disk.record(call); };
        std::string at_naming;
        files.before_naming = [&] { at_naming = disk.durable(); };
        std::filesystem::remove(path);
        engine::Access::create(files, path, fill, {.sync = mode});
        const MemoryFile left(at_naming);
        EXPECT_EQ(all_rows(Store::open(left.path())), (Rows{{1, "one"}}));
    }
}

TEST_F(Creating, AnErrorOrAKillLeavesNothingBehind) {
    EXPECT_TRUE(fails(ErrorCode::io, "given up", [&] {
        Store::create(path, [](Store& store) {
            fill(store);
            throw Error(ErrorCode::io, "given up");
        });
    }));
    Child killed([&] {
        Store temporary = Store::temporary(dir.path());
        fill(temporary);
        Store::create(path, [](Store& store) {
            fill(store);
            ::kill(::getpid(), SIGKILL);
        });
    });
    EXPECT_EQ(killed.wait(), 128 + SIGKILL);
    EXPECT_EQ(names(), Names{});
}

TEST_F(Creating, AFileIsNeverReplacedEvenIfItComesLate) {
    EXPECT_TRUE(fails(ErrorCode::exists, "new",
                      [&] { Store::create(path, [&](Store&) { write_file(path, "theirs"); }); }));
    EXPECT_TRUE(fails(ErrorCode::exists, "new",
                      [&] { Store::create(path, [](Store&) { ADD_FAILURE(); }); }));
    EXPECT_EQ(read_file(path), "theirs");
}

TEST_F(Creating, ATemporaryStoreIsPrivateAndTakesASalvage) {
    Store::create(path, fill);
    Store store = Store::temporary(dir.path());
    auto txn = store.write();
    EXPECT_TRUE(salvage(path, txn).ok());
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "no tables", [&] { salvage(path, txn); }));
    txn.commit();
    EXPECT_EQ(all_rows(store), (Rows{{1, "one"}}));
    EXPECT_EQ(names(), Names{"new"});
    struct stat status {};
    ASSERT_EQ(::fstat(engine::Access::database(store).pager.file().descriptor(), &status), 0);
    EXPECT_EQ(status.st_mode & 0777, 0600);
    EXPECT_TRUE(fails(ErrorCode::not_found, "folder", [&] { Store::temporary(dir / "none"); }));
}

TEST_F(Creating, WithoutUnnamedFilesTheNextMakerRemovesWhatAKilledOneLeft) {
    const int status = without_unnamed_files([&] {
        Store temporary = Store::temporary(dir.path());
        fill(temporary);
        Store::create(path, [](Store&) { ::kill(::getpid(), SIGKILL); });
    });
    if (status == Child::unsupported) GTEST_SKIP() << "this system has no seccomp filters";
    ASSERT_EQ(status, 128 + SIGKILL);
    ASSERT_EQ(names().size(), 1);
    EXPECT_TRUE(names().begin()->starts_with(".pleat-"));

    const auto make_one_inside_another = [&] {
        Store::create(path, [&](Store& store) {
            fill(store);
            store.backup(dir / "copy");  // This must leave the unfinished store alone.
        });
    };
    EXPECT_EQ(without_unnamed_files(make_one_inside_another), 0);
    EXPECT_EQ(names(), (Names{"copy", "new"}));
    EXPECT_EQ(all_rows(Store::open(path)), (Rows{{1, "one"}}));
}

TEST_F(Creating, TheNameOfAnEmptyFileIsSyncedBeforeItBecomesAStore) {
    write_file(path, "");
    WatchedFiles files;
    int namings = 0;
    files.before_naming = [&] { ++namings; };
    files.before = [&](const FileCall&, storage::File&) { EXPECT_EQ(namings, 1); };
    for (int i = 0; i < 2; ++i) engine::Access::open(files, path, {});
    EXPECT_EQ(namings, 1);
}

TEST_F(Creating, OpeningWaitsForALeaseToBeGivenUp) {
    Store::create(path, fill);
    Pipe leased;
    Child server([&] {
        sigset_t breaks;
        ::sigemptyset(&breaks);
        ::sigaddset(&breaks, SIGIO);
        ::sigprocmask(SIG_BLOCK, &breaks, nullptr);
        const int file = ::open(path.c_str(), O_RDWR | O_CLOEXEC);
        leased.send(::fcntl(file, F_SETLEASE, F_WRLCK) == 0 ? 1 : 0);
        int signal = 0;
        ::sigwait(&breaks, &signal);
        ::fcntl(file, F_SETLEASE, F_UNLCK);
    });
    if (leased.receive() != 1) GTEST_SKIP() << "this file system has no leases";
    EXPECT_EQ(all_rows(Store::open(path)), (Rows{{1, "one"}}));
    EXPECT_EQ(server.wait(), 0);
}

}  // namespace
}  // namespace pleat::test
