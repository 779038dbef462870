// Known answers on public data sets.
#include <nlohmann/json.hpp>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, CountsTheAftershocksOfLomaPrieta) {
    PLEAT_NEEDS_DATA();
    ok("pleat import s --key time " + data_file("ncss-1989.csv"));
    EXPECT_EQ(parse_csv(ok("pleat near s 1989-10-18T00:04:15.190Z --delta 10m")).size(), 1 + 10);
    EXPECT_EQ(ok("pleat near s 1989-10-18T00:04:15.190Z --delta 1h --count"), "80\n");
    ok("pleat import s --key time --append " + data_file("ncss-1966.csv"));
    EXPECT_TRUE(ok("pleat range s 1900-01-01 1970-01-01") ==
                read_file(data_dir() / "ncss-1966.csv"));
    EXPECT_TRUE(ok("pleat range s 1970-01-01 2000-01-01") ==
                read_file(data_dir() / "ncss-1989.csv"));
}

TEST_F(Command, FindsAndJoinsGenomePositions) {
    PLEAT_NEEDS_DATA();
    ok("pleat import s --key 2 " + data_file("gerp.chr1.bed"));
    EXPECT_EQ(parse_csv(ok("pleat near s 1000000 --delta 50000")).size(), 59);
    const Grid rows =
        parse_csv(ok("pleat join s --on 2 --delta 1000 " + data_file("aluY.chr1.bed")));
    EXPECT_EQ(std::ranges::count_if(rows, [](const auto& row) { return row.at(9).empty(); }), 8186);
    EXPECT_EQ(rows.size(), 5420 + 8186);
}

TEST_F(Command, FindsMassesWithinFivePpm) {
    PLEAT_NEEDS_DATA();
    ok("pleat import s --key 1 " + data_file("keys/masses.txt"));
    EXPECT_EQ(ok("pleat near s 180.063388 --delta 5ppm --count"), "29\n");
}

TEST_F(Command, JoinsTradesToQuotesAsPandasDoes) {
    PLEAT_NEEDS_DATA();
    ok("pleat import s --key time --by ticker " + data_file("asof/quotes.csv"));
    for (const auto& [flag, file] :
         {std::pair{"", "asof.csv"}, {" --no-exact", "allow_exact_matches.csv"}}) {
        const Grid rows = parse_csv(ok("pleat join s --on time --by ticker --direction backward " +
                                       data_file("asof/trades.csv") + flag));
        const Grid expected = parse_csv(read_file(data_dir() / "asof" / file));
        ASSERT_EQ(rows.size(), expected.size());
        const auto price = [](const std::string& cell) {
            return cell.empty() ? -1 : std::stod(cell);
        };
        for (std::size_t i = 1; i < rows.size(); ++i) {
            EXPECT_EQ(price(rows[i].at(7)), price(expected[i].at(5))) << file << ':' << i + 1;
            EXPECT_EQ(price(rows[i].at(8)), price(expected[i].at(6))) << file << ':' << i + 1;
        }
    }
}

TEST_F(Command, PairsCameraPosesWithinTenMilliseconds) {
    PLEAT_NEEDS_DATA();
    for (const std::string unit : {"--unit s", ""}) {
        ok("pleat import s --replace --key timestamp " + unit + " " +
           data_file("fr2_desk_groundtruth.txt"));
        const std::string join = "pleat join s --on 1 --unit s --direction nearest --within 10ms " +
                                 data_file("fr2_desk_ORB.txt");
        EXPECT_EQ(parse_csv(ok(join)).size(), 1 + 2893);
        EXPECT_EQ(parse_csv(ok(join + " --inner")).size(), 1 + 2174);
    }
}

TEST_F(Command, ReadsMonthFirstDatesMixedWithIsoOnes) {
    PLEAT_NEEDS_DATA();
    for (const std::string format : {"", "--time-format %m/%d/%Y "}) {
        ok("pleat import s --replace --key date " + format + data_file("earthquakes-23k.csv"));
        EXPECT_EQ(ok("pleat range s 2011-03-11 2011-03-11T23:59:59 --count"), "128\n");
        EXPECT_EQ(ok("pleat range s -inf inf --count"), "23412\n");
    }
}

TEST_F(Command, ReadsAllOfCsvSpectrum) {
    PLEAT_NEEDS_DATA();
    int cases = 0;
    for (std::filesystem::path file :
         std::filesystem::directory_iterator(data_dir() / "csv-spectrum")) {
        if (file.extension() != ".csv") continue;
        const std::string text = read_file(file);
        import(text, "--type bytes --key " + text.substr(0, text.find(',')));
        std::vector<nlohmann::json> rows;
        std::istringstream lines(ok("pleat dump s --format jsonl"));
        for (std::string line; std::getline(lines, line);)
            rows.push_back(nlohmann::json::parse(line));
        const auto expected = nlohmann::json::parse(read_file(file.replace_extension(".json")));
        EXPECT_TRUE(std::ranges::is_permutation(rows, expected)) << file;
        ++cases;
    }
    EXPECT_EQ(cases, 11);
}

TEST_F(Command, JoinsGenomeIntervalsAsBedtoolsDoes) {
    PLEAT_NEEDS_DATA();
    ok("pleat import s --key 2 --end 3 --half-open --by 1 " + data_file("gerp.chr1.bed"));
    const auto join = [&](const std::string& options) {
        return parse_csv(ok("pleat join s " + data_file("aluY.chr1.bed") +
                            " --on 2 --end 3 --half-open --by 1 " + options));
    };
    EXPECT_EQ(join("--delta 0 --inner").size(), 26);
    EXPECT_EQ(join("--delta 0 --unmatched").size(), 11'602);
    EXPECT_EQ(join("--delta 1000 --inner").size(), 7270);
    const Grid nearest = join("--direction nearest --distance");
    std::int64_t sum = 0;
    for (const auto& row : nearest) sum += std::abs(std::stol(row.back()));
    EXPECT_EQ(nearest.size(), 11'628);
    EXPECT_EQ(sum, 49'357'346);
}

TEST_F(Command, FindsTheCitiesNearEarthquakes) {
    PLEAT_NEEDS_DATA();
    const std::string join = "pleat join " + data_file("cities.tsv") + " " +
                             data_file("earthquakes-23k.csv") +
                             " --x longitude --y latitude --sphere ";
    const Outcome near = run(join + "--delta 50km --inner");
    EXPECT_EQ(parse_csv(near.out).size(), 1 + 14'733);
    EXPECT_TRUE(near.err.ends_with("23412 rows read, 3322 matched, 20090 unmatched\n")) << near.err;
    double farthest = 0;
    for (const auto& row : parse_csv(ok(join + "--direction nearest --distance | tail -n +2"))) {
        farthest = std::max(farthest, std::stod(row.back()));
    }
    EXPECT_NEAR(farthest, 3893.5, 0.05);
}

}  // namespace
}  // namespace pleat::test
