// Known answers on public data sets. Those on intervals agree with bedtools 2.30.
#include "tests/kinds/support.hpp"

namespace pleat::test {
namespace {

class GeometryData : public WithStore {
protected:
    /// Two neighbouring columns, of which the first is the second of the file.
    template <class T>
    static std::array<std::vector<T>, 2> read_columns(const char* name, char separator,
                                                      bool has_header) {
        std::ifstream file(data_dir() / name);
        std::array<std::vector<T>, 2> columns;
        std::string line;
        if (has_header) std::getline(file, line);
        while (std::getline(file, line)) {
            std::istringstream cells(line);
            std::string cell;
            std::getline(cells, cell, separator);
            for (std::vector<T>& column : columns) {
                std::getline(cells, cell, separator);
                column.push_back(static_cast<T>(std::stod(cell)));
            }
        }
        return columns;
    }
    struct Totals {
        U64 pairs = 0;
        U64 matched = 0;
        double sum = 0;
        double farthest = 0;
    };
    template <class AnyTable>
    static Totals totals(const AnyTable& table, const Probes& probes, MatchOptions options) {
        options.distances = true;
        Totals all;
        all.matched = table
                          .match(probes, options,
                                 [&](const Match& match) {
                                     ++all.pairs;
                                     all.sum += std::abs(match.distance.to_double());
                                     all.farthest =
                                         std::max(all.farthest, match.distance.to_double());
                                 })
                          .matched;
        return all;
    }
};

TEST_F(GeometryData, AluRepeatsMeetConservedElements) {
    PLEAT_NEEDS_DATA();
    const auto gerp = read_columns<std::int64_t>("gerp.chr1.bed", '\t', false);
    const auto alu = read_columns<std::int64_t>("aluY.chr1.bed", '\t', false);
    auto txn = store.write();
    auto loader = txn.intervals<std::int64_t>("t", Ends::half_open).group("chr1").loader();
    for (std::size_t i = 0; i < gerp[0].size(); ++i) loader.add({gerp[0][i], gerp[1][i]}, "");
    loader.finish();
    txn.commit();

    const Snapshot view = store.read();
    const auto table = view.intervals<std::int64_t>("t");
    const std::vector<std::string_view> groups(alu[0].size(), "chr1");
    const Probes probes{alu[0], alu[1], groups};
    const Totals overlaps = totals(table, probes, {.within = 0});
    EXPECT_EQ(overlaps.pairs, 26);
    EXPECT_EQ(alu[0].size() - overlaps.matched, 11'602);
    EXPECT_EQ(totals(table, probes, {.within = 1000}).pairs, 7'270);
    const Totals nearest = totals(table, probes, {.direction = Direction::nearest});
    EXPECT_EQ(nearest.pairs, 11'628);
    EXPECT_EQ(nearest.sum, 49'357'346);
}

TEST_F(GeometryData, EarthquakesMeetCities) {
    PLEAT_NEEDS_DATA();
    const auto cities = read_columns<double>("cities.tsv", '\t', true);  // Latitude first.
    const auto quakes = read_columns<double>("earthquakes-23k.csv", ',', true);
    load_points(store, Surface::sphere, cities[0].size(), [&](U64 i) {
        return Point{cities[1][i], cities[0][i]};
    });

    const Snapshot view = store.read();
    const Probes probes{quakes[1], quakes[0]};
    const Totals close = totals(view.points("t"), probes, {.within = 50 * arc::km});
    EXPECT_EQ(close.pairs, 14'733);
    EXPECT_EQ(close.matched, 3'322);
    EXPECT_NEAR(
        totals(view.points("t"), probes, {.direction = Direction::nearest}).farthest / arc::km,
        3893.5, 0.05);
}

}  // namespace
}  // namespace pleat::test
