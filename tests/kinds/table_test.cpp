// Intervals and points as tables of a store: settings, groups, refusals, copies and damage.
#include <set>
#include <thread>

#include "engine/kinds/geometry/group.hpp"
#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

using I64 = std::int64_t;

class GeometryTables : public WithStore {
protected:
    void fill() {
        Random random(3);
        auto txn = store.write();
        auto genes = txn.intervals<I64>("genes", Ends::half_open);
        auto stars = txn.points("stars", Surface::sphere);
        for (U64 i = 0; i < 6000; ++i) {
            const std::string_view group = std::array{"", "a", "b"}[i % 3];
            const auto start = static_cast<I64>(random() % 100'000);
            genes.group(group).insert({start, start + static_cast<I64>(random() % 500)}, bytes8(i));
            stars.group(group).insert({uniform(random, 0, 90), uniform(random, -80, 80)},
                                      some_value(random, i));
        }
        stars.set_metadata("ra,dec");
        stars.set_attribute("epoch", "J2000");
        txn.commit();
    }
    static std::vector<std::string> contents(const Store& from) {
        const Snapshot view = from.read();
        const auto genes = view.intervals<I64>("genes");
        const PointTable stars = view.points("stars");
        std::vector<std::string> all{
            std::string(stars.metadata()), std::string(*stars.attribute("epoch")),
            std::to_string(int(genes.ends())), std::to_string(int(stars.surface()))};
        for (const char* group : {"", "a", "b"}) {
            for (const auto& gene : genes.group(group).overlapping({0, 200'000}))
                all.emplace_back(gene.value);
            for (const auto& star : stars.group(group).near({0, 0}, 180))
                all.emplace_back(star.value);
        }
        return all;
    }
};

TEST_F(GeometryTables, KeepTheirKindAndSetting) {
    fill();
    auto txn = store.write();
    EXPECT_EQ(txn.intervals<I64>("genes").ends(), Ends::half_open);
    EXPECT_EQ(txn.points("stars").surface(), Surface::sphere);
    EXPECT_EQ(txn.points("new").surface(), Surface::plane);
    constexpr ErrorCode wrong = ErrorCode::wrong_key_type;
    EXPECT_TRUE(fails(wrong, "are half-open, not closed",
                      [&] { txn.intervals<I64>("genes", Ends::closed); }));
    EXPECT_TRUE(fails(wrong, "on the plane, not on the sphere",
                      [&] { txn.points("new", Surface::sphere); }));
    EXPECT_TRUE(fails(wrong, "of points", [&] { txn.table<double>("stars"); }));
    EXPECT_TRUE(fails(wrong, "i64", [&] { txn.intervals<double>("genes"); }));
    EXPECT_TRUE(fails(wrong, "integers", [&] { txn.interval_codes("b", KeyType::bytes); }));
    EXPECT_EQ(txn.points("stars").attributes(), std::vector<std::string>{"epoch"});
}

TEST_F(GeometryTables, CountOnlyTheUsersRecordsAndGroups) {
    fill();
    const Snapshot view = store.read();
    for (const TableStats& table : stats(view).tables) {
        EXPECT_EQ(table.records, 6000);
        EXPECT_EQ(table.groups, 2);
        EXPECT_EQ(table.computed_records + table.folded_records + table.one_page_records, 6000);
    }
    EXPECT_EQ(check(view).records, 12000);
    EXPECT_EQ(view.points("stars").groups(), (std::vector<std::string>{"a", "b"}));
    EXPECT_TRUE(view.points("stars").group("c").empty());

    U64 records = 0;
    for (const LengthClass& lengths : length_classes(view, "genes", "a"))
        records += lengths.records;
    EXPECT_EQ(records, 2000);
    std::set<U64> pages;
    for (const BandInfo& band : bands(view, "stars", "a")) {
        for (const BandInfo::Patch& patch : band.patches) {
            records -= patch.records;
            pages.insert(patch.page);
        }
    }
    EXPECT_EQ(records, 0);
    CostMeter meter(view);
    view.points("stars").group("a").near({0, 0}, 180);
    pages.erase(0);
    EXPECT_GT(pages.size(), 5);
    EXPECT_TRUE(std::ranges::includes(meter.pages(), pages));
}

TEST_F(GeometryTables, SurviveCompactBackupAndSalvage) {
    fill();
    const std::vector<std::string> before = contents(store);
    store.backup(dir / "backup");
    EXPECT_EQ(salvage(path, dir / "salvaged").records, 12000);
    store.compact();
    for (const Store& copy : {store, Store::open(dir / "backup"), Store::open(dir / "salvaged")}) {
        EXPECT_TRUE(is_sound(copy));
        EXPECT_TRUE(contents(copy) == before);
    }
}

TEST_F(GeometryTables, CheckFindsALostListAndSalvageWritesItAgain) {
    fill();
    const std::vector<std::string> before = contents(store);
    auto txn = store.write();
    const std::string list = engine::LineName{"a"}.stored();
    engine::GeometryAccess::group(txn.points("stars"))
        .table()
        .group(list)
        .erase(detail::everything);
    const U64 too_short = 256;
    engine::GeometryAccess::group(txn.intervals<I64>("genes"))
        .table()
        .group(list)
        .put({2}, bytes8(too_short));
    txn.commit();
    const CheckReport report = check(store.read());
    ASSERT_EQ(report.problems.size(), 2);
    EXPECT_NE(report.problems[0].message.find("longest interval"), std::string::npos);
    EXPECT_NE(report.problems[1].message.find("that no group lists"), std::string::npos);

    salvage(path, dir / "salvaged");
    EXPECT_TRUE(is_sound(Store::open(dir / "salvaged")));
    EXPECT_TRUE(contents(Store::open(dir / "salvaged")) == before);
}

TEST_F(GeometryTables, SalvageLeavesASoundTableWhicheverPageIsLost) {
    fill();
    store.backup(dir / "whole");
    const std::string whole = read_file(dir / "whole");
    for (std::size_t page = 3; page < whole.size() / limits::page_bytes; page += 9) {
        std::string bytes = whole;
        bytes[page * limits::page_bytes + 100] ^= 1;
        write_file(dir / "damaged", bytes);
        std::filesystem::remove(dir / "salvaged");
        salvage(dir / "damaged", dir / "salvaged");
        EXPECT_TRUE(is_sound(Store::open(dir / "salvaged"))) << page;
    }
}

TEST_F(GeometryTables, RefuseBadRecordsAndGoOn) {
    auto txn = store.write();
    auto genes = txn.intervals<I64>("genes").loader();
    auto stars = txn.points("stars", Surface::sphere).loader();
    constexpr ErrorCode invalid = ErrorCode::invalid_argument;
    EXPECT_TRUE(fails(invalid, "end, -4, is before its start, 5", [&] { genes.add({5, -4}, ""); }));
    EXPECT_TRUE(fails(invalid, "swapped", [&] { stars.add({37.8, -122.4}, ""); }));
    EXPECT_TRUE(fails(invalid, "longitude 361", [&] { stars.add({361, 0}, ""); }));
    EXPECT_TRUE(fails(invalid, "finite", [&] { txn.points("flat").insert({0, NAN}, ""); }));
    EXPECT_TRUE(fails(invalid, "negative", [&] { txn.points("flat").near({0, 0}, -1); }));
    EXPECT_TRUE(fails(invalid, "not a box", [&] { txn.points("flat").in_box({{1, 0}, {0, 1}}); }));
    EXPECT_TRUE(fails(invalid, "NaN", [&] {
        txn.interval_codes("f", KeyType::f64).insert({0, 1}, "");
    }));
    genes.add({5, 5}, "");
    stars.add({360, -90}, "");
    EXPECT_EQ(genes.finish(), 1);
    EXPECT_TRUE(fails(invalid, "unfinished", [&] { txn.commit(); }));
    EXPECT_EQ(stars.finish(), 1);
    txn.commit();
    EXPECT_TRUE(is_sound(store));
}

TEST_F(GeometryTables, ALoaderThatIsDroppedEarlyChangesNothing) {
    auto txn = store.write();
    txn.intervals<I64>("genes").loader().add({1, 2}, "");
    txn.points("stars").loader().add({1, 2}, "");
    txn.commit();
    EXPECT_TRUE(store.read().intervals<I64>("genes").empty());
    EXPECT_TRUE(store.read().points("stars").empty());
    EXPECT_TRUE(is_sound(store));
}

TEST_F(GeometryTables, ALoaderTakesViewsOfItsOwnTransaction) {
    Options options = quick();
    options.memory_bytes = 64 << 10;
    store = Store::open(dir / "small.pleat", options);
    auto txn = store.write();
    PointWriter from = txn.points("from");
    std::vector<std::string> values;
    Random random(1);
    for (U64 i = 0; i < 5000; ++i)
        from.insert({1, double(i)}, values.emplace_back(some_value(random, i)));
    PointLoader loader = txn.points("to").loader();
    for (const Neighbour& found : from.near({1, 0}, 1e9)) loader.add(found.point, found.value);
    loader.finish();
    txn.commit();
    EXPECT_TRUE(is_sound(store));
    std::vector<std::string> copied;
    store.read().points("to").for_each(
        [&](const PointRecord& record) { copied.emplace_back(record.value); });
    EXPECT_TRUE(copied == values);
}

TEST_F(GeometryTables, HandlesGoStaleWithTheirView) {
    fill();
    Snapshot view = store.read();
    const PointTable stars = view.points("stars").group("a");
    view.close();
    EXPECT_TRUE(fails(ErrorCode::stale, "stale", [&] { stars.nearest({0, 0}); }));
    EXPECT_EQ(store.read().points("stars").group("a").size(), 2000);

    auto txn = store.write();
    auto genes = txn.intervals<I64>("genes");
    txn.drop_table("genes");
    EXPECT_TRUE(fails(ErrorCode::stale, "stale", [&] { genes.insert({1, 2}, ""); }));
    EXPECT_EQ(txn.intervals<I64>("genes").ends(), Ends::closed);
    EXPECT_TRUE(txn.intervals<I64>("genes").empty());
}

TEST_F(GeometryTables, HoldManyGroupsAndLongNames) {
    auto txn = store.write();
    PointWriter points = txn.points("t");
    PointWriter kept = points.group(std::string(limits::name_bytes, 'n'));
    for (int i = 0; i < 20'000; ++i)
        points.group(std::to_string(i % 10'000)).insert({1, double(i)}, "");
    points.group(std::string(limits::name_bytes, 'n')).insert({1, 2}, "seen");
    EXPECT_EQ(kept.nearest({0, 0})->value, "seen");
    EXPECT_TRUE(fails(ErrorCode::too_large, "name",
                      [&] { points.group(std::string(limits::name_bytes + 1, 'n')); }));
    txn.commit();
    EXPECT_TRUE(is_sound(store));
    EXPECT_EQ(store.read().points("t").groups().size(), 10'001);
    EXPECT_EQ(store.read().points("t").group("77").size(), 2);
}

TEST_F(GeometryTables, ThreadsShareASnapshot) {
    fill();
    const Snapshot view = store.read();
    std::array<std::size_t, 4> found{};
    std::vector<std::thread> threads;
    for (std::size_t& count : found)
        threads.emplace_back([&] {
            count = view.points("stars").group("b").near({0, 0}, 180).size();
        });
    for (std::thread& thread : threads) thread.join();
    for (const std::size_t count : found) EXPECT_EQ(count, 2000);
}

TEST_F(GeometryTables, HalfOpenNeighboursAreOneKeyApart) {
    auto txn = store.write();
    auto whole = txn.intervals<I64>("whole", Ends::half_open);
    whole.bulk_load(std::vector<std::tuple<I64, I64, std::string>>{{1, 5, "a"}, {6, 6, "empty"}});
    EXPECT_EQ(whole.near({5, 9}, 0).size(), 0);
    EXPECT_EQ(whole.near({5, 9}, 1).size(), 1);
    EXPECT_EQ(whole.nearest(6)->value, "a");
    EXPECT_FALSE(whole.nearest({3, 3}));

    auto real = txn.intervals<double>("real", Ends::half_open);
    real.insert({-1, 0}, "below");
    real.insert({0.5, 1}, "above");
    EXPECT_EQ(real.overlapping(-0.0).size(), 0);
    EXPECT_EQ(real.near(0.0, 1e-300).size(), 1);
    EXPECT_EQ(real.nearest(0.2)->value, "below");
    EXPECT_EQ(real.nearest(0.3)->value, "above");
    EXPECT_EQ(
        txn.interval_codes("real", KeyType::f64).near(KeyCodec<double>::encode(1.5), 1).size(), 1);
}

TEST_F(GeometryTables, ABoxRoundAPointCrossesTheDateLine) {
    auto txn = store.write();
    PointWriter places = txn.points("t", Surface::sphere);
    places.bulk_load(std::vector<std::pair<Point, std::string>>{
        {{178, 0}, "west"}, {{-179.5, 0}, "east"}, {{181, 0}, "farther"}, {{180, 3}, "north"}});
    std::string names;
    for (const Neighbour& place : places.near({180, 0}, 2, 1))
        names += std::string(place.value) + " ";
    EXPECT_EQ(names, "east farther west ");
}

TEST(PointTolerances, AreReadWithTheirUnits) {
    const PointTolerance radius = parse_point_tolerance("50 km", Surface::sphere);
    EXPECT_NEAR(radius.x, 0.449660, 1e-6);
    EXPECT_EQ(radius.unit, arc::km);
    EXPECT_FALSE(radius.y);
    const PointTolerance box = parse_point_tolerance("30arcmin,2deg", Surface::sphere);
    EXPECT_EQ(std::tuple(box.x, box.y, box.unit), std::tuple(0.5, 2.0, arc::minute));
    EXPECT_EQ(parse_point_tolerance("1e-3, 4", Surface::plane).y, 4);
    for (const auto& [text, surface, words] :
         std::vector<std::tuple<const char*, Surface, const char*>>{
             {"50", Surface::sphere, "needs a unit"},
             {"5km,5km", Surface::sphere, "needs angles"},
             {"5km", Surface::plane, "in the plane"},
             {"-1", Surface::plane, "zero or more"},
             {"1,", Surface::plane, "not a radius"}}) {
        const auto parse = std::bind_front(parse_point_tolerance, text, surface);
        EXPECT_TRUE(fails(ErrorCode::invalid_argument, words, parse));
    }
}

}  // namespace
}  // namespace pleat::test
