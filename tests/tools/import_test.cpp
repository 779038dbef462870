// import is all or nothing, and every error names its cause.
#include <fcntl.h>

#include <csignal>

#include <pleat/pleat.hpp>

#include "engine/ingest/bytes/descriptor.hpp"
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

using Names = std::vector<std::string>;

TEST_F(Command, ImportSaysWhatItInferred) {
    write("in", "Title\nday;v\n31.01.2024;a\n");
    fails("pleat import s in --key day", 0,
          {"UTF-8", "semicolon", "header on line 2", "is time, day first", "imported 1 row"});
    EXPECT_EQ(ok("pleat near s 01.02.2024 --delta 1d"), "day,v\n31.01.2024,a\n");
}

TEST_F(Command, ImportWarnsOfWhatMayNotBeMeant) {
    write("in", "name,k\na,1\nb,2\nTotal,3\n");
    fails("pleat import s in --key k", 0, {"line 4", "total"});
    write("in", "k,v\n0.5,caf\xe9\n9007199254740993,b,c\n");
    fails("pleat import t in --key k", 0, {"Windows-1252", "rounded", "more than 2 cells"});
}

TEST_F(Command, ImportRefusesAMissingKeyOrCountsIt) {
    for (const std::string key : {"NaN", "", "abc", "#N/A"}) {
        write("in", "k,v\n1,a\n" + key + ",b\n");
        fails("pleat import s in --key k", 1, {"in:3:", "--skip-bad-rows"});
        EXPECT_EQ(files(), Names{"in"});
        fails("pleat import s in --key k --skip-bad-rows", 0,
              {"skipped 1 bad row", "imported 1 row"});
        EXPECT_EQ(ok("pleat dump s --format csv && rm s"), "k,v\n1,a\n");
    }
}

TEST_F(Command, ImportNeverSkipsAnAmbiguousDate) {
    write("in", "k\n01/02/2024\n");
    fails("pleat import s in --key k --skip-bad-rows", 1, {"in:2:", "--time-format"});
    for (const std::string flag : {"--day-first", "--time-format %d/%m/%Y"}) {
        EXPECT_EQ(ok("pleat import s in --key k --replace " + flag + " && pleat get s 2024-02-01"),
                  "k\n01/02/2024\n");
    }
}

TEST_F(Command, ImportReadsGzipAndPipesTooLongForMemory) {
    ok("{ seq -f \"%g,$(printf %0200d 0)x\" 50000; echo 2.5,late; } > in");
    EXPECT_EQ(ok("cat in | pleat import s - --key 1 && pleat get s 2.5"), "2.5,late\n");
    ok("(head -9 in | gzip; tail -1 in | gzip) > in.gz && pleat import s in.gz --key 1 --replace");
    EXPECT_EQ(ok("pleat range s 0 99 --count"), "10\n");
    fails("head -c -5 in.gz | pleat import t - --key 1", 1, {"gzip", "cut off"});
    EXPECT_EQ(files(), (Names{"in", "in.gz", "s"}));
}

TEST_F(Command, ImportStartsOverIfALateKeyChangesTheType) {
    for (const std::string late : {"2.5", "2.0"}) {
        ok("{ echo k,g; seq -f %g,a 100000; echo " + late + ",b; } > in");
        fails("cat in | pleat import s - --key k --by g --replace", 0, {"is f64", "100001 rows"});
        EXPECT_EQ(ok("pleat range s 0 inf --group a --count"), "100000\n");
    }
    fails("{ seq 100000; echo 7 8; } | pleat import t - --key 1", 1, {"stdin:100001:", "is i64"});
    EXPECT_EQ(files(), (Names{"in", "s"}));
}

TEST_F(Command, ImportGivesTheSameTableOnAnyNumberOfThreads) {
    ok("seq 200000 | awk '{print $1 * 7919 % 5003 \",g\" $1 % 7 \",\" $1}' > in");
    ok("for n in 1 5; do pleat import s$n in --key 1 --by 2 --threads $n && pleat dump s$n > d$n; "
       "done");
    EXPECT_EQ(ok("cmp d1 d5 && grep -c ^+ d1"), "200000\n");
}

TEST_F(Command, ImportFailsAtOnceWhileItsPipeStaysOpen) {
    std::array<int, 2> ends{};
    ASSERT_EQ(::pipe2(ends.data(), O_CLOEXEC), 0);
    const ingest::Descriptor from(ends[0]);
    const ingest::Descriptor to(ends[1]);
    const ingest::Descriptor quiet(::open("/dev/null", O_WRONLY | O_CLOEXEC));
    ok("{ seq 200000; echo bad; seq 200000; } > in");
    const pid_t child = start("exec pleat import s - --key 1 --type i64 --threads 4", from.get(),
                              quiet.get(), quiet.get());
    const pid_t feeder = start("exec cat in", quiet.get(), to.get(), quiet.get());
    EXPECT_EQ(wait_for(child), 1);
    ::kill(feeder, SIGKILL);
    wait_for(feeder);
}

TEST_F(Command, ADryRunShowsTheKeysAndWritesNothing) {
    write("in", "Title\nday;v\n31.01.2024;a\n");
    EXPECT_EQ(ok("pleat import s in --key day --dry-run"),
              "line,key,day,v\n3,2024-01-31T00:00:00Z,31.01.2024,a\n");
    fails("seq 50 | pleat import s - --key 1 --dry-run", 0, {"one column", "would import 50 rows"});
    fails("{ seq 50; echo x; } | pleat import s - --key 1 --dry-run", 1, {"stdin:51:"});
    EXPECT_EQ(files(), Names{"in"});
}

TEST_F(Command, ATableRemembersItsZoneAndTakesItsTypeFromItsFirstRows) {
    import("t,v\n", "--key t");
    ok("printf 'v,t\\na,2024-07-01 12:00\\n' | pleat import s - --key t --append --zone "
       "Europe/Berlin");
    ok("printf 't,v\\n2024-07-01 12:00,b\\n' | pleat import s - --key t --append");
    for (const std::string key : {"2024-07-01T10:00Z", "2024-07-01T12:00"}) {
        EXPECT_EQ(ok("pleat get s " + key), "t,v\n2024-07-01 12:00,a\n2024-07-01 12:00,b\n");
    }
    fails("pleat import s in --key t --zone Berlin", 2, {"unknown time zone"});
    fails("pleat import s in --key t --time-format %Y-%Q", 2, {"%Q"});
}

TEST_F(Command, ImportAddsToATableOnlyWhenToldTo) {
    import("k,v\n1,a\n", "--key k");
    write("more", "V\tK\nb\t1\n");
    fails("pleat import s more --key k", 1, {"--append", "--replace"});
    EXPECT_EQ(ok("pleat import s more --key k --append && pleat get s 1"), "k,v\n1,a\n1,b\n");
    fails("printf 'k,w\\n2,c\\n' | pleat import s - --key k --append", 1, {"no column \"w\""});
    fails("printf 'k,v\\n2,3\\n' | pleat import s - --key v --append", 1, {"key is its column 1"});
    EXPECT_EQ(ok("pleat import s more --key k --group g && pleat get s 1 --group g"), "k,v\n1,b\n");
    EXPECT_EQ(ok("pleat import s more --key v --replace && pleat dump s --format csv"),
              "V,K\nb,1\n");
}

TEST_F(Command, ErrorsNameTheirCauseAndChangeNothing) {
    import("k,v\n1,a\n", "--key k");
    const std::string before = read("s");
    write("bad", "k,v\n2,b\n2.5,c\n");
    for (const std::string command :
         {"near gone 1 --delta 1", "get gone 1", "delete gone 1", "stat gone", "check gone",
          "compact gone", "dump gone", "backup gone copy", "join gone in --on k --delta 1",
          "import new gone --key 1"}) {
        fails("pleat " + command, 1, {"gone"});
    }
    fails("pleat near in 1 --delta 1", 1, {"in: not a Pleat store"});
    fails("pleat import bad in --key k", 1, {"bad", "store"});
    fails("pleat import s in --key k --append --type time", 1, {"i64", "time"});
    fails("pleat import new in --key mass", 1, {"\"mass\"", "\"k\", \"v\""});
    fails("pleat import s bad --key k --append", 1, {"bad:3:", "\"2.5\"", "whole number"});
    fails("pleat import s bad --key k --replace --type u64", 1, {"bad:3:"});
    fails("pleat import new /dev/null --key k", 1, {"empty"});
    fails("pleat near s soon --delta 1", 1, {"\"soon\"", "not a number"});
    fails("pleat near s 1 --delta 1 --table t", 1, {"\"t\"", "\"main\""});
    fails("pleat near s 1 --delta 1 > /dev/full", 1, {"standard output"});
    fails("ulimit -f 8; seq 9999 | pleat import new - --key 1", 1, {"new"});
    EXPECT_TRUE(read("s") == before);
    EXPECT_EQ(read("bad"), "k,v\n2,b\n2.5,c\n");
    EXPECT_EQ(files(), (Names{"bad", "in", "s"}));
}

// A sanitizer cannot start under such a limit, and only the release build runs the Scale suites.
using ScaleImport = Command;

TEST_F(ScaleImport, WorksUnderALowLimitOnAddressSpaceAndUnderEveryHigherOne) {
    ok("awk 'BEGIN { for (i = 0; i < 2000000; i++) print i * 7919 % 2000003 }' > in");
    for (int megabytes = 140; megabytes <= 420; megabytes += 20) {
        EXPECT_EQ(ok("ulimit -v " + std::to_string(megabytes * 1000) +
                     "; pleat import s in --key 1 --threads 2 && "
                     "pleat range s 0 inf --count && rm s"),
                  "2000000\n")
            << megabytes << " MB";
    }
}

TEST_F(Command, WrongUsageGivesStatusTwo) {
    import("1\n", "--key 1");
    fails("pleat", 2, {"--help"});
    fails("pleat fold s", 2, {"fold"});
    fails("pleat near s 1", 2, {"--delta"});
    fails("pleat near s 1 --delta -1", 2, {"negative"});
    fails("pleat near s 1 --delta nan", 2, {"not a distance"});
    fails("pleat near s 1 --delta 10m", 2, {"duration", "--unit"});
    fails("pleat near s 1 --delta 1 --format xml", 2, {"csv|tsv"});
    fails("pleat import s in --key 1 --append --replace", 2, {"--append", "--replace"});
    fails("pleat join s in --on 1", 2, {"--delta", "--direction"});
}

TEST_F(Command, AWriterGivesUpAfterItsTimeout) {
    const Transaction other = Store::open(dir_ / "s").write();
    fails("pleat put s 1 a --timeout 20ms", 1, {"writer"});
}

TEST_F(Command, CtrlCLeavesTheStoreAsItWas) {
    import("0,old\n", "--key 1");
    const std::string before = ok("pleat dump s");
    for (const std::string store : {"s", "new"}) {
        std::array<int, 2> ends{};
        ASSERT_EQ(::pipe2(ends.data(), O_CLOEXEC), 0);
        const ingest::Descriptor from(ends[0]);
        const ingest::Descriptor to(ends[1]);
        const ingest::Descriptor quiet(::open("/dev/null", O_WRONLY | O_CLOEXEC));
        const pid_t child = start("exec pleat import " + store + " - --key 1 --type i64 --append",
                                  from.get(), quiet.get(), quiet.get());
        // A pipe holds little, so when all this is written the import is well into its transaction.
        std::string rows;
        for (int i = 0; i < 200'000; ++i) rows += std::to_string(i) + ",new\n";
        ASSERT_TRUE(ingest::write_all(to.get(), rows));
        EXPECT_EQ(files(), (Names{"in", "s"}));
        ::kill(child, SIGINT);
        EXPECT_EQ(wait_for(child), 128 + SIGINT);
    }
    EXPECT_EQ(ok("pleat check s >&2 && pleat dump s"), before);
    EXPECT_EQ(files(), (Names{"in", "s"}));
}

TEST_F(Command, ProgramsThatMakeTheSameStoreAtOnceLoseNothing) {
    EXPECT_EQ(
        ok("for i in 1 2 3 4 5 6; do pleat put s $i v & done; wait; pleat range s 1 6 --count"),
        "6\n");
    EXPECT_EQ(files(), Names{"s"});
}

}  // namespace
}  // namespace pleat::test
