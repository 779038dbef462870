// What near, nearest, range, get, put and delete answer.
#include <pleat/pleat.hpp>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, BackwardFindsTheLastKeyBelowInAnUnsortedFile) {
    import("30\n10\n20\n", "--key 1");
    EXPECT_EQ(ok("pleat nearest s 25 --direction backward"), "20\n");
}

TEST_F(Command, EqualKeysKeepTheirOrderAlsoAfterCompact) {
    import("5,a\n5,b\n", "--key 1");
    const std::string both =
        "pleat nearest s 6 --direction backward && pleat nearest s 4 --direction forward";
    EXPECT_EQ(ok(both), "5,b\n5,a\n");
    EXPECT_EQ(ok("pleat compact s && " + both), "5,b\n5,a\n");
}

TEST_F(Command, NearestGoesBackwardOnATie) {
    import("8\n12\n", "--key 1");
    EXPECT_EQ(ok("pleat nearest s 10"), "8\n");
    EXPECT_EQ(ok("pleat nearest s 10 --direction forward"), "12\n");
    EXPECT_EQ(ok("pleat nearest s 10.1"), "12\n");
    import("0.1\n0.3\n", "--key 1");  // In doubles, 0.3 is the nearer to 0.2.
    EXPECT_EQ(ok("pleat nearest s 0.2"), "0.1\n");
}

TEST_F(Command, NearIncludesBothEnds) {
    import("7\n8\n12\n13\n", "--key 1");
    EXPECT_EQ(ok("pleat near s 10 --delta 2"), "8\n12\n");
    EXPECT_EQ(ok("pleat near s 10.5 --delta 2.5 --reverse"), "13\n12\n8\n");
    EXPECT_EQ(ok("pleat range s 8 12 --count"), "2\n");
    EXPECT_EQ(ok("pleat range s 12 8"), "");
    EXPECT_EQ(ok("pleat nearest s 12 -k 3"), "12\n13\n8\n");
    EXPECT_EQ(ok("pleat nearest s 12 -k 9 --no-exact --within 4"), "13\n8\n");
}

TEST_F(Command, ARangeThatRunsBackwardsDrawsAWarning) {
    import("10,20\n350,360\n", "--key 1");
    ok("pleat import s - --key 1 --end 2 --table spans <<< 10,20");
    ok("pleat import s - --x 1 --y 2 --sphere --table globe <<< 175,20");
    for (const std::string line : {"range s 350 10", "range s 350 10 --count",
                                   "range s 15 12 --table spans", "delete s 350 --to 10"}) {
        fails("pleat " + line, 0, {"warning", "is above"});
    }
    for (const std::string line : {"10 10", "10.2 10.7", "170,0 -170,30 --table globe"})
        EXPECT_EQ(run("pleat range s " + line).err, "") << line;
}

TEST_F(Command, AnOptionThatCanHaveNoEffectDrawsAWarning) {
    ok("pleat put s 5 a && pleat put s x a --table b && pleat put s 2024-01-01 a --table t");
    for (const std::string line :
         {"get s 5 --unit s", "near s 5 --delta 1 --zone +02:00", "nearest s 5 --day-first",
          "range s 1 9 --time-format %Y", "put s 6 b --month-first", "delete s 7 --year-first",
          "get s 5 --clock-change later", "get s x --table b --decimal comma",
          "get s 2024-01-01 --table t --clock-change later",
          "get s 2024-01-01 --table t --decimal comma", "range s 1 9 --count --reverse",
          "near s 5 --delta 1 --count --format tsv", "dump s --unit s",
          "dump s --map - --near 5 --day-first", "dump s --page 1 --table t",
          "dump s --page 1 --group g", "dump s --salvage --cost"}) {
        const std::size_t at = line.rfind("--");
        fails("pleat " + line, 0, {line.substr(at, line.find(' ', at) - at) + " does not apply"});
    }
    fails("pleat dump s --group none", 0, {"no group"});
    for (const std::string line : {"near s 5 --delta 2s --unit s", "get s 5,0 --decimal comma",
                                   "get s 2024-01-01 --table t --zone +02:00 --clock-change later",
                                   "get s 1,5 --table t --unit s --decimal comma"}) {
        EXPECT_EQ(run("pleat " + line).err, "") << line;
    }
}

TEST_F(Command, NoMatchIsNoError) {
    import("20\n", "--key 1");
    EXPECT_EQ(ok("pleat nearest s 30 --within 1 && pleat get s 21 && pleat get s 20.5"), "");
    EXPECT_EQ(ok("pleat nearest s 30 --within 10"), "20\n");
}

TEST_F(Command, NearSaturatesAtTheEndsOfTheKeyRange) {
    import("0\n3\n18446744073709551612\n18446744073709551615\n", "--key 1 --type u64");
    EXPECT_EQ(ok("pleat near s 1 --delta 5"), "0\n3\n");
    EXPECT_EQ(ok("pleat near s -2 --delta 2"), "0\n");
    EXPECT_EQ(ok("pleat near s 18446744073709551614 --delta 5 --count"), "2\n");
    import("-9223372036854775808\n-9223372036854775805\n9223372036854775807\n", "--key 1");
    EXPECT_EQ(ok("pleat near s -9223372036854775807 --delta 5 --count"), "2\n");
    EXPECT_EQ(ok("pleat near s 9223372036854775806 --delta 5"), "9223372036854775807\n");
    EXPECT_EQ(ok("pleat near s 0 --delta inf --count"), "3\n");
}

TEST_F(Command, LongNumbersNeverPassThroughADouble) {
    for (const std::string unit : {"", " --unit ns"}) {
        import("1700000000000000001\n1700000000000000100\n", "--key 1" + unit);
        EXPECT_EQ(ok("pleat near s 1700000000000000001 --delta 0"), "1700000000000000001\n");
    }
    import("1700000000.000000001\n1700000000.000000002\n", "--key 1 --unit s");
    EXPECT_EQ(ok("pleat near s 2023-11-14T22:13:20Z --delta 1ns"), "1700000000.000000001\n");
}

TEST_F(Command, TimesAreInstantsWhateverTheirZoneOrTheMachines) {
    write("in", "2024-06-01T12:00+02:00\n2024-06-01 10:00\n1966-07-01T01:17:35.660Z\n");
    ok("TZ=EST5EDT pleat import s in --key 1");
    EXPECT_EQ(ok("TZ=JST-9 pleat near s 2024-06-01T10:00Z --delta 0 --count"), "2\n");
    EXPECT_EQ(ok("pleat range s 0001-01-01 1970-01-01"), "1966-07-01T01:17:35.660Z\n");
}

TEST_F(Command, DecimalsBehaveAsTyped) {
    import("0.8\n1000.004\n1000.006\n999.995\n-0.0\n-.5\n", "--key 1");
    EXPECT_EQ(ok("pleat near s 0.7 --delta 0.1"), "0.8\n");
    EXPECT_EQ(ok("pleat near s 1000 --delta 5ppm"), "999.995\n1000.004\n");
    EXPECT_EQ(ok("pleat near s -.4 --delta 25%"), "-.5\n");
    EXPECT_EQ(ok("pleat range s -inf 0"), "-.5\n-0.0\n");
    EXPECT_EQ(ok("pleat nearest s 0 --no-exact"), "-.5\n");
}

TEST_F(Command, EachGroupIsAKeyLineOfItsOwn) {
    import("g,k\nA,10\nB,11\n", "--key k --by g");
    EXPECT_EQ(ok("pleat nearest s 12 --direction backward --group A"), "g,k\nA,10\n");
    EXPECT_EQ(ok("pleat nearest s 12 --direction backward --group C"), "g,k\n");
    fails("pleat near s 10 --delta 1", 0, {"2 groups", "--group"});
    EXPECT_EQ(ok("pleat drop s --group A && pleat groups s"), "group,records\nB,1\n");
    EXPECT_EQ(ok("pleat put s x y --table t && pleat tables s"),
              "table,type,records,groups\nmain,i64,1,1\nt,bytes,1,0\n");
    EXPECT_EQ(ok("pleat drop s --table main && pleat tables s --format tsv | cut -f1"),
              "table\nt\n");
    fails("pleat drop s", 2, {"--table"});
}

TEST_F(Command, PutReplacesAndDeleteErases) {
    ok("pleat put s -5 a && pleat put s -5 'b,c' && pleat put s -5 d --append && pleat put s 7 ''");
    EXPECT_EQ(ok("pleat get s -5"), "b,c\nd\n");
    EXPECT_EQ(ok("pleat range s -9 9"), "-5,\"b,c\"\n-5,d\n7,\n");
    EXPECT_EQ(ok("pleat delete s -5 b,c && pleat get s -5"), "d\n");
    EXPECT_EQ(ok("pleat delete s -9 --to 0 && pleat delete s 7 && pleat range s -9 9"), "");
    write("blob", std::string("\0\xff\n", 3));
    EXPECT_EQ(ok("pleat put s 1 --value-file - < blob && pleat get s 1 --raw"), read("blob"));
    fails("pleat put s 2.5 x", 1, {"not a whole number"});
    fails("pleat put s 2 x --type f64", 1, {"i64", "f64"});
}

TEST_F(Command, StoresThatAProgramWroteArePrintedAsKeyAndValue) {
    auto txn = Store::open(dir_ / "s").write();
    auto table = txn.table<Time>("main");
    table.set_metadata("the program's own");
    table.insert(Time(std::chrono::milliseconds(-1)), "\xff\"");
    txn.commit();
    EXPECT_EQ(ok("pleat nearest s 2000-01-01"), "1969-12-31T23:59:59.999Z,\"\xff\"\"\"\n");
    EXPECT_EQ(ok("pleat near s 0 --unit ms --delta 1 --format jsonl"),
              R"({"key":"1969-12-31T23:59:59.999Z","value":{"hex":"ff22"}})"
              "\n");
}

TEST_F(Command, CostStaysSmallAcrossAHugeGap) {
    ok("(seq 100000; seq 9000000000000000000 9000000000000100000) | pleat import s - --key 1");
    for (const std::string query : {"nearest s 4000000000000000000",
                                    "near s 4500000000000000000 --delta 4499999999999900000"}) {
        const Outcome outcome = run("pleat " + query + " --cost");
        EXPECT_TRUE(outcome.out.starts_with("100000\n")) << outcome.out;
        std::map<std::string, int> cost;
        std::istringstream pairs(outcome.err);
        for (std::string name; std::getline(pairs >> std::ws, name, '=');) pairs >> cost[name];
        EXPECT_GE(cost["home_pages"], 1);
        EXPECT_LE(cost["home_pages"] + cost["cascade_pages"], 4);
        for (const char* name :
             {"directory_pages", "value_pages", "pages_written", "records_examined",
              "records_moved", "resizes", "rehashes", "minor_faults", "major_faults"}) {
            EXPECT_TRUE(cost.contains(name)) << name;
        }
    }
}

}  // namespace
}  // namespace pleat::test
