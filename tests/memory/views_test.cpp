// Views of a transaction's own records, passed back to it.
#include <map>

#include "tests/memory/budgets.hpp"

namespace pleat::test {
namespace {

using Views = WithStore;

/// Table b holds 5, 15, 25, …, and a, in the open transaction, 0, 10, 20, ….
class Interleaved : public WithStore {
protected:
    static constexpr U64 count = 150'000;

    void SetUp() override {
        auto first = store.write();
        for (U64 i = 0; i < count; ++i)
            first.table<U64>("b").insert(10 * i + 5, value_for(10 * i + 5, 32));
        first.commit();
        txn = store.write();
        for (U64 i = 0; i < count; ++i) a().insert(10 * i, value_for(10 * i, 32));
    }
    TableWriter<U64> a() { return txn->table<U64>("a"); }
    TableWriter<U64> b() { return txn->table<U64>("b"); }

    void expect_after_commit(const char* table, U64 records) {
        txn->commit();
        const auto snapshot = store.read();
        EXPECT_EQ(snapshot.table<U64>(table).size(), records);
        for (const auto [key, value] : snapshot.table<U64>(table).all())
            ASSERT_EQ(value, value_for(key, 32));
    }

    std::optional<Transaction> txn;
};

TEST_F(Interleaved, ATableMayBeLoadedFromARangeOfAnother) {
    b().bulk_load(a().all());
    expect_after_commit("b", 2 * count);
}

TEST_F(Interleaved, ATableMayBeLoadedFromRecordsThatWereCollectedFirst) {
    b().bulk_load(a().k_nearest(0, count));
    expect_after_commit("b", 2 * count);
}

TEST_F(Interleaved, ATableMayBeLoadedFromItself) {
    a().bulk_load(a().all());
    expect_after_commit("a", 2 * count);
}

TEST_F(Views, ALoadMayRepeatAViewOfTheMetadata) {
    store = open_with_budget(path, 256 << 10);  // The metadata stays in a buffer until the load.
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    table.set_metadata(value_for(1, 100));
    std::vector<Record<U64>> records(20'000, {1, table.metadata()});
    table.bulk_load(records);
    ASSERT_EQ(table.size(), records.size());
    for (const auto [key, value] : table.all()) ASSERT_EQ(value, value_for(1, 100));
}

TEST_F(Views, KeysAndNamesMayBeViewsToo) {
    store = open_with_budget(path, 0);
    auto txn = store.write();
    auto table = txn.table<std::string_view>("t");
    // Sizes on both sides of what a page holds, in a group that starts out packed.
    for (const std::size_t bytes : {10, 900, 1990, 2010, 30'000}) {
        auto group = table.group(name_for(bytes));
        const std::string text = value_for(bytes, bytes);
        group.insert(text, text);
        const auto record = [&] { return *group.all().begin(); };
        group.put(record().key, record().value);
        group.insert(record().value, record().key);
        ASSERT_EQ(group.get_all(text), (std::vector<std::string_view>{text, text}));
        ASSERT_TRUE(group.erase(record().key, record().value));

        const auto name = [&] { return record().key.substr(0, limits::name_bytes); };
        table.group(name()).insert("k", record().value);
        ASSERT_EQ(table.group(name()).get("k"), text);
        ASSERT_TRUE(table.drop_group(name()));
        txn.table<U64>(name()).set_metadata(record().value);
        txn.table<U64>(name()).set_metadata(txn.table<U64>(name()).metadata().substr(1));
        ASSERT_EQ(txn.table<U64>(name()).metadata(), text.substr(1));
        ASSERT_TRUE(txn.drop_table(name()));
        ASSERT_EQ(group.erase(record().key), 1);
    }
    txn.commit();
    EXPECT_TRUE(is_sound(store));
}

}  // namespace
}  // namespace pleat::test
