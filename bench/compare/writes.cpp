// Workloads that write. Every commit is durable, and a scan afterwards checks what was stored.
#include <map>

#include "bench/common/page_cache.hpp"
#include "bench/compare/questions.hpp"
#include "bench/compare/workloads.hpp"

namespace pleat::bench {
namespace {

void insert_in_transactions(Peer& peer, Batch batch, std::size_t size, bool rising) {
    for (std::size_t first = 0; first < batch.keys.size(); first += size) {
        stop_if_interrupted();
        peer.insert(batch.part(first, size), rising);
    }
}

/// Each turn has a new store that holds `loaded`, and times `write` adding `added` to it.
template <class Write>
void time_writes(Trial& trial, const std::string& work, const Keys& loaded, const Keys& added,
                 const Answer& right, Use use, Write write) {
    trial.drop_shared();
    trial.run({{work, "ns/record"}}, Needs::nothing, false, {}, [&](const PeerKind& kind) {
        Contender store(kind, trial.schema, trial.options.folder);
        if (!loaded.empty()) store.open(Use::load).load({loaded});
        Peer& peer = store.open(use);
        if (!loaded.empty()) peer.scan();
        settle(trial.options.folder);
        const double time = nanoseconds_of([&] { write(peer, Batch{added, loaded.size()}); });
        store.expect(peer.scan(), right);
        return std::vector{per(time, added.size())};
    });
}

/// Times `count` of the keys being inserted in random order, into a store that holds the others.
void time_shuffled_inserts(Trial& trial, const std::string& work, std::size_t count) {
    const SplitKeys split = hold_back(trial.keys, count, trial.options.seed);
    time_writes(trial, work, split.loaded, split.inserted,
                scan_answer(split.loaded, split.inserted, trial.schema.value_bytes), Use::insert,
                [&](Peer& peer, Batch batch) {
                    insert_in_transactions(peer, batch, trial.options.transaction, false);
                });
}

}  // namespace

void time_load(Trial& trial, const std::string& work) {
    time_writes(trial, work, {}, trial.keys, scan_answer(trial.keys, {}, trial.schema.value_bytes),
                Use::load, [](Peer& peer, Batch batch) { peer.load(batch); });
}

void time_rising_inserts(Trial& trial, const std::string& work) {
    time_writes(trial, work, {}, trial.keys, scan_answer(trial.keys, {}, trial.schema.value_bytes),
                Use::append, [&](Peer& peer, Batch batch) {
                    insert_in_transactions(peer, batch, trial.options.transaction, true);
                });
}

void time_random_inserts(Trial& trial, const std::string& work) {
    time_shuffled_inserts(trial, work, trial.options.inserts);
}

void time_inserts_from_empty(Trial& trial, const std::string& work) {
    time_shuffled_inserts(trial, work, trial.keys.size());
}

void time_commits(Trial& trial, const std::string& work) {
    const std::size_t turns = trial.options.rounds + 1;
    const std::size_t count = std::min(trial.options.commits, trial.keys.size() / turns);
    if (count == 0) {
        trial.skip(work, "it has too few keys for the rounds");
        return;
    }
    trial.drop_shared();
    const SplitKeys split = hold_back(trial.keys, count * turns, trial.options.seed);
    auto stores = trial.load(split.loaded, trial.schema, Use::commit, Needs::disk);
    for (const Contender& store : stores) store.peer().scan();
    settle(trial.options.folder);

    const Batch all{split.inserted, split.loaded.size()};
    std::map<std::string, std::size_t> turns_taken;
    trial.run({{work, "ns/commit"}}, Needs::disk, true, {}, [&](const PeerKind& kind) {
        Peer& peer = contender_of(stores, kind).peer();
        const Batch batch = all.part(count * turns_taken[kind.name]++, count);
        return std::vector{
            per(nanoseconds_of([&] { insert_in_transactions(peer, batch, 1, false); }), count)};
    });
    const Answer right = scan_answer(split.loaded, split.inserted, trial.schema.value_bytes);
    for (const Contender& store : stores) store.expect(store.peer().scan(), right);
}

}  // namespace pleat::bench
