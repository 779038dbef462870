// The system around a store: address space, permissions, overlays, forks and threads.
#include <fcntl.h>
#include <sched.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <set>
#include <thread>

#include "tests/support/process.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using System = WithStore;

/// The address space that this process uses for mappings whose line mentions `name`.
U64 mapped_bytes(const std::string& name) {
    std::ifstream maps("/proc/self/maps");
    U64 bytes = 0;
    for (std::string line; std::getline(maps, line);) {
        if (line.find(name) == std::string::npos) continue;
        bytes += std::stoull(line.substr(line.find('-') + 1), nullptr, 16) -
                 std::stoull(line, nullptr, 16);
    }
    return bytes;
}

/// Adds values of 1 MiB in one transaction.
void add_megabytes(Store& store, U64 count) {
    const std::string value(1 << 20, 'v');
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    for (U64 i = 0; i < count; ++i) table.insert(table.size(), value);
    txn.commit();
}

TEST_F(System, WhatWorksUnderALimitOnAddressSpaceWorksUnderEveryHigherOne) {
    if (mapped_bytes("") > U64{1} << 40) GTEST_SKIP() << "a sanitizer reserves the address space";
    for (const U64 room_mib : {120, 200, 280, 300, 400}) {
        Child child([&] {
            const rlim_t bytes = mapped_bytes("") + (room_mib << 20);
            const rlimit limit{bytes, bytes};
            ASSERT_EQ(::setrlimit(RLIMIT_AS, &limit), 0);
            Store own = Store::open(dir / "limited", quick());
            const std::string the_programs_own(60 << 20, 'p');
            add_megabytes(own, 40);
            EXPECT_EQ(own.read().table<U64>("t").get(39)->back(), 'v');
            EXPECT_EQ(the_programs_own.back(), 'p');
        });
        EXPECT_EQ(child.wait(), 0) << room_mib << " MiB";
        std::filesystem::remove(dir / "limited");
    }
}

TEST_F(System, AnOutgrownMappingGoesWithItsLastSnapshot) {
    put_one(store, 0, "an old value");
    auto snapshot = store.read();
    const std::string_view view = *snapshot.table<U64>("t").get(0);
    const U64 first = mapped_bytes(path);
    add_megabytes(store, (first >> 20) + 1);
    EXPECT_EQ(view, "an old value");
    const U64 both = mapped_bytes(path);
    snapshot.close();
    EXPECT_EQ(mapped_bytes(path), both - first);
}

TEST_F(System, ACopyHasTheStoresPermissions) {
    put_one(store, 1, "private");
    for (const auto mode : {std::filesystem::perms{0600}, std::filesystem::perms{0664},
                            std::filesystem::perms{0400}}) {
        std::filesystem::permissions(path, mode);
        store.backup(dir / "backup");
        salvage(path, dir / "salvaged");
        for (const char* name : {"backup", "salvaged"}) {
            EXPECT_EQ(std::filesystem::status(dir / name).permissions(), mode) << name;
            std::filesystem::remove(dir / name);
        }
    }
}

TEST_F(System, AnEmptyFileThatBecomesAStoreKeepsItsPermissions) {
    write_file(dir / "empty", "");
    std::filesystem::permissions(dir / "empty", std::filesystem::perms{0600});
    Store::open(dir / "empty", quick()).compact();
    EXPECT_EQ(std::filesystem::status(dir / "empty").permissions(), std::filesystem::perms{0600});
}

TEST_F(System, AForkedChildThatDropsItsPrivilegesGoesOnUsingTheStore) {
    put_one(store, 1, "kept");
    Child child([&] {
        constexpr uid_t nobody = 65534;
        std::filesystem::permissions(path, std::filesystem::perms::none);
        ASSERT_TRUE(::geteuid() != 0 || ::setuid(nobody) == 0);
        EXPECT_EQ(all_rows(store), (Rows{{1, "kept"}}));
        put_one(store, 2, "added");
    });
    EXPECT_EQ(child.wait(), 0);
    EXPECT_EQ(all_rows(store).size(), 2);
}

TEST_F(System, AThreadWithTheIdOfOneThatEndedWaitsForItsTransaction) {
    std::optional<Transaction> txn;
    std::thread::id ended;
    std::thread([&] {
        txn = store.write();
        ended = std::this_thread::get_id();
    }).join();
    std::thread next([&] { EXPECT_NO_THROW(put_one(store, 1, "waited")); });
    const bool same_id = next.get_id() == ended;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
    txn.reset();
    next.join();
    if (!same_id) GTEST_SKIP() << "the system did not use the id again";
    EXPECT_EQ(all_rows(store), (Rows{{1, "waited"}}));
}

TEST_F(System, AReadOnlyHandleFollowsACopyUpOnOverlayfs) {
    Child child([&] {
        const std::string top = dir.path();
        if (::unshare(CLONE_NEWNS) != 0 ||
            ::mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) != 0 ||
            ::mount("pleat-test", top.c_str(), "tmpfs", 0, "") != 0) {
            ::_exit(Child::unsupported);
        }
        for (const char* name : {"lower", "upper", "work", "merged"})
            std::filesystem::create_directory(dir / name);
        {
            Store lower = Store::open(dir / "lower/store", quick());
            put_one(lower, 1, "old");
        }
        const std::string layers =
            "lowerdir=" + top + "/lower,upperdir=" + top + "/upper,workdir=" + top + "/work";
        if (::mount("pleat-test", (dir / "merged").c_str(), "overlay", 0, layers.c_str()) != 0)
            ::_exit(Child::unsupported);

        const Store reader = Store::open(dir / "merged/store", {.read_only = true});
        const Snapshot before = reader.read();
        Store writer = Store::open(dir / "merged/store", {.sync = Sync::none});
        put_one(writer, 1, "new");
        const Snapshot after = reader.read();
        for (int i = 0; i < 20; ++i) put_one(writer, 1, "newest");
        EXPECT_EQ(before.table<U64>("t").get(1), "old");
        EXPECT_EQ(after.table<U64>("t").get(1), "new");
        EXPECT_EQ(all_rows(reader), (Rows{{1, "newest"}}));
    });
    const int status = child.wait();
    if (status == Child::unsupported) GTEST_SKIP() << "this user may not mount an overlay";
    EXPECT_EQ(status, 0);
}

TEST_F(System, ClearingBesideAnOlderSnapshotReadsNoneOfThePagesThatItFrees) {
    load_keys(store, uniform_keys(200'000));
    const Snapshot older = store.read();
    put_one(store, 1, "a later commit");
    for (const bool all : {true, false}) {
        auto txn = Store::open(path, quick()).write();
        CostMeter meter(txn);
        if (all) txn.table<U64>("t").clear();
        if (!all) txn.table<U64>("t").erase_between(0, UINT64_MAX - 1);
        EXPECT_LE(meter.take().directory_pages, 12);
    }
}

TEST_F(System, ALongReaderDoesNotHoldThePagesOfTablesThatCameAndWentAfterIt) {
    put_one(store, 1, "seen");
    const Snapshot older = store.read();
    std::set<std::uintmax_t> sizes;
    for (int round = 0; round < 10; ++round) {
        Store own = Store::open(path, quick());
        auto txn = own.write();
        txn.table<U64>("t").clear();
        txn.commit();
        load_keys(own, uniform_keys(50'000));
        sizes.insert(std::filesystem::file_size(path));
    }
    EXPECT_LT(*sizes.rbegin(), 2 * *sizes.begin());
    EXPECT_EQ(older.table<U64>("t").get(1), "seen");
}

}  // namespace
}  // namespace pleat::test
