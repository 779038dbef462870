// join, against a scan of every pair.
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <sys/wait.h>

#include <random>

#include "engine/ingest/bytes/descriptor.hpp"
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

struct KeyedRow {
    int group;
    int tenths;
    std::string row;
};

std::vector<KeyedRow> random_points(std::mt19937& random, int count, unsigned groups) {
    std::vector<KeyedRow> points;
    for (int i = 0; i < count; ++i) {
        const int tenths = i % 5 == 0 ? 7 : static_cast<int>(random() % 3000) - 1500;
        const auto group = static_cast<int>(random() % groups);
        points.push_back({group, tenths, fmt::format("g{},{:.1f},{}", group, tenths / 10.0, i)});
    }
    return points;
}

std::string csv_of_points(const std::vector<KeyedRow>& points) {
    std::string text = "g,k,n\n";
    for (const KeyedRow& point : points) text += point.row + "\n";
    return text;
}

/// `stored` is in key order.
std::vector<const KeyedRow*> matches_by_scan(const std::vector<KeyedRow>& stored, const KeyedRow& x,
                                             std::string_view mode, int within, bool exact) {
    std::vector<const KeyedRow*> all;
    const KeyedRow* below = nullptr;
    const KeyedRow* above = nullptr;
    for (const KeyedRow& point : stored) {
        const int gap = point.tenths - x.tenths;
        if (point.group != x.group || std::abs(gap) > within || (gap == 0 && !exact)) continue;
        if (mode == "all") all.push_back(&point);
        if (gap <= 0 && mode != "forward") below = &point;
        if (gap >= 0 && mode != "backward" && above == nullptr) above = &point;
    }
    if (mode == "all" || (below == nullptr && above == nullptr)) return all;
    if (below == nullptr || above == nullptr) return {below != nullptr ? below : above};
    return {above->tenths - x.tenths < x.tenths - below->tenths ? above : below};
}

TEST_F(Command, JoinAgreesWithAScanOfEveryPair) {
    std::mt19937 random(5);
    std::vector<KeyedRow> stored = random_points(random, 1200, 3);
    import(csv_of_points(stored), "--key k --by g");
    std::ranges::stable_sort(stored, {}, &KeyedRow::tenths);
    const std::vector<KeyedRow> asked = random_points(random, 2500, 4);
    write("asked", csv_of_points(asked));

    const auto check = [&](const std::string& options, std::string_view mode, int within,
                           bool exact) {
        std::string expected = "g,k,n,g,k,n\n";
        for (const KeyedRow& x : asked) {
            const auto matches = matches_by_scan(stored, x, mode, within, exact);
            for (const KeyedRow* match : matches) expected += x.row + "," + match->row + "\n";
            if (matches.empty() && !options.ends_with("--inner")) expected += x.row + ",,,\n";
        }
        EXPECT_TRUE(ok("cat asked | pleat join s - --on K --by 1 " + options) == expected)
            << options;
    };
    check("--delta 0.7", "all", 7, true);
    check("--delta 0 --inner", "all", 0, true);
    for (const std::string direction : {"backward", "forward", "nearest"}) {
        check("--direction " + direction, direction, 9999, true);
        check("--direction " + direction + " --within 0.3 --no-exact", direction, 3, false);
    }
}

TEST_F(Command, JoinKeepsTheFilesOrderAcrossBatchesAndWithManyLongMatches) {
    const std::string padding(100, 'x');
    std::string stored;
    for (int key = 0; key < 50; ++key) stored += fmt::format("-1,{}{}\n", padding, key);
    const std::string crowd = stored;
    for (int key = 0; key < 40'000; key += 2) stored += fmt::format("{},v\n", key);
    import(stored, "--key 1");
    std::string asked;
    std::string expected;
    for (int i = 0; i < 40'000; ++i) {
        const int key = i * 7919 % 40'000 - 1;
        asked += fmt::format("{}\n", key);
        for (const auto& row : key < 0 ? parse_csv(crowd) : Grid{})
            expected += "-1,-1," + row[1] + "\n";
        if (key >= 0)
            expected += key % 2 == 0 ? fmt::format("{0},{0},v\n", key) : fmt::format("{},,\n", key);
    }
    write("asked", asked);
    EXPECT_TRUE(ok("pleat join s asked --on 1 --delta 0") == expected);
}

TEST_F(Command, JoinKeepsARowThatHasNoMatch) {
    import("k,v\n5,a\n", "--key k");
    EXPECT_EQ(ok("printf 'x,y\\n9,b\\n' | pleat join s - --on x --direction forward"),
              "x,y,k,v\n9,b,,\n");
}

TEST_F(Command, JoinKeepsRaggedRowsInTheirColumns) {
    import("k,v,w\n5,a\n", "--key k");
    write("asked", "k,y\n5\n5,b,extra\n4.5,c\n");
    EXPECT_EQ(ok("pleat join s asked --on k --delta 0.5"),
              "k,y,k,v,w\n5,,5,a,\n5,b,5,a,,extra\n4.5,c,5,a,\n");
    EXPECT_EQ(ok("head -2 asked | pleat join s - --on k --delta 0 --format jsonl"),
              R"({"k":"5","y":"","k_2":"5","v":"a","w":""})"
              "\n");
}

TEST_F(Command, JoinMatchesByteKeysExactly) {
    import("name,age\nann,3\nbob,4\nann,5\n", "--key name");
    write("asked", "who\nann\ncy\n");
    EXPECT_EQ(ok("pleat join s asked --on who --delta 0"),
              "who,name,age\nann,ann,3\nann,ann,5\ncy,,\n");
    fails("pleat join s asked --on who --delta 1", 1, {"bytes"});
}

TEST_F(Command, JoinFindsItsGroupAfterManyUnknownOnes) {
    import("g,k\n15000,1\n", "--key k --by g");
    EXPECT_EQ(ok("seq -f %g,1 20000 | pleat join s - --on 2 --by 1 --delta 0 --inner"),
              "column1,column2,g,k\n15000,1,15000,1\n");
    fails("echo 1 | pleat join s - --on 1 --delta 0", 1, {"--by"});
}

TEST_F(Command, JoinStreamsAnEndlessFileAndEndsQuietlyWithItsReader) {
    import("5,a\n", "--key 1");
    const Outcome outcome = run("{ yes 6 || true; } | pleat join s - --on 1 --delta 1 | head -1");
    EXPECT_EQ(outcome.status, 0);
    EXPECT_EQ(outcome.out, "6,5,a\n");
    EXPECT_EQ(outcome.err.find("pleat:"), std::string::npos) << outcome.err;
}

TEST_F(Command, JoinTakesATextFileAsItsTableAndLeavesNothingBehind) {
    write("quotes", "sym,at,bid\nA,2024-01-01 10:00,1.5\nB,2024-01-01 10:01,7\n");
    write("trades", "time,ticker\n2024-01-01 10:02,A\n");
    const std::string options = " --key at --on time --by ticker:sym --direction backward";
    const std::string joined =
        "time,ticker,sym,at,bid\n2024-01-01 10:02,A,A,2024-01-01 10:00,1.5\n";
    for (const std::string files :
         {"quotes trades", "- trades < quotes", "<(gzip < quotes) - < trades"}) {
        EXPECT_EQ(ok("TMPDIR=. pleat join " + files + options), joined) << files;
    }
    fails("TMPDIR=. pleat join quotes trades --on time --delta 1s", 1, {"quotes", "\"time\""});
    EXPECT_EQ(files(), (std::vector<std::string>{"quotes", "trades"}));
}

TEST_F(Command, TheTemporaryStoreOfAJoinIsPrivateAndGoesOnCtrlC) {
    // The table's pipe stays open, so the import is still running when the store is looked at.
    EXPECT_EQ(
        ok("umask 0; mkfifo table; echo 1 > asked; exec 3<>table; mkdir tmp;"
           "TMPDIR=tmp pleat join table asked --on 1 --delta 0 3>&- & "
           "until file=$(find /proc/$!/fd -lname \"$(pwd -P)/tmp/*\" 2>/dev/null | grep -m1 .);"
           "do sleep 0.01; done; stat -L -c %a $file;"
           "kill $!; wait; ls -A tmp"),
        "600\n");
}

TEST_F(Command, JoinGivesDistancesInSecondsAndInPpm) {
    import("t\n2024-01-01 10:00:00.25\n", "--key t");
    EXPECT_EQ(
        ok("echo 2024-01-01T10:01 | pleat join s - --on 1 --before 1m --offset -1s --distance"),
        "column1,t,distance\n2024-01-01T10:01,2024-01-01 10:00:00.25,-58.75\n");
    import("mass,name\n200.0005,x,surplus\n", "--key mass --no-row-names");
    EXPECT_EQ(ok("printf 'mz\\n200\\n7\\n' | pleat join s - --on mz --delta 5ppm --distance"),
              "mz,mass,name,distance,distance_ppm\n200,200.0005,x,0.0005,2.5,surplus\n7,,,,\n");
}

TEST_F(Command, AlsoAndAggregateReadTimesAndTheTablesOwnDecimalMark) {
    import("k;seen;price;note\n1;2024-01-01 10:00;0,1;a\n1;2024-01-01 12:00;0,2;b\n2;;;c\n",
           "--key k");
    write("asked", "k,when\n1,2024-01-01T11:30\n");
    const std::string join = "pleat join s asked --on k --delta 1 ";
    EXPECT_EQ(ok(join + "--also when:seen=45m --select note | tail -n +2"),
              "1,2024-01-01T11:30,b\n");
    EXPECT_EQ(ok(join + "--aggregate count,sum:price,mean:seen"),
              "k,when,count,sum_price,mean_seen\n1,2024-01-01T11:30,3,0.3,2024-01-01T11:00:00Z\n");
    fails(join + "--aggregate mean:note", 1, {"\"note\"", "text"});
    fails(join + "--also when:price=1", 1, {"--also", "times"});
    fails(join + "--select cost", 1, {"\"cost\"", "\"price\""});
}

using ScaleCommand = Command;

TEST_F(ScaleCommand, JoinNeedsNoMoreMemoryForALongerFile) {
    ok("seq 1000 | pleat import s - --key 1");
    const auto peak_kib = [&](const std::string& rows) {
        const ingest::Descriptor quiet(::open("/dev/null", O_RDWR | O_CLOEXEC));
        const pid_t child = start("exec pleat join s <(seq " + rows + ") --on 1 --delta 1",
                                  quiet.get(), quiet.get(), quiet.get());
        int status = -1;
        rusage usage{};
        ::wait4(child, &status, 0, &usage);
        EXPECT_EQ(status, 0);
        return usage.ru_maxrss;
    };
    const long shorter = peak_kib("1200000");
    EXPECT_LT(peak_kib("4000000"), shorter * 5 / 4);
}

}  // namespace
}  // namespace pleat::test
