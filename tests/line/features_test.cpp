// The features that a table names, and tables that need what this release lacks.
#include "tests/support/later_table.hpp"
#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Features : public WithStore {
protected:
    static std::string features_of(const Store& source, std::string_view table = "t") {
        return entry_of(source.read(), table).substr(features_in_entry);
    }
    void set_attribute(std::string_view name, std::string_view bytes) {
        auto txn = store.write();
        txn.table<U64>("t").set_attribute(name, bytes);
        txn.commit();
    }

    const std::string typed_rows = "\x0atyped-rows";
};

/// Each row of such a table is the one byte 0.
constexpr std::string_view one_column =
    "pleat-columns 1\ncolumn k\ntype uint\nkey 1\nlayout 1:key:uint:0:0:\n";

TEST_F(Features, ATableNeedsTypedRowsExactlyWhileItHasTheirAttribute) {
    put_one(store, 1, "a");
    set_attribute("other", "x");
    EXPECT_EQ(features_of(store), "");
    set_attribute(rows_attribute, one_column);
    EXPECT_EQ(features_of(store), typed_rows);
    set_attribute("other", "");
    put_one(store, 2, std::string(1, '\0'));
    EXPECT_EQ(features_of(store), typed_rows);
    store.write().table<U64>("t").set_attribute(rows_attribute, "");
    EXPECT_EQ(features_of(store), typed_rows);
    set_attribute(rows_attribute, "");
    EXPECT_EQ(features_of(store), "");
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Features, EveryKindOfCopyCarriesThem) {
    put_one(store, 1, "a");
    set_attribute(rows_attribute, one_column);
    store.backup(dir / "backup");
    EXPECT_TRUE(salvage(path, dir / "salvaged").ok());
    store.compact();
    for (const auto& copy : {path, dir / "backup", dir / "salvaged"})
        EXPECT_EQ(features_of(Store::open(copy)), typed_rows) << copy;
}

TEST_F(Features, TheyOutlastTheClosingOfTheirTablesInACrowdedTransaction) {
    Options options = quick();
    options.memory_bytes = 0;
    auto txn = Store::open(path, options).write();
    constexpr int tables = 3000;
    engine::Session& session = engine::Access::session(txn);
    for (int i = 0; i < tables; ++i) {
        engine::OpenTable& table = session.open_table(std::to_string(i), KeyType::u64);
        if (i % 100 == 0) session.need_feature(table, engine::Feature::typed_rows);
    }
    ASSERT_EQ(session.table_if_open("1"), nullptr);
    txn.commit();
    for (int i = 0; i < tables; i += 50)
        ASSERT_EQ(features_of(store, std::to_string(i)), i % 100 == 0 ? typed_rows : "") << i;
}

TEST_F(Features, ANameThatRunsPastItsEntryIsDamage) {
    put_one(store, 1, "a");
    set_entry(store, "t", entry_of(store.read(), "t") + "\x09short");
    EXPECT_TRUE(fails(ErrorCode::damaged, "malformed", [&] { store.read().table<U64>("t"); }));
}

struct Novelty {
    std::string needs;
    std::function<void(std::string& entry)> apply;
};
void PrintTo(const Novelty& novelty, std::ostream* out) {  // NOLINT(readability-identifier-naming)
    *out << novelty.needs.substr(0, novelty.needs.find(' '));
}

/// Table "later" needs a later release, and table "t" does not.
class LaterTable : public WithStore, public testing::WithParamInterface<Novelty> {
protected:
    LaterTable() {
        load_keys(store, uniform_keys(1000));
        auto txn = store.write();
        auto later = txn.table<U64>("later");
        later.set_metadata("about");
        later.set_attribute("name", "bytes");
        for (const auto& [key, value] : rows) {
            later.insert(key, value);
            later.group("g").insert(key, value);
        }
        txn.commit();
        original = entry_of(store.read(), "later");
        changed = original;
        GetParam().apply(changed);
        set_entry(store, "later", changed);
    }
    testing::AssertionResult is_refused(const std::function<void()>& work) const {
        return fails(ErrorCode::newer_format, "table \"later\" needs " + GetParam().needs, work);
    }
    /// Reads the table as the later release would.
    void expect_whole() {
        EXPECT_EQ(entry_of(store.read(), "later"), changed);
        set_entry(store, "later", original);
        const Snapshot snapshot = store.read();
        const auto later = snapshot.table<U64>("later");
        EXPECT_TRUE(rows_of(later.all()) == rows && rows_of(later.group("g").all()) == rows);
        EXPECT_EQ(later.metadata(), "about");
        EXPECT_EQ(later.attribute("name"), "bytes");
        EXPECT_TRUE(is_sound(store));
    }
    void damage(const std::string& text) const {
        std::string bytes = read_file(path);
        bytes.at(bytes.find(text)) ^= 1;
        write_file(dir / "damaged", bytes);
    }

    const Rows rows{{1, std::string(1500, 'a')}, {2, std::string(9000, 'b')}, {3, "c"}};
    std::string original;
    std::string changed;
};

TEST_P(LaterTable, IsListedButRefusedByEveryCallThatNamesIt) {
    const Snapshot snapshot = store.read();
    const std::vector<TableInfo> tables = snapshot.tables();
    ASSERT_EQ(tables.size(), 2);
    EXPECT_EQ(tables[0].unsupported, GetParam().needs);
    EXPECT_EQ(tables[1].unsupported, "");
    EXPECT_TRUE(is_refused([&] { snapshot.table<U64>("later"); }));
    EXPECT_TRUE(is_refused([&] { snapshot.points("later"); }));
    EXPECT_TRUE(is_refused([&] { snapshot.key_type("later"); }));
    EXPECT_TRUE(is_refused([&] { zones(snapshot, "later"); }));
    EXPECT_EQ(all_rows(store).size(), 1000);

    const Stats totals = stats(snapshot);
    EXPECT_EQ(totals.records, 1000);
    EXPECT_EQ(totals.tables.at(0).unsupported, GetParam().needs);
    EXPECT_EQ(store.warnings().size(), 1);
}

TEST_P(LaterTable, StaysWholeThroughCommitsAndRefusedChanges) {
    for (U64 round = 0; round < 20; ++round) {
        auto txn = store.write();
        EXPECT_TRUE(is_refused([&] { txn.table<U64>("later"); }));
        EXPECT_TRUE(is_refused([&] { txn.drop_table("later"); }));
        txn.drop_table("t");
        for (U64 key = 0; key < 50; ++key) txn.table<U64>("t").insert(key, std::string(900, 'x'));
        txn.table<U64>("new" + std::to_string(round)).insert(1, "v");
        txn.commit();
    }
    const std::string before = read_file(path);
    EXPECT_TRUE(is_refused([&] { store.compact(); }));
    EXPECT_TRUE(is_refused([&] { store.backup(dir / "copy"); }));
    EXPECT_FALSE(std::filesystem::exists(dir / "copy"));
    EXPECT_TRUE(read_file(path) == before);
    expect_whole();
}

TEST_P(LaterTable, IsNeitherPassedNorCalledDamagedByACheck) {
    EXPECT_TRUE(is_refused([&] { check(store.read()); }));
    put_one(store, 7, "to be damaged");
    damage("to be damaged");
    const CheckReport report = check(Store::open(dir / "damaged").read());
    ASSERT_EQ(report.problems.size(), 1);
    EXPECT_NE(report.problems[0].message.find("checksum"), std::string::npos);
}

TEST_P(LaterTable, IsReportedByASalvageThatSavesTheRest) {
    const CheckReport report = salvage(path, dir / "copy");
    ASSERT_EQ(report.problems.size(), 1);
    EXPECT_NE(report.problems[0].message.find(GetParam().needs), std::string::npos);
    const Store copy = Store::open(dir / "copy");
    EXPECT_EQ(copy.read().tables().size(), 1);
    EXPECT_TRUE(all_rows(copy) == all_rows(store));
}

INSTANTIATE_TEST_SUITE_P(
    Each, LaterTable,
    testing::Values(Novelty{"feature \"warp\"",
                            [](std::string& entry) { entry += "\x0atyped-rows\x04warp"; }},
                    Novelty{"table kind 9", [](std::string& entry) { entry[kind_in_entry] = 9; }},
                    Novelty{"key type 77", [](std::string& entry) {
                                entry[key_type_in_entry] = 77;
                                entry.replace(0, 24, 24,
                                              '\xff');  // Its root may mean something else, too.
                            }}));

}  // namespace
}  // namespace pleat::test
