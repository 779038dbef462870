// What the two comparisons of `pleat-bench schemes` share: their timing and their plots.
#pragma once

#include <algorithm>

#include "bench/common/keys.hpp"
#include "bench/common/plot.hpp"
#include "bench/common/scratch.hpp"
#include "bench/common/timing.hpp"
#include "bench/measure/figures.hpp"
#include "engine/line/hash/random.hpp"

namespace pleat::bench {

/// The keys of a generator or a file, rising, each once.
inline KeySet distinct_keys(const std::string& source, std::uint64_t count, std::uint64_t seed) {
    KeySet set = load_keys(source, count, seed);
    set.keys.erase(std::unique(set.keys.begin(), set.keys.end()), set.keys.end());
    return set;
}

/// Positions in a list of `size` keys.
inline std::vector<std::uint64_t> draw_positions(std::uint64_t count, std::uint64_t size,
                                                 std::uint64_t seed) {
    engine::Random random(seed);
    std::vector<std::uint64_t> positions(count);
    for (auto& position : positions) position = random.below(size);
    return positions;
}

/// The median of five runs, or of fewer once they have taken three seconds. A run is given its
/// number, and returns its nanoseconds.
template <class Run>
double median_run(Run&& run) {
    std::vector<double> samples;
    for (double total = 0; samples.size() < 5 && total < 3e9; total += samples.back()) {
        stop_if_interrupted();
        samples.push_back(run(std::uint64_t{samples.size()}));
    }
    return quantile(samples, 0.5);
}

/// One column against the number of keys, with a line for each name in the first column.
inline Plot plot_against_keys(const Figures& figures, const char* column, const char* title,
                              const char* unit) {
    Plot plot{title, {"keys", true}, {unit, true}};
    for (std::size_t row = 0; row < figures.rows.size(); ++row) {
        const std::string& name = figures.label(row, figures.columns.front().name);
        auto series = std::ranges::find(plot.series, name, &Series::name);
        if (series == plot.series.end()) series = plot.series.insert(series, {name, {}});
        series->points.push_back({figures.number(row, "records"), figures.number(row, column)});
    }
    return plot;
}

}  // namespace pleat::bench
