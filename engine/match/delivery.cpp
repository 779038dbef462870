// In the probes' order the hits and their values lie all over memory. Each is fetched well ahead of
// its use, so that the waits overlap.
#include "engine/match/delivery.hpp"

#include <array>
#include <utility>

#include "engine/line/query/line_state.hpp"

namespace pleat::engine {
namespace {

/// Few enough that their values are all still in the first-level cache for the visit.
constexpr std::size_t matches_in_a_visit = 128;
constexpr std::size_t probes_fetched_ahead = 24;

class Delivery final : public CandidateSink {
public:
    Delivery(const Join& join, const ProbeReader& reader, const Matcher::Visit& visit)
        : join_(join), reader_(reader), visit_(visit) {
        needs_distances = join.options.distances;
    }

    /// The match's other members are as the last user of its place left them.
    Match& add(std::uint32_t index, bool found) {
        if (size_ == matches_.size()) flush();
        Match& match = matches_[size_++];
        match.probe = reader_.row(index);
        match.found = found;
        return match;
    }

    void add_hit(std::uint32_t index, const Hit& hit, const Number* distance) {
        Match& match = add(index, true);
        match.code = hit.code;
        match.second_code = hit.second_code;
        match.value = hit.value;
        ++records_;
        if (distance != nullptr) match.distance = *distance;
    }

    void add_miss(std::uint32_t index) {
        Match& match = add(index, false);
        match = {.probe = match.probe};
    }

    void search_again(std::uint32_t index, GroupId group) {
        Probe probe{0, static_cast<std::uint32_t>(group), index};
        searching_ = index;
        join_.source.place(reader_, {&probe, 1});
        choose_matches(join_, reader_, {&probe, 1}, *this);
    }

    bool take(std::size_t, const Candidate& match) override {
        add_hit(searching_, {match.code, match.second_code, match.value},
                needs_distances ? &match.distance : nullptr);
        return true;
    }

    void flush() {
        if (size_ == 0) return;
        const std::span<const Match> matches(matches_.data(), std::exchange(size_, 0));
        for (const Match& match : matches) {
            if (match.value.empty()) continue;
            __builtin_prefetch(match.value.data());
            __builtin_prefetch(&match.value.back());
        }
        state_of(join_.source.line())
            .reader->count(&Cost::records_returned, std::exchange(records_, 0));
        visit_(matches);
        join_.source.line().size();  // Throws stale if the visit has ended the snapshot.
    }

private:
    const Join& join_;
    const ProbeReader& reader_;
    const Matcher::Visit& visit_;
    std::array<Match, matches_in_a_visit> matches_;
    std::size_t size_ = 0;
    std::size_t records_ = 0;  ///< How many of those matches have a record.
    std::uint32_t searching_ = 0;
};

}  // namespace

std::uint64_t deliver(const Join& join, const ProbeReader& reader, std::span<const GroupId> groups,
                      const Answers& answers, const Matcher::Visit& visit) {
    const std::size_t results = join.options.aggregates.size();
    const Keep keep = join.options.keep.value_or(results > 0 ? Keep::all : Keep::matched);
    const bool distances = join.options.distances;
    const std::span<const HitRun> runs = answers.runs;
    Delivery delivery(join, reader, visit);
    std::uint64_t matched = 0;
    for (std::uint32_t index = 0; index < runs.size(); ++index) {
        if (index + probes_fetched_ahead < runs.size() && answers.wants_hits()) {
            const std::uint32_t later = runs[index + probes_fetched_ahead].first;
            __builtin_prefetch(answers.hits.data() + later);
            if (distances) __builtin_prefetch(answers.distances.data() + later);
        }
        const HitRun run = runs[index];
        const bool found = run.count > 0;
        matched += found ? 1 : 0;
        if (keep == (found ? Keep::unmatched : Keep::matched)) continue;
        if (results > 0) {
            delivery.add(index, found).aggregates =
                found ? answers.aggregates.subspan(index * results, results)
                      : answers.no_aggregates();
        } else if (!found) {
            delivery.add_miss(index);
        } else if (run.count == HitRun::deferred) {
            delivery.search_again(index, groups.empty() ? GroupId{0} : groups[index]);
        } else {
            for (std::size_t hit = run.first; hit < std::size_t{run.first} + run.count; ++hit)
                delivery.add_hit(index, answers.hits[hit],
                                 distances ? &answers.distances[hit] : nullptr);
        }
    }
    delivery.flush();
    return matched;
}

}  // namespace pleat::engine
