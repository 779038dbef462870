// Interleaves the peers' turns, and turns their samples into medians and ratios.
#include "bench/compare/trial.hpp"

#include <fmt/format.h>

#include <cmath>

#include "bench/common/timing.hpp"
#include "bench/compare/questions.hpp"

namespace pleat::bench {

Trial::Trial(const CompareOptions& chosen, const KeySet& set, std::size_t value_bytes, Figures& out)
    : options(chosen),
      key_set(set),
      keys(set.keys),
      schema(schema_of(set.keys, value_bytes)),
      figures_(out) {}

Figures Trial::empty_figures() {
    return {.columns = {{"work", "work"},
                        {"keys", "keys"},
                        {"peer", "peer"},
                        {"unit", "unit"},
                        {"records", ""},
                        {"value_bytes", "value"},
                        {"results", "results"},
                        {"median", "median"},
                        {"min", ""},
                        {"max", ""},
                        {"ratio_of", ""},
                        {"ratio", "× LMDB"},
                        {"ratio_min", "from"},
                        {"ratio_max", "to"}},
            .label_columns = 4};
}

std::vector<PeerKind> Trial::peers_with(Needs needs) const {
    std::vector<PeerKind> peers = options.peers;
    std::erase_if(peers, [&](const PeerKind& kind) {
        return (needs == Needs::disk && !kind.on_disk) ||
               (needs == Needs::snapshots && !kind.snapshots) ||
               (needs == Needs::cursors && !kind.cursors);
    });
    return peers;
}

Trial::Contenders Trial::load(const Keys& sorted, const Schema& layout, Use use,
                              Needs needs) const {
    Contenders contenders;
    for (const PeerKind& kind : peers_with(needs)) {
        Contender& contender = contenders.emplace_back(kind, layout, options.folder);
        contender.open(Use::load).load({sorted});
        contender.open(use);
    }
    return contenders;
}

Trial::Contenders& Trial::shared() {
    if (shared_.empty()) shared_ = load(keys, schema, Use::read);
    return shared_;
}

Trial::Contenders& Trial::warm() {
    if (!warm_) {
        const Answer right = scan_answer(keys, {}, schema.value_bytes);
        for (Contender& store : shared()) store.expect(store.open(Use::read).scan(), right);
        warm_ = true;
    }
    return shared_;
}

void Trial::drop_shared() {
    shared_.clear();
    cool();
}

void Trial::run(const std::vector<Metric>& metrics, Needs needs, bool rehearse,
                const Prepare& prepare, const Turn& turn) {
    const std::vector<PeerKind> peers = peers_with(needs);
    // By metric, peer and round.
    std::vector samples(metrics.size(), std::vector<std::vector<double>>(peers.size()));
    std::vector<double> results;
    for (std::size_t round = rehearse ? 0 : 1; round <= options.rounds; ++round) {
        // Each workload draws its own queries, so that none finds another's in the CPU's caches.
        std::uint64_t seed = options.seed * 1'000'003 + round;
        for (const char c : metrics[0].work) seed = seed * 131 + static_cast<unsigned char>(c);
        if (prepare) results.push_back(prepare(seed));
        for (std::size_t place = 0; place < peers.size(); ++place) {
            stop_if_interrupted();
            const std::size_t peer = (place + round) % peers.size();
            const std::vector<double> found = turn(peers[peer]);
            for (std::size_t m = 0; round > 0 && m < metrics.size(); ++m) {
                if (!std::isnan(found.at(m))) samples[m][peer].push_back(found[m]);
            }
        }
    }
    for (std::size_t m = 0; m < metrics.size(); ++m) {
        add_rows(metrics[m], quantile(results, 0.5), peers, samples[m]);
    }
}

void Trial::add_rows(const Metric& metric, double results, const std::vector<PeerKind>& peers,
                     const std::vector<std::vector<double>>& samples) {
    const auto lmdb = std::ranges::find(peers, "lmdb", &PeerKind::name);
    for (std::size_t peer = 0; peer < peers.size(); ++peer) {
        const std::vector<double>& own = samples[peer];
        if (own.empty()) continue;
        // Taken within each round, so that a slow spell of the machine cancels out.
        std::vector<double> ratios;
        for (std::size_t round = 0; lmdb != peers.end() && round < own.size(); ++round) {
            const double base = samples[static_cast<std::size_t>(lmdb - peers.begin())].at(round);
            if (base > 0) ratios.push_back(metric.is_time ? base / own[round] : own[round] / base);
        }
        figures_.rows.push_back({metric.work, key_set.name, peers[peer].name, metric.unit,
                                 std::uint64_t{keys.size()}, std::uint64_t{schema.value_bytes},
                                 results, quantile(own, 0.5), quantile(own, 0), quantile(own, 1),
                                 metric.is_time ? "speed" : "amount", quantile(ratios, 0.5),
                                 quantile(ratios, 0), quantile(ratios, 1)});
    }
}

void Trial::skip(const std::string& work, const std::string& reason) {
    figures_.note(fmt::format("{} on {} was not measured: {}", work, key_set.name, reason));
}

Contender& contender_of(Trial::Contenders& contenders, const PeerKind& kind) {
    return *std::ranges::find_if(
        contenders, [&](const Contender& one) { return one.kind().name == kind.name; });
}

}  // namespace pleat::bench
