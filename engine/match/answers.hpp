// What the threads find for a batch, kept until it is visited in the probes' own order.
#pragma once

#include <atomic>

#include "engine/match/scratch.hpp"
#include "engine/match/totals.hpp"

namespace pleat::engine {

struct Hit {
    std::uint64_t code;
    std::uint64_t second_code;
    std::string_view value;
};

/// Where one probe's hits lie.
struct HitRun {
    /// The probe has too many to keep. They are sought again when their turn comes, which costs
    /// little beside walking them.
    static constexpr std::uint32_t deferred = UINT32_MAX;

    std::uint32_t first;
    std::uint32_t count;  ///< Where no hits are wanted, only whether there are any.
};

class Answers {
public:
    static constexpr std::size_t most_hits_of_a_probe = 128;
    /// 48 MiB, and 36 more with distances.
    static constexpr std::size_t most_hits = std::size_t{3} << 19;

    explicit Answers(const Join& join);

    /// Forgets the last batch, and makes room for one of `count` probes.
    void reset(std::size_t count);
    /// Finds the answers of these sorted probes. Returns the share of them that were done: less
    /// than 1 if their hits did not fit, and the batch must be tried again smaller.
    double find(const ProbeReader& reader, std::span<const Probe> probes, unsigned threads);

    /// Claims room for `count` hits, and returns the place of the first; nothing if they do not
    /// fit.
    std::optional<std::size_t> claim_hits(std::size_t count) noexcept;

    bool wants_hits() const noexcept { return wants_hits_; }
    std::size_t most_hits_each() const noexcept;
    std::size_t hits_used() const noexcept { return used_; }
    /// The aggregates of a probe with no match.
    std::span<const Number> no_aggregates() const noexcept { return no_aggregates_; }

    std::span<HitRun> runs;  ///< One for each probe of the batch.
    std::span<Hit> hits;
    std::span<Number> distances;   ///< One for each hit, if they are wanted.
    std::span<Number> aggregates;  ///< A row for each probe, filled in if it has matches.

private:
    const Join& join_;
    Aggregator aggregator_;
    bool wants_hits_;
    std::vector<Number> no_aggregates_;
    std::atomic<std::size_t> used_{0};
    Scratch<HitRun> run_room_;
    Scratch<Hit> hit_room_;
    Scratch<Number> distance_room_;
    Scratch<Number> aggregate_room_;
};

}  // namespace pleat::engine
