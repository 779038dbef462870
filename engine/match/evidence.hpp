// What a join has seen that may show it to be another than the one that was meant.
#pragma once

#include <pleat/match.hpp>

#include "engine/match/chooser.hpp"
#include "engine/match/group_numbers.hpp"

namespace pleat::engine {

struct Evidence {
    MatchCounts counts;
    bool asked_without_groups = false;
    /// Of the keys that were searched for, offset included.
    Number lowest;
    Number highest;
};

std::vector<std::string> warnings_of(const Join& join, const Evidence& evidence,
                                     const GroupNumbers& groups, Zones probes, Zones table);

}  // namespace pleat::engine
