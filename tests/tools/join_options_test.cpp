// The options of join in combination, on each kind of table, against a scan of every pair.
#include <fmt/core.h>

#include "tests/tools/command.hpp"
#include "tests/tools/join_scan.hpp"

namespace pleat::test {
namespace {

/// Replaces each case by one for each of the values.
template <class Member, class Value = Member>
void vary(std::vector<JoinCase>& cases, Member JoinCase::*member,
          std::initializer_list<std::type_identity_t<Value>> values) {
    std::vector<JoinCase> varied;
    for (const JoinCase& join : cases) {
        for (const Value& value : values) varied.emplace_back(join).*member = value;
    }
    cases = std::move(varied);
}

bool is_allowed(const JoinCase& join) {
    const bool picks_several = join.k > 1 || join.ties;
    const bool limited = join.before || join.after;
    if (join.direction.empty()) return limited && !picks_several && join.exact && !join.one_to_one;
    return !join.one_to_one || (limited && !picks_several);
}

std::vector<JoinCase> every_combination(RowShape table, RowShape file) {
    std::vector<JoinCase> cases{{table, file}, {table, file, 0, 0}, {table, file, 3, 3}};
    if (table == RowShape::point) {
        cases.push_back({table, file, 1, 4, 0, 0, true});
        vary(cases, &JoinCase::direction, {"", "nearest"});
    } else {
        cases.push_back({table, file, 9, std::nullopt});
        cases.push_back({table, file, 2, 7});
        cases.push_back({table, file, 1, 1, 5, 3});
        vary(cases, &JoinCase::direction, {"", "backward", "forward", "nearest"});
        vary(cases, &JoinCase::offset, {0, -7});
    }
    vary(cases, &JoinCase::k, {1, 3});
    vary(cases, &JoinCase::ties, {false, true});
    vary(cases, &JoinCase::exact, {true, false});
    vary(cases, &JoinCase::one_to_one, {false, true});
    vary(cases, &JoinCase::also, {std::nullopt, 2});
    using enum JoinCase::Prints;
    vary(cases, &JoinCase::prints, {all, inner, unmatched, aggregate, distance});
    std::erase_if(cases, [](const JoinCase& join) { return !is_allowed(join); });
    return cases;
}

class JoinOptions : public Command {
protected:
    /// Tries a seeded sample of the combinations, which is all of them if `most` allows.
    void check(RowShape table, RowShape file, std::size_t most) {
        std::mt19937 random(11);
        std::vector<JoinCase> cases = every_combination(table, file);
        std::ranges::shuffle(cases, random);
        cases.resize(std::min(most, cases.size()));
        const std::vector<ScanRow> stored = random_scan_rows(random, table, 300, false);
        const std::vector<ScanRow> asked = random_scan_rows(random, file, 120, true);
        import(scan_rows_as_csv(stored, cases[0]), shape_options(table, "--key"));
        write("asked", scan_rows_as_csv(asked, cases[0]));
        for (const JoinCase& join : cases) {
            const Outcome outcome = run("exec pleat join s asked " + join.options());
            const auto [output, matched] = join_by_scan(stored, asked, join);
            ASSERT_EQ(outcome.status, 0) << join.options() << '\n' << outcome.err;
            const auto [got, wanted] = std::ranges::mismatch(outcome.out, output);
            ASSERT_TRUE(outcome.out == output)
                << join.options() << "\nafter "
                << std::string(got - std::min<long>(got - outcome.out.begin(), 120), got)
                << "\ncame " << std::string(got, outcome.out.end()).substr(0, 80) << "\nand not "
                << std::string(wanted, output.end()).substr(0, 80);
            ASSERT_TRUE(outcome.err.ends_with(
                fmt::format("\n120 rows read, {} matched, {} unmatched\n", matched, 120 - matched)))
                << join.options() << '\n'
                << outcome.err;
        }
    }
};
using ScaleJoinOptions = JoinOptions;

TEST_F(JoinOptions, AgreeWithAScanOnKeys) {
    check(RowShape::key, RowShape::key, 150);
    check(RowShape::key, RowShape::closed, 50);
}

TEST_F(JoinOptions, AgreeWithAScanOnIntervals) {
    check(RowShape::closed, RowShape::closed, 50);
    check(RowShape::half_open, RowShape::half_open, 50);
    check(RowShape::half_open, RowShape::key, 30);
    check(RowShape::closed, RowShape::half_open, 30);
}

TEST_F(JoinOptions, AgreeWithAScanOnPoints) {
    check(RowShape::point, RowShape::point, 80);
}

TEST_F(ScaleJoinOptions, AgreeWithAScanInEveryCombinationOnKeys) {
    check(RowShape::key, RowShape::key, SIZE_MAX);
}

TEST_F(ScaleJoinOptions, AgreeWithAScanInEveryCombinationOnIntervals) {
    check(RowShape::half_open, RowShape::half_open, SIZE_MAX);
}

TEST_F(ScaleJoinOptions, AgreeWithAScanInEveryCombinationOnPoints) {
    check(RowShape::point, RowShape::point, SIZE_MAX);
}

TEST_F(JoinOptions, ThatDoNotGoTogetherAreNamed) {
    import("k,v\n1,2\n", "--key k");
    for (const auto& [options, first, second] : {
             std::tuple{"--delta 1 --before 1", "--delta", "--before"},
             {"--direction nearest --within 1 --after 1", "--within", "--after"},
             {"--delta 1 --within 1", "--delta", "--within"},
             {"--delta 1 -k 1", "--delta", "-k"},
             {"--before 1 --ties", "--before", "--ties"},
             {"--delta 1 --one-to-one", "--delta", "--one-to-one"},
             {"--direction nearest --one-to-one", "--within", "--one-to-one"},
             {"--direction nearest --within 1 --one-to-one -k 2", "-k", "--one-to-one"},
             {"--direction nearest --within 1 --one-to-one --ties", "--ties", "--one-to-one"},
             {"--direction nearest --min-delta 1", "--within", "--min-delta"},
             {"--delta 1 --inner --unmatched", "--inner", "--unmatched"},
             {"--delta 1 --unmatched --distance", "--distance", "--unmatched"},
             {"--delta 1 --unmatched --aggregate count", "--aggregate", "--unmatched"},
             {"--delta 1 --aggregate count --select v", "--aggregate", "--select"},
             {"--delta 1 --half-open", "--end", "--half-open"},
             {"--delta 1 --x k --y v", "--on", "--x"},
             {"--delta 1 --key k", "--key", "text file"},
             {"--delta 1 --also v", "--also", "COL=D"},
             {"--delta 1 --aggregate median:v", "--aggregate", "median"},
         }) {
        fails(std::string("pleat join s in --on k ") + options, 2, {first, second});
    }
}

}  // namespace
}  // namespace pleat::test
