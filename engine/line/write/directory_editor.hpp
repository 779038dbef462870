// Changes a line's directory, copying the pages on the way to each change.
#pragma once

#include <array>
#include <vector>

#include "engine/line/zone/directory.hpp"
#include "storage/page_writer.hpp"

namespace pleat::engine {

using storage::PageWriter;

/// A zone's entry in a page buffer. Valid until the directory changes shape or is flushed.
struct OpenEntry {
    char* entry;
    /// Where the zone's last key stands: in its leaf, and in each branch slot that it ends.
    std::array<char*, Path::max_height> last_keys;
    unsigned last_key_count;
    bool ends_line;

    void set_last_key(std::uint64_t key) const noexcept {
        for (unsigned i = 0; i < last_key_count; ++i) store(last_keys[i], key);
    }
};

class DirectoryEditor {
public:
    DirectoryEditor(PageWriter& pages, LineRoot& root, Owner owner) noexcept
        : pages_(pages), root_(root), owner_(owner) {}

    /// Makes the entry writable, and points the path at the copy.
    OpenEntry open(Path& path);
    /// Replaces `removed` zones (none or one) at `rank` with `entry`, if that is not null.
    void splice(std::uint32_t rank, unsigned removed, const Item* entry);

private:
    /// What a parent needs to know of a node.
    struct Node {
        std::uint64_t last_key;
        Child child;
    };
    using Nodes = std::vector<Node>;

    Nodes splice_below(PageId id, unsigned level, std::uint32_t rank, unsigned removed,
                       Items added);
    Nodes replace_slots(PageId id, char* page, std::size_t slot, std::size_t removed, Items added);
    bool merge_with_sibling(Node& node, const Slots& parent, std::size_t sibling, bool before,
                            unsigned level);
    Nodes write_nodes(Items items, PageKind kind, bool appending);
    static Node describe(PageId id, const char* page) noexcept;
    static std::vector<Item> as_items(const Nodes& nodes);

    PageWriter& pages_;
    LineRoot& root_;
    Owner owner_;
};

}  // namespace pleat::engine
