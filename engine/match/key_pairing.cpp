// One-to-one matching on a line of keys in O(n log n), however many probes want the same records.
// The closest pair of all is always a probe and the next free key on one side of it. So a heap
// holds the best bid for each free key from each side, and a pair that is taken changes only the
// bids next to its probe and its key.
#include "engine/match/key_pairing.hpp"

#include <algorithm>
#include <numeric>
#include <queue>

#include "engine/match/waiting_probes.hpp"

namespace pleat::engine {
namespace {

class KeyPairing {
public:
    KeyPairing(const Join& join, const KeySource& keys, const ProbeReader& reader,
               std::span<const Probe> probes)
        : join_(join),
          codes_(join.codes),
          keys_(keys),
          reader_(reader),
          probes_(probes),
          records_(keys.line_of(probes[0].group)),
          pairs_(probes.size()) {}

    void run(CandidateSink& matches) {
        if (join_.options.exact) pair_at_distance_zero();
        pair_by_bids();
        for (std::uint32_t position = 0; position < pairs_.size(); ++position) {
            if (!pairs_[position]) continue;
            const auto [code, value] = *pairs_[position];
            Candidate match{.code = code, .value = value};
            if (matches.needs_distances)
                match.distance = keys_.distance(ends_at(position), reader_.has_second(), code);
            matches.take(position, match);
        }
    }

private:
    /// Of a probe's two bids at one distance, that for the lower key comes first.
    struct ComesLater {
        bool operator()(const Bid& a, const Bid& b) const {
            if (const auto order = a.distance <=> b.distance; std::is_neq(order))
                return std::is_gt(order);
            return a.index != b.index ? a.index > b.index : b.downwards && !a.downwards;
        }
    };

    ProbeEnds ends_at(std::uint32_t position) const {
        return keys_.ends_of(reader_, probes_[position]);
    }

    void pair(std::uint32_t position, std::uint64_t code) {
        pairs_[position].emplace(code, records_.take(code));
    }

    void pair_at_distance_zero() {
        std::vector<std::uint32_t> order(probes_.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::sort(order, {}, [&](std::uint32_t at) { return probes_[at].index; });
        for (const std::uint32_t position : order) {
            const ProbeEnds ends = ends_at(position);
            if (ends.last.is_missing()) continue;
            const CodeRange inside =
                codes_.range(codes_.at_least(ends.first), codes_.at_most(ends.last));
            if (inside.empty()) continue;
            const std::optional<std::uint64_t> key = records_.next(inside.low, false);
            if (key && *key <= inside.high) pair(position, *key);
        }
    }

    /// The number as KeyCodes::distance() takes it, so that probes sort as their distances do.
    Number as_measured(const Number& number) const {
        if (codes_.type() != KeyType::f64) return exact_value(number);
        if (join_.options.boundaries == Boundaries::decimal) return number.to_decimal();
        return number.to_double();
    }

    WaitingProbes waiting(bool downwards) {
        std::vector<WaitingProbes::Entry> entries;
        const bool looks =
            join_.options.direction != (downwards ? Direction::forward : Direction::backward);
        for (std::uint32_t position = 0; looks && position < probes_.size(); ++position) {
            const CodeRange reach = keys_.window(reader_, probes_[position]);
            if (pairs_[position] || reach.empty()) continue;
            const ProbeEnds ends = ends_at(position);
            const CodeRange side =
                downwards
                    ? codes_.range(reach.low,
                                   std::min<Int128>(reach.high, codes_.at_least(ends.first) - 1))
                    : codes_.range(std::max<Int128>(reach.low, codes_.at_most(ends.last) + 1),
                                   reach.high);
            if (side.empty()) continue;
            entries.push_back({as_measured(downwards ? ends.first : ends.last),
                               downwards ? side.high : side.low, downwards ? side.low : side.high,
                               probes_[position].index, position});
        }
        return {std::move(entries), probes_.size(), downwards, codes_, records_};
    }

    /// Distances to several keys may round to the same number. The lowest of those keys then wins.
    std::uint64_t lowest_as_near(const WaitingProbes& below, const Bid& bid) {
        const WaitingProbes::Entry& entry = *below.find(bid.position);
        const auto ties = [&](std::uint64_t code) {
            return below.distance(entry, code) == bid.distance;
        };
        if (bid.code == entry.last || !ties(bid.code - 1)) return bid.code;
        std::uint64_t low = entry.last;
        for (std::uint64_t high = bid.code - 1; low < high;) {
            const std::uint64_t middle = std::midpoint(low, high);
            if (ties(middle)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return *records_.next(low, false);
    }

    void pair_by_bids() {
        WaitingProbes below = waiting(true);
        WaitingProbes above = waiting(false);
        std::priority_queue<Bid, std::vector<Bid>, ComesLater> bids({}, below.all_bids());
        for (const Bid& bid : above.all_bids()) bids.push(bid);
        while (!bids.empty()) {
            const Bid bid = bids.top();
            bids.pop();
            if (pairs_[bid.position] || !records_.has(bid.code)) continue;
            const std::uint64_t code = bid.downwards ? lowest_as_near(below, bid) : bid.code;
            pair(bid.position, code);
            for (WaitingProbes* side : {&below, &above}) {
                const auto renew = [&](std::uint64_t from) {
                    if (const std::optional<Bid> next = side->best_bid(from)) bids.push(*next);
                };
                const WaitingProbes::Entry* entry = side->find(bid.position);
                side->remove(bid.position);
                if (entry != nullptr) renew(entry->first);
                // On the side that it bid on, the probe's next free key was this one.
                const bool renewed = code == bid.code && bid.downwards == (side == &below);
                if (!renewed && !records_.has(code)) renew(code);
            }
        }
    }

    const Join& join_;
    const KeyCodes& codes_;
    const KeySource& keys_;
    const ProbeReader& reader_;
    std::span<const Probe> probes_;
    FreeRecords records_;
    std::vector<std::optional<std::pair<std::uint64_t, std::string_view>>> pairs_;
};

}  // namespace

void pair_keys(const Join& join, const KeySource& keys, const ProbeReader& reader,
               std::span<const Probe> probes, CandidateSink& matches) {
    KeyPairing(join, keys, reader, probes).run(matches);
}

}  // namespace pleat::engine
