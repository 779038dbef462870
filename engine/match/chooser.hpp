// Which of a probe's candidates are its matches: the second tolerances, then k and ties.
#pragma once

#include "engine/match/reach.hpp"
#include "engine/match/source.hpp"

namespace pleat::engine {

/// What every step of a join needs. It does not change, so threads share it.
struct Join {
    Join(const MatchSource& from, const MatchOptions& asked);

    Number read(const Field& field, const Candidate& candidate) const {
        return field.is_key() ? codes.value_of(candidate.code)
                              : field.read(candidate.code, candidate.second_code, candidate.value);
    }

    void prefetch(const ProbeReader& reader, std::span<const Probe> probes) const noexcept {
        // A probe that is a key is known by its place.
        reader.prefetch(probes, !reader.holds_keys_of(codes.type()));
    }

    const MatchSource& source;
    const MatchOptions& options;
    KeyCodes codes;
    std::vector<Reach> also;  ///< One for each of options.also.
};

/// Tests the candidates of one probe against MatchOptions::also.
class AlsoFilter {
public:
    AlsoFilter(const Join& join, const ProbeReader& reader)
        : join_(join), reader_(reader), windows_(join.also.size()) {}

    /// Returns false if the probe lacks a number, so that no candidate can pass.
    bool start(const Probe& probe);
    bool passes(const Candidate& candidate);

private:
    /// Only a record's field tells which kind of bounds are needed.
    struct Window {
        Number middle;
        std::optional<Bounds<Decimal>> exact;
        std::optional<Bounds<double>> real;
    };

    const Join& join_;
    const ProbeReader& reader_;
    std::vector<Window> windows_;
};

/// Gives `matches` the matches of each probe in turn. The probes are as for MatchSource::search().
void choose_matches(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
                    CandidateSink& matches);

/// The same for MatchOptions::one_to_one. The probes are all those of one group.
void pair_one_to_one(const Join& join, const ProbeReader& reader, std::span<const Probe> probes,
                     CandidateSink& matches);

/// As many probes as are searched at once: their columns and their matches then fit the cache.
inline constexpr std::size_t probes_in_a_search = 1024;

}  // namespace pleat::engine
