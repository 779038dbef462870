// The probes that look for a free record on one side of themselves, in the order of their keys.
#pragma once

#include <optional>
#include <vector>

#include "engine/match/free_records.hpp"
#include "engine/match/source.hpp"

namespace pleat::engine {

/// A probe and the nearest free key on one side of it.
struct Bid {
    Number distance;         ///< Never negative.
    std::uint32_t index;     ///< The probe's, which settles ties.
    std::uint32_t position;  ///< Among the probes that are being paired.
    std::uint64_t code;
    bool downwards;
};

/// All the probes that lie between two neighbouring free keys look at the same one of them next, so
/// only the nearest of those probes need bid. When that key runs out, two such runs become one.
class WaitingProbes {
public:
    struct Entry {
        Number from;          ///< Distances are measured from here.
        std::uint64_t first;  ///< The nearest code in its reach on this side.
        std::uint64_t last;   ///< The farthest.
        std::uint32_t index;
        std::uint32_t position;
    };

    /// Every Entry::position is below `positions`.
    WaitingProbes(std::vector<Entry> entries, std::size_t positions, bool downwards,
                  const KeyCodes& codes, FreeRecords& records);

    /// Null if the probe has nothing in reach on this side.
    const Entry* find(std::uint32_t position) const;
    void remove(std::uint32_t position);
    Number distance(const Entry& entry, std::uint64_t code) const;

    /// The best bid for the first free key from `code` on. Costs O(log n), amortized.
    std::optional<Bid> best_bid(std::uint64_t code);
    /// The best bid for each free key that is the next of any probe.
    std::vector<Bid> all_bids();

private:
    static constexpr std::uint32_t absent = UINT32_MAX;

    /// Codes in the order in which this side meets them.
    std::uint64_t along(std::uint64_t code) const { return downwards_ ? ~code : code; }
    /// How many entries start to look at `code` or before it.
    std::size_t count_up_to(std::uint64_t code) const;
    std::size_t end_of_waiting(std::size_t end);
    std::size_t earliest(std::size_t begin, std::size_t end) const;
    void remove_slot(std::size_t slot);

    std::vector<Entry> entries_;  ///< Of those that look at one key, the nearest comes last.
    bool downwards_;
    const KeyCodes& codes_;
    FreeRecords& records_;
    std::vector<std::uint32_t> slots_;  ///< By position: the place in entries_.
    /// ends_[i] is i if slot i − 1 still waits, and otherwise a lower i to try.
    std::vector<std::uint32_t> ends_;
    /// A binary tree with a leaf for each slot. A node has the least index and slot beneath it.
    std::vector<std::uint64_t> earliest_;
};

}  // namespace pleat::engine
