// Handles, iterators and values of lines that a session has had to close.
#include <thread>

#include "tests/memory/budgets.hpp"
#include "tests/support/process.hpp"

namespace pleat::test {
namespace {

/// Far more lines than the smallest budget keeps open.
constexpr U64 crowd = 600;

class ClosedLines : public WithSmallestBudget {
protected:
    static void fill_groups(const TableWriter<U64>& table) {
        for (U64 i = 0; i < crowd; ++i) table.group(name_for(i)).insert(i, value_for(i, 200));
    }
    /// Makes `crowd` tables, each with a group that is packed and one that is not.
    void fill_tables() {
        auto txn = store.write();
        for (U64 i = 0; i < crowd; ++i) {
            auto table = txn.table<U64>(name_for(i));
            table.set_metadata(value_for(i, 9));
            table.insert(i, "own");
            table.group("tiny").insert(i, value_for(i, 20));
            for (U64 key = 0; key < 5; ++key) table.group("large").insert(key, value_for(i, 1500));
        }
        txn.commit();
    }
};

TEST_F(ClosedLines, EveryHandleOfATransactionKeepsWorking) {
    auto txn = store.write();
    std::vector<TableWriter<U64>> lines;
    for (U64 i = 0; i < crowd; ++i) {
        lines.push_back(txn.table<U64>(name_for(i)));
        lines.push_back(lines.back().group("g"));
    }
    EXPECT_EQ(txn.tables().size(), crowd);
    for (U64 round = 0; round < 2; ++round) {
        for (U64 i = 0; i < lines.size(); ++i) lines[i].insert(round, name_for(i));
    }
    for (U64 i = 0; i < lines.size(); ++i)
        ASSERT_EQ(rows_of(lines[i].all()), (Rows{{0, name_for(i)}, {1, name_for(i)}}));
    txn.commit();

    txn = store.write();  // Takes over the tickets.
    fill_groups(txn.table<U64>("t"));
    for (const auto& line : lines)
        ASSERT_TRUE(fails(ErrorCode::stale, "has ended", [&] { line.size(); }));
}

TEST_F(ClosedLines, EmptyTablesAreKeptWithoutEndingAView) {
    auto txn = store.write();
    txn.table<U64>("t").set_metadata("seen throughout");
    const std::string_view view = txn.table<U64>("t").metadata();
    for (U64 i = 0; i < crowd; ++i) txn.table<double>(name_for(i));
    EXPECT_EQ(view, "seen throughout");
    EXPECT_EQ(txn.key_type(name_for(0)), KeyType::f64);
    EXPECT_TRUE(txn.drop_table(name_for(1)));
    txn.commit();
    EXPECT_EQ(store.read().tables().size(), crowd);
}

TEST_F(ClosedLines, ValuesLastUntilTheNextChangeHoweverManyGroupsAreRead) {
    auto txn = store.write();
    const auto table = txn.table<U64>("t");
    fill_groups(table);
    std::vector<std::string_view> values;
    for (U64 i = 0; i < crowd; ++i) values.push_back(*table.group(name_for(i)).get(i));
    for (U64 i = 0; i < crowd; ++i) ASSERT_EQ(values[i], value_for(i, 200));
}

TEST_F(ClosedLines, AnIteratorIsStaleOnlyIfItsOwnLineHasChanged) {
    auto txn = store.write();
    const auto table = txn.table<U64>("t");
    for (const char* name : {"kept", "changed"}) {
        for (U64 key = 0; key < 3; ++key) table.group(name).insert(key, name);
    }
    const auto kept = ++table.group("kept").all().begin();
    const auto changed = ++table.group("changed").all().begin();
    fill_groups(table);
    table.group("changed").put(2, "changed");
    fill_groups(table);
    EXPECT_EQ(*kept, (Record<U64>{1, "kept"}));
    EXPECT_TRUE(fails(ErrorCode::stale, "was changed", [&] { *changed; }));
}

TEST_F(ClosedLines, TheHandlesOfADroppedTableDoNotReachItsSuccessor) {
    auto txn = store.write();
    const auto table = txn.table<U64>("t");
    const auto group = table.group(name_for(0));
    fill_groups(table);
    txn.drop_table("t");
    fill_groups(txn.table<U64>("t"));
    EXPECT_TRUE(fails(ErrorCode::stale, "dropped", [&] { table.size(); }));
    EXPECT_TRUE(fails(ErrorCode::stale, "dropped", [&] { group.size(); }));
}

TEST_F(ClosedLines, ALoadKeepsEqualKeysInOrderWhicheverHandleTheyCameBy) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    const auto early = table.group(name_for(0));
    auto loader = table.loader();
    for (U64 round = 0; round < 4; ++round) {
        for (U64 i = 0; i < crowd; ++i)
            loader.add(i == 0 && round % 2 == 1 ? early : table.group(name_for(i)), 7,
                       name_for(round));
    }
    loader.finish();
    for (U64 i = 0; i < crowd; ++i)
        ASSERT_EQ(rows_of(table.group(name_for(i)).all()),
                  (Rows{{7, "n0"}, {7, "n1"}, {7, "n2"}, {7, "n3"}}));
}

TEST_F(ClosedLines, ThreadsShareTheHandlesOfASnapshot) {
    fill_tables();
    auto snapshot = store.read();
    std::vector<Table<U64>> tiny;
    std::vector<Range<U64>::iterator> large;
    for (U64 i = 0; i < crowd; ++i) {
        tiny.push_back(snapshot.table<U64>(name_for(i)).group("tiny"));
        large.push_back(tiny.back().group("large").all().begin());
    }
    const auto read_all = [&] {
        std::vector<std::string_view> values;
        for (U64 i = 0; i < crowd; ++i) {
            values.push_back(tiny[i].get(i).value());
            ASSERT_EQ(std::ranges::distance(large[i], Range<U64>::iterator()), 5);
            ASSERT_EQ(tiny[i].group("missing").metadata(), value_for(i, 9));
            ASSERT_TRUE(tiny[i].group("missing").empty());
            ASSERT_EQ(tiny[i].group("").get(i), "own");
            ASSERT_EQ(tiny[i].groups(), (std::vector<std::string>{"large", "tiny"}));
        }
        for (U64 i = 0; i < crowd; ++i) ASSERT_EQ(values[i], value_for(i, 20));
    };
    {
        const std::jthread other(read_all);
        read_all();
    }

    snapshot.close();
    snapshot = store.read();  // Takes over the tickets.
    for (U64 i = 0; i < crowd; ++i) snapshot.table<U64>(name_for(i)).group("tiny");
    for (U64 i = 0; i < crowd; ++i) {
        ASSERT_TRUE(fails(ErrorCode::stale, "has ended", [&] { tiny[i].size(); }));
        ASSERT_TRUE(fails(ErrorCode::stale, "has ended", [&] { *large[i]; }));
    }
}

TEST_F(ClosedLines, AForkedChildCannotUseThem) {
    fill_tables();
    const auto snapshot = store.read();
    auto txn = store.write();
    std::vector<Table<U64>> lines;
    for (U64 i = 0; i < crowd; ++i) {
        lines.push_back(snapshot.table<U64>(name_for(i)));
        lines.push_back(txn.table<U64>(name_for(i)));
    }
    EXPECT_EQ(Child([&] {
                  for (const auto& line : lines)
                      ASSERT_TRUE(fails(ErrorCode::stale, "fork", [&] { line.size(); }));
                  txn.rollback();
              }).wait(),
              0);
    for (const auto& line : lines) ASSERT_EQ(line.size(), 1);
}

}  // namespace
}  // namespace pleat::test
