// Readers beside writers. These also run under the thread sanitizer.
#include <atomic>
#include <thread>

#include "storage/page.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Threads = WithStore;

constexpr U64 accounts = 3000;

U64 balance(std::string_view value) {
    return storage::load<U64>(value.data());
}

/// Moves amounts between accounts, so that their sum stays the same in every commit.
void make_transfers(Store store, U64 seed) {
    std::mt19937_64 random(seed);
    for (int round = 0; round < 150; ++round) {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        const U64 amount = random();
        for (const U64 change : {amount, -amount}) {
            const U64 account = random() % accounts;
            table.put(account, bytes8(balance(*table.get(account)) + change));
        }
        txn.commit();
        if (round % 50 == 49) store.compact();
    }
}

TEST_F(Threads, ReadersSeeOnlyWholeCommitsWhileWritersTakeTurns) {
    Rows rows;
    for (U64 account = 0; account < accounts; ++account) rows.emplace_back(account, bytes8(0));
    auto txn = store.write();
    txn.table<U64>("t").bulk_load(rows);
    txn.commit();

    const Store other = Store::open(path, {.sync = Sync::later});
    std::atomic<int> new_commits_seen = 0;
    const auto audit = [&](const std::stop_token& stop, const Store& handle) {
        for (U64 last_commit = 0; !stop.stop_requested();) {
            for (int i = 0; i < 40; ++i) handle.read();  // Quickly enough for a pin to linger.
            const auto snapshot = handle.read();
            CostMeter meter(snapshot);
            U64 sum = 0;
            for (const auto [key, value] : snapshot.table<U64>("t").all()) sum += balance(value);
            ASSERT_EQ(sum, 0);
            ASSERT_EQ(meter.take().records_returned, accounts);
            new_commits_seen += last_commit != 0 && snapshot.commit_id() != last_commit ? 1 : 0;
            ASSERT_GE(snapshot.commit_id(), std::exchange(last_commit, snapshot.commit_id()));
        }
    };
    {
        const std::array readers{std::jthread(audit, store), std::jthread(audit, store),
                                 std::jthread(audit, other)};
        const std::array writers{std::jthread(make_transfers, store, 1),
                                 std::jthread(make_transfers, store, 2),
                                 std::jthread(make_transfers, other, 3)};
    }
    EXPECT_GT(new_commits_seen, 0);
    EXPECT_TRUE(is_sound(store));
    EXPECT_EQ(store.warnings(), std::vector<std::string>());
    EXPECT_EQ(other.warnings(), std::vector<std::string>());
}

// Group "0" is asked often enough to be indexed meanwhile.
TEST_F(Threads, OneSnapshotMayBeShared) {
    auto txn = store.write();
    for (U64 key = 0; key < 20'000; ++key)
        txn.table<U64>("t").group(std::to_string(key % 300 * (key % 2))).insert(key, bytes8(key));
    txn.commit();
    const auto snapshot = Store::open(path).read();
    const auto read_all = [&] {
        for (U64 key = 0; key < 20'000; ++key) {
            ASSERT_EQ(
                snapshot.table<U64>("t").group(std::to_string(key % 300 * (key % 2))).get(key),
                bytes8(key));
        }
    };
    const std::array threads{std::jthread(read_all), std::jthread(read_all),
                             std::jthread(read_all)};
}

}  // namespace
}  // namespace pleat::test
