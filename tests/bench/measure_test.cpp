// Faults on a user's store, page counts, and the program itself.
#include <sys/wait.h>

#include <pleat/pleat.hpp>

#include "bench/measure/faults.hpp"
#include "bench/measure/pages.hpp"
#include "tests/support/files.hpp"

namespace pleat::bench {
namespace {

class BenchFaults : public testing::Test {
protected:
    BenchFaults() {
        options.store = folder / "user.pleat";
        options.queries = 10;
    }

    /// 20,000 records, with keys key_of(0), key_of(1) and so on.
    template <class Key, class KeyOf>
    void fill(const char* table, KeyOf key_of, const char* group = "") {
        auto txn = Store::open(options.store, {.seed = 1}).write();
        auto loader = txn.table<Key>(table).group(group).loader();
        for (int i = 0; i < 20'000; ++i) loader.add(key_of(i), "12345678");
        loader.finish();
        txn.commit();
    }

    /// In the last row, which is a warm one.
    double results_of(const char* table, std::vector<std::string> deltas) {
        options.table = table;
        options.deltas = std::move(deltas);
        const Figures figures = measure_faults(options);
        return figures.number(figures.rows.size() - 1, "results");
    }

    /// Runs the program in the folder, and leaves what it printed in `printed`.
    int exit_status(const std::string& arguments) {
        const std::string command = "cd '" + folder.path().string() +
                                    "' && '" PLEAT_BENCH_PROGRAM "' " + arguments +
                                    " >printed 2>&1";
        const int status = std::system(command.c_str());
        printed = test::read_file(folder / "printed");
        return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    }

    static std::uint64_t tens(int i) { return 10 * static_cast<std::uint64_t>(i); }

    test::TempDir folder;
    FaultsOptions options;
    std::string printed;
};

TEST_F(BenchFaults, EveryKeyTypeIsMeasuredInItsOwnUnit) {
    fill<std::uint64_t>("u", tens);
    fill<std::int64_t>("i", [](int i) { return 10 * i - 100'000; });
    fill<double>("f", [](int i) { return i / 4.0; });
    fill<Time>("t", [](int i) { return Time(std::chrono::seconds(i)); });
    fill<std::string_view>("b", [](int i) { return std::to_string(i); });
    EXPECT_EQ(results_of("u", {"25"}), 5);
    EXPECT_EQ(results_of("i", {"25"}), 5);
    EXPECT_EQ(results_of("f", {"0.5"}), 5);
    EXPECT_EQ(results_of("t", {"2500ms"}), 5);
    EXPECT_EQ(results_of("b", {}), 1);
    EXPECT_NEAR(results_of("t", {}), 1000, 100);
}

TEST_F(BenchFaults, AColdQueryReadsThePagesCountedAndAWarmOneNone) {
    fill<std::uint64_t>("only", tens);
    const std::string before = test::read_file(options.store);
    options.deltas = {"0"};
    const Figures figures = measure_faults(options);
    if (test::is_in_memory(folder.path())) GTEST_SKIP() << "the folder is on tmpfs";
    ASSERT_EQ(figures.label(0, "cache"), "cold");
    const double pages = figures.number(0, "pages");
    EXPECT_NEAR(pages, 1.05, 0.051);
    EXPECT_GE(figures.number(0, "major_faults"), pages);
    EXPECT_LE(figures.number(0, "major_faults"), pages + figures.number(0, "directory_pages"));
    EXPECT_EQ(figures.number(1, "major_faults"), 0);
    EXPECT_EQ(test::read_file(options.store), before);
}

TEST_F(BenchFaults, AStoreThatCannotBeEvictedIsSaidToBeAndGetsNoColdRows) {
    fill<std::uint64_t>("main", tens);
    const Snapshot holder = Store::open(options.store).read();
    ASSERT_TRUE(holder.table<std::uint64_t>("main").get(10));
    options.deltas = {"0"};
    const Figures figures = measure_faults(options);
    ASSERT_EQ(figures.rows.size(), 1U);
    EXPECT_EQ(figures.label(0, "cache"), "warm");
    EXPECT_NE(figures.notes.at(0).find("cannot evict"), std::string::npos);
}

TEST_F(BenchFaults, TheProgramNamesWhatIsWrongAndChangesNothing) {
    fill<std::uint64_t>("ticks", tens, "AAPL");
    const std::string before = test::read_file(options.store);
    const auto refuses = [&](const char* arguments, int status, const char* cause) {
        EXPECT_EQ(exit_status(arguments), status) << arguments;
        EXPECT_NE(printed.find(cause), std::string::npos) << printed;
    };
    refuses("faults missing.pleat", 1, "missing.pleat");
    refuses("faults user.pleat", 1, "--group, such as \"AAPL\"");
    refuses("faults user.pleat --table other", 1, "other");
    refuses("faults user.pleat --group MSFT", 1, "no group \"MSFT\"");
    refuses("faults user.pleat --group AAPL --delta 5s", 2, "the keys are numbers");
    refuses("faults user.pleat --group AAPL --plot ./user.pleat", 2, "would overwrite");
    refuses("compare --records 0", 2, "--records");
    refuses("compare --work nothing", 2, "--work");
    refuses("compare --keys unifrom", 1, "unifrom");
    EXPECT_FALSE(std::filesystem::exists(folder / "missing.pleat"));
    EXPECT_EQ(test::read_file(options.store), before);
}

TEST_F(BenchFaults, TheProgramWritesJsonAndAPlotForAGroup) {
    fill<std::uint64_t>("ticks", tens, "A\"B");
    ASSERT_EQ(exit_status(
                  "faults --delta 10,20 user.pleat --group 'A\"B' --queries 5 --json --plot p.svg"),
              0)
        << printed;
    EXPECT_NE(printed.find(R"("group": "A\"B")"), std::string::npos) << printed;
    EXPECT_NE(printed.find(R"("results": 5.0)"), std::string::npos) << printed;
    EXPECT_TRUE(test::read_file(folder / "p.svg").ends_with("</svg>\n"));
}

TEST(BenchPages, NarrowQueriesTakeAboutOnePageAndWideOnesThePagesThatTheyFill) {
    const test::TempDir folder;
    PagesOptions options;
    options.keys = {"uniform"};
    options.records = 100'000;
    options.queries = 100;
    options.folder = folder.path();
    const Figures figures = measure_pages(options);
    EXPECT_GE(figures.number(0, "pages"), 1);
    EXPECT_LE(figures.number(0, "pages"), 1.1);
    const std::size_t widest = figures.rows.size() - 1;
    const double filled = figures.number(widest, "results") * 16 / 4096;
    EXPECT_GT(figures.number(widest, "pages"), filled);
    EXPECT_LT(figures.number(widest, "pages"), 2 * filled);
}

TEST(BenchPages, MoreSheetsGiveFewerZonesOnGenomePositions) {
    PLEAT_NEEDS_DATA();
    const test::TempDir folder;
    PagesOptions options;
    options.keys = {test::data_dir() / "keys/genome.txt"};
    options.sheets = {1, 8};
    options.queries = 100;
    options.folder = folder.path();
    const Figures figures = measure_sheets(options);
    EXPECT_EQ(figures.number(0, "folded_zones"), 0);
    EXPECT_LT(figures.number(1, "zones"), figures.number(0, "zones"));
}

}  // namespace
}  // namespace pleat::bench
