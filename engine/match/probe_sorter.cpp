// The probes are dealt into piles that fit the cache, by group and by the top of their place. Each
// pile then gets a radix sort whose digits are fitted to the range that it really spans.
#include "engine/match/probe_sorter.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "engine/catalogue/open_table.hpp"
#include "engine/kinds/insertion_sort.hpp"
#include "engine/line/query/line_state.hpp"
#include "engine/match/parallel.hpp"
#include "engine/match/wording.hpp"

namespace pleat::engine {
namespace {

constexpr std::size_t block_probes = 4096;  // A task's worth, and about a pile's.
constexpr std::size_t few_probes = 24;      // For which insertion beats another digit.
constexpr unsigned most_digit_bits = 13;    // The buckets' ends stay in the cache.

constexpr auto by_place = [](const Probe& a, const Probe& b) { return a.place < b.place; };

unsigned width_of(std::uint64_t number) {
    return static_cast<unsigned>(std::bit_width(number));
}

/// By place, and stable.
void radix_sort(std::span<Probe> probes, Probe* spare) {
    if (probes.size() <= few_probes) return insertion_sort(probes, by_place);
    if (std::ranges::is_sorted(probes, {}, &Probe::place)) return;
    std::uint64_t low = probes[0].place;
    std::uint64_t high = low;
    for (const Probe& probe : probes) {
        low = std::min(low, probe.place);
        high = std::max(high, probe.place);
    }
    const unsigned range_bits = width_of(high - low);
    const unsigned bits = std::min({range_bits, width_of(probes.size()) + 1, most_digit_bits});
    const auto digit = [&](const Probe& probe) {
        return (probe.place - low) >> (range_bits - bits);
    };

    std::vector<std::uint32_t> ends(std::size_t{1} << bits);
    for (const Probe& probe : probes) ++ends[digit(probe)];
    const std::uint32_t largest = std::ranges::max(ends);
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::uint32_t{0});
    for (const Probe& probe : probes) spare[ends[digit(probe)]++] = probe;

    if (largest > few_probes) {
        std::uint32_t first = 0;
        for (const std::uint32_t end : ends) {
            if (end - first > few_probes) radix_sort({spare + first, spare + end}, probes.data());
            first = end;
        }
    }
    // Only the small buckets are still out of order.
    insertion_sort({spare, probes.size()}, probes.data(), by_place);
}

/// The usable probes among a run of them, with their places.
struct Block : ProbeSorter::Sorted {
    std::uint64_t lowest_place = UINT64_MAX;
    std::uint64_t highest_place = 0;
};

[[gnu::flatten]] Block place_block(const MatchSource& source, const ProbeReader& reader,
                                   std::size_t first, std::span<Probe> room,
                                   std::span<const GroupId> groups, std::size_t group_count) {
    const Probes& given = reader.probes();
    const bool intervals =
        reader.has_second() && state_of(source.line()).table->kind != TableKind::points;
    const bool bytes = given.keys.holds_bytes();
    Block block;
    std::size_t kept = 0;
    for (auto index = static_cast<std::uint32_t>(first); index < first + room.size(); ++index) {
        const std::size_t row = reader.row(index);
        const bool flagged = !given.missing.empty() && given.missing[row] != 0;
        const Number key = bytes || flagged ? Number() : reader.key(index);
        if (flagged || (!bytes && key.is_missing()) ||
            (reader.has_second() && given.second[row].is_missing())) {
            ++block.without_key;
            continue;
        }
        const GroupId group = groups.empty() ? GroupId{0} : groups[index];
        if (group == GroupId::unknown) {
            ++block.unknown_group;
            continue;
        }
        if (static_cast<std::size_t>(group) >= group_count)
            refuse("the group of probe {} is not one that this matcher has numbered", row);
        take_in(block.lowest, block.highest, key);
        if (intervals) take_in(block.lowest, block.highest, reader.end(index));
        room[kept++] = {0, static_cast<std::uint32_t>(group), index};
    }
    source.place(reader, room.first(kept));
    block.probes = room.first(kept);
    for (const Probe& probe : block.probes) {
        block.lowest_place = std::min(block.lowest_place, probe.place);
        block.highest_place = std::max(block.highest_place, probe.place);
    }
    return block;
}

}  // namespace

ProbeSorter::Sorted ProbeSorter::sort(const MatchSource& source, const ProbeReader& reader,
                                      std::size_t count, std::span<const GroupId> groups,
                                      std::size_t group_count, unsigned threads) {
    const std::span<Probe> placed = placed_.take(count);
    std::vector<Block> blocks((count + block_probes - 1) / block_probes);
    run_tasks(blocks.size(), threads, [&] {
        return [&](std::size_t task) {
            const std::size_t first = task * block_probes;
            const auto room = placed.subspan(first, std::min(block_probes, count - first));
            blocks[task] = place_block(source, reader, first, room, groups, group_count);
        };
    });
    Sorted all;
    std::uint64_t lowest_place = UINT64_MAX;
    std::uint64_t highest_place = 0;
    std::size_t kept = 0;
    for (const Block& block : blocks) {
        kept += block.probes.size();
        all.without_key += block.without_key;
        all.unknown_group += block.unknown_group;
        take_in(all.lowest, all.highest, block.lowest);
        take_in(all.lowest, all.highest, block.highest);
        lowest_place = std::min(lowest_place, block.lowest_place);
        highest_place = std::max(highest_place, block.highest_place);
    }
    const std::span<Probe> sorted = sorted_.take(kept);
    all.probes = sorted;
    if (groups.empty()) group_count = 1;

    if (group_count > kept) {  // Most piles would be empty.
        auto end = sorted.begin();
        for (const Block& block : blocks) end = std::ranges::copy(block.probes, end).out;
        std::ranges::sort(sorted, {}, [](const Probe& probe) {
            return std::tuple(probe.group, probe.place, probe.index);
        });
        return all;
    }

    const unsigned range_bits = width_of(highest_place - lowest_place);
    const unsigned bits = std::min(width_of(kept / group_count / block_probes), range_bits);
    const auto pile_of = [&](const Probe& probe) {
        const std::uint64_t top =
            bits == 0 ? 0 : (probe.place - lowest_place) >> (range_bits - bits);
        return std::size_t{probe.group} << bits | top;
    };
    std::vector<std::uint32_t> ends(group_count << bits);
    for (const Block& block : blocks) {
        for (const Probe& probe : block.probes) ++ends[pile_of(probe)];
    }
    std::exclusive_scan(ends.begin(), ends.end(), ends.begin(), std::uint32_t{0});
    for (const Block& block : blocks) {
        for (const Probe& probe : block.probes) {
            Probe& slot = sorted[ends[pile_of(probe)]++];
            slot = probe;
            __builtin_prefetch(&slot + 4, 1);  // The pile's next cache line.
        }
    }
    run_tasks(ends.size(), threads, [&] {
        return [&, spare = std::vector<Probe>()](std::size_t pile) mutable {
            const std::size_t first = pile == 0 ? 0 : ends[pile - 1];
            const std::size_t size = ends[pile] - first;
            // A small pile is sorted in room that is already in the cache.
            const bool small = size <= 4 * block_probes;
            if (small && size > spare.size()) spare.resize(size);
            radix_sort(sorted.subspan(first, size), small ? spare.data() : &placed[first]);
        };
    });
    return all;
}

}  // namespace pleat::engine
