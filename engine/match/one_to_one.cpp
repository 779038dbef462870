// Taking the closest pairs first gives the one matching in which no probe and record would both
// rather have each other. So the pairs need not be listed and sorted: each probe claims the nearest
// record that no closer probe holds, and a probe that loses its record looks further (the method of
// Gale and Shapley). That works for any table, and costs one search a probe where few compete.
#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "engine/match/claims.hpp"
#include "engine/match/key_pairing.hpp"

namespace pleat::engine {
namespace {

class Pairing final : public CandidateSink {
public:
    /// It gives up after looking at `most_candidates`.
    Pairing(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
            std::uint64_t most_candidates)
        : join_(join),
          reader_(reader),
          probes_(probes),
          filter_(join, reader),
          claims_(probes.size()),
          holds_(probes.size()),
          candidates_left_(most_candidates) {
        needs_distances = true;
        expected = 2;  // The nearest, and one more in case that is held or has a tie.
    }

    /// Returns false, having passed nothing on, if it gave up.
    bool run(CandidateSink& matches) {
        search_in_rounds();
        search_nearest_first();
        if (candidates_left_ == 0) return false;
        for (std::uint32_t i = 0; i < probes_.size(); ++i) {
            if (holds_[i]) matches.take(i, claims_[i].record);
        }
        return true;
    }

    bool take(std::size_t i, const Candidate& candidate) override {
        if (candidates_left_ == 0) return false;
        --candidates_left_;
        if (searching_[i] != current_) {
            try_tie();
            current_ = searching_[i];
            passed_ = won_after_ = 0;
            satisfied_ = false;
            if (!filter_.start(probes_[current_])) return false;
        }
        if (!tie_.empty() && (!candidate.newest_first ||
                              magnitude(candidate.distance) != magnitude(tie_[0].distance)))
            try_tie();
        candidate.newest_first ? tie_.push_back(candidate) : try_next(candidate);
        return !satisfied_;
    }

private:
    /// In all probes' lists of further choices together, which then take 80 MiB.
    static constexpr std::size_t most_choices = std::size_t{1} << 20;

    /// A round searches in the table's order, which is quick, but pays only while most probes win.
    void search_in_rounds() {
        losers_.resize(probes_.size());
        std::iota(losers_.begin(), losers_.end(), 0);
        std::vector<std::uint32_t> round;
        do {
            round.swap(losers_);
            losers_.clear();
            if (!std::ranges::is_sorted(round)) std::ranges::sort(round);
            for (std::size_t first = 0; first < round.size(); first += probes_in_a_search) {
                search(std::span(round).subspan(
                    first, std::min(probes_in_a_search, round.size() - first)));
            }
        } while (!losers_.empty() && 4 * losers_.size() <= 3 * round.size());
    }

    /// The probe that lost the nearest record goes first, since its next claim most likely lasts.
    /// A search must pass all the records that the probe has lost, so one that keeps losing notes
    /// as many further choices as it passed, and its searches together cost twice the last.
    void search_nearest_first() {
        const auto goes_later = [&](std::uint32_t a, std::uint32_t b) {
            return beats(b, claims_[b], a);
        };
        std::unordered_map<std::uint32_t, std::vector<Claim>> choices_of;
        std::vector<std::uint32_t> queue;
        while (candidates_left_ > 0 && (!losers_.empty() || !queue.empty())) {
            for (; !losers_.empty(); losers_.pop_back()) {
                queue.push_back(losers_.back());
                std::ranges::push_heap(queue, goes_later);
            }
            std::ranges::pop_heap(queue, goes_later);
            const std::uint32_t loser = queue.back();
            queue.pop_back();

            const auto [entry, is_new] = choices_of.try_emplace(loser);
            std::vector<Claim>& choices = entry->second;
            for (; !choices.empty() && !holds_[loser]; choices.pop_back()) {
                if (can_win(loser, choices.back())) win(loser, choices.back());
            }
            if (holds_[loser]) continue;
            choices_ = is_new ? nullptr : &choices;
            search({&loser, 1});
            std::ranges::reverse(choices);
        }
    }

    void search(std::span<const std::uint32_t> positions) {
        if (candidates_left_ == 0) return;
        searching_ = positions;
        some_.clear();
        for (const std::uint32_t position : positions) some_.push_back(probes_[position]);
        join_.prefetch(reader_, some_);
        join_.source.search(reader_, some_, *this);
        try_tie();
        current_ = Claims::nobody;
    }

    /// Tries the equally near candidates that came backwards, in the table's order.
    void try_tie() {
        for (; !tie_.empty(); tie_.pop_back()) try_next(tie_.back());
    }

    void try_next(const Candidate& candidate) {
        if (satisfied_) return;
        latest_.ordinal = passed_++ > 0 && latest_.has_key_of(candidate) ? latest_.ordinal + 1 : 0;
        latest_.record = candidate;
        if (!can_win(current_, latest_) || !filter_.passes(candidate)) return;
        if (won_after_ == 0) {
            win(current_, latest_);
            won_after_ = passed_;
        } else {
            choices_->push_back(latest_);
        }
        satisfied_ = choices_ == nullptr ||
                     choices_->size() >= std::min(won_after_, most_choices / probes_.size());
    }

    /// Whether `probe` is nearer to the record that it wants than `rival` is to its own.
    bool beats(std::uint32_t probe, const Claim& wanted, std::uint32_t rival) {
        const auto order =
            magnitude(wanted.record.distance) <=> magnitude(claims_[rival].record.distance);
        return std::is_eq(order) ? probes_[probe].index < probes_[rival].index : std::is_lt(order);
    }

    bool can_win(std::uint32_t probe, const Claim& wanted) {
        const std::uint32_t holder = claims_.holder_of(wanted);
        return holder == Claims::nobody || beats(probe, wanted, holder);
    }

    void win(std::uint32_t probe, const Claim& wanted) {
        std::uint32_t& holder = claims_.holder_of(wanted);
        if (holder != Claims::nobody) {
            holds_[holder] = false;
            losers_.push_back(holder);
        }
        holder = probe;
        claims_[probe] = wanted;
        holds_[probe] = true;
    }

    const Join& join_;
    const ProbeReader& reader_;
    std::span<const Probe> probes_;
    AlsoFilter filter_;
    Claims claims_;
    std::vector<bool> holds_;
    std::vector<std::uint32_t> losers_;
    std::uint64_t candidates_left_;

    // Of the search that is running.
    std::span<const std::uint32_t> searching_;
    std::vector<Probe> some_;
    std::uint32_t current_ = Claims::nobody;
    std::vector<Candidate> tie_;
    Claim latest_;
    std::size_t passed_ = 0;
    std::size_t won_after_ = 0;  ///< What passed_ was when the probe won a record; 0 until then.
    bool satisfied_ = false;
    std::vector<Claim>* choices_ = nullptr;
};

}  // namespace

void pair_one_to_one(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
                     CandidateSink& matches) {
    // pair_keys() costs about as much for each probe as looking at this many candidates.
    constexpr std::uint64_t candidates_a_probe = 48;
    const auto* keys = join.also.empty() ? dynamic_cast<const KeySource*>(&join.source) : nullptr;
    const std::uint64_t most = keys != nullptr ? candidates_a_probe * probes.size() : UINT64_MAX;
    const bool paired = Pairing(join, reader, probes, most).run(matches);
    if (!paired) pair_keys(join, *keys, reader, probes, matches);
}

}  // namespace pleat::engine
