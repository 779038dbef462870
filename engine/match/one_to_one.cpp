// Taking the closest pairs first gives the one matching in which no probe and record would both
// rather have each other. So the pairs need not be listed and sorted: each probe claims the nearest
// record that no closer probe holds, and a probe that loses its record searches again (the method
// of Gale and Shapley).
#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/match/chooser.hpp"

namespace pleat::engine {
namespace {

/// A record, told from others with the same key by its place among them.
struct Claim {
    Candidate record;
    std::uint64_t ordinal = 0;
    bool held = false;
};

bool same_key(const Candidate& a, const Candidate& b) {
    return a.code == b.code && a.second_code == b.second_code;
}

/// Probes are known here by their position among the group's.
class Pairing final : public CandidateSink {
public:
    Pairing(const Join& join, const ProbeReader& reader, std::span<const Probe> probes)
        : join_(join),
          reader_(reader),
          probes_(probes),
          filter_(join, reader),
          claims_(probes.size()),
          holders_(std::bit_ceil(2 * probes.size()), nobody) {
        needs_distances = true;
        expected = 2;  // The nearest, and the one that shows that it has no tie.
    }

    void run(CandidateSink& matches) {
        losers_.resize(probes_.size());
        std::iota(losers_.begin(), losers_.end(), 0);
        std::vector<std::uint32_t> round;
        while (!losers_.empty()) {
            round.swap(losers_);
            losers_.clear();
            if (!std::ranges::is_sorted(round)) std::ranges::sort(round);
            for (std::size_t first = 0; first < round.size(); first += probes_in_a_search) {
                search(std::span(round).subspan(
                    first, std::min(probes_in_a_search, round.size() - first)));
            }
        }
        for (std::size_t i = 0; i < claims_.size(); ++i) {
            if (claims_[i].held) matches.take(i, claims_[i].record);
        }
    }

    bool take(std::size_t i, const Candidate& candidate) override {
        if (searching_[i] != current_) {
            claim_from_tie();
            current_ = searching_[i];
            if (!filter_.start(probes_[current_])) return false;
        }
        const Number distance = magnitude(candidate.distance);
        if (!tie_.empty() && distance != tie_distance_ && claim_from_tie()) return false;
        tie_.push_back(candidate);
        tie_distance_ = distance;
        return true;
    }

private:
    static constexpr std::uint32_t nobody = UINT32_MAX;

    void search(std::span<const std::uint32_t> positions) {
        searching_ = positions;
        some_.clear();
        for (const std::uint32_t position : positions) some_.push_back(probes_[position]);
        join_.prefetch(reader_, some_);
        join_.source.search(reader_, some_, *this);
        claim_from_tie();
        current_ = nobody;
    }

    /// Tries the equally near candidates in the table's order, and forgets them.
    bool claim_from_tie() {
        for (auto run = tie_.begin(); run != tie_.end();) {
            run = std::ranges::find(run, tie_.end(), true, &Candidate::newest_first);
            const auto end = std::ranges::find(run, tie_.end(), false, &Candidate::newest_first);
            std::reverse(run, end);
            run = end;
        }
        bool won = false;
        std::uint64_t ordinal = 0;
        for (std::size_t i = 0; i < tie_.size() && !won; ++i) {
            ordinal = i > 0 && same_key(tie_[i], tie_[i - 1]) ? ordinal + 1 : 0;
            won = claim(tie_[i], ordinal);
        }
        tie_.clear();
        return won;
    }

    bool claim(const Candidate& record, std::uint64_t ordinal) {
        std::uint32_t& holder = holder_of(record, ordinal);
        if (holder != nobody) {
            const auto order = tie_distance_ <=> magnitude(claims_[holder].record.distance);
            const bool earlier = probes_[current_].index < probes_[holder].index;
            if (!std::is_lt(order) && !(std::is_eq(order) && earlier)) return false;
        }
        if (!filter_.passes(record)) return false;
        if (holder != nobody) {
            claims_[holder].held = false;
            losers_.push_back(holder);
        }
        holder = current_;
        claims_[current_] = {record, ordinal, true};
        return true;
    }

    /// Open addressing, in a table that is never more than half full.
    std::uint32_t& holder_of(const Candidate& record, std::uint64_t ordinal) {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        std::uint64_t hash = 0;
        for (const std::uint64_t word : {record.code, record.second_code, ordinal}) {
            hash = (hash ^ word) * golden_ratio;
            hash ^= hash >> 32;
        }
        for (;; ++hash) {
            std::uint32_t& holder = holders_[hash & (holders_.size() - 1)];
            if (holder == nobody) return holder;
            const Claim& claim = claims_[holder];
            if (claim.ordinal == ordinal && same_key(claim.record, record)) return holder;
        }
    }

    const Join& join_;
    const ProbeReader& reader_;
    std::span<const Probe> probes_;
    AlsoFilter filter_;
    std::vector<Claim> claims_;  ///< One for each probe.
    std::vector<std::uint32_t> holders_;
    std::vector<std::uint32_t> losers_;

    std::span<const std::uint32_t> searching_;
    std::vector<Probe> some_;
    std::uint32_t current_ = nobody;
    std::vector<Candidate> tie_;
    Number tie_distance_;
};

}  // namespace

void pair_one_to_one(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
                     CandidateSink& matches) {
    Pairing(join, reader, probes).run(matches);
}

}  // namespace pleat::engine
