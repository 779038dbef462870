// A guide is a B-tree of blocks. A block stands for some neighbouring records, and gives bounds on
// both their codes, so that a search can pass over it unread. An entry of an upper node is a block
// too, which covers all those below it. The nodes are the values of a key line, under their ids.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <optional>
#include <queue>
#include <span>
#include <vector>

#include "engine/line/query/line_state.hpp"

namespace pleat::engine {

class GeometryGroup;

/// A record's place in the table's order.
struct Rank {
    std::uint64_t first = 0;   ///< The code of an interval's start, or of a point's y.
    std::uint64_t second = 0;  ///< The code of its end, or of its x.
    std::uint64_t copy = 0;    ///< Rises with insertion among records of the same two codes.

    friend auto operator<=>(const Rank&, const Rank&) = default;
};

struct Block {
    Rank low;                ///< No record of the block comes before this.
    std::uint64_t high = 0;  ///< None has a greater first code.
    /// Bounds on the second codes. Empty intervals are left out, since they match nothing.
    std::uint64_t least = UINT64_MAX;
    std::uint64_t greatest = 0;
    std::uint64_t id = 0;    ///< The node below, or a block of the pile.
    std::uint64_t note = 0;  ///< At the lowest level: a Cover, or the bytes of a pile's records.

    bool can_match() const noexcept { return least <= greatest; }
    void take_in(std::uint64_t second) noexcept {
        least = std::min(least, second);
        greatest = std::max(greatest, second);
    }
    friend bool operator==(const Block&, const Block&) = default;
};
static_assert(sizeof(Block) == 64);

/// One more than the last key of a line, or `first` if the line is empty.
std::uint64_t unused_key(detail::Line line, std::uint64_t first);

class Guide {
public:
    struct Found {
        Block block;
        std::optional<Rank> next;  ///< Where the block after it begins.
    };

    Guide(const GeometryGroup& group, detail::Line nodes) noexcept : group_(group), nodes_(nodes) {}

    bool empty() const { return nodes_.size() == 0; }
    /// The last block that begins at or before `rank`, or else the first. Not if empty().
    Found find(Rank rank) const;
    /// Covers all the blocks. Not if empty().
    Block whole() const { return cover(read_root().entries(), root_id); }

    /// Puts sorted blocks, or none, in the place of the one that find(rank) gives, if there is one.
    void replace(Rank rank, std::span<const Block> blocks) const;
    void add(const Block& block) const;

    /// Calls visit(block) in order, for the blocks that pass wanted(block). That test is also put
    /// to the upper entries, and may grow stricter as the search goes on.
    template <class Wanted, class Visit>
    void walk(Wanted wanted, Visit visit) const {
        if (!empty()) walk_below(read_root(), wanted, visit);
    }

    /// The same, but the blocks with the least cost(block) come first.
    template <class CostOf, class Wanted, class Visit>
    void best_first(CostOf cost, Wanted wanted, Visit visit) const {
        struct Waiting {
            std::invoke_result_t<CostOf, const Block&> cost;
            Block block;
            unsigned level;
            bool operator<(const Waiting& other) const { return other.cost < cost; }
        };
        std::priority_queue<Waiting> waiting;
        const auto enter = [&](const Node& node) {
            for (const Block& entry : node.entries()) {
                if (wanted(entry)) waiting.push({cost(entry), entry, node.level});
            }
        };
        if (!empty()) enter(read_root());
        while (!waiting.empty()) {
            const Waiting next = waiting.top();
            waiting.pop();
            if (!wanted(next.block)) continue;
            next.level == 0 ? visit(next.block) : enter(read_child(next.block, next.level));
        }
    }

    /// Calls visit(block) for every block in order. Throws damaged unless the nodes make a tree.
    void verify(const std::function<void(const Block&)>& visit) const;

private:
    static constexpr std::uint64_t root_id = 0;
    /// A node is its level (1 byte) and its entries, and needs no pages of its own.
    static constexpr std::size_t most_entries = (max_inline_bytes - 1) / sizeof(Block);

    struct Node {
        unsigned level = 0;
        std::size_t count = 0;
        std::array<Block, most_entries> blocks;

        std::span<const Block> entries() const noexcept { return {blocks.data(), count}; }
        std::size_t index_for(Rank rank) const noexcept;
    };

    template <class Wanted, class Visit>
    void walk_below(const Node& node, Wanted& wanted, Visit& visit) const {
        for (const Block& entry : node.entries()) {
            if (!wanted(entry)) continue;
            node.level == 0 ? visit(entry)
                            : walk_below(read_child(entry, node.level), wanted, visit);
        }
    }

    static Block cover(std::span<const Block> entries, std::uint64_t id) noexcept;
    Node read(std::uint64_t id) const;
    Node read_root() const { return read(root_id); }
    Node read_child(const Block& entry, unsigned parent_level) const;
    void write(std::uint64_t id, unsigned level, std::span<const Block> entries) const;
    std::vector<Block> write_split(std::uint64_t first_id, unsigned level,
                                   std::span<const Block> entries) const;
    std::optional<std::vector<Block>> edited(const Node& node, Rank rank,
                                             std::span<const Block> blocks) const;
    std::uint64_t verify_below(const Node& node,
                               const std::function<void(const Block&)>& visit) const;

    const GeometryGroup& group_;
    detail::Line nodes_;
};

}  // namespace pleat::engine
