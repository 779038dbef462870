// Tables of intervals and of points, and the calls that all kinds share, through the C interface.
#include <array>
#include <cmath>

#include "tests/c/fixture.hpp"

namespace pleat::test::in_c {
namespace {

template <class Found>
void add_value(void* values, std::size_t index, const Found* record) {
    auto& all = *static_cast<std::string*>(values);
    EXPECT_EQ(index, all.size());
    all += string_of(record->value);
}

pleat_interval span(std::int64_t start, std::int64_t end) {
    return {pleat_i64(start), pleat_i64(end)};
}

class CGeometry : public WithCStore {
protected:
    /// The values that a query visits, joined.
    template <class Query, class... Arguments>
    std::string values(Query query, Arguments... arguments) {
        std::string all;
        EXPECT_EQ(query(table, arguments..., add_value, &all), PLEAT_OK) << pleat_error_message();
        return all;
    }

    void fill_intervals() {
        ASSERT_EQ(pleat_intervals_open(txn, "t", PLEAT_KEY_I64, PLEAT_HALF_OPEN, &table), PLEAT_OK);
        ASSERT_EQ(pleat_intervals_insert(table, span(5, 9), pleat_text("b")), PLEAT_OK);
        ASSERT_EQ(pleat_loader_open(table, &loader), PLEAT_OK);
        EXPECT_EQ(pleat_loader_add_interval(loader, span(20, 2000), pleat_text("c")), PLEAT_OK);
        EXPECT_EQ(pleat_loader_add_interval(loader, span(1, 5), pleat_text("a")), PLEAT_OK);
        finish_load();
    }
    void fill_points() {
        ASSERT_EQ(pleat_points_open(txn, "t", PLEAT_SPHERE, &table), PLEAT_OK);
        ASSERT_EQ(pleat_points_insert(table, {179.5, 0}, pleat_text("a")), PLEAT_OK);
        ASSERT_EQ(pleat_loader_open(table, &loader), PLEAT_OK);
        EXPECT_EQ(pleat_loader_add_point(loader, {0, 60}, pleat_text("c")), PLEAT_OK);
        EXPECT_EQ(pleat_loader_add_point(loader, {-179.75, 0.1}, pleat_text("b")), PLEAT_OK);
        finish_load();
    }
    void finish_load() {
        EXPECT_TRUE(gave(pleat_loader_add(loader, pleat_i64(1), {}), PLEAT_WRONG_KEY_TYPE,
                         "table of keys"));
        EXPECT_EQ(pleat_loader_finish(loader, &count), PLEAT_OK);
        EXPECT_EQ(count, 2U);
        pleat_loader_close(loader);
    }

    pleat_loader* loader = nullptr;
    std::uint64_t count = 0;
};

TEST_F(CGeometry, IntervalsAnswerKeysAndIntervals) {
    fill_intervals();
    commit_and_read();
    EXPECT_TRUE(gave(pleat_intervals_open(txn, "t", PLEAT_KEY_I64, PLEAT_CLOSED, &table),
                     PLEAT_WRONG_KEY_TYPE, "are half-open"));
    ASSERT_EQ(pleat_intervals_open(txn, "t", PLEAT_KEY_I64, PLEAT_ANY_ENDS, &table), PLEAT_OK);
    pleat_ends ends{};
    ASSERT_EQ(pleat_intervals_ends(table, &ends), PLEAT_OK);
    EXPECT_EQ(ends, PLEAT_HALF_OPEN);
    EXPECT_EQ(values(pleat_intervals_all), "abc");
    EXPECT_EQ(values(pleat_intervals_overlapping, pleat_interval{pleat_i64(5), {}}), "b");
    EXPECT_EQ(values(pleat_intervals_overlapping, span(4, 20)), "ab");
    EXPECT_EQ(values(pleat_intervals_near, span(9, 20), pleat_i64(1)), "bc");
    EXPECT_EQ(values(pleat_intervals_k_nearest, span(17, 18), 2U, nullptr), "cb");
    EXPECT_EQ(pleat_intervals_insert(table, span(1, 2), {}), PLEAT_READ_ONLY);
}

TEST_F(CGeometry, IntervalsAreErasedAndBadOnesRefused) {
    fill_intervals();
    EXPECT_EQ(pleat_intervals_insert(table, span(2, 1), {}), PLEAT_INVALID_ARGUMENT);
    EXPECT_EQ(pleat_intervals_insert(table, {pleat_i64(1), {}}, {}), PLEAT_WRONG_KEY_TYPE);
    EXPECT_EQ(pleat_intervals_erase_record(table, span(1, 5), pleat_text("z")), PLEAT_NO_RECORD);
    EXPECT_EQ(pleat_intervals_erase_record(table, span(1, 5), pleat_text("a")), PLEAT_OK);
    EXPECT_EQ(pleat_intervals_erase(table, span(5, 9), &count), PLEAT_OK);
    EXPECT_EQ(count, 1U);
    EXPECT_EQ(values(pleat_intervals_all), "c");
}

TEST_F(CGeometry, PointsAreFoundAcrossTheDateLine) {
    fill_points();
    commit_and_read();
    EXPECT_TRUE(gave(pleat_points_open(txn, "t", PLEAT_PLANE, &table), PLEAT_WRONG_KEY_TYPE,
                     "on the sphere"));
    ASSERT_EQ(pleat_points_open(txn, "t", PLEAT_ANY_SURFACE, &table), PLEAT_OK);
    pleat_surface surface{};
    ASSERT_EQ(pleat_points_surface(table, &surface), PLEAT_OK);
    EXPECT_EQ(surface, PLEAT_SPHERE);
    EXPECT_EQ(values(pleat_points_all), "abc");
    EXPECT_EQ(values(pleat_points_near, pleat_point{180, 0}, 60 * PLEAT_ARC_KM), "ba");
    EXPECT_EQ(values(pleat_points_near, pleat_point{180, 0}, 50 * PLEAT_ARC_KM), "b");
    EXPECT_EQ(values(pleat_points_in_box, pleat_point{179, -1}, pleat_point{-179, 1}), "ab");
    double distance = 0;
    const auto keep = [](void* to, std::size_t, const pleat_point_record* record) {
        *static_cast<double*>(to) = record->distance;
    };
    ASSERT_EQ(pleat_points_k_nearest(table, {0, 90}, 1, INFINITY, keep, &distance), PLEAT_OK);
    EXPECT_NEAR(distance, 30, 1e-9);
}

TEST_F(CGeometry, PointsAreErasedAndBadOnesRefused) {
    fill_points();
    EXPECT_TRUE(gave(pleat_points_insert(table, {10, 120}, {}), PLEAT_INVALID_ARGUMENT, "swapped"));
    EXPECT_EQ(pleat_points_erase_record(table, {0, 60}, pleat_text("z")), PLEAT_NO_RECORD);
    EXPECT_EQ(pleat_points_erase_record(table, {0, 60}, pleat_text("c")), PLEAT_OK);
    EXPECT_EQ(pleat_points_erase(table, {179.5, 0}, &count), PLEAT_OK);
    EXPECT_EQ(count, 1U);
    EXPECT_EQ(values(pleat_points_all), "b");
}

TEST_F(CGeometry, TheCommonCallsTakeAnyKindAndTheOthersRefuse) {
    fill_points();
    pleat_kind kind{};
    ASSERT_EQ(pleat_table_kind(txn, "t", &kind), PLEAT_OK);
    EXPECT_EQ(kind, PLEAT_KIND_POINTS);
    EXPECT_EQ(pleat_table_kind(txn, "none", &kind), PLEAT_NOT_FOUND);

    pleat_table* group = nullptr;
    ASSERT_EQ(pleat_group_open(table, "g", &group), PLEAT_OK);
    EXPECT_EQ(pleat_points_insert(group, {1, 1}, {}), PLEAT_OK);
    EXPECT_EQ(pleat_size(group, &count), PLEAT_OK);
    EXPECT_EQ(count, 1U);
    pleat_table_close(group);

    pleat_bytes bytes{};
    std::string names;
    const auto add_name = [](void* all, const char* name) {
        *static_cast<std::string*>(all) += name;
    };
    EXPECT_EQ(pleat_attribute(table, "unit", &bytes), PLEAT_NO_RECORD);
    EXPECT_EQ(pleat_set_attribute(table, "unit", pleat_text("deg")), PLEAT_OK);
    EXPECT_EQ(pleat_attribute(table, "unit", &bytes), PLEAT_OK);
    EXPECT_EQ(string_of(bytes), "deg");
    EXPECT_EQ(pleat_each_group(table, add_name, &names), PLEAT_OK);
    EXPECT_EQ(pleat_each_attribute(table, add_name, &names), PLEAT_OK);
    EXPECT_EQ(names, "gunit");

    EXPECT_TRUE(gave(pleat_get(table, pleat_f64(1), &bytes), PLEAT_WRONG_KEY_TYPE, "has points"));
    EXPECT_TRUE(
        gave(pleat_intervals_insert(table, span(1, 2), {}), PLEAT_WRONG_KEY_TYPE, "has points"));
    EXPECT_EQ(pleat_clear(table, &count), PLEAT_OK);
    EXPECT_EQ(count, 3U);
}

TEST_F(CGeometry, IntervalsAreJoinedWithTheTablesOwnEnds) {
    fill_intervals();
    const std::array<std::int64_t, 2> starts{9, 0};
    const std::array<std::int64_t, 2> ends{20, 6};
    pleat_probes probes = probes_of(PLEAT_NUMBER_I64, starts.data(), 2);
    probes.second = {PLEAT_NUMBER_I64, ends.data(), 0};
    pleat_match_options options{};
    options.within.text = "0";
    EXPECT_EQ(joined(probes, options), "1a 1b ");
    options.closed = true;
    std::vector<std::int64_t> found_ends;
    ASSERT_EQ(
        join(probes, options, [&](const auto& row) { found_ends.push_back(row.second.as.i64); }),
        PLEAT_OK);
    EXPECT_EQ(found_ends, (std::vector<std::int64_t>{2000, 5, 9}));
}

TEST_F(CGeometry, PointsAreJoinedByRadiusOrBox) {
    fill_points();
    const pleat_point centre{180, 0};
    pleat_probes probes = probes_of(PLEAT_NUMBER_F64, &centre.x, 1);
    probes.second = {PLEAT_NUMBER_F64, &centre.y, 0};
    pleat_match_options options{};
    options.within.text = "60km";
    EXPECT_EQ(joined(probes, options), "0b 0a ");
    options.within.text = "1deg,1arcmin";
    options.distances = true;
    std::vector<pleat_match_row> rows;
    ASSERT_EQ(join(probes, options, [&](const auto& row) { rows.push_back(row); }), PLEAT_OK);
    ASSERT_EQ(rows.size(), 1U);
    EXPECT_EQ(rows[0].key.as.f64, 179.5);
    EXPECT_EQ(rows[0].second.as.f64, 0);
    EXPECT_NEAR(rows[0].distance.real, 0.5, 1e-9);
}

}  // namespace
}  // namespace pleat::test::in_c
