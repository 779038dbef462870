// The free lists, against a plain map of which pages are in use.
#include <malloc.h>

#include <deque>

#include "engine/catalogue/database.hpp"
#include "storage/page_writer.hpp"
#include "tests/storage/simulated_disk.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using storage::PageId;
using storage::PageRun;
using storage::PageWriter;

/// Pages are allocated but never written, so that a large store costs little.
class FreePages : public testing::Test {
protected:
    template <class Work>
    void transact(Work work) {
        storage::WriteLock lock(pager);
        PageWriter pages(lock);
        work(pages);
        pages.commit({});
    }
    void expect_each_page_used_or_free_once() {
        const auto version = pager.pin();
        std::vector<int> uses(version->record.page_count);
        const auto count = [&](PageRun run) {
            for (std::uint32_t i = 0; i < run.count; ++i) ++uses.at(number(run.first) + i);
        };
        count({PageId{0}, number(storage::first_data_page)});
        for (const PageRun run : used) count(run);
        U64 free = 0;
        walk_free_lists(storage::PageReader(pager, *version), version->record.free,
                        [&](PageId id, const storage::FreeListPage& list) {
                            if (id != PageId::none) count({id, 1});
                            for (const storage::FreeRun& run : list.runs) {
                                count(run.pages);
                                free += run.pages.count;
                            }
                        });
        ASSERT_EQ(std::ranges::count(uses, 1), uses.size());
        ASSERT_EQ(free, version->record.free.pages);
    }
    static U64 heap_bytes() {
        const auto heap = ::mallinfo2();
        return heap.uordblks + heap.hblkhd;
    }

    MemoryFile file;
    Store store = Store::open(file.path(), quick());
    storage::Pager& pager = engine::Access::database(store).pager;
    std::vector<PageRun> used;
};

TEST_F(FreePages, HalfAMillionScatteredRunsPassThroughBoundedMemory) {
    constexpr std::uint32_t runs = 500'000;
    used.reserve(runs + 2);
    PageId first{};
    transact([&](PageWriter& pages) { first = pages.allocate(2 * runs).first; });
    for (std::uint32_t i = 0; i < runs; ++i) used.push_back({first + (2 * i + 1), 1});
    const U64 most = heap_bytes() + (4 << 20);

    auto reader = pager.pin();
    transact([&](PageWriter& pages) {
        for (std::uint32_t i = 0; i < runs; ++i) pages.discard({first + 2 * i, 1});
        EXPECT_LE(heap_bytes(), most);
    });
    expect_each_page_used_or_free_once();
    // An allocation goes through them all: while they are held, and when they are not.
    transact([&](PageWriter& pages) {
        used.push_back(pages.allocate(1));
        EXPECT_GE(number(used.back().first), 2 * runs);
        EXPECT_LE(heap_bytes(), most);
    });
    reader.reset();
    transact([&](PageWriter& pages) {
        used.push_back(pages.allocate_up_to(runs));
        EXPECT_LE(heap_bytes(), most);
    });
    expect_each_page_used_or_free_once();
}

TEST_F(FreePages, NoPageIsHandedOutWhileAReaderCanSeeItAndNoneIsLost) {
    std::mt19937_64 random(1);
    std::deque<std::pair<std::shared_ptr<const storage::Version>, std::vector<bool>>> readers;
    for (int round = 0; round < 3000; ++round) {
        transact([&](PageWriter& pages) {
            for (U64 changes = 1 + random() % (random() % 20 == 0 ? 800 : 8); changes > 0;
                 --changes) {
                if (random() % 1000 < used.size()) {
                    std::swap(used[random() % used.size()], used.back());
                    pages.discard(used.back());
                    used.pop_back();
                    continue;
                }
                used.push_back(pages.allocate(random() % 10 == 0 ? 1 + random() % 20 : 1));
                for (const auto& [pin, seen] : readers) {
                    for (PageId id = used.back().first; id != used.back().end(); id = id + 1) {
                        ASSERT_FALSE(number(id) < seen.size() && seen[number(id)]);
                    }
                }
            }
        });
        ASSERT_NO_FATAL_FAILURE(expect_each_page_used_or_free_once()) << round;
        if (random() % 10 != 0) continue;
        // The number of readers rises past that of the held lists, and falls to none.
        while (readers.size() > static_cast<std::size_t>(round / 50 % 14)) {
            readers.erase(readers.begin() + static_cast<int>(random() % readers.size()));
        }
        auto& [pin, seen] = readers.emplace_back(pager.pin(), std::vector<bool>());
        seen.resize(pin->record.page_count);
        for (const PageRun run : used)
            std::fill_n(seen.begin() + number(run.first), run.count, true);
    }
}

}  // namespace
}  // namespace pleat::test
