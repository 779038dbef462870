// The part of pair_one_to_one() that needs the order of a line of keys.
#pragma once

#include "engine/match/chooser.hpp"
#include "engine/match/key_source.hpp"

namespace pleat::engine {

/// Costs O(log n) for each probe, whatever the keys. There must be no MatchOptions::also.
void pair_keys(const Join& join, const KeySource& keys, const ProbeReader& reader,
               std::span<const Probe> probes, CandidateSink& matches);

}  // namespace pleat::engine
