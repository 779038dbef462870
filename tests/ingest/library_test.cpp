// The public calls of pleat::ingest.
#include <gtest/gtest.h>

#include <map>
#include <random>

#include <pleat/ingest.hpp>
#include <pleat/ingest_join.hpp>
#include <pleat/pleat.hpp>

#include "tests/support/files.hpp"

namespace pleat::test {
namespace {

class ImportCall : public ::testing::Test {
protected:
    std::filesystem::path file(std::string_view text) {
        write_file(dir_ / "in", text);
        return dir_ / "in";
    }
    ErrorCode failure_of(const std::filesystem::path& path, const ImportOptions& options) {
        try {
            import_file(txn_, "t", path, options);
        } catch (const Error& error) {
            return error.code();
        }
        return {};
    }

    TempDir dir_;
    Store store_ = Store::temporary(dir_.path());
    Transaction txn_ = store_.write();
};

TEST_F(ImportCall, ReportsItsRowsItsNotesAndItsProgress) {
    std::uint64_t seen = 0;
    const ImportResult result = import_file(
        txn_, "t", file("k,v\n1,2.5\nx,3\n4,5\n"),
        {.key = "k",
         .typed = true,
         .zone = "+02:00",
         .skip_bad_rows = true,
         .progress = [&](const ImportProgress& now) { seen = std::max(seen, now.rows); }});
    EXPECT_EQ(result.rows, 2U);
    EXPECT_EQ(seen, 3U);
    EXPECT_NE(result.description.find("is i64"), std::string::npos);
    ASSERT_EQ(result.notes.size(), 1U);
    EXPECT_TRUE(result.notes[0].starts_with("skipped 1 bad row"));
    ASSERT_EQ(result.warnings.size(), 1U);
    EXPECT_TRUE(result.warnings[0].starts_with("--zone does not apply"));
    EXPECT_EQ(txn_.rows("t").get(1)->get<double>("v"), 2.5);
}

TEST_F(ImportCall, AFailureLeavesNothingToCommit) {
    EXPECT_EQ(failure_of(dir_ / "none", {.key = "k"}), ErrorCode::not_found);
    EXPECT_EQ(failure_of(file("k\n1\n"), {}), ErrorCode::invalid_argument);
    EXPECT_TRUE(txn_.tables().empty());
    EXPECT_EQ(
        failure_of(file("k,v\n1,1\n2,x\n"), {.key = "k", .columns = {{"v", ColumnType::i64}}}),
        ErrorCode::invalid_argument);
    EXPECT_THROW(txn_.commit(), Error);
    EXPECT_TRUE(store_.read().tables().empty());
}

TEST_F(ImportCall, NarrowAndWideRowsComeBackOnAnyNumberOfThreads) {
    for (const std::size_t width : {4U, 40U}) {
        std::mt19937 random(7);
        std::string text = "k";
        for (std::size_t i = 1; i < width; ++i) text += ",c" + std::to_string(i);
        std::vector<std::string> lines;
        while (text.size() < 700'000) {
            std::string& line = lines.emplace_back(std::to_string(lines.size()));
            for (std::size_t i = 1; i < width; ++i) {
                const std::string number = std::to_string(random() % 100'000);
                line += random() % 4 == 0 ? ","
                        : i % 3 == 0      ? ",\"a\"\"\n" + number + '"'
                        : i % 3 == 1      ? "," + number
                                          : ",-" + number + ".5";
            }
            text += '\n' + line;
        }
        import_file(txn_, "t", file(text),
                    {.key = "k", .typed = true, .replace = true, .threads = width == 4 ? 3U : 1U});
        std::vector<std::string> found;
        for (const Row& row : txn_.rows("t").all()) row.append_csv(found.emplace_back());
        EXPECT_TRUE(found == lines) << width;
        EXPECT_EQ(txn_.rows("t").columns()[2].type, ColumnType::decimal);
    }
}

TEST_F(ImportCall, AJoinGivesEachRowOfAFileWithItsMatch) {
    import_file(txn_, "t", file("k,v\n10,1.5\n20,2.5\n"), {.key = "k", .typed = true});
    txn_.commit();
    const Snapshot snapshot = store_.read();
    FileJoin join(snapshot, "t", file("at,id\n25,a\n5,b\n12,c\n"), {.file = {.key = "at"}});
    RowMatcher& matcher = join.prepare({.direction = Direction::backward});
    std::map<std::string, double> found;
    join.run([&](const JoinedRows& rows, std::span<const Match> matches) {
        for (const Match& match : matches) {
            found[std::string(rows.cells(match.probe))] =
                matcher.row(rows.probes(), match).get<double>("v").value();
        }
    });
    EXPECT_EQ(found, (std::map<std::string, double>{{"12,c", 1.5}, {"25,a", 2.5}}));
    EXPECT_EQ(join.finish().unmatched, 1U);
}

}  // namespace
}  // namespace pleat::test
