#include "engine/match/waiting_probes.hpp"

#include <algorithm>
#include <numeric>

#include "engine/match/reach.hpp"

namespace pleat::engine {

WaitingProbes::WaitingProbes(std::vector<Entry> entries, std::size_t positions, bool downwards,
                             const KeyCodes& codes, FreeRecords& records)
    : entries_(std::move(entries)),
      downwards_(downwards),
      codes_(codes),
      records_(records),
      slots_(positions, absent),
      ends_(entries_.size() + 1),
      earliest_(2 * entries_.size()) {
    std::ranges::sort(entries_, [&](const Entry& a, const Entry& b) {
        if (a.first != b.first) return along(a.first) < along(b.first);
        return downwards_ ? b.from < a.from : a.from < b.from;
    });
    std::iota(ends_.begin(), ends_.end(), 0);
    const std::size_t size = entries_.size();
    for (std::uint32_t slot = 0; slot < size; ++slot) {
        slots_[entries_[slot].position] = slot;
        earliest_[size + slot] = std::uint64_t{entries_[slot].index} << 32 | slot;
    }
    for (std::size_t node = size; node-- > 1;)
        earliest_[node] = std::min(earliest_[2 * node], earliest_[2 * node + 1]);
}

const WaitingProbes::Entry* WaitingProbes::find(std::uint32_t position) const {
    return slots_[position] == absent ? nullptr : &entries_[slots_[position]];
}

void WaitingProbes::remove(std::uint32_t position) {
    if (slots_[position] != absent) remove_slot(slots_[position]);
}

void WaitingProbes::remove_slot(std::size_t slot) {
    slots_[entries_[slot].position] = absent;
    ends_[slot + 1] = static_cast<std::uint32_t>(slot);
    std::size_t node = entries_.size() + slot;
    earliest_[node] = UINT64_MAX;
    while ((node /= 2) > 0)
        earliest_[node] = std::min(earliest_[2 * node], earliest_[2 * node + 1]);
}

Number WaitingProbes::distance(const Entry& entry, std::uint64_t code) const {
    return magnitude(codes_.distance(entry.from, code));
}

std::size_t WaitingProbes::count_up_to(std::uint64_t code) const {
    const auto starts_by = [&](const Entry& entry) { return along(entry.first) <= along(code); };
    return std::ranges::partition_point(entries_, starts_by) - entries_.begin();
}

/// One past the last slot before `end` that still waits, or 0.
std::size_t WaitingProbes::end_of_waiting(std::size_t end) {
    while (ends_[end] != end) end = ends_[end] = ends_[ends_[end]];
    return end;
}

/// The waiting slot with the least index. The range must have one.
std::size_t WaitingProbes::earliest(std::size_t begin, std::size_t end) const {
    std::uint64_t least = UINT64_MAX;
    for (begin += entries_.size(), end += entries_.size(); begin < end; begin /= 2, end /= 2) {
        if (begin % 2 == 1) least = std::min(least, earliest_[begin++]);
        if (end % 2 == 1) least = std::min(least, earliest_[--end]);
    }
    return least & UINT32_MAX;
}

std::optional<Bid> WaitingProbes::best_bid(std::uint64_t code) {
    if (end_of_waiting(entries_.size()) == 0) return std::nullopt;
    const std::optional<std::uint64_t> key = records_.next(code, downwards_);
    if (!key) return std::nullopt;
    std::size_t end = end_of_waiting(count_up_to(*key));
    if (end == 0) return std::nullopt;
    const std::optional<std::uint64_t> before =
        along(*key) == 0 ? std::nullopt : records_.next(along(along(*key) - 1), !downwards_);
    const std::size_t begin = before ? count_up_to(*before) : 0;

    for (; end > begin; end = end_of_waiting(end)) {
        // Probes with different keys tie too, if their distances round to the same number.
        const Number least = distance(entries_[end - 1], *key);
        const auto is_farther = [&](const Entry& entry) { return distance(entry, *key) != least; };
        std::size_t slot = end - 1;
        if (slot > begin && !is_farther(entries_[slot - 1])) {
            const auto others = std::span(entries_).subspan(begin, slot - begin);
            slot = earliest(
                begin + (std::ranges::partition_point(others, is_farther) - others.begin()), end);
        }
        const Entry& entry = entries_[slot];
        if (along(*key) <= along(entry.last))
            return Bid{least, entry.index, entry.position, *key, downwards_};
        remove_slot(slot);  // Its nearest free key is out of reach, and so are all the others.
    }
    return std::nullopt;
}

std::vector<Bid> WaitingProbes::all_bids() {
    std::vector<Bid> bids;
    for (std::size_t slot = 0; slot < entries_.size();) {
        const std::optional<std::uint64_t> key = records_.next(entries_[slot].first, downwards_);
        if (!key) break;
        if (const std::optional<Bid> bid = best_bid(*key)) bids.push_back(*bid);
        slot = count_up_to(*key);
    }
    return bids;
}

}  // namespace pleat::engine
