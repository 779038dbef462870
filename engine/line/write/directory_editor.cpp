#include "engine/line/write/directory_editor.hpp"

namespace pleat::engine {

OpenEntry DirectoryEditor::open(Path& path) {
    std::array<char*, Path::max_height> nodes{};
    unsigned level = root_.height - 1;
    nodes[level] = pages_.edit(root_.page, node_kind(level), &Cost::directory_pages);
    for (; level > 0; --level) {
        char* link = const_cast<char*>(node_slots(nodes[level]).stored(path.slots[level]).data());
        auto id = load<PageId>(link);
        nodes[level - 1] = pages_.edit(id, node_kind(level - 1), &Cost::directory_pages);
        store(link, id);
    }
    path.leaf = nodes[0];

    OpenEntry result{
        const_cast<char*>(node_slots(path.leaf).stored(path.slots[0]).data()), {}, 0, true};
    for (; result.ends_line && level < root_.height; ++level) {
        result.last_keys[result.last_key_count++] =
            nodes[level] + storage::page_header::bytes + std::size_t{8} * path.slots[level];
        result.ends_line = path.slots[level] + 1U == node_slots(nodes[level]).count;
    }
    return result;
}

void DirectoryEditor::splice(std::uint32_t rank, unsigned removed, const Item* entry) {
    const Items added(entry, entry != nullptr ? 1 : 0);
    Nodes top = root_.height == 0
                    ? write_nodes(added, PageKind::leaf, true)
                    : splice_below(root_.page, root_.height - 1, rank, removed, added);
    root_.height = top.empty() ? 0 : std::max(root_.height, 1U);
    if (top.size() > 1) {
        if (++root_.height == Path::max_height)
            pages_.reader().fail(root_.page, "its tree is too deep");
        top = write_nodes(as_items(top), PageKind::branch, true);
    }
    root_.page = top.empty() ? PageId::none : top[0].child.page;
    root_.zones = top.empty() ? 0 : top[0].child.zones;

    while (root_.height > 1) {
        const Slots slots =
            node_slots(Directory(pages_.reader(), root_).node(root_.page, root_.height - 1));
        if (slots.count > 1) break;
        pages_.release({std::exchange(root_.page, child_at(slots, 0).page), 1});
        --root_.height;
    }
}

// Returns the nodes that take this one's place: none if it emptied, several if it split.
DirectoryEditor::Nodes DirectoryEditor::splice_below(PageId id, unsigned level, std::uint32_t rank,
                                                     unsigned removed, Items added) {
    char* page = pages_.edit(id, node_kind(level), &Cost::directory_pages);
    const Slots slots = node_slots(page);
    if (level == 0) {
        if (std::uint64_t{rank} + removed > slots.count) {
            pages_.reader().fail(id, "it has fewer zones than its branch says");
        }
        return replace_slots(id, page, rank, removed, added);
    }

    std::size_t slot = 0;
    while (slot + 1 < slots.count && rank >= child_at(slots, slot).zones)
        rank -= child_at(slots, slot++).zones;
    Nodes children = splice_below(child_at(slots, slot).page, level - 1, rank, removed, added);
    std::size_t replaced = 1;
    if (added.empty() && children.size() == 1 && slots.count > 1) {
        const bool before = slot > 0;
        if (merge_with_sibling(children[0], slots, before ? slot - 1 : slot + 1, before,
                               level - 1)) {
            slot -= before ? 1 : 0;
            replaced = 2;
        }
    }
    return replace_slots(id, page, slot, replaced, as_items(children));
}

DirectoryEditor::Nodes DirectoryEditor::replace_slots(PageId id, char* page, std::size_t slot,
                                                      std::size_t removed, Items added) {
    erase_slots(page, slot, slot + removed);
    for (; !added.empty() && insert_slot(page, slot, added[0]); ++slot) added = added.subspan(1);
    const std::size_t count = node_slots(page).count;
    if (added.empty() && count > 0) return {describe(id, page)};

    // Released first, so that a split leaves no hole among the pages of a bulk load.
    const auto before = load<std::array<char, page_bytes>>(page);
    pages_.release({id, 1});
    std::vector<Item> items;
    append_items(before.data(), items);
    items.insert(items.begin() + static_cast<std::ptrdiff_t>(slot), added.begin(), added.end());
    return write_nodes(items, storage::kind_of(before.data()), slot == count);
}

bool DirectoryEditor::merge_with_sibling(Node& node, const Slots& parent, std::size_t sibling,
                                         bool before, unsigned level) {
    const Directory directory(pages_.reader(), root_);
    const char* own = directory.node(node.child.page, level);
    if (used_bytes(own) > page_room / 4) return false;
    const PageId other_id = child_at(parent, sibling).page;
    const char* other = directory.node(other_id, level);

    std::vector<Item> items;
    append_items(before ? other : own, items);
    append_items(before ? own : other, items);
    if (footprint_of(items, node_kind(level)).bytes() > page_room * 3 / 4) return false;
    const Node merged = write_nodes(items, node_kind(level), true)[0];
    pages_.release({other_id, 1});
    pages_.release({std::exchange(node, merged).child.page, 1});
    return true;
}

// A node that grows at its end is left full; otherwise its parts get room to grow.
DirectoryEditor::Nodes DirectoryEditor::write_nodes(Items items, PageKind kind, bool appending) {
    const std::size_t enough = appending ? page_room : footprint_of(items, kind).bytes() / 2 + 1;
    Nodes nodes;
    while (!items.empty()) {
        Footprint part;
        std::size_t count = 0;
        for (; count < items.size() && part.bytes() < enough; ++count) {
            part.add(items[count]);
            if (!part.fits()) break;
        }
        const PageId id = pages_.allocate(1).first;
        char* page = pages_.create(id, kind);
        fill_page(page, owner_, items.first(count));
        nodes.push_back(describe(id, page));
        items = items.subspan(count);
    }
    return nodes;
}

DirectoryEditor::Node DirectoryEditor::describe(PageId id, const char* page) noexcept {
    const Slots slots = node_slots(page);
    return {slots.key(slots.count - 1), {id, zones_below(page)}};
}

std::vector<Item> DirectoryEditor::as_items(const Nodes& nodes) {
    std::vector<Item> items;
    items.reserve(nodes.size());
    for (const Node& node : nodes) {
        items.push_back({node.last_key, reinterpret_cast<const char*>(&node.child), sizeof(Child)});
    }
    return items;
}

}  // namespace pleat::engine
