// The list of workloads, and the loop that runs the chosen ones.
#include "bench/compare/compare.hpp"

#include <fmt/format.h>

#include "bench/common/page_cache.hpp"
#include "bench/compare/workloads.hpp"

namespace pleat::bench {
namespace {

struct Workload {
    const char* name;
    const char* description;
    void (*run)(Trial&, const std::string&);
    bool by_default = true;
};

template <std::size_t Results>
void time_near_with(Trial& trial, const std::string& work) {
    time_near(trial, work, Results);
}

// Ordered so that one load serves all that read, and so that eviction follows the warm ones.
constexpr auto all_workloads = std::to_array<Workload>({
    {"near-1", "warm queries with 1 result", time_near_with<1>},
    {"near-10", "warm queries with 10 results", time_near_with<10>},
    {"near-100", "warm queries with 100 results", time_near_with<100>},
    {"as-of", "warm queries for the last record before a point between keys", time_as_of},
    {"many", "a warm batch of queries with 1 result", time_near_many},
    {"snapshot", "begin a snapshot, ask one query, end it", time_snapshots},
    {"scan", "read every record in order", time_scan},
    {"threads", "queries a second of two reader threads over those of one", time_threads},
    {"growth", "query time with ten times the records (only when named)", time_growth, false},
    {"size", "file bytes a record after a bulk load", measure_size},
    {"cold-many", "a batch of queries with nothing cached", time_cold_batch},
    {"cold-faults", "faults, bytes and time of the first 200 cold queries", count_cold_faults},
    {"live", "snapshots of 1,000 queries, each after another writer's commit", time_live},
    {"get", "warm look-ups of 16-byte string keys", time_get},
    {"load", "a bulk load of sorted keys", time_load},
    {"insert-random", "transactions of inserts in random order", time_random_inserts},
    {"insert-empty", "the same for all the records, from an empty store", time_inserts_from_empty},
    {"insert-rising", "transactions of inserts in rising order", time_rising_inserts},
    {"commit", "durable commits of one record", time_commits},
});

void run_chosen(Trial& trial) {
    const CompareOptions& options = trial.options;
    for (const Workload& workload : all_workloads) {
        const bool named = std::ranges::find(options.work, workload.name) != options.work.end();
        if (options.work.empty() ? !workload.by_default : !named) continue;
        const std::string what =
            fmt::format("{} on {}, {} records, {}-byte values", workload.name, trial.key_set.name,
                        trial.keys.size(), trial.schema.value_bytes);
        if (options.progress) options.progress(what);
        try {
            workload.run(trial, workload.name);
        } catch (const CannotEvict& reason) {
            trial.skip(workload.name, reason.what());
        } catch (const std::runtime_error& error) {
            throw std::runtime_error(fmt::format("{}: {}", what, error.what()));
        }
    }
}

}  // namespace

std::vector<WorkInfo> workloads() {
    std::vector<WorkInfo> list;
    list.reserve(all_workloads.size());
    for (const Workload& workload : all_workloads)
        list.push_back({workload.name, workload.description});
    return list;
}

Figures compare(const CompareOptions& options) {
    // A mistyped file should not come to light only after minutes of other work.
    for (const std::string& source : options.keys) load_keys(source, 1, options.seed);

    Figures figures = Trial::empty_figures();
    figures.facts = {{"rounds", std::uint64_t{options.rounds}}, {"seed", options.seed}};
    for (const PeerKind& kind : options.peers) {
        figures.facts.emplace_back(kind.name + "_version", kind.version);
    }
    for (const std::string& source : options.keys) {
        const KeySet key_set = load_keys(source, options.records, options.seed);
        for (const std::size_t value_bytes : options.value_bytes) {
            Trial trial(options, key_set, value_bytes, figures);
            run_chosen(trial);
        }
    }
    return figures;
}

}  // namespace pleat::bench
