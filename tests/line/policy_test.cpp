// The policy and the planner, with no file.
#include "engine/line/zone/policy.hpp"

#include "engine/line/zone/planner.hpp"
#include "tests/support/stores.hpp"

namespace pleat::engine {
namespace {

using policy::Action;

/// 100 pages of 8+8-byte records.
Zone zone_at_load(double load, std::uint32_t updates) {
    Zone zone;
    zone.records = static_cast<std::uint32_t>(load * 100 * 254);
    zone.weight = zone.records * 16;
    zone.width = Width{8};
    zone.shape.pages = {100, 0, 0};
    zone.shape.updates = updates;
    return zone;
}

TEST(Policy, AFullPageSpillsUntilTheZoneIsFull) {
    EXPECT_EQ(policy::on_full_page(zone_at_load(0.94, 6000), false), Action::spill);
    EXPECT_EQ(policy::on_full_page(zone_at_load(0.96, 6000), false), Action::grow);
}

TEST(Policy, AKeyPastTheEndOfAFullZoneMovesNothing) {
    EXPECT_EQ(policy::on_full_page(zone_at_load(0.96, 6000), true), Action::start_zone);
}

TEST(Policy, ARebuildThatUpdatesHaveNotPaidForHalvesTheZone) {
    Zone zone = zone_at_load(0.8, 100);
    EXPECT_EQ(policy::on_full_cascade(zone), Action::rehash);
    zone.shape.rehashes = policy::max_rehashes;
    EXPECT_EQ(policy::on_full_cascade(zone), Action::cut);
    zone.shape.updates = 1000;
    EXPECT_EQ(policy::on_full_cascade(zone), Action::grow);
}

TEST(Policy, ASparseZoneShrinksOnlyAfterEnoughErases) {
    EXPECT_EQ(policy::after_erase(zone_at_load(0.41, 9000)), Action::none);
    EXPECT_EQ(policy::after_erase(zone_at_load(0.39, 9000)), Action::shrink);
    EXPECT_EQ(policy::after_erase(zone_at_load(0.39, 1)), Action::none);
}

std::vector<ZonePlan> plan_all(Items items, unsigned max_sheets) {
    std::vector<ZonePlan> plans;
    for (Planner planner(items, {.load = policy::dense_load, .max_sheets = max_sheets});
         !planner.done();) {
        plans.push_back(planner.next());
    }
    return plans;
}

std::vector<Item> items_for(std::vector<std::uint64_t> keys) {
    std::sort(keys.begin(), keys.end());
    std::vector<Item> items;
    items.reserve(keys.size());
    for (const auto key : keys) items.push_back({key, "8 bytes.", 8});
    return items;
}

TEST(Planner, EvenKeysGetFullSizeZonesOfOneSheet) {
    const auto items = items_for(test::uniform_keys(220'000));
    const auto plans = plan_all(items, 4);
    EXPECT_EQ(plans.size(), 4);
    for (const ZonePlan& plan : plans) EXPECT_EQ(plan.layout.shape.sheets, 1);
}

TEST(Planner, FoldingPlacesKeysOfUnevenDensityInFarFewerZones) {
    std::vector<std::uint64_t> keys{0};
    for (const auto draw : test::uniform_keys(200)) {  // The density changes every page or so.
        for (int i = 0; i < 300; ++i) keys.push_back(keys.back() + 1000 + draw % 1500);
    }
    const auto items = items_for(keys);
    EXPECT_LT(plan_all(items, 4).size() * 5, plan_all(items, 1).size());
}

TEST(Planner, CutsAtAHugeGap) {
    std::vector<std::uint64_t> keys = test::uniform_keys(20'000);
    for (auto& key : keys) key &= 0x80000000FFFFFFFF;
    const auto items = items_for(keys);
    const auto plans = plan_all(items, 4);
    EXPECT_LE(plans.size(), 8);
    for (const ZonePlan& plan : plans) {
        EXPECT_TRUE(plan.layout.shape.pages[0] == 1 ||
                    plan.items.back().key - plan.items.front().key < 1ULL << 32);
    }
}

}  // namespace
}  // namespace pleat::engine
