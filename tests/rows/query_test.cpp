// The queries and joins of Rows, across groups, against a scan.
#include <algorithm>
#include <random>

#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

struct Reading {
    std::int64_t at, end, device, level;

    std::string line() const {
        return std::to_string(at) + "," + std::to_string(end) + "," + std::to_string(device) + "," +
               std::to_string(level);
    }
};

class RowQueries : public RowsTest {
protected:
    /// Afterwards `all_` is by group, and then in order of insertion.
    Snapshot fill(RowOptions options) {
        for (const char* name : {"at", "end", "device", "level"})
            options.columns.push_back({name, ColumnType::i64});
        options.by = {"device"};
        auto txn = store_.write();
        auto rows = txn.rows("t", options);
        std::mt19937_64 random(3);
        const auto below = [&](unsigned limit) {
            return static_cast<std::int64_t>(random() % limit);
        };
        for (std::int64_t level = 0; level < 600; ++level) {
            const std::int64_t start = below(300);
            const Reading& own =
                all_.emplace_back(Reading{start, start + below(30), below(9), level});
            rows.append({own.at, own.end, own.device, own.level});
        }
        txn.commit();
        std::ranges::stable_sort(all_, {}, &Reading::device);
        return store_.read();
    }
    template <class Keeps, class Order>
    Lines scan(Keeps keeps, Order order) const {
        std::vector<Reading> kept;
        std::ranges::copy_if(all_, std::back_inserter(kept), keeps);
        std::ranges::stable_sort(kept, {}, order);
        Lines lines;
        for (const Reading& reading : kept) lines.push_back(reading.line());
        return lines;
    }

    std::vector<Reading> all_;
};

TEST_F(RowQueries, OfKeysComeByKeyAndThenByGroup) {
    const Snapshot snapshot = fill({.columns = {}, .key = "at"});
    const pleat::Rows rows = snapshot.rows("t");
    for (std::int64_t x = -10; x < 320; x += 17) {
        Lines wanted = scan([&](Reading r) { return std::abs(r.at - x) <= 6; }, &Reading::at);
        ASSERT_EQ(lines_of(rows.near(x, 6)), wanted);
        ASSERT_EQ(rows.near(x, 6).count(), wanted.size());
        std::ranges::reverse(wanted);
        ASSERT_EQ(lines_of(rows.between(static_cast<double>(x) - 6.5, x + 6).reversed()), wanted);
        ASSERT_EQ(lines_of(rows.group(4).near(x, 20)),
                  scan([&](Reading r) { return r.device == 4 && std::abs(r.at - x) <= 20; },
                       &Reading::at));

        std::vector<std::int64_t> nearest;
        for (const Reading& reading : all_) nearest.push_back(reading.at);
        std::ranges::sort(nearest, {},
                          [&](std::int64_t key) { return std::pair(std::abs(key - x), key); });
        const std::vector<Row> found = rows.k_nearest(x, 12);
        ASSERT_EQ(found.size(), 12U);
        for (std::size_t i = 0; i < found.size(); ++i)
            ASSERT_EQ(found[i].get<std::int64_t>("at"), nearest[i]);
    }
    EXPECT_FALSE(rows.nearest(-1, {.direction = Direction::backward}));
    EXPECT_TRUE(rows.get_all(2.5).empty());
    EXPECT_EQ(line_of(*rows.select({"level", "device"}).group(all_[0].device).get(all_[0].at)),
              std::to_string(all_[0].level) + "," + std::to_string(all_[0].device));
    EXPECT_REFUSED(wrong_key_type, "int", rows.near("7", 1));
    EXPECT_REFUSED(wrong_key_type, "int", rows.near(at("2024-01-01"), 1));
    EXPECT_REFUSED(wrong_key_type, "intervals", rows.overlapping(3));
    EXPECT_REFUSED(wrong_key_type, "points", rows.near(Point{1, 2}, 3));
}

TEST_F(RowQueries, OfIntervalsAgreeWithAScan) {
    const Snapshot snapshot =
        fill({.columns = {}, .key = "at", .end = "end", .ends = Ends::half_open});
    const auto order = [](Reading r) { return std::pair(r.at, r.end); };
    const pleat::Rows rows = snapshot.rows("t");
    EXPECT_EQ(lines_of(rows.all()), scan([](Reading) { return true; }, order));
    for (std::int64_t x = -10; x < 340; x += 23) {
        ASSERT_EQ(lines_of(rows.overlapping(x)),
                  scan([&](Reading r) { return r.at <= x && x < r.end; }, order));
        ASSERT_EQ(
            lines_of(rows.overlapping(x, x + 5)),
            scan([&](Reading r) { return r.at < x + 5 && x < r.end && r.at < r.end; }, order));
    }
}

TEST_F(RowQueries, OfPointsAgreeWithAScan) {
    const Snapshot snapshot = fill({.columns = {}, .x = "at", .y = "end"});
    const pleat::Rows rows = snapshot.rows("t");
    const Point centre{100.31, 110.17};
    const auto away = [&](Reading r) {
        return std::hypot(static_cast<double>(r.at) - centre.x,
                          static_cast<double>(r.end) - centre.y);
    };
    Lines wanted = scan([&](Reading r) { return away(r) <= 20; }, away);
    ASSERT_GT(wanted.size(), 10U);
    EXPECT_EQ(lines_of(rows.near(centre, 20)), wanted);
    wanted.resize(5);
    EXPECT_EQ(lines_of(rows.k_nearest(centre, 5)), wanted);
    EXPECT_EQ(lines_of(rows.in_box({{50, 0}, {80, 75}})),
              scan([](Reading r) { return r.at >= 50 && r.at <= 80 && r.end <= 75; },
                   [](Reading r) { return std::pair(r.end, r.at); }));
}

TEST_F(RowQueries, JoinByTheNamesOfColumns) {
    const Snapshot snapshot = fill({.columns = {}, .key = "at", .end = "end"});
    const pleat::Rows rows = snapshot.rows("t");
    const std::vector<std::int64_t> keys{50, 200, 900};
    const std::vector<std::int64_t> levels{300, 100, 0};
    const std::vector<std::string_view> devices{"2", "7", "none"};
    const Probes probes{.keys = keys, .groups = devices, .also = {levels}};
    std::vector<Lines> wanted(3);
    std::vector<std::int64_t> sums(3);
    std::ranges::stable_sort(all_, {}, [](Reading r) { return std::pair(r.at, r.end); });
    for (const Reading& r : all_) {
        for (std::size_t i = 0; i < 3; ++i) {
            if (std::to_string(r.device) != devices[i] || keys[i] < r.at - 40 ||
                keys[i] > r.end + 40 || std::abs(r.level - levels[i]) > 150)
                continue;
            wanted[i].push_back(std::to_string(r.level) + "," + std::to_string(r.device));
            sums[i] += r.end;
        }
    }
    std::vector<Lines> found(3);
    rows.match(probes, {.within = 40, .also = {{"level", 150}}, .select = {"level", "device"}},
               [&](std::size_t probe, const Row& row) { found[probe].push_back(line_of(row)); });
    EXPECT_EQ(found, wanted);
    EXPECT_FALSE(found[0].empty());

    const MatchOptions summing{
        .within = 40, .also = {{"level", 150}}, .aggregates = {{Statistic::sum, "end"}}};
    std::vector<std::int64_t> totals(3);
    rows.match(probes, summing, [&](const Match& match, const Row* row) {
        EXPECT_EQ(row, nullptr);
        totals[match.probe] = CellValue(match.aggregates[0]).get<std::int64_t>().value_or(0);
    });
    EXPECT_EQ(totals, sums);

    const auto ignore = [](const Match&) {};
    EXPECT_REFUSED(not_found, "\"depth\"",
                   rows.match(probes, {.within = 1, .also = {{"depth", 1}}}, ignore));
    EXPECT_REFUSED(invalid_argument, "groups", rows.match({.keys = keys}, {.within = 1}, ignore));
    EXPECT_REFUSED(invalid_argument, "rows()", rows.table().matcher(summing));
}

TEST_F(RowQueries, EraseInEveryGroupThatIsCovered) {
    fill({.columns = {}, .key = "at"});
    auto txn = store_.write();
    RowWriter rows = txn.rows("t");
    const auto goes = [](Reading r) { return r.at <= 99 || r.device == 3; };
    const std::uint64_t erased = rows.erase_between(-5, 99.5) + rows.group(3).clear();
    EXPECT_EQ(erased, static_cast<std::uint64_t>(std::ranges::count_if(all_, goes)));
    EXPECT_EQ(lines_of(rows.all()), scan(std::not_fn(goes), &Reading::at));
    rows.put({150, 0, 1, -1});
    rows.put({150, 0, 1, -2});
    EXPECT_EQ(lines_of(rows.group(1).get_all(150)), Lines{"150,0,1,-2"});
}

TEST_F(RowQueries, OfTextKeysFindTheirKeyAgain) {
    auto txn = store_.write();
    auto rows = txn.rows(
        "t", {.columns = {{"name", ColumnType::text}, {"note", ColumnType::text}}, .key = "name"});
    const std::string large(5000, 'x');
    rows.append({"ada", "first"});
    rows.group("g").append({"ada", large});
    rows.append({"", "nameless"});
    EXPECT_EQ(lines_of(rows.get_all(std::string("ada"))), (Lines{"ada,first", "ada," + large}));
    Lines all = lines_of(rows.all());
    std::ranges::sort(all);
    EXPECT_EQ(all, (Lines{",nameless", "ada,first", "ada," + large}));
    EXPECT_REFUSED(wrong_key_type, "no order", rows.between("a", "b"));
}

}  // namespace
}  // namespace pleat::test
