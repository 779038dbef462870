// Workloads that read stores which are wholly in memory.
#include <future>

#include "bench/compare/questions.hpp"
#include "bench/compare/workloads.hpp"

namespace pleat::bench {
namespace {

using NearQuestions = Questions<std::vector<Query>>;

double time_queries(const Contender& store, const NearQuestions& questions, unsigned reader = 0) {
    const auto ask = [&](Peer& peer) { return peer.near(questions.asked, reader); };
    return per(time_checked(store, questions.answer, ask), questions.asked.size());
}

/// Draws a round's queries into `questions`; fewer when they are wide, to take about as long.
Trial::Prepare drawing(const Trial& trial, const Keys& keys, std::size_t results,
                       NearQuestions& questions) {
    return [&trial, &keys, &questions, results](std::uint64_t seed) {
        const std::size_t count =
            std::max<std::size_t>(1, trial.options.queries / (1 + results / 25));
        questions = draw_queries(keys, trial.schema.value_bytes, count, results, seed);
        return mean_results(questions.answer, count);
    };
}

}  // namespace

void time_near(Trial& trial, const std::string& work, std::size_t results) {
    auto& stores = trial.warm();
    NearQuestions questions;
    trial.run({{work, "ns/query"}}, Needs::nothing, true,
              drawing(trial, trial.keys, results, questions), [&](const PeerKind& kind) {
                  return std::vector{time_queries(contender_of(stores, kind), questions)};
              });
}

void time_as_of(Trial& trial, const std::string& work) {
    auto& stores = trial.warm();
    const std::size_t count = trial.options.queries;
    Questions<Keys> questions;
    const auto prepare = [&](std::uint64_t seed) {
        questions = draw_points_between(trial.keys, trial.schema.value_bytes, count, seed);
        return mean_results(questions.answer, count);
    };
    const auto ask = [&](Peer& peer) { return peer.as_of(questions.asked); };
    trial.run({{work, "ns/query"}}, Needs::cursors, true, prepare, [&](const PeerKind& kind) {
        return std::vector{
            per(time_checked(contender_of(stores, kind), questions.answer, ask), count)};
    });
}

void time_near_many(Trial& trial, const std::string& work) {
    auto& stores = trial.warm();
    const std::size_t count = trial.options.queries;
    Questions<QueryBatch> questions;
    const auto prepare = [&](std::uint64_t seed) {
        questions = draw_batch(trial.keys, trial.schema.value_bytes, count, seed);
        return mean_results(questions.answer, count);
    };
    const auto ask = [&](Peer& peer) { return peer.near_many(questions.asked); };
    trial.run({{work, "ns/query"}}, Needs::nothing, true, prepare, [&](const PeerKind& kind) {
        return std::vector{
            per(time_checked(contender_of(stores, kind), questions.answer, ask), count)};
    });
}

void time_snapshots(Trial& trial, const std::string& work) {
    auto& stores = trial.warm();
    NearQuestions questions;
    const auto ask = [&](Peer& peer) { return peer.near_in_snapshots(questions.asked); };
    trial.run({{work, "ns/query"}}, Needs::snapshots, true,
              drawing(trial, trial.keys, 1, questions), [&](const PeerKind& kind) {
                  const double time =
                      time_checked(contender_of(stores, kind), questions.answer, ask);
                  return std::vector{per(time, questions.asked.size())};
              });
}

void time_scan(Trial& trial, const std::string& work) {
    auto& stores = trial.warm();
    const Answer right = scan_answer(trial.keys, {}, trial.schema.value_bytes);
    // A small store is scanned repeatedly, to give the clock something to measure.
    const std::size_t scans =
        1 + 4 * trial.options.queries / std::max<std::size_t>(right.records, 1000);
    trial.run({{work, "ns/record"}}, Needs::nothing, false, {}, [&](const PeerKind& kind) {
        const Contender& store = contender_of(stores, kind);
        double time = 0;
        for (std::size_t i = 0; i < scans; ++i) {
            time += time_checked(store, right, [](Peer& peer) { return peer.scan(); });
        }
        return std::vector{per(time, scans * right.records)};
    });
}

void time_threads(Trial& trial, const std::string& work) {
    auto& stores = trial.warm();
    std::array<NearQuestions, 4> questions;
    const auto prepare = [&](std::uint64_t seed) {
        drawing(trial, trial.keys, 1, questions[1])(~seed);
        drawing(trial, trial.keys, 1, questions[2])(seed << 20);
        drawing(trial, trial.keys, 1, questions[3])(~seed << 20);
        return drawing(trial, trial.keys, 1, questions[0])(seed);
    };
    trial.run({{work, "× 1 thread", false}}, Needs::nothing, true, prepare,
              [&](const PeerKind& kind) {
                  const Contender& store = contender_of(stores, kind);
                  const double before = time_queries(store, questions[0]);
                  const double together = nanoseconds_of([&] {
                      auto other = std::async(std::launch::async,
                                              [&] { return time_queries(store, questions[1], 1); });
                      time_queries(store, questions[2]);
                      other.get();
                  });
                  // The better of two, so that a slow spell alone does not pass for a gain.
                  const double alone = std::min(before, time_queries(store, questions[3]));
                  return std::vector{alone / per(together, 2 * questions[0].asked.size())};
              });
}

void time_growth(Trial& trial, const std::string& work) {
    if (!trial.key_set.generated) {
        trial.skip(work, "a key file cannot grow");
        return;
    }
    auto& small_stores = trial.warm();
    const Keys keys =
        load_keys(trial.key_set.name, 10 * trial.keys.size(), trial.options.seed).keys;
    auto large_stores = trial.load(keys, schema_of(keys, trial.schema.value_bytes), Use::read);
    const Answer right = scan_answer(keys, {}, trial.schema.value_bytes);
    for (const Contender& store : large_stores) store.expect(store.peer().scan(), right);

    NearQuestions small;
    NearQuestions large;
    const auto prepare = [&](std::uint64_t seed) {
        drawing(trial, keys, 1, large)(seed);
        return drawing(trial, trial.keys, 1, small)(seed);
    };
    trial.run({{work, "× time", false}, {work + "-1x", "ns/query"}, {work + "-10x", "ns/query"}},
              Needs::nothing, true, prepare, [&](const PeerKind& kind) {
                  const double before = time_queries(contender_of(small_stores, kind), small);
                  const double after = time_queries(contender_of(large_stores, kind), large);
                  return std::vector{after / before, before, after};
              });
}

void time_get(Trial& trial, const std::string& work) {
    if (trial.schema.duplicates) {
        trial.skip(work, "its keys repeat");
        return;
    }
    trial.drop_shared();
    Schema schema = trial.schema;
    schema.text_keys = true;
    auto stores = trial.load(trial.keys, schema, Use::read);
    // Byte keys have no common order to scan in. Eight look-ups a page leave few pages unread.
    const std::size_t pages = trial.keys.size() * (schema.value_bytes + 24) / 4096 + 1;
    auto questions = draw_text_keys(trial.keys, schema.value_bytes, 8 * pages, trial.options.seed);
    for (const Contender& store : stores) {
        store.expect(store.peer().get(questions.asked), questions.answer);
    }

    const std::size_t count = trial.options.queries;
    const auto prepare = [&](std::uint64_t seed) {
        questions = draw_text_keys(trial.keys, schema.value_bytes, count, seed);
        return mean_results(questions.answer, count);
    };
    const auto ask = [&](Peer& peer) { return peer.get(questions.asked); };
    trial.run({{work, "ns/query"}}, Needs::nothing, true, prepare, [&](const PeerKind& kind) {
        return std::vector{
            per(time_checked(contender_of(stores, kind), questions.answer, ask), count)};
    });
}

}  // namespace pleat::bench
