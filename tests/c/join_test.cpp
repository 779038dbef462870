// Joins through the C interface.
#include "tests/c/fixture.hpp"
#include "tests/match/cases.hpp"

namespace pleat::test::in_c {
namespace {

class CJoin : public WithCStore {
protected:
    void fill(pleat_key_type type,
              std::initializer_list<std::pair<pleat_key, const char*>> records) {
        ASSERT_EQ(pleat_table_open(txn, "t", type, &table), PLEAT_OK);
        for (const auto& [key, value] : records)
            ASSERT_EQ(pleat_insert(table, key, pleat_text(value)), PLEAT_OK);
    }

    pleat_match_options options{};
};

/// One probe, as a C program would keep it. A step of the scan is 0.1 here.
struct ProbeRow {
    double key;
    double end;
    double other;
};

pleat_tolerance tolerance_of(scan::Side side) {
    return {pleat_f64(side.absolute / 20.0), side.percent * 1e4, pleat_f64(side.floor / 20.0),
            nullptr};
}

pleat_match_options options_of(const scan::Question& question) {
    pleat_match_options options{};
    if (question.limited) {
        options.before = tolerance_of(question.before);
        options.after = tolerance_of(question.after);
    }
    if (question.way != scan::Way::all) options.k = question.k;
    if (question.way == scan::Way::backward) options.direction = PLEAT_BACKWARD;
    if (question.way == scan::Way::forward) options.direction = PLEAT_FORWARD;
    options.no_exact = !question.exact;
    options.ties = question.ties;
    options.one_to_one = question.one_to_one;
    options.distances = question.distances;
    options.decimal = true;
    options.keep = static_cast<pleat_keep>(static_cast<int>(question.rows) + 1);
    options.offset = pleat_f64(question.offset / 20.0);
    return options;
}

scan::Line line_of(const pleat_match_row& row, std::size_t aggregates) {
    scan::Line line{row.probe, row.found};
    if (row.value.size > 0) line.record = scan::Value::from(row.value.data).record;
    if (!std::isnan(row.distance.real)) line.distance = std::lround(row.distance.real * 20);
    for (std::size_t i = 0; i < aggregates; ++i) {
        const double real = row.aggregates[i].real;
        line.aggregates.push_back(std::isnan(real) ? std::nullopt : std::optional(real));
    }
    return line;
}

TEST_F(CJoin, EveryCombinationAgreesWithAScan) {
    scan::Dice dice(3);
    const std::vector<scan::Stored> records = scan::random_table(dice, 150, -30, 30);
    ASSERT_EQ(pleat_table_open(txn, "t", PLEAT_KEY_F64, &table), PLEAT_OK);
    for (std::size_t i = 0; i < records.size(); ++i) {
        const scan::Value value = scan::Value::of(i, records[i]);
        pleat_table* group = nullptr;
        ASSERT_EQ(pleat_group_open(table, records[i].group.c_str(), &group), PLEAT_OK);
        ASSERT_EQ(pleat_insert(group, pleat_f64(records[i].key / 10.0), {&value, sizeof value}),
                  PLEAT_OK);
        pleat_table_close(group);
    }
    const pleat_field at_offset{PLEAT_NUMBER_F64, offsetof(scan::Value, other), nullptr, nullptr};
    pleat_field by_callback{};
    by_callback.read = [](void*, pleat_bytes value) {
        const double other = scan::Value::from(value.data).other;
        return std::isnan(other) ? pleat_key{} : pleat_i64(std::lround(other));
    };
    const std::array<pleat_aggregate, 6> aggregates{{{PLEAT_COUNT, {}},
                                                     {PLEAT_COUNT, by_callback},
                                                     {PLEAT_SUM, at_offset},
                                                     {PLEAT_MEAN, by_callback},
                                                     {PLEAT_MIN, at_offset},
                                                     {PLEAT_MAX, by_callback}}};

    scan::for_each_question(dice, true, [&](scan::Question question) {
        // In C a k of 0 asks for all matches, and a direction is never unset.
        if (question.way == scan::Way::all ? question.k != 1 : question.k == 0) return;
        if (question.shape == scan::Shape::half_open) question.shape = scan::Shape::closed;
        const std::vector<scan::Asked> asked = scan::random_probes(dice, 60, -30, 30);
        std::vector<ProbeRow> rows;
        std::vector<const char*> groups;
        std::vector<std::uint8_t> missing;
        for (const scan::Asked& probe : asked) {
            const int key = probe.key.value_or(0);
            rows.push_back({key / 20.0, (key + probe.length) / 20.0,
                            probe.other ? *probe.other : double{NAN}});
            groups.push_back(probe.group.c_str());
            missing.push_back(probe.key ? 0 : 1);
        }
        const auto column = [&](const double& first) {
            return pleat_column{PLEAT_NUMBER_F64, &first, sizeof(ProbeRow)};
        };
        const pleat_column others = column(rows[0].other);
        const pleat_probes probes{
            rows.size(),
            column(rows[0].key),
            question.shape == scan::Shape::key ? pleat_column{} : column(rows[0].end),
            question.grouped ? groups.data() : nullptr,
            &others,
            missing.data(),
            {}};
        const pleat_also also{question.ties ? by_callback : at_offset,
                              {pleat_i64(question.also.value_or(0)), 0, {}, nullptr}};
        options = options_of(question);
        options.also = &also;
        options.also_count = question.also ? 1 : 0;
        options.aggregates = aggregates.data();
        options.aggregate_count = question.aggregates ? aggregates.size() : 0;

        std::vector<scan::Line> lines;
        const pleat_status status = join(probes, options, [&](const pleat_match_row& row) {
            lines.push_back(line_of(row, options.aggregate_count));
        });
        ASSERT_EQ(status, question.is_valid() ? PLEAT_OK : PLEAT_INVALID_ARGUMENT)
            << pleat_error_message();
        if (status != PLEAT_OK) return;
        EXPECT_TRUE(scan::same_lines(lines, scan::join(records, asked, question)));
        EXPECT_EQ(counts.without_key, static_cast<std::uint64_t>(std::ranges::count(missing, 1)));
    });
}

TEST_F(CJoin, ARowHasItsKeyAndItsDistanceInPpm) {
    fill(PLEAT_KEY_F64, {{pleat_f64(200.0015), "a"}, {pleat_f64(200.0025), "b"}});
    const int mass = 200;
    options.within.text = "5ppm+0.001";
    options.distances = options.decimal = true;
    std::vector<pleat_match_row> rows;
    ASSERT_EQ(join(probes_of(PLEAT_NUMBER_I32, &mass, 1), options,
                   [&](const auto& row) { rows.push_back(row); }),
              PLEAT_OK);
    ASSERT_EQ(rows.size(), 1U);
    EXPECT_EQ(rows[0].key.type, PLEAT_KEY_F64);
    EXPECT_EQ(rows[0].key.as.f64, 200.0015);
    EXPECT_EQ(rows[0].distance.real, 0.0015);
    EXPECT_DOUBLE_EQ(rows[0].distance_ppm, 7.5);
}

TEST_F(CJoin, TimesKeepAllTheirDigits) {
    constexpr std::int64_t start = 1'700'000'000'000'000'001;
    fill(PLEAT_KEY_TIME, {{pleat_time(start), "a"}, {pleat_time(start + 2), "b"}});
    const std::array<std::int64_t, 2> times{start + 1'000'000'000, INT64_MIN};
    const pleat_aggregate mean{PLEAT_MEAN, {}};
    options.before.text = "1s";
    options.aggregates = &mean;
    options.aggregate_count = 1;
    std::vector<std::int64_t> means;
    ASSERT_EQ(join(probes_of(PLEAT_NUMBER_TIME, times.data(), 2), options,
                   [&](const auto& row) { means.push_back(row.aggregates[0].whole); }),
              PLEAT_OK);
    EXPECT_EQ(means, (std::vector<std::int64_t>{start + 1, 0}));
    EXPECT_EQ(counts.without_key, 1U);
}

TEST_F(CJoin, ByteKeysMatchWhenEqual) {
    fill(PLEAT_KEY_BYTES, {{pleat_byte_key("x", 1), "a"}, {pleat_byte_key("x", 1), "b"}});
    const std::array keys{pleat_text("y"), pleat_text("x")};
    options.within.distance = pleat_i64(0);
    EXPECT_EQ(joined(probes_of(PLEAT_NUMBER_BYTES, keys.data(), 2), options), "1a 1b ");
}

TEST_F(CJoin, ForgottenGroupsGiveAWarning) {
    fill(PLEAT_KEY_I64, {{pleat_i64(1), "a"}});
    const std::array parts{"NYSE", "I,BM"};
    std::array<char, 12> name{};
    EXPECT_TRUE(
        gave(pleat_group_name(parts.data(), 2, name.data(), 11), PLEAT_TOO_LARGE, "12 bytes"));
    ASSERT_EQ(pleat_group_name(parts.data(), 2, name.data(), name.size()), PLEAT_OK);
    EXPECT_STREQ(name.data(), "NYSE,\"I,BM\"");
    pleat_table* group = nullptr;
    ASSERT_EQ(pleat_group_open(table, name.data(), &group), PLEAT_OK);
    ASSERT_EQ(pleat_insert(group, pleat_i64(1), pleat_text("b")), PLEAT_OK);
    pleat_table_close(group);

    std::string warnings;
    options.k = 1;
    options.warn = [](void* all, const char* words) { *static_cast<std::string*>(all) += words; };
    options.warn_context = &warnings;
    const std::int64_t key = 1;
    EXPECT_EQ(joined(probes_of(PLEAT_NUMBER_I64, &key, 1), options), "0a ");
    EXPECT_NE(warnings.find("pass pleat_probes.groups"), std::string::npos) << warnings;
}

TEST_F(CJoin, BadOptionsAndProbesAreNamed) {
    fill(PLEAT_KEY_I64, {{pleat_i64(1), "a"}});
    const std::int64_t key = 1;
    const auto refused = [&](std::string_view words, auto spoil) {
        pleat_probes probes = probes_of(PLEAT_NUMBER_I64, &key, 1);
        options = {};
        options.within.distance = pleat_i64(1);
        spoil(probes);
        return gave(join(probes, options, [](const auto&) {}), PLEAT_INVALID_ARGUMENT, words);
    };
    const pleat_aggregate too_far{PLEAT_SUM, {PLEAT_NUMBER_I32, 0, nullptr, nullptr}};
    EXPECT_TRUE(refused("needs a `k`", [&](auto&) { options.direction = PLEAT_FORWARD; }));
    EXPECT_TRUE(refused("`ties` needs a `k`", [&](auto&) { options.ties = true; }));
    EXPECT_TRUE(refused("`before`", [&](auto&) { options.before.ppm = 1; }));
    EXPECT_TRUE(refused("negative", [&](auto&) { options.within.ppm = -1; }));
    EXPECT_TRUE(refused("is a duration", [&](auto&) { options.within.text = "5s"; }));
    EXPECT_TRUE(refused("`also` must not be NULL", [&](auto&) { options.also_count = 1; }));
    EXPECT_TRUE(refused("release lacks", [&](auto&) { options.reserved[7] = 1; }));
    EXPECT_TRUE(refused("1 byte is too short", [&](auto&) {
        options.aggregates = &too_far;
        options.aggregate_count = 1;
    }));
    EXPECT_TRUE(refused("must not be NULL", [](auto& probes) { probes.keys.data = nullptr; }));
    EXPECT_TRUE(refused("no known type", [](auto& probes) { probes.keys = {}; }));
}

}  // namespace
}  // namespace pleat::test::in_c
