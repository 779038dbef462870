// Tables of intervals and of points, through each command but join's options.
#include <nlohmann/json.hpp>

#include <pleat/pleat.hpp>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, IntervalsAreAskedByAKeyOrAnInterval) {
    import("5,9,b\n1,5,a\n-9,900,all\n5,7,c\n", "--key 1 --end 2 --half-open");
    EXPECT_EQ(ok("pleat near s 5 --delta 0 --select 3"), "all\nc\nb\n");
    EXPECT_EQ(ok("pleat near s 1,5 --delta 0 --select 3 --reverse"), "a\nall\n");
    EXPECT_EQ(ok("pleat near s 1,5 --delta 1 --count"), "4\n");
    EXPECT_EQ(ok("pleat range s 1 5 --count"), "4\n");
    EXPECT_EQ(ok("pleat nearest s 12 --no-exact -k 2 --distance"), "5,9,b,-4\n5,7,c,-6\n");
    import("5,9,b\n1,5,a\n", "--key 1 --end 2");
    EXPECT_EQ(ok("pleat near s 5 --delta 0"), "1,5,a\n5,9,b\n");
    fails("pleat get s 5", 1, {"intervals", "near"});
}

TEST_F(Command, AnEndBeforeItsStartIsAnErrorThatNamesTheLine) {
    import("a,b\n1,5\n", "--key a --end b");
    write("bad", "a,b\n1,5\n9,2\n");
    fails("pleat import new bad --key a --end b", 1, {"bad:3:", "before"});
    fails("pleat join s bad --on a --end b --delta 0", 1, {"bad:3:", "before"});
    EXPECT_EQ(ok("pleat join s bad --on a --end b --delta 0 --skip-bad-rows"),
              "a,b,a,b\n1,5,1,5\n");
}

TEST_F(Command, PointsComeNearestFirstInARadiusOrABox) {
    import("3,4,far\n-1,0,near\n0,2,up\n", "--x 1 --y 2");
    EXPECT_EQ(ok("pleat near s 0,0 --delta 5 --distance"), "-1,0,near,1\n0,2,up,2\n3,4,far,5\n");
    EXPECT_EQ(ok("pleat near s 0,0 --delta 0.5,9 --select 3"), "up\n");
    EXPECT_EQ(ok("pleat nearest s -1,0 --no-exact --select 3"), "up\n");
    EXPECT_EQ(ok("pleat range s -1,-1 3,2 --count"), "2\n");
    fails("pleat near s 3 --delta 1", 1, {"X,Y"});
    fails("pleat near s 0,0 --before 1", 2, {"--before", "points"});
    fails("pleat join s in --on 1 --delta 1", 1, {"points", "--x"});
    fails("pleat join s in --x 1 --y 2 --sphere --delta 1km", 1, {"plane", "--sphere"});
}

TEST_F(Command, OnTheSphereTheDistanceIsInTheUnitOfTheTolerance) {
    import("lon,lat\n179.5,0\n", "--x lon --y lat --sphere");
    const auto distance = [&](const std::string& options) {
        return std::stod(
            parse_csv(ok("pleat nearest s -179.5,0 --distance " + options)).at(1).at(2));
    };
    EXPECT_NEAR(distance(""), 111.19508, 1e-5);
    EXPECT_NEAR(distance("--within 2deg"), 1, 1e-9);
    EXPECT_NEAR(distance("--within 9000arcsec"), 3600, 1e-6);
    EXPECT_NEAR(distance("--within 200000m"), 111195.08, 0.01);
    fails("pleat near s 0,0 --delta 5", 2, {"--delta", "km"});
    write("bad", "lon,lat\n37,-122\n");
    fails("pleat import new bad --x lon --y lat --sphere", 1, {"bad:2:", "swapped"});
    fails("pleat join s bad --x lon --y lat --delta 1km", 1, {"bad:2:", "swapped"});
}

TEST_F(Command, PutAndDeleteTakeAnIntervalOrAPoint) {
    for (const std::string form : {"--key 1 --end 2", "--x 1 --y 2"}) {
        import("1,5,a\n", form);
        ok("pleat put s 1,5 1,5,b && pleat put s 1,5 1,5,c --append && pleat put s 1,6 1,6,d");
        EXPECT_EQ(ok("pleat delete s 1,5 1,5,c && pleat dump s --format csv"), "1,5,b\n1,6,d\n");
        EXPECT_EQ(ok("pleat delete s 1,6 && pleat check s >&2 && pleat dump s --format csv"),
                  "1,5,b\n");
        fails("pleat delete s 1 --to 9", 1, {"--to"});
        fails("pleat put s 1 x", 1, {","});
    }
}

TEST_F(Command, AnImportOfAnotherFormDoesNotAppend) {
    import("1,5\n", "--key 1 --end 2");
    for (const std::string form : {"--key 1", "--key 1 --end 2 --half-open", "--x 1 --y 2"}) {
        fails("pleat import s in --append " + form, 1, {"closed intervals", "--replace"});
    }
    EXPECT_EQ(ok("pleat import s in --x 1 --y 2 --replace && pleat tables s | tail -1"),
              "main,points,1,0\n");
}

TEST_F(Command, DumpAndLoadKeepEachTablesFormAndAttributes) {
    {
        auto txn = Store::open(dir_ / "s").write();
        auto shifts = txn.intervals<Time>("shifts", Ends::half_open).group("a\tb");
        for (const char* value : {"first", "second"}) {
            shifts.insert({Time(), Time(std::chrono::hours(8))}, value);
        }
        txn.points("stars", Surface::sphere).insert({359.9999999999, -0.1}, "\xff");
        txn.table<double>("keys").set_attribute("odd\tname", "line\nend");
        txn.commit();
    }
    ok("pleat dump s | pleat load copy - && pleat compact copy && pleat backup copy again");
    EXPECT_EQ(ok("pleat dump again"), ok("pleat dump s"));
    const Snapshot copy = Store::open(dir_ / "again").read();
    EXPECT_EQ(copy.table<double>("keys").attribute("odd\tname"), "line\nend");
    EXPECT_EQ(copy.intervals<Time>("shifts").ends(), Ends::half_open);
    EXPECT_EQ(copy.points("stars").nearest({0, 0}).value().point, (Point{359.9999999999, -0.1}));
    EXPECT_EQ(ok("pleat tables again"),
              "table,type,records,groups\nkeys,f64,0,0\nshifts,time-half-open-intervals,2,1\n"
              "stars,sphere-points,1,0\n");
    EXPECT_EQ(ok("pleat groups again --table shifts"), "group,records\na\tb,2\n");
    EXPECT_EQ(nlohmann::json::parse(ok("pleat stat again --json"))["tables"][2]["kind"], "points");
    EXPECT_EQ(ok("pleat near s 0,0 --delta 1deg --table stars"), "359.9999999999,-0.1,\xff\n");
    fails("pleat dump s --format mdb", 1, {"intervals", "LMDB"});
    fails(R"(printf 'pleat-dump 2\ntable i64-intervals t\n+5,1\tv\nend 1\n' | pleat load new -)", 1,
          {":3:", "before"});
}

TEST_F(Command, TheMapOfPointsLightsThePagesThatAQueryReads) {
    ok("seq 0 39999 | awk '{ print $1 % 200 \",\" int($1 / 200) }' | pleat import s - --x 1 --y 2");
    const std::string map = ok("pleat dump s --map - --near 50,50 --delta 1");
    const std::string cost = run("pleat near s 50,50 --delta 1 --cost").err;
    const auto counted = [&](const std::string& name) {
        return std::stoi(cost.substr(cost.find(name + "=") + name.size() + 1));
    };
    const int pages = counted("home_pages") + counted("cascade_pages");
    EXPECT_NE(map.find("5 records, " + std::to_string(pages) + " page"), std::string::npos);
    int records = 0;
    const Grid bands = parse_csv(ok("pleat dump s --zones | tail -n +2"));
    for (const auto& band : bands) records += std::stoi(band.at(3));
    EXPECT_EQ(records, 40'000);
    EXPECT_NE(map.find("40000 points in " + std::to_string(bands.size()) + " bands"),
              std::string::npos);
}

}  // namespace
}  // namespace pleat::test
