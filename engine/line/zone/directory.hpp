// Finds zones: a tree keyed by each zone's last key, read in place. Neighbouring zones may share a
// key, so branches also count the zones below them, and a zone is named by its rank.
#pragma once

#include <functional>
#include <optional>

#include "engine/line/page/search.hpp"
#include "engine/line/zone/stretch.hpp"

namespace pleat::engine {

/// A place in a directory: the slot taken at each level, leaf first.
struct Path {
    static constexpr unsigned max_height = 8;

    const char* leaf;
    std::array<std::uint16_t, max_height> slots;
};

/// All that the catalogue keeps of a key line.
struct LineRoot {
    std::uint64_t records = 0;
    PageId page = PageId::none;
    std::uint32_t zones = 0;
    std::uint32_t id = 0;      ///< See Owner.
    std::uint32_t height = 0;  ///< 1 when the root is a leaf; 0 for an empty line.

    bool is_sound() const noexcept {
        return height < Path::max_height && (height == 0) == (zones == 0);
    }
};
static_assert(sizeof(LineRoot) == 24 && std::has_unique_object_representations_v<LineRoot>);

/// The value of a branch's slot, whose key is the last key below it.
struct Child {
    PageId page;
    std::uint32_t zones;
};

inline Child child_at(const Slots& branch, std::size_t slot) noexcept {
    return load<Child>(branch.values + sizeof(Child) * slot);
}
constexpr PageKind node_kind(unsigned level) noexcept {
    return level == 0 ? PageKind::leaf : PageKind::branch;
}
inline Entry entry_at(const Path& path) noexcept {
    return {node_slots(path.leaf), path.slots[0]};
}
inline Zone zone_at(const Path& path) noexcept {
    return zone_at(node_slots(path.leaf), path.slots[0]);
}

/// The storage layer's Validator.
const char* validate_page(const char* page);

class Directory {
public:
    Directory(const QuickReader& pages, const LineRoot& root) noexcept
        : pages_(pages), root_(root) {}

    const char* node(PageId id, unsigned level) const {
        return pages_.read(id, node_kind(level), &Cost::directory_pages);
    }

    /// The leaf in which first_reaching() ends, without reading it. Sets the path above it.
    template <class Lower>
    PageId leaf_reaching(std::uint64_t key, Path& path, Lower lower_bound) const {
        PageId id = root_.page;
        for (unsigned level = root_.height - 1; level > 0; --level) {
            const Slots slots = node_slots(node(id, level));
            const unsigned slot = lesser(lower_bound(slots.keys, key), slots.count - 1);
            path.slots[level] = static_cast<std::uint16_t>(slot);
            id = child_at(slots, slot).page;
        }
        return id;
    }

    /// Finds the first zone whose last key is at least `key`. If there is none, it returns false
    /// and leaves the path at the last zone. The line must not be empty.
    template <class Lower>
    bool first_reaching(std::uint64_t key, Path& path, Lower lower_bound) const {
        path.leaf = node(leaf_reaching(key, path, lower_bound), 0);
        const Slots slots = node_slots(path.leaf);
        const unsigned found = lower_bound(slots.keys, key);
        path.slots[0] = static_cast<std::uint16_t>(lesser(found, slots.count - 1));
        return found < slots.count;
    }

    /// Finds the last zone whose first key is at most `key`. If there is none, it returns false
    /// and leaves the path at the first zone.
    template <class Lower>
    bool last_starting(std::uint64_t key, Path& path, Lower lower_bound) const {
        // Rare calls are made on a copy, so that the usual case can keep this object in registers.
        if (key == detail::last_code) [[unlikely]] {
            path = Directory(*this).at(root_.zones - 1);
            return true;
        }
        first_reaching(key + 1, path, lower_bound);
        return entry_at(path).first_key() <= key || step(path, true);
    }

    /// Moves to the neighbouring zone; returns false, and stays, at the end of the line.
    bool step(Path& path, bool backward) const {
        const unsigned slot = path.slots[0] + (backward ? -1U : 1U);
        if (slot >= node_slots(path.leaf).count) [[unlikely]]
            return Directory(*this).step_to_next_leaf(path, backward);
        path.slots[0] = static_cast<std::uint16_t>(slot);
        return true;
    }

    [[gnu::noinline]] Path at(std::uint32_t rank) const;
    std::uint32_t rank_of(const Path& path) const;

    struct Visitor {
        /// Called before a node is read.
        std::function<void(PageId)> node{};
        std::function<void(const Zone&, PageId leaf)> zone{};
        /// If set, a damaged node is reported here and passed over.
        std::function<void(const storage::Damage&)> damage{};
    };
    /// Visits every node and zone in order, and proves the branches' keys and counts.
    void walk(const Visitor& visitor) const;

private:
    [[gnu::noinline]] bool step_to_next_leaf(Path& path, bool backward) const;
    void walk(const Visitor& visitor, Child child, unsigned level,
              std::optional<std::uint64_t> last_key) const;

    QuickReader pages_;
    const LineRoot& root_;
};

/// How many zones lie below a node.
std::uint32_t zones_below(const char* node) noexcept;

}  // namespace pleat::engine
