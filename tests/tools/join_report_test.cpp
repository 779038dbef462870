// What join says of itself: its summary, and warnings where it is not the join that was meant.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, ASoundJoinEndsWithItsCountsAndNoWarning) {
    import("g,k\nA,1\nA,5\nB,9\n", "--key k --by g");
    write("asked", "g,k\nA,2\nB,3\nC,9\n");
    const Outcome outcome = run("pleat join s asked --on k --by g --delta 1");
    EXPECT_TRUE(outcome.err.ends_with("\n3 rows read, 1 matched, 2 unmatched\n")) << outcome.err;
    EXPECT_EQ(outcome.err.find("warning"), std::string::npos) << outcome.err;
}

TEST_F(Command, ForgottenGroupsAreWarnedOfThoughOneRowHasNone) {
    import("g,k\nA,1\n,1\n", "--key k --by g");
    fails("pleat join s in --on k --delta 0", 0, {"warning", "--by"});
    fails("pleat near s 1 --delta 0", 0, {"warning", "--group"});
    fails("pleat delete s 1", 0, {"warning", "--group"});
    fails("pleat delete s 1 --group a", 0, {"warning", "\"a\"", "\"A\""});
    EXPECT_EQ(ok("pleat dump s --format csv"), "g,k\nA,1\n");
}

TEST_F(Command, SeveralGroupColumnsMustAllBeGiven) {
    import("venue,symbol,k\nN,\"A,B\",1\n\"N,A\",B,2\n", "--key k --by venue --by symbol");
    EXPECT_EQ(ok("pleat nearest s 9 --group N --group A,B --select k"), "k\n1\n");
    fails("pleat join s in --on k --by symbol --delta 0", 1, {"--by", "\"venue\", \"symbol\""});
}

TEST_F(Command, GroupsThatAreSpelledOtherwiseAreShownSideBySide) {
    for (const auto& [stored, asked] : {std::pair{"chr1", "1"}, {"7", "7.0"}, {"MSFT", "msft"}}) {
        import(std::string("g,k\n") + stored + ",5\n", "--key k --by g");
        write("asked", std::string("g,k\n") + asked + ",5\n");
        fails("pleat join s asked --on k --by g --delta 0", 0,
              {"warning", '"' + std::string(stored) + '"', '"' + std::string(asked) + '"'});
    }
}

TEST_F(Command, TimesWithAZoneOnOneSideOnlyAreWarnedOf) {
    write("zoned", "t\n2024-06-01T12:00:00+02:00\n");
    write("bare", "t\n2024-06-01 12:00:00\n");
    const std::string options = " --on t --direction nearest --distance --select t";
    ok("pleat import z zoned --key t && pleat import b bare --key t");
    fails("pleat join z bare" + options, 0, {"warning", "--zone"});
    fails("pleat join b zoned" + options, 0, {"warning", "--zone"});
    const Outcome mended = run("pleat join z bare --zone +02:00" + options);
    EXPECT_TRUE(mended.out.ends_with(",0\n")) << mended.out;
    EXPECT_EQ(mended.err.find("warning"), std::string::npos) << mended.err;
}

TEST_F(Command, KeysOfAnotherRangeOrUnitAreWarnedOf) {
    import("t\n1700000000000\n1700000900000\n", "--key t");
    fails("printf '1700000001\\n1700000500\\n' | pleat join s - --on 1 --direction nearest", 0,
          {"warning", "--unit"});
    fails("printf '5\\n7\\n' | pleat join s - --on 1 --delta 10", 0, {"warning", "--offset"});
}

TEST_F(Command, ARowWithAnEmptyKeyIsUnmatched) {
    import("k,v\n0,a\n", "--key k");
    write("asked", "k,n\n,1\n0,2\nNA,3\n");
    const std::string join = "pleat join s asked --on k --direction nearest";
    EXPECT_EQ(ok(join), "k,n,k,v\n,1,,\n0,2,0,a\nNA,3,,\n");
    fails(join, 0, {"2 rows with an empty key", "3 rows read, 1 matched, 2 unmatched"});
    EXPECT_EQ(ok(join + " --skip-bad-rows"), "k,n,k,v\n0,2,0,a\n");
    fails("printf 'k\\n0\\nsoon\\n' | pleat join s - --on k --delta 0", 1, {":3:", "\"soon\""});
}

TEST_F(Command, ATableWithNoRowsMatchesNothingWhateverTheKeys) {
    import("t,v\n", "--key t");
    write("asked", "t\n2024-01-01\n");
    EXPECT_EQ(ok("pleat join s asked --on t --delta 1h"), "t,t,v\n2024-01-01,,\n");
    EXPECT_EQ(ok("pleat import s asked --key t --append && pleat join s asked --on t --delta 1h"),
              "t,t,v\n2024-01-01,2024-01-01,\n");
}

}  // namespace
}  // namespace pleat::test
