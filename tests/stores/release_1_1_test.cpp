// The store that release 1.1.0 made, read whole and changed. release_1_1.py says what it holds.
#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <map>
#include <string>
#include <tuple>
#include <vector>

#include <pleat/pleat.hpp>
#include <pleat/text/schema.hpp>

namespace {

using I64 = std::int64_t;
template <class Key>
using Triples = std::vector<std::tuple<Key, Key, std::string>>;

template <class Key>
Triples<Key> all_of(const pleat::IntervalTable<Key>& table) {
    Triples<Key> all;
    table.for_each([&](const auto& one) { all.emplace_back(one.start, one.end, one.value); });
    return all;
}

Triples<double> all_of(const pleat::PointTable& table) {
    Triples<double> all;
    table.for_each([&](const auto& one) { all.emplace_back(one.point.x, one.point.y, one.value); });
    return all;
}

std::string numbered(std::string prefix, int number) {
    return prefix += std::to_string(number);
}

class Release11Store : public testing::Test {
protected:
    void SetUp() override {
        std::filesystem::copy_file(PLEAT_SOURCE_DIR "/tests/stores/release-1.1.pleat", path,
                                   std::filesystem::copy_options::overwrite_existing);
        for (int i = 0; i < 1200; ++i) {
            shifts.emplace_back(i * 10, I64{i} * 10 + std::llround(std::pow(7, i % 6)),
                                numbered("s", i));
        }
        for (int i = 0; i < 600; ++i) {
            chr1.emplace_back(i * 0.5, i * 0.5 + i % 40, numbered("chr1.", i));
        }
        for (int i = 0; i < 2000; ++i) plane.emplace_back(i % 50, i / 50, numbered("p", i));
        for (int i = 0; i < 36 * 19; ++i) {
            globe.emplace_back(i % 36 * 10 - 180, i / 36 * 10 - 90, numbered("g", i));
        }
    }
    void TearDown() override { std::filesystem::remove(path); }

    void expect_geometry(const pleat::Snapshot& snapshot) const {
        EXPECT_TRUE(pleat::check(snapshot).ok());
        const auto stored = snapshot.intervals<I64>("shifts");
        EXPECT_EQ(stored.ends(), pleat::Ends::closed);
        EXPECT_EQ(all_of(stored), shifts);
        for (I64 x = -5; x < 30'000; x += 997) {
            EXPECT_EQ(std::ssize(stored.overlapping(x)),
                      std::ranges::count_if(shifts, [&](const auto& one) {
                          return std::get<0>(one) <= x && x <= std::get<1>(one);
                      }));
        }
        const auto genes = snapshot.intervals<double>("genes");
        EXPECT_EQ(genes.ends(), pleat::Ends::half_open);
        EXPECT_EQ(all_of(genes.group("chr1")), chr1);
        EXPECT_EQ(genes.group("chr2").nearest(100.0).value().value, "chr2.2");
        EXPECT_EQ(all_of(snapshot.points("plane")), plane);
        EXPECT_EQ(snapshot.points("plane").near({20, 20}, 2).size(), 13U);
        EXPECT_EQ(all_of(snapshot.points("globe")), globe);
        EXPECT_EQ(snapshot.points("globe").near({77, 89}, 2).size(), 36U);
        EXPECT_EQ(snapshot.points("globe").nearest({179, 1}).value().value, "g324");
    }

    std::filesystem::path path = testing::TempDir() + numbered("pleat-release-1.1-", getpid());
    Triples<I64> shifts;
    Triples<double> chr1, plane, globe;
};

TEST_F(Release11Store, HasEveryTableAndRecord) {
    const auto store = pleat::Store::open(path);
    const auto snapshot = store.read();
    std::map<std::string, std::uint64_t> sizes;
    for (const auto& table : pleat::stats(snapshot).tables) sizes[table.name] = table.records;
    EXPECT_EQ(sizes, (decltype(sizes){{"exons", 3},
                                      {"frame", 3},
                                      {"frame-bare", 3},
                                      {"frame-groups", 3},
                                      {"frame-intervals", 3},
                                      {"genes", 603},
                                      {"globe", 684},
                                      {"levels", 3},
                                      {"plane", 2000},
                                      {"shifts", 1200},
                                      {"structs", 300},
                                      {"towns", 2},
                                      {"trades", 3},
                                      {"visits", 2}}));
    expect_geometry(snapshot);

    for (const auto [key, value] : snapshot.table<std::uint64_t>("structs").all()) {
        double bid = 0;
        ASSERT_EQ(value.size(), 16U);
        std::memcpy(&bid, value.data(), sizeof bid);
        EXPECT_EQ(bid, static_cast<double>(key) / 4);
    }
    double real = 0;
    const std::string_view row = snapshot.table<I64>("frame-bare").get(10).value();
    std::memcpy(&real, row.data() + 1, sizeof real);
    EXPECT_EQ(real, 101.25);

    EXPECT_EQ(snapshot.table<I64>("trades").group("LSE,BP").get(1), "1,LSE,BP,4.75");
    const auto schema_of = [](const auto& table) {
        return pleat::Schema::decode(table.metadata()).value();
    };
    EXPECT_EQ(schema_of(snapshot.table<pleat::Time>("visits")).zone, "Europe/Berlin");
    EXPECT_EQ(schema_of(snapshot.table<double>("levels")).mark, pleat::DecimalMark::comma);
    EXPECT_EQ(schema_of(snapshot.intervals<I64>("exons")).end_column, 2U);
    EXPECT_EQ(schema_of(snapshot.points("towns")).y_column, 2U);
}

TEST_F(Release11Store, TakesChangesToItsIntervalsAndPoints) {
    {
        auto store = pleat::Store::open(path, {.sync = pleat::Sync::none});
        auto txn = store.write();
        auto stored = txn.intervals<I64>("shifts");
        std::erase_if(shifts, [&](const auto& one) {
            const auto& [start, end, value] = one;
            return start % 70 == 0 && stored.erase({start, end}, value);
        });
        EXPECT_EQ(shifts.size(), 1200U - 172);
        for (int i = 0; i < 400; ++i) {
            const auto& [start, end, value] = shifts.emplace_back(i * 30 + 1, i * 90 + 1, "new");
            stored.insert({start, end}, value);
            plane.emplace_back(i, 40, "new");
            txn.points("plane").insert({static_cast<double>(i), 40}, "new");
        }
        std::ranges::sort(shifts);
        chr1.emplace_back(1000, 1e9, "new");
        txn.intervals<double>("genes").group("chr1").insert({1000, 1e9}, "new");
        EXPECT_EQ(txn.points("globe").erase({-180, -90}), 1U);
        globe.erase(globe.begin());
        txn.commit();
    }
    expect_geometry(pleat::Store::open(path).read());
}

}  // namespace
