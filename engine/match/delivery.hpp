// Hands a batch's answers to the caller, in the order of the probes.
#pragma once

#include <pleat/match.hpp>

#include "engine/match/answers.hpp"

namespace pleat::engine {

/// Returns how many of the probes have a match. `groups` is as for ProbeSorter::sort().
std::uint64_t deliver(const Join& join, const ProbeReader& reader, std::span<const GroupId> groups,
                      const Answers& answers, const Matcher::Visit& visit);

}  // namespace pleat::engine
