// Flipped bits, swapped pages and half copies: an error that names the page, or the right answer.
#include <set>

#include "engine/catalogue/database.hpp"
#include "storage/extent.hpp"
#include "storage/page_writer.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

constexpr std::size_t page_size = limits::page_bytes;

class Damaged : public WithStore {
protected:
    Damaged() {
        Sample::write(store);
        whole = read_file(path);
        const auto snapshot = store.read();
        for (U64 page = 0; page < whole.size() / page_size; ++page)
            kinds.push_back(describe_page(snapshot, page).kind);
    }

    const std::filesystem::path& saved(const std::string& bytes) {
        std::filesystem::remove(copy);
        write_file(copy, bytes);
        return copy;
    }
    std::string flipped(const std::set<U64>& pages) {
        std::string bytes = whole;
        for (const U64 page : pages) {
            char& byte = bytes[page * page_size + random() % (random() % 2 == 0 ? 32 : page_size)];
            byte = static_cast<char>(byte ^ 1 << random() % 8);
        }
        return bytes;
    }
    U64 first_of_kind(std::string_view kind) const {
        return static_cast<U64>(std::ranges::find(kinds, kind) - kinds.begin());
    }

    /// Reading gives the right answer or names one of the pages; a check lists exactly those in
    /// use.
    void expect_found(const std::string& bytes, const std::set<U64>& pages) {
        try {
            const auto snapshot = Store::open(saved(bytes), {.read_only = true}).read();
            std::set<U64> expected;
            std::ranges::copy_if(pages, std::inserter(expected, expected.end()),
                                 [&](U64 page) { return kinds[page] != "free"; });
            std::set<U64> listed;
            for (const Problem& problem : check(snapshot).problems) listed.insert(problem.page);
            EXPECT_EQ(listed, expected);
            EXPECT_TRUE(contents_of(snapshot) == Sample::contents());
        } catch (const Error& error) {
            const std::string message = error.what();
            EXPECT_TRUE(std::ranges::any_of(pages, [&](U64 page) {
                return message.find("page " + std::to_string(page) + " is damaged") !=
                       std::string::npos;
            })) << message;
        }
    }

    Contents salvaged(const std::string& bytes) {
        std::filesystem::remove(dir / "salvaged");
        EXPECT_FALSE(salvage(saved(bytes), dir / "salvaged").ok());
        const Store rescued = Store::open(dir / "salvaged");
        EXPECT_TRUE(is_sound(rescued));
        return contents_of(rescued.read());
    }
    static std::multiset<std::pair<std::string, std::string>> records_in(const Contents& contents) {
        std::multiset<std::pair<std::string, std::string>> records;
        for (const auto& [line, rows] : contents) {
            if (!line.ends_with("metadata")) records.insert(rows.begin(), rows.end());
        }
        return records;
    }

    std::filesystem::path copy = dir / "damaged";
    std::string whole;
    std::vector<std::string> kinds;
    std::mt19937_64 random{1};
};

TEST_F(Damaged, AFlippedBitInAnyPageIsNamedOrHarmless) {
    for (U64 page = 0; page < kinds.size(); ++page) {
        for (int flip = 0; flip < 4; ++flip) expect_found(flipped({page}), {page});
    }
}

TEST_F(Damaged, TwoSwappedPagesAreBothListed) {
    for (int swap = 0; swap < 100; ++swap) {
        const U64 first = 3 + random() % (kinds.size() - 4);
        const U64 second = first + 1 + random() % (kinds.size() - first - 1);
        // With a value's first page go the checksums of its others, and with the free list the
        // knowledge of which pages matter.
        if (first == first_of_kind("value") || kinds[first] == "free list" ||
            kinds[second] == "free list")
            continue;
        std::string bytes = whole;
        std::swap_ranges(&bytes[first * page_size], &bytes[(first + 1) * page_size],
                         &bytes[second * page_size]);
        expect_found(bytes, {first, second});
    }
}

TEST_F(Damaged, ACheckListsDamageBeyondADamagedDirectory) {
    std::set<U64> pages;
    for (U64 page = 3; page < kinds.size(); ++page) {
        if (kinds[page] == "leaf" || (kinds[page] == "records" && page % 3 == 0))
            pages.insert(page);
    }
    expect_found(flipped(pages), pages);
}

TEST_F(Damaged, ACheckFindsDamageThatCameAfterThePageWasRead) {
    const Store open = Store::open(saved(whole));
    EXPECT_TRUE(contents_of(open.read()) == Sample::contents());
    std::fstream(copy, std::ios::in | std::ios::out | std::ios::binary)
        << flipped({first_of_kind("records")});
    EXPECT_FALSE(is_sound(open));
}

TEST_F(Damaged, ALinkToAPageThatATransactionHasNotWrittenYetIsAnErrorAndNotASignal) {
    using namespace storage;
    WriteLock lock(engine::Access::database(store).pager);
    PageWriter writer(lock, Placement::at_end);
    const PageId unwritten = writer.allocate(100).first + 50;
    EXPECT_TRUE(fails(ErrorCode::damaged, "outside the store",
                      [&] { writer.reader().read(unwritten, PageKind::leaf, nullptr); }));
    EXPECT_TRUE(fails(ErrorCode::damaged, "past the end", [&] {
        read_extent(writer.reader(), {unwritten, 3000});
    }));
    EXPECT_TRUE(fails(ErrorCode::damaged, "outside the store", [&] {
        writer.release({unwritten, 1});
    }));
}

TEST_F(Damaged, AHalfCopiedStoreIsRefusedAsTruncated) {
    for (const std::size_t size :
         {std::size_t{100}, page_size * 2, whole.size() / 2, whole.size() - 1}) {
        EXPECT_TRUE(fails(ErrorCode::damaged, "truncated",
                          [&] { Store::open(saved(whole.substr(0, size))); }));
    }
}

TEST_F(Damaged, ADamagedCommitRecordIsReportedAndTheNextWriteMendsIt) {
    for (const std::size_t page : {1, 2}) {
        std::string bytes = whole;
        bytes[page * page_size + 40] ^= 1;
        std::string logged;
        Store opened = Store::open(
            saved(bytes), {.log = [&](LogLevel, std::string_view message) { logged += message; },
                           .log_level = LogLevel::warning});
        EXPECT_EQ(opened.warnings(), std::vector{logged});
        EXPECT_NE(logged.find("page " + std::to_string(page) + " is damaged"), std::string::npos);
        EXPECT_TRUE(contents_of(opened.read()) == Sample::contents());
        opened.write();
        EXPECT_TRUE(is_sound(opened));
    }
}

TEST_F(Damaged, FallingBackToTheCommitBeforeIsReported) {
    put_one(store, 1, "lost");
    // As if the power had failed before the record's copy was written, and the record then decayed.
    const U64 newest = store.read().commit_id();
    const std::size_t record = (1 + newest % 2) * page_size;
    const std::size_t other = 3 * page_size - record;
    std::string bytes = read_file(path).replace(other, page_size, whole, other, page_size);
    bytes[record + 40] ^= 1;
    const Store opened = Store::open(saved(bytes));
    ASSERT_EQ(opened.warnings().size(), 1);
    EXPECT_NE(opened.warnings()[0].find("falling back to the other one, of commit " +
                                        std::to_string(newest - 1)),
              std::string::npos);
    EXPECT_TRUE(contents_of(opened.read()) == Sample::contents());
}

TEST_F(Damaged, SalvageLosesNoMoreThanTheDamagedPageHeld) {
    const auto all = records_in(Sample::contents());
    const auto snapshot = store.read();
    for (U64 page = 0; page < kinds.size(); ++page) {
        if (kinds[page] == "free" || (kinds[page] == "records" && page % 4 != 0)) continue;
        std::string bytes = whole;
        bytes[page * page_size + 100] ^= 1;
        const auto rescued = records_in(salvaged(bytes));
        EXPECT_TRUE(std::ranges::includes(all, rescued)) << "page " << page;
        std::size_t held = kinds[page] == "value" ? 1 : 0;
        if (kinds[page] == "records")
            held = std::max<std::size_t>(describe_page(snapshot, page).slots.size(), 3);
        EXPECT_GE(rescued.size() + held, all.size()) << "page " << page << ", " << kinds[page];
    }
}

TEST_F(Damaged, SalvageKeepsTheNamesOfTablesWhoseDirectoryIsLost) {
    std::set<U64> leaves;
    for (U64 page = 3; page < kinds.size(); ++page) {
        if (kinds[page] == "leaf") leaves.insert(page);
    }
    const Contents rescued = salvaged(flipped(leaves));
    for (const auto& [line, rows] : Sample::contents())
        EXPECT_EQ(rescued.at(line).size(), rows.size()) << line;
}

TEST_F(Damaged, SalvageReadsTheHalfOfACopyThatArrived) {
    const auto rescued = records_in(salvaged(whole.substr(0, whole.size() / 2)));
    EXPECT_GT(rescued.size(), 1000);
    EXPECT_TRUE(std::ranges::includes(records_in(Sample::contents()), rescued));
}

}  // namespace
}  // namespace pleat::test
