// Stores and transactions far larger than the memory that they may use.
#include <sys/resource.h>

#include <iostream>

#include "tests/support/process.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Scale = WithStore;

/// Runs `fill` in one transaction of a process whose heap is limited.
void write_within_512_mb(const std::filesystem::path& path,
                         const std::function<void(TableWriter<U64>)>& fill) {
    Child child([&] {
        const rlimit limit{512'000'000, 512'000'000};
        ASSERT_EQ(::setrlimit(RLIMIT_DATA, &limit), 0);
        auto txn = Store::open(path, quick()).write();
        fill(txn.table<U64>("t"));
        txn.commit();
    });
    ASSERT_EQ(child.wait(), 0);
}

/// Pages read and written to open the store and commit one record, over a few keys.
U64 pages_for_one_commit(const std::filesystem::path& path, const std::vector<U64>& keys) {
    std::vector<U64> costs;
    for (const U64 key : keys) {
        Store store = Store::open(path, quick());
        CostMeter meter(store);
        put_one(store, key, "8 bytes.");
        const Cost cost = meter.take();
        costs.push_back(cost.directory_pages + cost.home_pages + cost.cascade_pages +
                        cost.pages_written);
    }
    // The median: now and then an insert sets off a rebuild, at any size.
    std::ranges::sort(costs);
    return costs[costs.size() / 2];
}

template <class Keys>
void expect_size_not_to_matter(const TempDir& dir, Keys first_keys) {
    std::array<U64, 2> pages{};
    for (const U64 count : {100'000, 50'000'000}) {
        const auto path = dir / std::to_string(count);
        write_within_512_mb(path, [&](TableWriter<U64> table) {
            auto loader = table.loader();
            Keys keys = first_keys;
            for (U64 i = 0; i < count; ++i) loader.add(keys(), "8 bytes.");
            EXPECT_EQ(loader.finish(), count);
        });
        const CheckReport report = check(Store::open(path).read());
        EXPECT_TRUE(report.ok());
        EXPECT_EQ(report.records, count);
        std::vector<U64> probes;
        Keys keys = first_keys;
        for (U64 i = 0; i < 100'000; ++i) {
            if (const U64 key = keys(); i % 5000 == 0) probes.push_back(key + 1);
        }
        pages[count > 100'000 ? 1 : 0] = pages_for_one_commit(path, probes);
    }
    std::cout << "pages to open and commit one record: " << pages[0] << " at 100k, " << pages[1]
              << " at 50M\n";
    // One more directory level: a page read and written, and one more where a full leaf splits.
    EXPECT_LE(pages[1], pages[0] + 3);
}

TEST_F(Scale, FiftyMillionUnsortedRecordsLoadInBoundedMemoryAndCommitsCostNoMore) {
    expect_size_not_to_matter(dir, std::mt19937_64(1));
}

TEST_F(Scale, CommitsCostNoMoreOnFiftyMillionClumpedKeys) {
    expect_size_not_to_matter(dir, Bursts());
}

TEST_F(Scale, ATransactionMayBeLargerThanMemory) {
    write_within_512_mb(path, [](TableWriter<U64> table) {
        for (const U64 key : uniform_keys(1'000'000)) table.insert(key, std::string(600, 'v'));
    });
    EXPECT_GT(std::filesystem::file_size(path), 600'000'000);
    const CheckReport report = check(store.read());
    EXPECT_TRUE(report.ok());
    EXPECT_EQ(report.records, 1'000'000);
}

TEST_F(Scale, AHundredThousandSmallGroupsFitInFortyMegabytes) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    for (U64 i = 0; i < 300'000; ++i)
        table.group("sensor-" + std::to_string(i % 100'000)).insert(i, "a small value");
    txn.commit();
    std::cout << "file bytes " << std::filesystem::file_size(path) << '\n';
    EXPECT_LE(std::filesystem::file_size(path), 40'000'000);
    const CheckReport report = check(store.read());
    EXPECT_TRUE(report.ok());
    EXPECT_EQ(report.records, 300'000);
}

TEST_F(Scale, AValueOfTheLargestSizeComesBackWhole) {
    std::string value(limits::value_bytes, 'v');
    for (std::size_t at = 0; at < value.size(); at += 4001) value[at] = static_cast<char>(at);
    put_one(store, 1, value);
    EXPECT_TRUE(store.read().table<U64>("t").get(1) == value);
}

}  // namespace
}  // namespace pleat::test
