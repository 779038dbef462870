#include "engine/line/zone/directory.hpp"

namespace pleat::engine {

const char* validate_page(const char* page) {
    if (const char* fault = validate_slots(page)) return fault;
    const PageKind kind = storage::kind_of(page);
    if (kind == PageKind::records) return nullptr;

    const Slots slots = slots_of(page);
    if (slots.keys.bytes != whole_key_bytes) return "it is a directory page with packed keys";
    if (slots.count == 0) return "it is an empty directory page";
    if (kind == PageKind::branch) {
        return slots.width == sizeof(Child) ? nullptr : "its children have the wrong size";
    }
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
        if (const char* fault = validate_zone(slots, slot)) return fault;
    }
    return nullptr;
}

std::uint32_t zones_below(const char* node) noexcept {
    const Slots slots = node_slots(node);
    if (storage::kind_of(node) == PageKind::leaf) return slots.count;
    std::uint32_t zones = 0;
    for (std::size_t slot = 0; slot < slots.count; ++slot) zones += child_at(slots, slot).zones;
    return zones;
}

Path Directory::at(std::uint32_t rank) const {
    Path path{};
    PageId id = root_.page;
    for (unsigned level = root_.height - 1; level > 0; --level) {
        const Slots slots = node_slots(node(id, level));
        unsigned slot = 0;
        while (slot + 1 < slots.count && rank >= child_at(slots, slot).zones) {
            rank -= child_at(slots, slot++).zones;
        }
        path.slots[level] = static_cast<std::uint16_t>(slot);
        id = child_at(slots, slot).page;
    }
    path.leaf = node(id, 0);
    if (rank >= node_slots(path.leaf).count)
        pages_.reader().fail(id, "it has fewer zones than its branch says");
    path.slots[0] = static_cast<std::uint16_t>(rank);
    return path;
}

std::uint32_t Directory::rank_of(const Path& path) const {
    std::uint32_t rank = path.slots[0];
    PageId id = root_.page;
    for (unsigned level = root_.height - 1; level > 0; --level) {
        const Slots slots = node_slots(node(id, level));
        for (unsigned slot = 0; slot < path.slots[level]; ++slot)
            rank += child_at(slots, slot).zones;
        id = child_at(slots, path.slots[level]).page;
    }
    if (rank >= root_.zones) pages_.reader().fail(id, "it has more zones than its branch says");
    return rank;
}

bool Directory::step_to_next_leaf(Path& path, bool backward) const {
    // The lowest branch on the path that has another child on that side.
    PageId id = root_.page;
    PageId next = PageId::none;
    unsigned turn = 0;
    for (unsigned level = root_.height - 1; level > 0; --level) {
        const Slots slots = node_slots(node(id, level));
        if (const unsigned slot = path.slots[level] + (backward ? -1U : 1U); slot < slots.count) {
            turn = level;
            next = child_at(slots, slot).page;
        }
        id = child_at(slots, path.slots[level]).page;
    }
    if (turn == 0) return false;
    path.slots[turn] = static_cast<std::uint16_t>(path.slots[turn] + (backward ? -1 : 1));
    for (unsigned level = turn - 1;; --level) {
        path.leaf = node(next, level);
        const Slots slots = node_slots(path.leaf);
        path.slots[level] = static_cast<std::uint16_t>(backward ? slots.count - 1 : 0);
        if (level == 0) return true;
        next = child_at(slots, path.slots[level]).page;
    }
}

void Directory::walk(const Visitor& visitor) const {
    if (root_.height > 0) walk(visitor, {root_.page, root_.zones}, root_.height - 1, std::nullopt);
}

void Directory::walk(const Visitor& visitor, Child child, unsigned level,
                     std::optional<std::uint64_t> last_key) const {
    Slots slots{};
    try {
        if (visitor.node) visitor.node(child.page);
        const char* page = node(child.page, level);
        slots = node_slots(page);
        if (zones_below(page) != child.zones ||
            (last_key && *last_key != slots.key(slots.count - 1))) {
            pages_.reader().fail(child.page, "it does not hold the zones that its parent says");
        }
    } catch (const storage::Damage& damage) {
        if (!visitor.damage) throw;
        visitor.damage(damage);
        return;
    }
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
        if (level > 0) {
            walk(visitor, child_at(slots, slot), level - 1, slots.key(slot));
        } else {
            visitor.zone(zone_at(slots, slot), child.page);
        }
    }
}

}  // namespace pleat::engine
