// Users' text stays text, and the help, the man page and the completion agree.
#include <nlohmann/json.hpp>

#include <pleat/pleat.hpp>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, EachFormatKeepsEveryCell) {
    import("k,\"a\"\"b\"\n1,\"x\ty\n\\\x1b\u009B\u2028\"\n", "--key k");
    const auto row = nlohmann::json::parse(ok("pleat get s 1 --format jsonl"));
    EXPECT_EQ(row, (nlohmann::json{{"k", "1"}, {"a\"b", "x\ty\n\\\x1b\u009B\u2028"}}));
    EXPECT_EQ(ok("pleat get s 1 --format tsv | pleat import t - --key k && pleat get t 1"),
              read("in"));
}

TEST_F(Command, SpreadsheetFormatGuardsFormulasButNotNumbers) {
    import("k,=h\n-1.5,=1+1\n1,@x\n2,-2+3\n3,\" +A1\"\n4,\"\t5\"\n5,a;=b\n6,-1e-3\n", "--key k");
    EXPECT_EQ(ok("pleat range s -9 9 --format spreadsheet"),
              "k,'=h\n-1.5,'=1+1\n1,'@x\n2,'-2+3\n3,' +A1\n4,\"'\t5\"\n5,\"a;=b\"\n6,-1e-3\n");
}

TEST_F(Command, ControlBytesAreEscapedOnATerminalOnly) {
    import("1,\x1b[2Jü\u009B\n", "--key 1");
    EXPECT_EQ(on_terminal("pleat get s 1"), "1,\\x1b[2Jü\\xc2\\x9b\r\n");
    EXPECT_EQ(ok("pleat get s 1"), read("in"));
    fails("pleat get s $'\\e[2J'", 1, {"\\x1b[2J"});
}

TEST_F(Command, LongWorkShowsProgressOnATerminalOnly) {
    const std::string shown = on_terminal(
        "slow() { echo 1; sleep 1.5; }; slow | pleat import t - --key 1 2>log &"
        " slow | pleat import s - --key 1; wait $!");
    EXPECT_NE(shown.find("reading: "), std::string::npos) << shown;
    EXPECT_NE(shown.find("\r\x1b[K"), std::string::npos) << shown;
    EXPECT_NE(read("log").find("imported 1 row"), std::string::npos);
    EXPECT_EQ(read("log").find("reading: "), std::string::npos);
}

TEST_F(Command, StatGivesItsTotalsAsJson) {
    ok(R"(seq 20000 | pleat import s - --key 1 --table 'a"b\')");
    const auto totals = nlohmann::json::parse(ok("pleat stat s --json"));
    EXPECT_EQ(totals.at("records"), 20000);
    EXPECT_EQ(totals.at("file_bytes"), std::filesystem::file_size(dir_ / "s"));
    EXPECT_EQ(totals.at("pages").get<int>() * 4096 + totals.at("free_bytes").get<int>(),
              totals.at("file_bytes"));
    EXPECT_EQ(totals.at("zones"), parse_csv(ok("pleat dump s --zones")).size() - 1);
    EXPECT_GT(totals.at("fill"), 0.5);
    EXPECT_EQ(totals.at("format_version"), 3);
    EXPECT_EQ(totals.at("tables").at(0).at("name"), "a\"b\\");
}

TEST_F(Command, StatGivesTheSharesOfRecordsByHowTheirPageIsFound) {
    ok("seq 90000 | pleat import s - --key 1 --group even && pleat put s 1 v --table tiny");
    const auto tables = nlohmann::json::parse(ok("pleat stat s --json")).at("tables");
    EXPECT_GT(tables[0].at("computed_share"), 0.9);
    EXPECT_EQ(tables[0].at("folded_share"), 0);
    EXPECT_EQ(tables[1].at("one_page_share"), 1);
    EXPECT_EQ(ok("pleat stat s --table tiny | grep one_page"), "  one_page_share  1.0000\n");
}

const std::string list_commands =
    "pleat --help | sed -n '/^Commands:/,/^$/p' | awk '/^  /{print $1}'";
const std::string list_options = "grep -oE -- '(^| )--?[a-z][a-z-]*' | tr -d ' ' | sort -u";

TEST_F(Command, TheManPageAndTheManualHaveEveryCommandAndOption) {
    write("man", read_file(PLEAT_SOURCE_DIR "/tools/cli/share/pleat.1"));
    write("manual", read_file(PLEAT_SOURCE_DIR "/docs/command.md") +
                        read_file(PLEAT_SOURCE_DIR "/docs/input.md"));
    EXPECT_EQ(
        ok(R"(sed -n '/^.SH COMMANDS/,/^.SH OPT/s/^\\fB\([a-z]*\)\\fR \\fISTORE.*/\1/p' man)"),
        ok(list_commands));
    ok("for c in $(" + list_commands + "); do pleat $c --help; done > help");
    ok("{ echo --version; grep '^  -' help | sed 's/-h, //; s/^  //; s/ .*//'; } | sort -u > "
       "options");
    EXPECT_GT(read("options").size(), 300);
    EXPECT_EQ(ok(R"(sed 's/\\-/-/g; s/\\f./ /g' man | )" + list_options), read("options"));
    EXPECT_EQ(ok("tr '`[|(' ' ' < manual | " + list_options + " | comm -13 - options"), "");
    EXPECT_EQ(ok("grep -c ^Examples: help"), ok(list_commands + " | wc -l"));
    EXPECT_EQ(ok("pleat --version"), "pleat " + std::string(version()) + "\n");
}

TEST_F(Command, BashCompletesCommandsOptionsAndNames) {
    ok("pleat put s 1 v --table ticks --group AAPL && pleat put s 1 v --table '$(touch x)'");
    const auto complete = [&](const std::string& words) {
        return ok(
            "source '" PLEAT_SOURCE_DIR "/tools/cli/share/pleat.bash'; COMP_WORDS=(" + words +
            "); COMP_CWORD=$((${#COMP_WORDS[@]} - 1));"
            R"( _pleat pleat "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}")");
    };
    EXPECT_EQ(complete("pleat ne"), "near nearest\n");
    EXPECT_EQ(complete("pleat join s --d"),
              "--degrees --delta --direction --distance --day-first --decimal\n");
    EXPECT_EQ(complete("pleat join s --direction ''"), "backward forward nearest\n");
    EXPECT_EQ(complete("pleat get s --table ''"), "ticks\n");
    EXPECT_EQ(complete("pleat get s --table ticks --group A"), "AAPL\n");
    EXPECT_EQ(files().size(), 1);
}

TEST_F(Command, ZshCompletesCommandsOptionsAndChoices) {
    if (run("command -v zsh").status != 0) GTEST_SKIP() << "zsh is not installed";
    const auto complete = [&](const std::string& words) {
        write("try",
              "_describe() { print -- ${choices%%:*} }; compadd() { print $choices }; words=(" +
                  words +
                  "); CURRENT=$#words; () { source '" PLEAT_SOURCE_DIR
                  "/tools/cli/share/pleat.zsh' }");
        return ok("zsh -f try");
    };
    EXPECT_EQ(complete("pleat ''"), ok(list_commands + " | xargs"));
    EXPECT_EQ(complete("pleat tables s -"), "--format --cost\n");
    EXPECT_EQ(complete("pleat join s --direction ''"), "backward forward nearest\n");
}

}  // namespace
}  // namespace pleat::test
