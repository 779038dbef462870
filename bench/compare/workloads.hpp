// The workloads. Each adds its rows to the trial under the name `work`, and checks every answer.
#pragma once

#include "bench/common/timing.hpp"
#include "bench/compare/trial.hpp"

namespace pleat::bench {

void time_near(Trial& trial, const std::string& work, std::size_t results);
void time_as_of(Trial& trial, const std::string& work);
void time_live(Trial& trial, const std::string& work);
void time_near_many(Trial& trial, const std::string& work);
void time_snapshots(Trial& trial, const std::string& work);
void time_scan(Trial& trial, const std::string& work);
void time_threads(Trial& trial, const std::string& work);
void time_growth(Trial& trial, const std::string& work);
void time_get(Trial& trial, const std::string& work);

void measure_size(Trial& trial, const std::string& work);
void time_cold_batch(Trial& trial, const std::string& work);
void count_cold_faults(Trial& trial, const std::string& work);

void time_load(Trial& trial, const std::string& work);
void time_random_inserts(Trial& trial, const std::string& work);
void time_inserts_from_empty(Trial& trial, const std::string& work);
void time_rising_inserts(Trial& trial, const std::string& work);
void time_commits(Trial& trial, const std::string& work);

/// Runs `action`, checks the answer that it returns, and gives the nanoseconds that it took.
template <class Action>
double time_checked(const Contender& store, const Answer& right, Action action) {
    Answer found;
    const double time = nanoseconds_of([&] { found = action(store.peer()); });
    store.expect(found, right);
    return time;
}

inline double per(double total, std::size_t count) {
    return total / static_cast<double>(count);
}

inline double mean_results(const Answer& answer, std::size_t queries) {
    return per(static_cast<double>(answer.records), queries);
}

}  // namespace pleat::bench
