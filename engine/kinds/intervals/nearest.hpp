// The nearest intervals, on codes. IntervalTable and the matcher both use this search.
#pragma once

#include "engine/kinds/intervals/search.hpp"

namespace pleat::engine {

struct RankedInterval : CodedRecord {
    std::int64_t age;  ///< Among equal intervals, lower for those inserted earlier.
};

struct NearestQuery {
    Places probe{};   ///< Intervals that meet this are at distance 0.
    Places within{};  ///< Only intervals that meet this match.
    Direction direction = Direction::nearest;
    bool exact = true;
    /// Whether an interval that starts at `above` is strictly nearer than one whose last key is
    /// `below`.
    std::function<bool(std::uint64_t below, std::uint64_t above)> is_closer{};
};

/// Finds nearest intervals. It keeps its buffers from one query to the next.
class NearestIntervals {
public:
    /// Up to k records, nearest first and then in the table's order. Valid until the next call.
    std::span<const CodedRecord> find(const ClassList& classes, const NearestQuery& query,
                                      std::size_t k);

private:
    std::vector<RankedInterval> below_;
    std::vector<RankedInterval> above_;
    std::vector<CodedRecord> found_;
};

}  // namespace pleat::engine
