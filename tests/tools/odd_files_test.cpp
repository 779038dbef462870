// Files with nothing in them, with nothing readable, or of a great width or depth.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, AFileOfZeroBytesJoinsAsATableWithNoRows) {
    write("none", "");
    write("in", "k,t,name\n1,2024-01-01,a\n");
    write("peaks", "chr1\t1\t2\n");
    for (const std::string how : {"k --delta 0", "t --direction nearest", "name --delta 0",
                                  "k --end k --by name --delta 1 --also k=1"}) {
        EXPECT_EQ(ok("pleat join none in --unmatched --on " + how), read("in"));
    }
    EXPECT_EQ(ok("gzip < none | pleat join - in --on k --delta 0 --aggregate count,mean:v"),
              "k,t,name,count,mean_v\n1,2024-01-01,a,0,\n");
    EXPECT_EQ(ok("pleat join none peaks --genome --delta 0 --unmatched"), "chr1,1,2\n");
    EXPECT_EQ(ok("pleat join peaks none --genome --delta 0"), "");
    fails("pleat join in none --on k --delta 0", 0, {"0 rows read"});
    EXPECT_EQ(read("none"), "");
}

TEST_F(Command, SkippingEveryRowNeitherMakesATableNorEmptiesOne) {
    import("k\n1\n", "--key k");
    write("bad", "k\nx\ny\n");
    const std::string options = " bad --key k --type i64 --skip-bad-rows";
    for (const std::string how : {"s --replace", "t", "t --dry-run"}) {
        fails("pleat import " + how + options, 1, {"no readable row", "bad:2"});
    }
    fails("pleat import s --append" + options, 0, {"warning", "no readable row"});
    EXPECT_EQ(ok("pleat dump s --format csv"), "k\n1\n");
    EXPECT_EQ(files(), (std::vector<std::string>{"bad", "in", "s"}));
}

TEST_F(Command, AnOptionThatDoesNotApplyToTheFileDrawsAWarning) {
    write("in", "k,v\n1,2\n");
    for (const std::string flag : {"--zone UTC", "--day-first", "--clock-change later", "--hours",
                                   "--sync none", "--timeout 1s", "--cost"}) {
        fails("pleat import s in --key k --dry-run " + flag, 0,
              {flag.substr(0, flag.find(' ')) + " does not apply"});
    }
    fails("pleat import s in --x k --y v --type i64", 0, {"--type does not apply"});
    fails("pleat join in in --on k --delta 0 --table t", 0, {"--table does not apply"});
    fails(R"(echo '{"k":1}' | pleat import t - --key k --no-header)", 0, {"--no-header does not"});
    fails("pleat import u in --key k && pleat join u in --on k --delta 0 --time-format %Y", 0,
          {"--time-format does not apply"});
}

TEST_F(Command, ManyColumnsOfOneNameAreAppendedJoinedAndPrinted) {
    std::string names;
    std::string cells;
    for (int i = 0; i < 20'000; ++i) {
        names += ",c";
        cells += "," + std::to_string(i);
    }
    import("k" + names + "\n1" + cells + "\n", "--key k");
    write("turned", names.substr(1) + ",k\n" + cells.substr(1) + ",2\n");
    ok("pleat import s turned --key k --append");
    EXPECT_EQ(ok("pleat range s 2 2 | tail -1"), "2" + cells + "\n");
    EXPECT_TRUE(ok("pleat join s in --on k --delta 0 --suffix _r --format jsonl")
                    .ends_with("\"c_r_20000\":\"19999\"}\n"));
}

TEST_F(Command, JsonThatNestsTooDeeplyIsRefusedByItsLimit) {
    const auto nested = [](std::size_t levels) {
        return R"({"k":1,"v":)" + std::string(levels - 1, '[') + std::string(levels - 1, ']') +
               "}\n";
    };
    import(nested(1000), "--key k");
    write("in", nested(1001));
    fails("pleat import t in --key k", 1, {"in:1:", "limit of 1000 levels"});
}

TEST_F(Command, AZipFromAMacIsReadWhateverTheNameOfItsFile) {
    write("pack.py",
          "import zipfile\nwith zipfile.ZipFile('mac.zip', 'w') as z:\n"
          "    z.writestr('Me\\u0301te\\u0301o.csv', 'k\\n1\\n')\n"
          "    z.writestr('__MACOSX/._Me\\u0301te\\u0301o.csv', '\\0\\5\\x16\\7')\n");
    ok("/usr/bin/python3 pack.py");
    fails("LC_ALL=C pleat import s mac.zip --key k", 0, {"imported 1 row"});
    fails("cat mac.zip | pleat import t - --key k", 0, {"imported 1 row"});
}

}  // namespace
}  // namespace pleat::test
