// Probes that are numbers or intervals, as tables of keys and tables of intervals both read them.
#pragma once

#include "engine/match/source.hpp"

namespace pleat::engine {

/// The first and last number of a probe, which are the same unless it is an interval.
struct ProbeEnds {
    Number first;
    Number last;  ///< Missing if the interval is empty.
};

ProbeEnds ends_of(const ProbeReader& reader, const Probe& probe, KeyType type, bool half_open);
/// MatchSource::place() by the key, or the start.
void place_by_key(const KeyCodes& codes, const ProbeReader& reader, std::span<Probe> probes);

}  // namespace pleat::engine
