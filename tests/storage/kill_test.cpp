// Kills real writers.
#include <thread>

#include "tests/support/process.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Kill = WithStore;

TEST_F(Kill, AKilledWriterLosesNoAcknowledgedCommitAndFreesTheLock) {
    // Commit n adds the keys 50n..50n+49, so the state after any commit is known.
    std::mt19937_64 random(1);
    constexpr std::array modes{Sync::full, Sync::none, Sync::later};
    for (std::size_t round = 0; round < 60; ++round) {
        Pipe acknowledged;
        Child writer([&] {
            Store own = Store::open(path, {.sync = modes[round % modes.size()]});
            for (;;) {
                auto txn = own.write();
                auto table = txn.table<U64>("t");
                for (int i = 0; i < 50; ++i) table.insert(table.size(), bytes8(table.size()));
                const U64 size = table.size();
                txn.commit();
                acknowledged.send(size);
                if (size % 1500 == 0) own.compact();
            }
        });
        acknowledged.stop_sending();
        U64 size = acknowledged.receive().value_or(0);
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 3000));
        ASSERT_EQ(writer.kill(), 128 + SIGKILL);
        while (const auto later = acknowledged.receive()) size = *later;

        const Rows rows = all_rows(store);
        ASSERT_TRUE(rows.size() == size || rows.size() == size + 50)
            << rows.size() << " of " << size;
        for (U64 i = 0; i < rows.size(); ++i) ASSERT_EQ(rows[i], std::pair(i, bytes8(i)));
        ASSERT_TRUE(is_sound(store));
    }
}

}  // namespace
}  // namespace pleat::test
