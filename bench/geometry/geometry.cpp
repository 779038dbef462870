#include "bench/geometry/geometry.hpp"

#include <fmt/format.h>

#include <pleat/cost.hpp>

#include "bench/common/scratch.hpp"
#include "bench/common/timing.hpp"
#include "bench/geometry/contenders.hpp"

namespace pleat::bench {
namespace {

constexpr double no_figure = std::numeric_limits<double>::quiet_NaN();
/// Metered queries are slow, and this many settle a mean to two decimals.
constexpr std::size_t most_metered_queries = 20'000;

template <class Contender>
struct Entry {
    std::string name;
    std::unique_ptr<Contender> contender;
};

class GeometryRun {
public:
    explicit GeometryRun(const GeometryOptions& options)
        : options_(options), scratch_(options.folder), random_(options.seed + 1) {
        figures_.columns = {{"data", "data"},         {"work", "work"},
                            {"peer", "peer"},         {"results", "results"},
                            {"pages", "pages"},       {"ns", "ns/query"},
                            {"ratio", "ratio"},       {"ratio_min", "lowest"},
                            {"ratio_max", "highest"}, {"classes", "classes"}};
        figures_.label_columns = 3;
        figures_.facts = {{"records", std::uint64_t{options.records}}, {"seed", options.seed}};
    }

    Figures run() {
        for (const std::string& data : options_.data) {
            data == "points" ? run_points()
                             : (data == "intervals" ? run_intervals() : run_file(data));
            std::filesystem::remove(store_path());
        }
        return figures_;
    }

private:
    std::filesystem::path store_path() const { return scratch_.path() / "data.pleat"; }
    bool runs(std::string_view peer) const {
        return std::ranges::find(options_.peers, peer) != options_.peers.end();
    }
    std::filesystem::path sqlite_path(std::string_view data) const {
        return (options_.keep ? options_.folder : scratch_.path()) /
               fmt::format("{}-{}-{}.sqlite", data, options_.records, options_.seed);
    }

    void run_points() {
        const std::vector<Point> points = even_points(options_.records, options_.seed);
        const Store store = store_points(store_path(), Surface::plane, points);
        std::vector<Entry<PointContender>> entries;
        entries.push_back({"pleat", pleat_points(store)});
#ifdef PLEAT_HAVE_SQLITE
        if (runs("sqlite"))
            entries.push_back({"sqlite", sqlite_points(sqlite_path("points"), points)});
#endif
#ifdef PLEAT_HAVE_NANOFLANN
        if (runs("nanoflann")) entries.push_back({"nanoflann", nanoflann_points(points)});
#endif
        const auto draw = [&] { return Point{draw_fraction(random_), draw_fraction(random_)}; };
        for (const int results : {1, 10, 100}) {
            const double radius =
                std::sqrt(results / std::numbers::pi / static_cast<double>(points.size()));
            race("points", fmt::format("radius-{}", results), store, entries, draw,
                 [&](PointContender& c, std::span<const Point> centres) {
                     return std::optional(c.within(centres, radius));
                 });
        }
        for (const std::size_t k : {1U, 10U}) {
            race("points", fmt::format("nearest-{}", k), store, entries, draw,
                 [&](PointContender& c, std::span<const Point> centres) {
                     return c.nearest(centres, k);
                 });
        }
    }

    void run_intervals() {
        const std::vector<Stretch> intervals = genome_intervals(options_.records, options_.seed);
        const Store store = store_intervals(store_path(), intervals);
        std::vector<Entry<IntervalContender>> entries;
        entries.push_back({"pleat", pleat_intervals(store)});
#ifdef PLEAT_HAVE_SQLITE
        if (runs("sqlite"))
            entries.push_back({"sqlite", sqlite_intervals(sqlite_path("intervals"), intervals)});
#endif
        classes_ = std::uint64_t{length_classes(store.read(), "t").size()};
        for (const std::int64_t length : {1, 300, 10'000}) {
            const auto draw = [&] {
                const auto start = static_cast<std::int64_t>(random_() % genome_length);
                return Stretch{start, start + length - 1};
            };
            race("intervals", length == 1 ? "stab" : fmt::format("overlap-{}", length), store,
                 entries, draw, [](IntervalContender& c, std::span<const Stretch> queries) {
                     return std::optional(c.overlapping(queries));
                 });
        }
        classes_ = no_figure;
    }

    /// Queries go where the records are. Each radius ends midway between two neighbours, so that
    /// it holds the same number of results in a city as in a desert.
    void run_file(const std::filesystem::path& path) {
        const Places places = read_places(path);
        for (const bool whole_rows : {false, true}) {
            std::filesystem::remove(store_path());
            const Store store =
                store_points(store_path(), Surface::sphere, places.points,
                             std::span(places.rows).first(whole_rows ? places.rows.size() : 0));
            const Snapshot view = store.read();
            const PointTable table = view.points("t");
            for (const std::size_t k : {1U, 10U}) {
                std::vector<std::pair<Point, double>> discs(
                    std::min(options_.queries, most_metered_queries));
                for (auto& [centre, radius] : discs) {
                    centre = places.points[random_() % places.points.size()];
                    const std::vector<Neighbour> nearest = table.k_nearest(centre, k + 1);
                    radius = (nearest[std::min(k, nearest.size()) - 1].distance +
                              nearest.back().distance) /
                             2;
                }
                std::uint64_t results = 0;
                const double pages = mean_pages(store, discs.size(), [&](std::size_t i) {
                    results += table.near(discs[i].first, discs[i].second).size();
                });
                figures_.rows.push_back(
                    {path.filename().string() + (whole_rows ? ", whole rows" : ""),
                     fmt::format("radius-{}", k), "pleat",
                     static_cast<double>(results) / static_cast<double>(discs.size()), pages,
                     no_figure, no_figure, no_figure, no_figure, no_figure});
            }
        }
    }

    /// The pages of records that ask(i) reads, on average.
    template <class Ask>
    static double mean_pages(const Store& store, std::size_t count, Ask ask) {
        CostMeter meter(store);
        std::uint64_t pages = 0;
        for (std::size_t i = 0; i < count; ++i) {
            ask(i);
            const Cost cost = meter.take();
            pages += cost.home_pages + cost.cascade_pages;
        }
        return static_cast<double>(pages) / static_cast<double>(count);
    }

    /// Each round has new queries, and another contender goes first. Those before the first round
    /// only warm the caches. Pleat is entries[0].
    template <class Contender, class Draw, class Ask>
    void race(const std::string& data, const std::string& work, const Store& store,
              const std::vector<Entry<Contender>>& entries, Draw draw, Ask ask) {
        std::vector<decltype(draw())> queries(options_.queries);
        std::vector<std::vector<double>> times(entries.size());
        std::vector<std::optional<Tally>> tallies(entries.size());
        const std::size_t rehearsals = warmed_ == data ? 1 : first_rehearsals;
        warmed_ = data;
        for (std::size_t round = 0; round < rehearsals + options_.rounds; ++round) {
            std::ranges::generate(queries, draw);
            for (std::size_t turn = 0; turn < entries.size(); ++turn) {
                stop_if_interrupted();
                const std::size_t at = (round + turn) % entries.size();
                const double nanoseconds =
                    nanoseconds_of([&] { tallies[at] = ask(*entries[at].contender, queries); });
                if (round >= rehearsals)
                    times[at].push_back(nanoseconds / static_cast<double>(queries.size()));
            }
            for (std::size_t at = 1; at < entries.size(); ++at) {
                if (tallies[at] && tallies[at] != tallies[0])
                    throw std::runtime_error(
                        fmt::format("{} and pleat disagree on {}", entries[at].name, work));
            }
        }
        const double pages = mean_pages(
            store, std::min(queries.size(), most_metered_queries),
            [&](std::size_t i) { ask(*entries[0].contender, std::span(queries).subspan(i, 1)); });
        for (std::size_t at = 0; at < entries.size(); ++at) {
            const std::optional<Tally>& tally = tallies[at];
            if (!tally) continue;
            std::vector<double> ratios;
            for (std::size_t round = 0; round < options_.rounds && at > 0; ++round)
                ratios.push_back(times[at][round] / times[0][round]);
            figures_.rows.push_back(
                {data, work, entries[at].name,
                 static_cast<double>(tally->results) / static_cast<double>(queries.size()),
                 at == 0 ? pages : no_figure, quantile(times[at], 0.5), quantile(ratios, 0.5),
                 quantile(ratios, 0), quantile(ratios, 1), at == 0 ? classes_ : no_figure});
        }
    }

    /// At the default sizes, this many rounds touch all but a few of every contender's pages.
    static constexpr std::size_t first_rehearsals = 6;

    const GeometryOptions& options_;
    Scratch scratch_;
    std::mt19937_64 random_;
    Figures figures_;
    Figure classes_ = no_figure;
    std::string warmed_;
};

}  // namespace

std::vector<std::string> geometry_peers() {
    std::vector<std::string> names{"pleat"};
#ifdef PLEAT_HAVE_SQLITE
    names.emplace_back("sqlite");
#endif
#ifdef PLEAT_HAVE_NANOFLANN
    names.emplace_back("nanoflann");
#endif
    return names;
}

Figures measure_geometry(const GeometryOptions& options) {
    return GeometryRun(options).run();
}

}  // namespace pleat::bench
