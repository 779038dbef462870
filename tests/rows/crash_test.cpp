// Cuts the power at every write and sync, while a store of each release takes a typed table whose
// columns widen and grow in number. The rows and their description must come and go together.
#include <algorithm>

#include "engine/catalogue/session.hpp"
#include "tests/rows/support.hpp"
#include "tests/storage/simulated_disk.hpp"

namespace pleat::test {
namespace {

/// Stands for every table but the typed one.
std::uint64_t digest_of_others(const Snapshot& snapshot) {
    std::uint64_t digest = 0;
    for (const TableInfo& info : snapshot.tables()) {
        if (info.name == "typed") continue;
        snapshot.rows(info.name).for_each([&](const Row& row) {
            digest = storage::hash_bytes(row.record().value, digest * 31 + row.record().key.code);
        });
    }
    return digest;
}

/// The columns, and then the rows.
Lines typed_lines(const View& view) {
    if (!view.key_type("typed")) return {};
    Lines lines = lines_of(view.rows("typed").all());
    lines.insert(lines.begin(), columns_of(view.rows("typed")));
    return lines;
}

/// Changes the table, and `wanted` likewise by plain edits of text.
void widen_once(Transaction& txn, int round, Lines& wanted) {
    RowWriter rows = txn.rows(
        "typed", {.columns = {{"k", ColumnType::i64}, {"n", ColumnType::i64, "", Typing::inferred}},
                  .key = "k"});
    if (round == 0) wanted = {"k:int:key n:int"};
    if (round == 3) wanted[0].replace(wanted[0].find("n:int"), 5, "n:decimal");
    if (round % 2 == 1) {
        rows.add_column({"c" + std::to_string(round), ColumnType::text});
        wanted[0] += " c" + std::to_string(round) + ":text";
        for (std::size_t i = 1; i < wanted.size(); ++i) wanted[i] += ',';
    }
    RowLoader load = rows.loader();
    for (int i = 0; i < 40; ++i) {
        const std::int64_t key = 40 * round + i;
        const std::int64_t whole = key << 7 * round;
        const std::string word = std::string(60, 'w') + std::to_string(key % 50);
        std::vector<CellValue> cells(rows.width(), word);
        cells[0] = key;
        cells[1] = round < 3 ? CellValue(whole) : Decimal{10 * whole + 5, -1};
        load.add(cells);
        std::string& line = wanted.emplace_back(std::to_string(key) + "," + std::to_string(whole));
        if (round >= 3) line += ".5";
        for (std::size_t column = 2; column < cells.size(); ++column) line += "," + word;
    }
    load.finish();
}

class TypedRowsUnderPowerCuts : public ::testing::TestWithParam<std::pair<const char*, Sync>> {};

TEST_P(TypedRowsUnderPowerCuts, AreThoseOfSomeCommitAndLeaveOldTablesWhole) {
    const auto [name, sync] = GetParam();
    const std::string original = read_file(std::string(PLEAT_SOURCE_DIR "/tests/stores/") + name);
    const MemoryFile live(original);
    const MemoryFile cut;
    Disk disk(original);
    std::mt19937_64 random(5);
    const std::uint64_t others = digest_of_others(Store::open(live.path()).read());
    std::vector<Lines> allowed{{}};
    int cuts = 0;
    WatchedFiles files;
    files.before = [&](const FileCall& call, storage::File&) {
        disk.record(call);
        Disk::Remains left;
        disk.cut_power(random, left);
        cut.assign(left.bytes);
        const Snapshot snapshot = Store::open(cut.path()).read();
        ASSERT_NE(std::ranges::find(allowed, typed_lines(snapshot)), allowed.end()) << cuts;
        if (++cuts % 8 == 0) {
            ASSERT_EQ(digest_of_others(snapshot), others) << cuts;
        }
    };
    Store store = engine::Access::open(files, live.path(), {.sync = sync});
    for (int round = 0; round < 7; ++round) {
        auto txn = store.write();
        Lines wanted = allowed.back();
        widen_once(txn, round, wanted);
        ASSERT_EQ(typed_lines(txn), wanted);
        allowed.push_back(wanted);
        txn.commit();
        if (sync == Sync::later && round % 3 == 2) store.sync();
        if (sync == Sync::full || round % 3 == 2) allowed = {wanted};
    }
    EXPECT_GT(cuts, 20);
    EXPECT_EQ(digest_of_others(store.read()), others);
    EXPECT_TRUE(check(store.read()).ok());
}

INSTANTIATE_TEST_SUITE_P(Releases, TypedRowsUnderPowerCuts,
                         ::testing::Values(std::pair("format-1.pleat", Sync::full),
                                           std::pair("release-1.1.pleat", Sync::full),
                                           std::pair("release-1.1.pleat", Sync::later)),
                         [](const auto& each) { return std::to_string(each.index); });

}  // namespace
}  // namespace pleat::test
