// Angles, and the times of cameras and exchanges.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

const std::string dry_points = "pleat import s in --sphere --dry-run ";
const std::string only_points = " | tail -n+2 | cut -d, -f2,3";

TEST_F(Command, SexagesimalCoordinatesAreReadInEachSpelling) {
    for (const auto& [cells, point] :
         {std::pair{"10:20:30.0,+41:15:00", "155.125,41.25"},
          {"05 30 00.0,-00 22 30", "82.5,-0.375"},
          {"10h20m30s,\u221241d15m00s", "155.125,-41.25"},
          {"10\u00B022\u203230\u2033W,41\u00B015'00\"S", "-10.375,-41.25"},
          {"E 10 22.5,41.25N", "10.375,41.25"},
          {"155.125,41.25", "155.125,41.25"}}) {
        write("in", std::string("name,ra,dec\nA,") + cells + "\n");
        EXPECT_EQ(ok(dry_points + "--x ra --y dec" + only_points), std::string(point) + "\n");
        EXPECT_EQ(ok(dry_points + "--x 2 --y 3" + only_points), std::string(point) + "\n");
    }
    for (const char* cells : {"10:61:00,1", "25:00:00,1", "10:00:00N,1", "1,2h00m", "10.5:30,1"}) {
        write("in", std::string("name,ra,dec\nA,") + cells + "\n");
        fails(dry_points + "--x ra --y dec", 1, {"in:2:"});
    }
}

TEST_F(Command, TheUnitOfXComesFromMarksAFlagOrANameAndIsNeverGuessed) {
    write("in", "A 10 22 30 -00 22 30\nB 01 00 00 +41 15 00\n");
    const std::string parts = "--x 2+3+4 --y 5+6+7";
    fails(dry_points + parts + " --skip-bad-rows", 1, {"--hours or --degrees"});
    EXPECT_EQ(ok(dry_points + parts + " --hours" + only_points), "155.625,-0.375\n15,41.25\n");
    EXPECT_EQ(ok(dry_points + parts + " --degrees" + only_points), "10.375,-0.375\n1,41.25\n");
    EXPECT_EQ(ok("pleat join in in --sphere --hours --delta 1arcsec " + parts + " | cut -d, -f1,8"),
              "A,A\nB,B\n");
    write("in", "lon,lat\n10:22:30,1\n");
    EXPECT_EQ(ok(dry_points + "--x lon --y lat" + only_points), "10.375,1\n");
    fails("pleat import s in --x lon --y lat", 1, {"--sphere"});

    import("x,y\n1.5,0\n", "--x x --y y --sphere --hours");
    ok("pleat import s in --x x --y y --sphere --append");
    EXPECT_EQ(ok("pleat near s 1h30m,00:00:00 --delta 1arcsec --count"), "2\n");
}

TEST_F(Command, TheTimesOfCamerasAndOfTickDataAreTimes) {
    const std::string keys = " --dry-run | tail -n+2 | cut -d, -f2";
    for (const auto& [cell, time] : {std::pair{"2023:06:01 10:00:00", "2023-06-01T10:00:00Z"},
                                     {"2023:06:01 10:00:00.5+02:00", "2023-06-01T08:00:00.500Z"},
                                     {"20220301 093000125", "2022-03-01T09:30:00.125Z"},
                                     {"20220301 093000125250", "2022-03-01T09:30:00.125250Z"}}) {
        write("in", std::string("t,v\n") + cell + ",1\n");
        EXPECT_EQ(ok("pleat import s in --key t" + keys), std::string(time) + "\n");
    }
    write("in", "d,t\n20220301,93000125\n20220301,103000125\n");
    EXPECT_EQ(ok("pleat import s in --key d+t" + keys),
              "2022-03-01T09:30:00.125Z\n2022-03-01T10:30:00.125Z\n");
}

TEST_F(Command, ADateAndATimeThatCountAsOneColumnAreToldOf) {
    write("in", "f1 2021-03-04 05:06:07 120.5 -30.25\nf2 2021-03-04 05:07:07 121.5 -31.25\n");
    fails("pleat import s in --key 4", 0, {"count as one column, column 2"});
    EXPECT_EQ(ok("pleat range s -32 -30 --count"), "2\n");
}

}  // namespace
}  // namespace pleat::test
