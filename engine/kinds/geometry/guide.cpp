// A node goes when it is empty, and is never merged with another. So the height is a logarithm of
// the number of blocks that the guide has had.
#include "engine/kinds/geometry/guide.hpp"

#include <cstring>

#include "engine/kinds/geometry/group.hpp"

namespace pleat::engine {

std::uint64_t unused_key(detail::Line line, std::uint64_t first) {
    detail::Cursor last;
    line.seek(detail::everything, true, last);
    if (last.done()) return first;
    last.check();
    return last.key() + 1;
}

std::size_t Guide::Node::index_for(Rank rank) const noexcept {
    const std::span all = entries();
    const auto after = std::ranges::upper_bound(all, rank, {}, &Block::low);
    return after == all.begin() ? 0 : static_cast<std::size_t>(after - all.begin()) - 1;
}

Block Guide::cover(std::span<const Block> entries, std::uint64_t id) noexcept {
    Block all{.low = entries.front().low, .high = entries.back().high, .id = id};
    for (const Block& entry : entries) {
        all.least = std::min(all.least, entry.least);
        all.greatest = std::max(all.greatest, entry.greatest);
    }
    return all;
}

Guide::Node Guide::read(std::uint64_t id) const {
    const std::string_view stored = nodes_.get({id}).value_or("");
    Node node;
    node.count = stored.size() / sizeof(Block);
    if (node.count == 0 || node.count > most_entries || stored.size() % sizeof(Block) != 1)
        group_.fail_damaged("a node of a guide is missing or malformed");
    node.level = static_cast<unsigned char>(stored[0]);
    std::memcpy(static_cast<void*>(node.blocks.data()), stored.data() + 1, stored.size() - 1);
    return node;
}

Guide::Node Guide::read_child(const Block& entry, unsigned parent_level) const {
    Node node = read(entry.id);
    if (node.level + 1 != parent_level) group_.fail_damaged("a node of a guide is out of place");
    return node;
}

Guide::Found Guide::find(Rank rank) const {
    std::optional<Rank> next;
    for (Node node = read_root();;) {
        const std::size_t index = node.index_for(rank);
        if (index + 1 < node.count) next = node.blocks[index + 1].low;
        if (node.level == 0) return {node.blocks[index], next};
        node = read_child(node.blocks[index], node.level);
    }
}

void Guide::write(std::uint64_t id, unsigned level, std::span<const Block> entries) const {
    std::string stored(1, static_cast<char>(level));
    for (const Block& entry : entries) stored.append(bytes_of(entry));
    nodes_.put({id}, stored);
}

/// Writes the entries as few nodes, all but the first under new ids. Returns the nodes' covers.
std::vector<Block> Guide::write_split(std::uint64_t first_id, unsigned level,
                                      std::span<const Block> entries) const {
    std::vector<Block> covers;
    for (std::size_t left = (entries.size() + most_entries - 1) / most_entries; left > 0; --left) {
        const std::span some = entries.first(entries.size() / left);
        const std::uint64_t id = covers.empty() ? first_id : unused_key(nodes_, root_id + 1);
        write(id, level, some);
        covers.push_back(cover(some, id));
        entries = entries.subspan(some.size());
    }
    return covers;
}

/// Makes the change in the nodes below this one. Returns its new entries, if they differ.
std::optional<std::vector<Block>> Guide::edited(const Node& node, Rank rank,
                                                std::span<const Block> blocks) const {
    const std::size_t index = node.index_for(rank);
    const Block& old = node.blocks[index];
    std::vector<Block> covers;
    if (node.level > 0) {
        const auto below = edited(read_child(old, node.level), rank, blocks);
        if (!below) return std::nullopt;
        if (below->empty()) nodes_.erase(detail::AnyKey{old.id});
        blocks = covers = write_split(old.id, node.level - 1, *below);
    }
    if (blocks.size() == 1 && blocks[0] == old) return std::nullopt;
    const std::span all = node.entries();
    std::vector<Block> entries;
    entries.reserve(all.size() + blocks.size());
    for (const std::span part : {all.first(index), blocks, all.subspan(index + 1)})
        entries.insert(entries.end(), part.begin(), part.end());
    return entries;
}

void Guide::replace(Rank rank, std::span<const Block> blocks) const {
    unsigned level = 0;
    std::vector<Block> entries(blocks.begin(), blocks.end());
    if (!empty()) {
        const Node root = read_root();
        auto changed = edited(root, rank, blocks);
        if (!changed) return;
        level = root.level;
        entries = std::move(*changed);
    }
    while (entries.size() > most_entries)
        entries = write_split(unused_key(nodes_, root_id + 1), level++, entries);
    while (entries.size() == 1 && level > 0) {
        const Node only = read_child(entries[0], level--);
        nodes_.erase(detail::AnyKey{entries[0].id});
        entries.assign(only.entries().begin(), only.entries().end());
    }
    if (!entries.empty()) return write(root_id, level, entries);
    nodes_.erase(detail::AnyKey{root_id});
}

void Guide::add(const Block& block) const {
    if (empty()) return replace(block.low, {&block, 1});
    const Block beside = find(block.low).block;
    replace(block.low,
            block.low < beside.low ? std::array{block, beside} : std::array{beside, block});
}

/// Returns the number of nodes, this one included.
std::uint64_t Guide::verify_below(const Node& node,
                                  const std::function<void(const Block&)>& visit) const {
    std::uint64_t nodes = 1;
    for (const Block& entry : node.entries()) {
        if (node.level == 0) {
            visit(entry);
            continue;
        }
        const Node child = read_child(entry, node.level);
        if (cover(child.entries(), entry.id) != entry)
            group_.fail_damaged("an entry of a guide does not describe the node below it");
        nodes += verify_below(child, visit);
    }
    return nodes;
}

void Guide::verify(const std::function<void(const Block&)>& visit) const {
    std::optional<Rank> before;
    const auto in_order = [&](const Block& block) {
        if ((before && block.low <= *before) || block.high < block.low.first)
            group_.fail_damaged("the blocks of a guide are out of order");
        before = block.low;
        visit(block);
    };
    if (empty() || verify_below(read_root(), in_order) != nodes_.size())
        group_.fail_damaged("a guide has lost a node, or has one too many");
}

}  // namespace pleat::engine
