// A store written on one processor must answer rightly on another. run.sh has each build write the
// file that PLEAT_WRITE_EXCHANGE names, and the other read it as PLEAT_READ_EXCHANGE.
#include <map>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

constexpr std::size_t exchanged_records = 30'000;

/// Keys that are computed, folded and searched. The generators use integers alone.
std::map<std::string, std::vector<U64>> exchanged_keys() {
    return {{"uniform", uniform_keys(exchanged_records)},
            {"bursty", bursty_keys(exchanged_records)}};
}

/// Exact in binary, and within the sphere's ranges.
Point point_for(U64 draw) {
    return {static_cast<double>(draw % (360 << 10)) / 1024,
            static_cast<double>((draw >> 32) % (180 << 10)) / 1024 - 90};
}

Interval<U64> interval_for(U64 draw) {
    return {draw >> 24, (draw >> 24) + (U64{1} << draw % 24)};
}

void write_exchanged(const std::filesystem::path& path) {
    Store store = Store::open(path, quick());
    auto txn = store.write();
    for (const auto& [name, keys] : exchanged_keys()) {
        auto table = txn.table<U64>(name);
        auto loader = table.group("loaded").loader();
        for (const U64 key : keys) loader.add(key, bytes8(~key));
        loader.finish();
        for (const U64 key : keys) table.insert(key, bytes8(~key));
        table.set_attribute("name", name);
    }
    for (const U64 draw : uniform_keys(exchanged_records / 10)) {
        txn.table<std::string_view>("bytes").insert(bytes8(draw), bytes8(~draw));
        txn.intervals<U64>("intervals").insert(interval_for(draw), bytes8(draw));
        txn.points("sphere", Surface::sphere).insert(point_for(draw), bytes8(draw));
    }
    txn.commit();
}

// Each record is sought by its key, since a scan would pass even if the two computed other pages.
void expect_exchanged(const Store& store) {
    ASSERT_TRUE(is_sound(store));
    const auto snapshot = store.read();
    for (const auto& [name, keys] : exchanged_keys()) {
        const auto table = snapshot.table<U64>(name);
        ASSERT_EQ(table.attribute("name"), name);
        ASSERT_EQ(table.size(), keys.size());
        for (const U64 key : keys) {
            ASSERT_EQ(table.get(key), bytes8(~key));
            ASSERT_EQ(table.group("loaded").get(key), bytes8(~key));
        }
    }
    for (const U64 draw : uniform_keys(exchanged_records / 10)) {
        ASSERT_EQ(snapshot.table<std::string_view>("bytes").get(bytes8(draw)), bytes8(~draw));
        const auto is_drawn = [&](const auto& record) { return record.value == bytes8(draw); };
        ASSERT_TRUE(std::ranges::any_of(
            snapshot.intervals<U64>("intervals").overlapping(interval_for(draw).high), is_drawn));
        ASSERT_TRUE(
            std::ranges::any_of(snapshot.points("sphere").near(point_for(draw), 0), is_drawn));
    }
}

TEST(Exchange, AStoreIsWritten) {
    const TempDir dir;
    const char* keep = std::getenv("PLEAT_WRITE_EXCHANGE");
    const std::filesystem::path path = keep != nullptr ? keep : dir / "exchanged.pleat";
    write_exchanged(path);
    expect_exchanged(Store::open(path));
}

TEST(Exchange, AnotherProcessorsStoreIsReadAndChanged) {
    const char* path = std::getenv("PLEAT_READ_EXCHANGE");
    if (path == nullptr) GTEST_SKIP() << "`tools/dev arm64` runs this";
    Store store = Store::open(path, {.create = false});
    expect_exchanged(store);

    auto txn = store.write();
    for (const auto& [name, keys] : exchanged_keys()) {
        for (std::size_t i = 0; i < keys.size(); i += 7)
            txn.table<U64>(name).put(keys[i], bytes8(~keys[i]));
    }
    txn.commit();
    expect_exchanged(store);
}

}  // namespace
}  // namespace pleat::test
