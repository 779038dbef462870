// Puts a batch of probes in the order of the table, so that a large store is swept rather than
// jumped about in, which is several times as fast.
#pragma once

#include "engine/match/scratch.hpp"
#include "engine/match/source.hpp"

namespace pleat::engine {

class ProbeSorter {
public:
    struct Sorted {
        /// By group, then place, then index. Those with no key or no known group are left out.
        std::span<const Probe> probes;
        std::uint64_t without_key = 0;
        std::uint64_t unknown_group = 0;
        Number lowest{};  ///< Of their keys, and of their ends if they are intervals.
        Number highest{};
    };

    /// Takes `count` probes. `groups` has one for each, below `group_count`, or is empty.
    Sorted sort(const MatchSource& source, const ProbeReader& reader, std::size_t count,
                std::span<const GroupId> groups, std::size_t group_count, unsigned threads);

private:
    Scratch<Probe> placed_;
    Scratch<Probe> sorted_;
};

/// Widens low and high, which start out missing, to take in `number`.
inline void take_in(Number& low, Number& high, const Number& number) {
    if (number.is_missing()) return;
    if (low.is_missing() || number < low) low = number;
    if (high.is_missing() || number > high) high = number;
}

}  // namespace pleat::engine
