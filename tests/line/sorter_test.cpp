// The bulk load's sorter, against std::stable_sort.
#include "engine/line/write/sorter.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <thread>

#include "tests/support/files.hpp"

namespace pleat::engine {
namespace {

using SortedLines = std::map<std::uint32_t, std::vector<std::pair<std::uint64_t, std::string>>>;

/// Feeds a sorter, and merges what comes out as a table would: new records after equal keys.
class SorterTrial {
public:
    explicit SorterTrial(std::size_t memory_bytes)
        : sorter(
              memory_bytes, [this](std::uint32_t line, Items items) { take(line, items); },
              [this] {
                  ++scratch_files;
                  return storage::posix_file_system().create_unnamed(dir_ / "scratch");
              }) {}

    void add(std::uint32_t line, std::uint64_t key, std::size_t padding = 0) {
        const std::string value = std::to_string(added_++) + std::string(padding, 'x');
        sorter.add(line, {key, value.data(), static_cast<std::uint16_t>(value.size())});
        expected_[line].emplace_back(key, value);
    }

    void finish_and_compare() {
        sorter.finish();
        for (SortedLines* lines : {&expected_, &taken_}) {
            for (auto& [line, records] : *lines) {
                std::ranges::stable_sort(records, {}, [](auto& record) { return record.first; });
            }
        }
        EXPECT_TRUE(taken_ == expected_);
    }

    std::size_t deliveries = 0;
    std::size_t scratch_files = 0;
    Sorter sorter;

private:
    void take(std::uint32_t line, Items items) {
        EXPECT_EQ(std::this_thread::get_id(), caller_);
        EXPECT_TRUE(std::ranges::is_sorted(items, key_before));
        ++deliveries;
        for (const Item& item : items) taken_[line].emplace_back(item.key, item.bytes());
    }

    test::TempDir dir_;
    std::thread::id caller_ = std::this_thread::get_id();
    std::uint64_t added_ = 0;
    SortedLines expected_;
    SortedLines taken_;
};

TEST(Sorter, KeepsEqualKeysInOrderOfArrivalWhereverTheOrderBreaks) {
    std::mt19937_64 random(1);
    for (const std::size_t memory : {64U << 10, 1U << 20, 8U << 20}) {
        for (const std::uint32_t lines : {1U, 20U, 3000U}) {
            for (const std::uint64_t in_order : {0U, 500U, 30'000U, 60'000U}) {
                SorterTrial trial(memory);
                for (std::uint64_t i = 0; i < 60'000; ++i) {
                    trial.add(static_cast<std::uint32_t>(random() % lines) * 1'000'003,
                              i < in_order ? i / 8 : random() % 8000,
                              random() % 8 == 0 ? random() % 1990 : 0);
                }
                trial.finish_and_compare();
            }
        }
    }
}

TEST(Sorter, NeedsNoScratchFileWhileEachLineIsInOrder) {
    std::mt19937_64 random(2);
    SorterTrial interleaved(2U << 20);
    SorterTrial one_after_another(2U << 20);
    for (std::uint32_t i = 0; i < 300'000; ++i) {
        interleaved.add(static_cast<std::uint32_t>(random() % 30), i);
        one_after_another.add(i / 100, i % 100);
    }
    for (SorterTrial* trial : {&interleaved, &one_after_another}) {
        EXPECT_GT(trial->deliveries, 0U);
        trial->finish_and_compare();
        EXPECT_EQ(trial->scratch_files, 0U);
    }
    EXPECT_LT(interleaved.deliveries, 150U);  // So each filled many pages.
    EXPECT_EQ(one_after_another.deliveries, 3000U);
}

TEST(Sorter, DeliversNothingEarlyOnceItIsHeldBack) {
    SorterTrial trial(1U << 20);
    for (std::uint32_t i = 0; i < 100'000; ++i) trial.add(i % 4, i);
    trial.sorter.hold_back();
    const std::size_t before = trial.deliveries;
    for (std::uint32_t i = 0; i < 100'000; ++i) trial.add(i % 4, 100'000 + i);
    EXPECT_EQ(trial.deliveries, before);
    trial.finish_and_compare();
}

}  // namespace
}  // namespace pleat::engine
