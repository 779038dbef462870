// A join that is likely not the one that was meant says so, and a sound one says nothing.
#include <numeric>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

class Warnings : public WithStore {
protected:
    using Keys = std::vector<std::int64_t>;

    void fill(std::initializer_list<std::string_view> groups, const Keys& keys) {
        for (const std::string_view group : groups) {
            for (const std::int64_t key : keys) table.group(group).insert(key, "");
        }
    }
    std::string of(const Keys& keys, std::vector<std::string_view> groups = {},
                   Zones probes = Zones::unknown, Zones stored = Zones::unknown) {
        Matcher matcher(table, options);
        matcher.match({.keys = keys, .groups = groups}, [](auto) {});
        const std::vector<std::string> all = matcher.warnings(probes, stored);
        return std::accumulate(all.begin(), all.end(), std::string());
    }
    static testing::AssertionResult has(const std::string& warnings, std::string_view words) {
        if (warnings.find(words) != std::string::npos) return testing::AssertionSuccess();
        return testing::AssertionFailure() << "the warnings are: " << warnings;
    }

    Transaction txn = store.write();
    TableWriter<std::int64_t> table = txn.table<std::int64_t>("t");
    MatchOptions options{.direction = Direction::nearest, .wording = Wording::command};
};

TEST_F(Warnings, GroupsThatWereForgottenAreNamed) {
    fill({"", "IBM"}, {1, 9});
    EXPECT_TRUE(has(of({5}), "1 group, such as \"IBM\""));
    EXPECT_TRUE(has(of({5}), "pass --by"));
    EXPECT_EQ(of({5, 5}, {"IBM", ""}), "");
    const Keys five{5};
    EXPECT_TRUE(table.group("IBM").match({five}, options, [](const Match&) {}).warnings.empty());
}

TEST_F(Warnings, GroupsThatAreSpelledOtherwiseAreShownFromBothSides) {
    fill({"chr1", "chrM", "7", "IBM", "NYSE,7"}, {1, 9});
    for (const auto& [asked, stored] : {std::pair{"1", "chr1"},
                                        {"MT", "chrM"},
                                        {"7.0", "7"},
                                        {"007", "7"},
                                        {"ibm ", "IBM"},
                                        {"7.0,nyse", "NYSE,7"}}) {
        EXPECT_TRUE(has(of({5, 5, 5}, {"IBM", "other", asked}),
                        std::string("\"") + asked + "\" where the table has \"" + stored + '"'));
    }
    EXPECT_TRUE(has(of({5}, {"other"}), "such as \"other\", is among the table's, such as \"7\""));
    EXPECT_EQ(of({5, 5}, {"IBM", "other"}), "");
}

TEST_F(Warnings, GroupsOnATableWithNoneAreNoticed) {
    fill({""}, {1, 9});
    EXPECT_TRUE(has(of({5}, {"IBM"}), "the table has no groups"));
}

TEST_F(Warnings, AZoneOnOneSideOnlyIsNoticed) {
    fill({""}, {1, 9});
    EXPECT_TRUE(has(of({5}, {}, Zones::without, Zones::with),
                    "the table's times have a zone and the file's have none"));
    EXPECT_TRUE(has(of({5}, {}, Zones::with, Zones::without), "--zone"));
    EXPECT_EQ(of({5}, {}, Zones::with, Zones::with) + of({5}, {}, Zones::with, Zones::unknown), "");
}

TEST_F(Warnings, SecondsAgainstMillisecondsAreNoticed) {
    fill({"a"}, {1'700'000'000'000, 1'700'000'900'000});
    EXPECT_TRUE(has(of({1'700'000'100}, {"a"}), "differ by about 1,000 times"));
    EXPECT_TRUE(has(of({1'700'000'100'000'000'000}, {"a"}), "about 1,000,000 times"));
    fill({"from zero"}, {0, 60'000});
    const Keys seconds{0, 6, 12, 18, 24, 30, 36, 42, 48, 54};
    EXPECT_TRUE(has(of(seconds, {seconds.size(), "from zero"}), "about 1,000 times"));
    EXPECT_EQ(of({54}, {"from zero"}), "");
}

TEST_F(Warnings, RangesThatDoNotMeetAreShownUnlessTheToleranceBridgesThem) {
    fill({""}, {100, 200});
    EXPECT_TRUE(has(of({300, 310}), "keys (300 to 310) and the table's (100 to 200) do not meet"));
    options.within = 100;
    EXPECT_EQ(of({300, 310}), "");
    EXPECT_TRUE(has(of({310}), "--offset"));
    options.offset = -150;
    EXPECT_EQ(of({310}), "");
    EXPECT_EQ(of({}), "");
}

TEST_F(Warnings, AnAsOfJoinBeyondTheTablesLastKeyIsSound) {
    fill({"one"}, {1});
    fill({"many"}, {100, 200});
    fill({"times"}, {1'700'000'000, 1'700'000'001});
    for (const Direction direction : {Direction::backward, Direction::nearest}) {
        options.direction = direction;
        EXPECT_EQ(of({2}, {"one"}) + of({2, 3}, {"one", "one"}) + of({500}, {"many"}), "");
        EXPECT_EQ(of({201, 210}, {"many", "many"}) + of({1'700'086'400}, {"times"}), "");
    }
    options.direction = Direction::backward;
    EXPECT_EQ(of({900, 910}, {"many", "many"}), "");
    options.direction = Direction::forward;
    EXPECT_EQ(of({0}, {"one"}) + of({-7, 3}, {"many", "many"}), "");
}

TEST_F(Warnings, AnAsOfJoinThatLooksAwayOrOnAnotherColumnIsNoticed) {
    fill({""}, {100, 200});
    options.direction = Direction::backward;
    EXPECT_TRUE(has(of({99}), "do not meet"));
    EXPECT_TRUE(has(of({1'700'000'000, 1'700'000'900}), "do not meet"));
    options.within = 5;
    EXPECT_TRUE(has(of({99}), "do not meet"));
}

TEST_F(Warnings, IntervalsMeetTheTableWithTheirEnds) {
    fill({""}, {100, 110});
    const Keys starts{0, 5};
    const Keys ends{500, 105};
    EXPECT_TRUE(table.match({starts, ends}, options, [](const Match&) {}).warnings.empty());
}

TEST_F(Warnings, TheRangesAreNotBlamedForWhatASecondToleranceRefused) {
    fill({""}, {100, 110});
    const Keys keys{111};
    options.within = 5;
    options.also = {{Field(), 0}};
    const MatchSummary summary =
        table.match({.keys = keys, .also = {keys}}, options, [](const Match&) {});
    EXPECT_EQ(summary.matched, 0U);
    EXPECT_TRUE(summary.warnings.empty());
}

}  // namespace
}  // namespace pleat::test
