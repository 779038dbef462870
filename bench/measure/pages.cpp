// Builds stores, and counts their queries' pages with a CostMeter.
#include "bench/measure/pages.hpp"

#include <pleat/inspect.hpp>
#include <pleat/pleat.hpp>

#include "bench/common/scratch.hpp"
#include "bench/compare/questions.hpp"

namespace pleat::bench {
namespace {

struct MeanCost {
    double results = 0;
    double pages = 0;  ///< Home and cascade.
    double cascade_pages = 0;
    double directory_pages = 0;
};

class BuiltStore {
public:
    BuiltStore(const Keys& keys, const PagesOptions& options, unsigned max_sheets)
        : folder_(options.folder),
          store_(
              Store::open(folder_.path() / "data.pleat",
                          {.sync = Sync::none, .max_sheets = max_sheets, .seed = options.seed})) {
        stop_if_interrupted();
        auto txn = store_.write();
        auto loader = txn.table<std::uint64_t>("main").loader();
        Values values(options.value_bytes);
        for (std::size_t i = 0; i < keys.size(); ++i) loader.add(keys[i], values.of(i));
        loader.finish();
        txn.commit();
    }

    Stats totals() const { return stats(store_.read()); }

    MeanCost cost_of(const std::vector<Query>& queries) const {
        const auto snapshot = store_.read();
        const auto table = snapshot.table<std::uint64_t>("main");
        CostMeter meter(snapshot);
        MeanCost sum;
        for (const Query query : queries) {
            const auto results = std::ranges::distance(table.near(query.x, query.delta));
            const Cost cost = meter.take();
            sum.results += static_cast<double>(results);
            sum.pages += static_cast<double>(cost.home_pages + cost.cascade_pages);
            sum.cascade_pages += static_cast<double>(cost.cascade_pages);
            sum.directory_pages += static_cast<double>(cost.directory_pages);
        }
        const auto count = static_cast<double>(queries.size());
        return {sum.results / count, sum.pages / count, sum.cascade_pages / count,
                sum.directory_pages / count};
    }

private:
    Scratch folder_;
    Store store_;
};

/// One series for each key set.
std::vector<Series> series_by_keys(const Figures& figures, const char* x, const char* y) {
    std::vector<Series> series;
    for (std::size_t row = 0; row < figures.rows.size(); ++row) {
        const std::string& keys = figures.label(row, "keys");
        if (series.empty() || series.back().name != keys) series.push_back({keys, {}});
        series.back().points.push_back({figures.number(row, x), figures.number(row, y)});
    }
    return series;
}

}  // namespace

Figures measure_pages(const PagesOptions& options) {
    Figures figures{.columns = {{"keys", "keys"},
                                {"records", "records"},
                                {"gaps", "Δ in gaps"},
                                {"delta", ""},
                                {"results", "results"},
                                {"pages", "pages"},
                                {"cascade_pages", "of them cascade"},
                                {"directory_pages", "directory pages"}}};
    for (const std::string& source : options.keys) {
        const KeySet set = load_keys(source, options.records, options.seed);
        const BuiltStore store(set.keys, options, Options().max_sheets);
        const std::uint64_t gap = std::max<std::uint64_t>(1, typical_gap(set.keys, 0.5));
        auto queries =
            draw_batch(set.keys, options.value_bytes, options.queries, options.seed).asked.queries;
        for (std::uint64_t gaps = 1; gaps <= 4096 && gap <= ~std::uint64_t{0} / gaps; gaps *= 4) {
            for (Query& query : queries) query.delta = gap * gaps;
            const MeanCost cost = store.cost_of(queries);
            figures.rows.push_back({set.name, std::uint64_t{set.keys.size()}, gaps, gap * gaps,
                                    cost.results, cost.pages, cost.cascade_pages,
                                    cost.directory_pages});
        }
    }
    return figures;
}

std::vector<Plot> plot_pages(const Figures& figures) {
    const Axis pages{"home and cascade pages a query", true};
    const Axis delta{"Δ, in median gaps between keys", true};
    const Axis results{"results a query", true};
    const Plot by_delta{"Pages against Δ", delta, pages, series_by_keys(figures, "gaps", "pages")};
    const Plot by_results{"The same queries, by the size of their answers", results, pages,
                          series_by_keys(figures, "results", "pages")};
    return {by_delta, by_results};
}

Figures measure_sheets(const PagesOptions& options) {
    Figures figures{.columns = {{"keys", "keys"},
                                {"records", "records"},
                                {"max_sheets", "sheets"},
                                {"zones", "zones"},
                                {"folded_zones", "folded"},
                                {"directory_pages", "directory pages"},
                                {"bytes_per_record", "bytes/record"},
                                {"pages_at_1", "pages at 1 result"},
                                {"pages_at_10", "at 10"},
                                {"pages_at_100", "at 100"},
                                {"computed_percent", "% computed"},
                                {"folded_percent", "% folded"},
                                {"searched_percent", "% searched"}}};
    for (const std::string& source : options.keys) {
        const KeySet set = load_keys(source, options.records, options.seed);
        for (const unsigned sheets : options.sheets) {
            const BuiltStore store(set.keys, options, sheets);
            const auto pages_at = [&](std::size_t results) {
                const auto questions = draw_queries(set.keys, options.value_bytes, options.queries,
                                                    results, options.seed);
                return store.cost_of(questions.asked).pages;
            };
            const Stats totals = store.totals();
            const TableStats& table = totals.tables.at(0);
            const auto percent = [&](std::uint64_t records) {
                return 100.0 * static_cast<double>(records) / static_cast<double>(table.records);
            };
            figures.rows.push_back(
                {set.name, totals.records, std::uint64_t{sheets}, table.zones, table.folded_zones,
                 table.directory_pages,
                 static_cast<double>(totals.file_bytes) / static_cast<double>(totals.records),
                 pages_at(1), pages_at(10), pages_at(100), percent(table.computed_records),
                 percent(table.folded_records), percent(table.one_page_records)});
        }
    }
    return figures;
}

std::vector<Plot> plot_sheets(const Figures& figures) {
    const Axis sheets{"most sheets in a zone", true};
    const Axis zones{"zones", true};
    const Axis pages{"home and cascade pages at 100 results", false};
    const Plot saving{"What sheets save: entries in the directory", sheets, zones,
                      series_by_keys(figures, "max_sheets", "zones")};
    const Plot price{"What they cost: pages in wide queries", sheets, pages,
                     series_by_keys(figures, "max_sheets", "pages_at_100")};
    return {saving, price};
}

}  // namespace pleat::bench
