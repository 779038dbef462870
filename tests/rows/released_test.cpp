// The frames, dtypes, text tables and plain tables of release 1.1.0, read and appended to as rows.
// tests/stores/release_1_1.py has what they hold.
#include "tests/rows/support.hpp"

namespace pleat::test {
namespace {

using namespace std::chrono_literals;
using ReleasedRows = RowsTest;

TEST_F(ReleasedRows, OfAFrameHaveEveryFormOfColumn) {
    Store store = released();
    auto txn = store.write();
    RowWriter frame = txn.rows("frame");
    EXPECT_EQ(columns_of(frame),
              "key:int:key small:int real:float flag:bool time:time zoned:time span:duration "
              "count:int grade:text text:text rich:text row:text");
    EXPECT_EQ(frame.columns()[5].zone, "Europe/Berlin");
    const Time when = at("2025-01-01");
    frame.append({40, 7, 101.25, false, when, std::nullopt, 2s, std::nullopt, "c", "new",
                  std::nullopt, "w"});
    EXPECT_REFUSED(invalid_argument, "\"small\"",
                   frame.append({50, 256, 1.0, false, when, when, 2s, 1, "d", "", "", ""}));
    EXPECT_REFUSED(invalid_argument, "\"flag\"",
                   frame.append({50, 1, 1.0, std::nullopt, when, when, 2s, 1, "d", "", "", ""}));
    EXPECT_REFUSED(invalid_argument, "new columns", frame.add_column({"more", ColumnType::i64}));
    txn.commit();

    const auto snapshot = store.read();
    EXPECT_EQ(
        lines_of(snapshot.rows("frame").all()),
        (Lines{"10,1,101.25,true,2024-03-31T00:30:00Z,2024-03-31T00:30:00Z,0.001s,1,b,é,1.5,x",
               "20,2,,false,2024-03-31T01:30:00Z,2024-03-31T01:30:00Z,,,,,\xFF,y",
               "30,255,-1,true,2024-10-27T01:30:00Z,2024-10-27T01:30:00Z,0.003s,"
               "4611686018427387904,a,,\"[\"\"tuple\"\",[\"\"date\"\",\"\"2024-03-01\"\"],2]\",z",
               "40,7,101.25,false,2025-01-01T00:00:00Z,,2s,,c,new,,w"}));
    const std::string recorded(snapshot.rows("frame").table().attribute("pleat.python").value());
    EXPECT_NE(recorded.find(R"("categories":["b","a","c"])"), std::string::npos) << recorded;
    EXPECT_NE(recorded.find(R"("next_row":4)"), std::string::npos) << recorded;
}

TEST_F(ReleasedRows, OfGroupsIntervalsAndDtypesAreReadAndAppendedTo) {
    Store store = released();
    auto txn = store.write();
    RowWriter intervals = txn.rows("frame-intervals");
    RowLoader load = intervals.loader();
    load.add({"chr1", 12, 14, 9});
    load.finish();
    EXPECT_EQ(lines_of(intervals.group("chr1").overlapping(13)),
              (Lines{"chr1,10,20,2.5", "chr1,12,14,9"}));

    RowWriter structs = txn.rows("structs");
    EXPECT_EQ(columns_of(structs), "key:uint:key bid:float size:int venue:bytes");
    structs.put({4, 0.5, -3, "LSE"});
    EXPECT_REFUSED(invalid_argument, "\"venue\"", structs.append({4, 0.5, -3, "EURONEXT"}));
    EXPECT_EQ(lines_of(structs.between(3, 4)), (Lines{"3,0.75,-3,NYS", "4,0.5,-3,LSE"}));

    RowWriter plane = txn.rows("plane");
    EXPECT_EQ(columns_of(plane), "x:float:x y:float:y value:text");
    plane.append({0.25, -1, "below"});
    EXPECT_EQ(lines_of(plane.k_nearest(Point{0, -2}, 2)), (Lines{"0.25,-1,below", "0,0,p0"}));
}

TEST_F(ReleasedRows, OfTextAreReadInTheirTablesZoneAndMark) {
    Store store = released();
    auto txn = store.write();
    RowWriter visits = txn.rows("visits");
    EXPECT_EQ(columns_of(visits), "start:time:key seen:time who:text");
    const Row summer = visits.get(at("2024-07-15 10:00")).value();
    EXPECT_EQ(summer.get<Time>("seen"), at("2024-07-15 10:30"));
    EXPECT_EQ(summer.get<std::string_view>("who"), "Bo, Jr");
    EXPECT_EQ(summer.text(1), "2024-07-15 12:30");
    visits.append({at("2025-01-01"), at("2025-07-01"), "say \"hi\""});
    const Row added = visits.get(at("2025-01-01")).value();
    EXPECT_EQ(added.get<Time>("seen"), at("2025-07-01"));
    EXPECT_EQ(added.get<std::string_view>("who"), "say \"hi\"");

    RowWriter levels = txn.rows("levels");
    levels.add_column({"ok", ColumnType::boolean});
    levels.append({3.5, 1.25, true});
    EXPECT_REFUSED(invalid_argument, "\"level\"", levels.append({4, "high", true}));
    EXPECT_EQ(lines_of(levels.between(3, 4)), (Lines{"3,,", "\"3,5\",\"1,25\",true"}));
    txn.commit();
    const auto snapshot = store.read();
    std::vector<std::optional<double>> found;
    for (const Row& row : snapshot.rows("levels").all()) found.push_back(row.get<double>("level"));
    EXPECT_EQ(found, (std::vector<std::optional<double>>{1204.5, 998.25, std::nullopt, 1.25}));
    EXPECT_EQ(
        lines_of(snapshot.rows("trades").group({"NYSE", "IBM"}).select({"price", "id"}).all()),
        (Lines{"101.25,IBM", "101.5,IBM"}));
}

}  // namespace
}  // namespace pleat::test
