// Draws queries, and works out their right answers from the sorted keys alone. The record with
// keys[i] has serial number i.
#pragma once

#include "bench/common/keys.hpp"
#include "bench/peers/peer.hpp"

namespace pleat::bench {

template <class Asked>
struct Questions {
    Asked asked;
    Answer answer;
};

Schema schema_of(const Keys& keys, std::size_t value_bytes);

/// Each query starts at a key drawn evenly from the distinct ones and spans `results` records, plus
/// any further copies of the last. Both its ends fall at random in the gaps beyond those.
/// A query that would span one of the sorted keys in `avoided` is left out.
Questions<std::vector<Query>> draw_queries(const Keys& keys, std::size_t value_bytes,
                                           std::size_t count, std::size_t results,
                                           std::uint64_t seed, const Keys& avoided = {});

/// Each point lies in the gap after a key, and is answered by that key's last copy.
Questions<Keys> draw_points_between(const Keys& keys, std::size_t value_bytes, std::size_t count,
                                    std::uint64_t seed);

/// Each query lies within Δ of a key. They share a Δ so small that few reach a second key.
Questions<QueryBatch> draw_batch(const Keys& keys, std::size_t value_bytes, std::size_t count,
                                 std::uint64_t seed);

/// Keys that are all present. `keys` must be distinct.
Questions<std::vector<TextKey>> draw_text_keys(const Keys& keys, std::size_t value_bytes,
                                               std::size_t count, std::uint64_t seed);

/// The answer of a scan, after `loaded` (sorted) and then `inserted` (in any order) were added.
Answer scan_answer(std::span<const std::uint64_t> loaded, std::span<const std::uint64_t> inserted,
                   std::size_t value_bytes);

struct SplitKeys {
    Keys loaded;    ///< Sorted.
    Keys inserted;  ///< Shuffled.
};

/// Holds back `count` of the keys at random, or all if there are no more.
SplitKeys hold_back(const Keys& keys, std::size_t count, std::uint64_t seed);

/// A quantile of the gaps between neighbouring distinct keys, from a sample; 0 if all are equal.
std::uint64_t typical_gap(const Keys& keys, double fraction);

}  // namespace pleat::bench
