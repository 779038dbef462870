// The comparison on one key set and value size: its stores, its rounds and its rows.
#pragma once

#include <list>

#include "bench/common/keys.hpp"
#include "bench/compare/compare.hpp"
#include "bench/compare/contender.hpp"

namespace pleat::bench {

/// What a peer must have to take part in a workload.
enum class Needs { nothing, disk, snapshots, cursors };

/// One figure that a workload gives.
struct Metric {
    std::string work;
    std::string unit;
    bool is_time = true;  ///< Its ratio is then LMDB's over the peer's; else the other way round.
};

class Trial {
public:
    using Contenders = std::list<Contender>;
    /// Gets ready for a round, from that round's seed; returns the mean results of its queries.
    using Prepare = std::function<double(std::uint64_t seed)>;
    /// Runs one peer's turn, and returns a figure for each metric; NaN where it has none.
    using Turn = std::function<std::vector<double>(const PeerKind&)>;

    Trial(const CompareOptions& chosen, const KeySet& set, std::size_t value_bytes, Figures& out);

    static Figures empty_figures();

    /// Every peer that qualifies, with `sorted` loaded and then opened for `use`.
    Contenders load(const Keys& sorted, const Schema& layout, Use use,
                    Needs needs = Needs::nothing) const;
    /// The stores that all reading workloads share, loaded on first use.
    Contenders& shared();
    /// The same, read through once so that every cache is as full as it can be.
    Contenders& warm();
    /// Notes that the shared stores' caches are no longer full.
    void cool() { warm_ = false; }
    void drop_shared();

    /// Runs the rounds, each peer taking a turn in each and a different one going first, and adds
    /// the rows. With `rehearse`, one more round comes before them and does not count.
    void run(const std::vector<Metric>& metrics, Needs needs, bool rehearse, const Prepare& prepare,
             const Turn& turn);
    void skip(const std::string& work, const std::string& reason);

    const CompareOptions& options;
    const KeySet& key_set;
    const Keys& keys;
    const Schema schema;

private:
    std::vector<PeerKind> peers_with(Needs needs) const;
    void add_rows(const Metric& metric, double results, const std::vector<PeerKind>& peers,
                  const std::vector<std::vector<double>>& samples);

    Figures& figures_;
    Contenders shared_;
    bool warm_ = false;
};

Contender& contender_of(Trial::Contenders& contenders, const PeerKind& kind);

}  // namespace pleat::bench
