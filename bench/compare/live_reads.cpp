// Queries as a running application asks them: each snapshot follows another handle's commit.
#include "bench/common/page_cache.hpp"
#include "bench/compare/questions.hpp"
#include "bench/compare/workloads.hpp"

namespace pleat::bench {
namespace {

constexpr std::size_t queries_per_snapshot = 1000;

}  // namespace

void time_live(Trial& trial, const std::string& work) {
    const CompareOptions& options = trial.options;
    const std::size_t turns = options.rounds + 1;
    // The writer's keys come out of the key set, so most of that must be left to ask about.
    const std::size_t commits =
        std::min({options.commits, 1 + options.queries / queries_per_snapshot,
                  trial.keys.size() / 16 / turns});
    if (commits == 0) {
        trial.skip(work, "it has too few keys for the rounds");
        return;
    }
    trial.drop_shared();
    const SplitKeys split = hold_back(trial.keys, commits * turns, options.seed);
    Keys written_later = split.inserted;
    std::ranges::sort(written_later);
    auto stores = trial.load(split.loaded, trial.schema, Use::commit, Needs::cursors);
    for (const Contender& store : stores) store.peer().scan();
    settle(options.folder);

    std::vector<Questions<std::vector<Query>>> snapshots(commits);
    std::size_t turn = 0;
    std::size_t asked = 0;
    const auto prepare = [&](std::uint64_t seed) {
        ++turn;
        asked = 0;
        Answer all;
        for (auto& questions : snapshots) {
            questions = draw_queries(split.loaded, trial.schema.value_bytes, queries_per_snapshot,
                                     1, seed = seed * 31 + 1, written_later);
            asked += questions.asked.size();
            all.records += questions.answer.records;
        }
        return mean_results(all, asked);
    };
    const Batch written{split.inserted, split.loaded.size()};
    trial.run({{work, "ns/query"}}, Needs::cursors, true, prepare, [&](const PeerKind& kind) {
        const Contender& store = contender_of(stores, kind);
        double time = 0;
        for (std::size_t i = 0; i < commits; ++i) {
            store.peer().insert_as_other_writer(written.part((turn - 1) * commits + i, 1));
            time += time_checked(store, snapshots[i].answer,
                                 [&](Peer& peer) { return peer.near(snapshots[i].asked, 0); });
        }
        return std::vector{per(time, asked)};
    });
    const Answer right = scan_answer(split.loaded, split.inserted, trial.schema.value_bytes);
    for (const Contender& store : stores) store.expect(store.peer().scan(), right);
}

}  // namespace pleat::bench
