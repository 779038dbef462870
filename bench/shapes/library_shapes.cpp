// The shapes that call the library, which counts their pages and records.
#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include <pleat/pleat.hpp>

#include "bench/common/scratch.hpp"
#include "bench/common/timing.hpp"
#include "bench/shapes/shapes.hpp"

namespace pleat::bench {
namespace {

/// Intervals from this length to just under 16 times as long share a class.
constexpr std::int64_t class_length = std::int64_t{1} << 28;

std::int64_t signed_size(const ShapeRun& run) {
    return static_cast<std::int64_t>(run.size);
}

Store store_with(const ShapeRun& run, const std::function<void(Transaction&)>& fill,
                 Sync sync = Sync::none) {
    Store store = Store::open(run.folder / "shape.pleat", {.sync = sync, .seed = run.seed});
    Transaction txn = store.write();
    fill(txn);
    txn.commit();
    return store;
}

/// Does the work once for its counts, which a meter slows, and then `rounds` times for its time.
void count_and_time(ShapeRun& run, const Store& store, int rounds,
                    const std::function<void()>& work) {
    Cost cost;
    {
        CostMeter meter(store);
        work();
        cost = meter.take();
    }
    std::vector<double> times;
    for (int round = 0; round < rounds; ++round) times.push_back(nanoseconds_of(work));
    run.figures = {
        {"ms", quantile(times, 0.5) / 1e6},
        {"pages", cost.home_pages + cost.cascade_pages + cost.value_pages + cost.directory_pages},
        {"records examined", cost.records_examined}};
}

constexpr int query_rounds = 21;

/// The table has the keys 0, step, 2 × step and so on; the probes start at `first` × n.
Shape one_to_one(std::string name, std::string description, int first, int step) {
    const auto measure = [=](ShapeRun& run) {
        const std::int64_t n = signed_size(run);
        std::vector<std::int64_t> probes;
        const Store store = store_with(run, [&](Transaction& txn) {
            auto loader = txn.table<std::int64_t>("t").loader();
            for (std::int64_t i = 0; i < n; ++i) {
                loader.add(i * step, std::to_string(i));
                probes.push_back(first * n + i * step);
            }
            loader.finish();
        });
        const Snapshot snapshot = store.read();
        count_and_time(run, store, 3, [&] {
            const MatchSummary summary = snapshot.table<std::int64_t>("t").match(
                {probes}, {.within = 2 * n, .direction = Direction::nearest, .one_to_one = true},
                [&](std::size_t probe, Record<std::int64_t> record) {
                    run.check(record.value ==
                              std::to_string(step == 0 ? probe : run.size - 1 - probe));
                });
            run.check(summary.matched == run.size);
        });
    };
    return {std::move(name), std::move(description), 50'000, measure};
}

using MakeInterval = std::function<Interval<std::int64_t>(std::int64_t)>;

/// Holds interval(0) to interval(n − 1), of which the first has the value "first".
Store store_of_intervals(const ShapeRun& run, Ends ends, const MakeInterval& interval) {
    return store_with(run, [&](Transaction& txn) {
        auto loader = txn.intervals<std::int64_t>("t", ends).loader();
        for (std::int64_t i = 0; i < signed_size(run); ++i)
            loader.add(interval(i), i == 0 ? "first" : "other");
        loader.finish();
    });
}

void stab_long_interval(ShapeRun& run) {
    const Store store = store_of_intervals(run, Ends::closed, [](std::int64_t i) {
        return Interval<std::int64_t>{i, i + (i == 0 ? 15 : 1) * class_length};
    });
    const Snapshot snapshot = store.read();
    const auto table = snapshot.intervals<std::int64_t>("t");
    count_and_time(run, store, query_rounds,
                   [&] { run.check(table.overlapping(3 * class_length).size() == 1); });
}

/// The first interval must be the nearest to each of the keys.
void find_nearest_interval(ShapeRun& run, Ends ends, const MakeInterval& interval,
                           const std::vector<std::int64_t>& keys) {
    const Store store = store_of_intervals(run, ends, interval);
    const Snapshot snapshot = store.read();
    const auto table = snapshot.intervals<std::int64_t>("t");
    count_and_time(run, store, query_rounds, [&] {
        for (const std::int64_t key : keys) {
            const auto nearest = table.nearest(key);
            run.check(nearest && nearest->value == "first");
        }
    });
}

void nearest_among_nested(ShapeRun& run) {
    const auto nested = [](std::int64_t i) {
        return Interval<std::int64_t>{i, 4 * class_length - i};
    };
    find_nearest_interval(run, Ends::closed, nested, {-1, 2 * class_length, 5 * class_length});
}

void nearest_among_empty(ShapeRun& run) {
    const auto empty = [](std::int64_t i) { return Interval<std::int64_t>{i, i == 0 ? 1 : i}; };
    find_nearest_interval(run, Ends::half_open, empty, {signed_size(run) / 2, signed_size(run)});
}

void nearest_at_a_pole(ShapeRun& run) {
    const Store store = store_with(run, [&](Transaction& txn) {
        PointLoader loader = txn.points("t", Surface::sphere).loader();
        for (std::size_t i = 0; i < run.size; ++i)
            loader.add({360.0 * static_cast<double>(i) / static_cast<double>(run.size), 90},
                       "pole");
        loader.finish();
    });
    const Snapshot snapshot = store.read();
    const PointTable table = snapshot.points("t");
    count_and_time(run, store, query_rounds, [&] {
        for (const double latitude : {90.0, 89.0}) {
            const auto nearest = table.nearest({100, latitude});
            run.check(nearest && std::abs(nearest->distance - (90 - latitude)) < 1e-9);
        }
    });
}

void erase_among_one_start(ShapeRun& run) {
    Store store = store_of_intervals(run, Ends::closed, [](std::int64_t i) {
        return Interval<std::int64_t>{0, class_length + i};
    });
    std::vector<std::int64_t> ends(run.size);
    std::iota(ends.begin(), ends.end(), class_length);
    std::ranges::shuffle(ends, std::mt19937_64(run.seed));
    count_and_time(run, store, 1, [&] {
        Transaction txn = store.write();  // It is rolled back, so that the work can be repeated.
        auto table = txn.intervals<std::int64_t>("t");
        for (const std::int64_t end : ends) run.check(table.erase({0, end}) == 1);
    });
}

void slide_window(ShapeRun& run, Sync sync) {
    constexpr std::int64_t window = 1000;
    const auto fill = [](Transaction& txn) {
        for (std::int64_t key = 0; key < window; ++key)
            txn.table<std::int64_t>("t").insert(key, "12345678");
    };
    Store store = store_with(run, fill, sync);
    const double nanoseconds = nanoseconds_of([&] {
        for (std::int64_t key = 0; key < signed_size(run); ++key) {
            stop_if_interrupted();
            Transaction txn = store.write();
            auto table = txn.table<std::int64_t>("t");
            table.insert(key + window, "12345678");
            run.check(table.erase(key) == 1);
            txn.commit();
        }
    });
    run.figures = {{"ms", nanoseconds / 1e6}, {"bytes of file", stats(store.read()).file_bytes}};
}

}  // namespace

std::vector<Shape> library_shapes() {
    return {
        one_to_one("one-to-one-below", "Pair n probes with n keys that lie above them all", -1, 1),
        one_to_one("one-to-one-above", "Pair n probes with n keys that lie below them all", 1, 1),
        one_to_one("one-to-one-equal", "Pair n probes with n records, all of one key", 0, 0),
        {"long-interval", "Find the one long interval in a class of n", 1'000'000,
         stab_long_interval},
        {"nested-intervals", "Find the nearest of n nested intervals, from three places", 1'000'000,
         nearest_among_nested},
        {"empty-intervals", "Find the nearest interval among n empty ones, from two places",
         1'000'000, nearest_among_empty},
        {"pole", "Find the nearest of n points at a pole, from two places", 1'000'000,
         nearest_at_a_pole},
        {"erase-one-start", "Erase n intervals of one start, one by one", 20'000,
         erase_among_one_start},
        {"window-later", "Slide a window of 1,000 records by n commits, with Sync::later", 100'000,
         [](ShapeRun& run) { slide_window(run, Sync::later); }},
        {"window-none", "The same with Sync::none", 100'000,
         [](ShapeRun& run) { slide_window(run, Sync::none); }},
    };
}

}  // namespace pleat::bench
