// Tables, groups, byte keys, large values, bulk loads and the stated limits.
#include <sys/mman.h>

#include <map>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Names = std::vector<std::string>;
using Tables = WithStore;

std::string noise(std::size_t size, U64 seed) {
    std::mt19937_64 random(seed);
    std::string bytes(size, '\0');
    for (char& byte : bytes) byte = static_cast<char>(random());
    return bytes;
}

TEST_F(Tables, AMissingTableOrAWrongKeyTypeIsAnError) {
    put_one(store, 1, "a");
    const auto snapshot = store.read();
    EXPECT_TRUE(fails(ErrorCode::not_found, "no table \"u\"", [&] { snapshot.table<U64>("u"); }));
    EXPECT_TRUE(
        fails(ErrorCode::wrong_key_type, "u64, not f64", [&] { snapshot.table<double>("t"); }));
    EXPECT_TRUE(
        fails(ErrorCode::wrong_key_type, "u64, not time", [&] { store.write().table<Time>("t"); }));
}

TEST_F(Tables, ValuesOfEverySizeComeBackWhole) {
    Rows rows;
    for (const std::size_t size :
         {0, 1, 1999, 2000, 2001, 4063, 4064, 4065, 8152, 8153, 1 << 20, 5'000'000}) {
        put_one(store, size, rows.emplace_back(size, noise(size, size)).second);
    }
    EXPECT_TRUE(all_rows(Store::open(path)) == rows);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Tables, ReplacingLargeValuesReusesTheirPages) {
    std::mt19937_64 random(1);
    for (int i = 0; i < 400; ++i)
        put_one(store, random() % 10, std::string(random() % 100'000, 'x'));
    EXPECT_LT(std::filesystem::file_size(path), 2'000'000);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Tables, ByteKeysAgreeWithAMap) {
    std::mt19937_64 random(1);
    std::multimap<std::string, std::string> model;
    auto txn = store.write();
    auto table = txn.table<std::string_view>("bytes");
    for (int i = 0; i < 20'000; ++i) {
        const U64 which = random() % 5000;
        const std::string key = noise(which < 4 ? limits::key_bytes : which % 200, which);
        if (random() % 8 == 0) {
            ASSERT_EQ(table.erase(key), model.erase(key));
        } else if (random() % 8 == 0) {
            model.erase(key);
            table.put(key, model.emplace(key, std::to_string(i))->second);
        } else {
            table.insert(key, model.emplace(key, std::to_string(i))->second);
        }
    }
    txn.commit();

    const auto snapshot = store.read();
    const auto stored = snapshot.table<std::string_view>("bytes");
    std::multimap<std::string, std::string> scanned;
    for (const auto [key, value] : stored.all()) scanned.emplace(key, value);
    EXPECT_TRUE(scanned == model);
    for (const auto& [key, value] : model) {
        ASSERT_EQ(stored.get(key), model.lower_bound(key)->second);
        ASSERT_EQ(stored.get_all(key).size(), model.count(key));
    }
    EXPECT_EQ(stored.get("no such key"), std::nullopt);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Tables, GroupsOfAnySizeAreKeyLinesOfTheirOwn) {
    std::mt19937_64 random(1);
    std::map<std::string, std::multimap<U64, std::string>> model;
    for (int round = 0; round < 6; ++round) {
        auto txn = store.write();
        auto table = txn.table<U64>("t");
        for (int i = 0; i < 5000; ++i) {
            const std::string name = "g" + std::to_string(random() % (1 + random() % 800));
            const U64 key = random() % 50;
            if (random() % 100 == 0) {
                ASSERT_EQ(table.drop_group(name), !std::exchange(model[name], {}).empty());
            } else if (random() % 4 == 0) {
                ASSERT_EQ(table.group(name).erase(key), model[name].erase(key));
            } else {
                table.group(name).insert(key, model[name].emplace(key, std::to_string(i))->second);
            }
        }
        txn.commit();
    }
    const auto snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    Names names;
    for (const auto& [name, rows] : model) {
        ASSERT_EQ(rows_of(table.group(name).all()), Rows(rows.begin(), rows.end()));
        ASSERT_EQ(rows_of(table.group(name).near(20, 5).reversed()),
                  Rows(std::reverse_iterator(rows.upper_bound(25)),
                       std::reverse_iterator(rows.lower_bound(15))));
        if (!rows.empty()) names.push_back(name);
    }
    EXPECT_EQ(table.groups(), names);
    EXPECT_TRUE(table.empty());
    EXPECT_EQ(table.group("unknown").nearest(12), std::nullopt);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Tables, DroppingATableFreesAllThatItHeld) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    table.set_metadata(noise(5000, 1));
    for (U64 key = 0; key < 3000; ++key)
        table.group(key % 2 == 0 ? "big" : std::to_string(key)).insert(key, "v");
    table.insert(1, noise(50'000, 2));
    txn.table<double>("kept");
    txn.commit();

    txn = store.write();
    table = txn.table<U64>("t");
    table.group("uncommitted").insert(1, "v");
    EXPECT_EQ(table.metadata(), noise(5000, 1));
    EXPECT_TRUE(txn.drop_table("t"));
    EXPECT_FALSE(txn.drop_table("t"));
    EXPECT_TRUE(fails(ErrorCode::stale, "dropped", [&] { table.size(); }));
    EXPECT_EQ(txn.table<Time>("t").metadata(), "");
    txn.commit();
    EXPECT_EQ(store.read().tables().size(), 2);
    EXPECT_LT(stats(store.read()).pages, 10);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Tables, AViewOfATableMayBeWrittenBackToIt) {
    auto txn = store.write();
    auto table = txn.table<U64>("t").group("packed at first");
    table.insert(1000, "the value");
    for (U64 key = 999; key > 0; --key) table.put(key, *table.get(key + 1));
    table.put(1, *table.get(1));
    EXPECT_TRUE(table.erase(2, *table.get(2)));
    for (const auto [key, value] : table.all()) ASSERT_EQ(value, "the value");
    EXPECT_EQ(table.size(), 999);
}

TEST_F(Tables, ErasingHalfOfAKeysCopiesReadsEachOfItsPagesOnce) {
    Options options = quick();
    options.memory_bytes = 0;  // The changed pages then have to be written out on the way.
    store = Store::open(path, options);
    const auto value_of = [](U64 copy) { return bytes8(copy) + std::string(56, 'v'); };
    auto txn = store.write();
    for (U64 copy = 0; copy < 100'000; ++copy) txn.table<U64>("t").insert(42, value_of(copy));
    txn.commit();
    const U64 pages = stats(store.read()).pages;

    txn = store.write();
    auto table = txn.table<U64>("t");
    CostMeter meter(txn);
    U64 calls = 0;
    EXPECT_EQ(
        table.erase_if(42, [&](std::string_view value) { return ++calls, value[0] % 2 != 0; }),
        50'000);
    const Cost cost = meter.take();
    EXPECT_EQ(calls, 100'000);
    EXPECT_LE(cost.home_pages + cost.cascade_pages, 2 * pages);  // Old pages, and their copies.
    EXPECT_LE(cost.records_examined, 1'000'000);
    U64 next = 0;
    for (const auto [key, value] : table.all()) ASSERT_EQ(value, value_of(2 * next++));
    EXPECT_EQ(next, 50'000);
}

TEST_F(Tables, APredicateThatThrowsOrChangesItsTableErasesNothing) {
    auto txn = store.write();
    auto table = txn.table<std::string_view>("t");
    for (const char* value : {"a", "b"}) table.insert("k", value);
    EXPECT_THROW(
        table.erase_if("k", [](std::string_view value) { return value == "a" || value.at(9); }),
        std::out_of_range);
    EXPECT_TRUE(fails(ErrorCode::stale, "was changed", [&] {
        table.erase_if("k", [&](std::string_view) { return table.insert("other", ""), true; });
    }));
    EXPECT_EQ(table.get_all("k").size(), 2);
}

TEST_F(Tables, AttributesGoWithTheirTableThroughCopiesAndDrops) {
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    table.set_metadata("the user's");
    table.set_attribute("removed", "x");
    table.set_attribute("long", noise(9000, 1));
    table.group("g").set_attribute("", "unnamed");
    table.set_attribute("removed", "");
    EXPECT_TRUE(fails(ErrorCode::too_large, "attribute name",
                      [&] { table.set_attribute(noise(1025, 2), "x"); }));
    txn.commit();
    store.compact();
    store.backup(dir / "backup.pleat");
    salvage(path, dir / "salvaged.pleat");
    for (const char* name : {"test.pleat", "backup.pleat", "salvaged.pleat"}) {
        const auto snapshot = Store::open(dir / name).read();
        const auto copy = snapshot.table<U64>("t");
        EXPECT_EQ(copy.attributes(), (Names{"", "long"})) << name;
        EXPECT_EQ(copy.attribute("long"), noise(9000, 1));
        EXPECT_EQ(copy.attribute(""), "unnamed");
        EXPECT_EQ(copy.attribute("removed"), std::nullopt);
        EXPECT_EQ(copy.metadata(), "the user's");
    }
    txn = store.write();
    txn.drop_table("t");
    EXPECT_EQ(txn.table<U64>("t").attributes(), Names{});
}

TEST_F(Tables, ABulkLoadThatSortsOnDiskKeepsEqualKeysInOrder) {
    Options options = quick();
    options.memory_bytes = 256 << 10;
    store = Store::open(path, options);
    std::array<std::multimap<U64, std::string>, 2> model;
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    auto loader = table.loader();
    for (const U64 draw : uniform_keys(100'000)) {
        const auto row = model[draw % 2].emplace(draw % 5003, std::to_string(draw));
        loader.add(table.group(draw % 2 == 0 ? "" : "odd"), row->first, row->second);
    }
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "finish()", [&] { txn.commit(); }));
    EXPECT_EQ(loader.finish(), 100'000);
    EXPECT_TRUE(rows_of(table.all()) == Rows(model[0].begin(), model[0].end()));
    EXPECT_TRUE(rows_of(table.group("odd").all()) == Rows(model[1].begin(), model[1].end()));
    txn.commit();
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(dir.path()), {}), 1);
}

TEST_F(Tables, ABulkLoadThatFailsHalfWayCannotBeCommitted) {
    std::vector<std::pair<double, std::string>> rows(400'000, {1.0, "value"});
    rows.back().first = std::nan("");
    auto txn = store.write();
    auto table = txn.table<double>("t");
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "NaN",
                      [&] { table.bulk_load(std::span(rows).last(10)); }));
    EXPECT_TRUE(table.empty());
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "NaN", [&] { table.bulk_load(rows); }));
    EXPECT_TRUE(fails(ErrorCode::invalid_argument, "roll back", [&] { txn.commit(); }));
}

TEST_F(Tables, StatedLimitsAreRefusedWithoutHarm) {
    // Unreadable memory, so a refusal that looked at the value would crash.
    constexpr std::size_t too_long = limits::value_bytes + 1;
    void* memory = ::mmap(nullptr, too_long, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    const std::string_view huge(static_cast<const char*>(memory), too_long);
    auto txn = store.write();
    auto table = txn.table<std::string_view>("t");
    table.put("k", "kept");
    EXPECT_TRUE(fails(ErrorCode::too_large, "1 GiB", [&] { table.put("k", huge); }));
    EXPECT_TRUE(fails(ErrorCode::too_large, "1 GiB", [&] { table.loader().add("k", huge); }));
    EXPECT_TRUE(fails(ErrorCode::too_large, "64 KiB",
                      [&] { table.put(huge.substr(0, limits::key_bytes + 1), ""); }));
    EXPECT_TRUE(
        fails(ErrorCode::too_large, "group name", [&] { table.group(huge.substr(0, 1025)); }));
    EXPECT_TRUE(
        fails(ErrorCode::too_large, "table name", [&] { txn.table<U64>(huge.substr(0, 1025)); }));
    ::munmap(memory, too_long);
    txn.commit();
    EXPECT_EQ(store.read().table<std::string_view>("t").get("k"), "kept");
}

}  // namespace
}  // namespace pleat::test
