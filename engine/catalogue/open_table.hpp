// A table that a session has open, with its open groups.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "engine/catalogue/entries.hpp"

namespace pleat::engine {

struct NameHash {
    using is_transparent = void;
    std::size_t operator()(std::string_view name) const noexcept {
        return std::hash<std::string_view>{}(name);
    }
};
using GroupsByName = std::unordered_map<std::string, LineState, NameHash, std::equal_to<>>;

/// Whether a value is one of a table's rows. It is empty if any value will do.
using ValueTest = std::function<bool(std::string_view value)>;

struct OpenTable {
    OpenTable(const LineContext& context, const TableEntry& entry, Lease lease = {})
        : key_type(entry.key_type),
          kind(entry.kind),
          features(entry.features),
          own(context, tag_for(entry.key_type), lease),
          groups_root(entry.groups) {
        own.root = entry.own;
        own.table = this;
        own.has_wide_queries = kind != TableKind::keys;
    }

    TableEntry entry() const noexcept {
        return {own.root, groups_root, key_type, kind, {}, features};
    }
    /// Makes a new line stand for one of this table's groups. Both views must outlast it.
    void adopt(LineState& group, std::string_view group_name, const GroupEntry& stored) noexcept {
        group.table = this;
        group.has_wide_queries = own.has_wide_queries;
        group.name = group_name;
        group.root = stored.root;
        group.packed.borrow(stored.packed);
    }

    std::string_view name;
    KeyType key_type;
    TableKind kind;
    FeatureSet features;
    bool is_new = false;
    bool is_transient = false;  ///< See TransientLines.
    LineState own;
    LineRoot groups_root;
    /// The rest is made on first use, since most tables have no groups.
    std::optional<LineState> catalogue;
    std::optional<LineState> no_group;  ///< Stands for every missing group of a snapshot.
    GroupsByName groups;
    std::shared_ptr<void> geometry;  ///< A table of intervals or points keeps its state here.
    /// Made at the first write, and again after the attributes change.
    std::optional<ValueTest> value_test;
};

/// Handles on intervals and points lead into their table's `geometry`, so it is never closed.
constexpr bool stays_open(TableKind kind) noexcept {
    return kind != TableKind::keys;
}

/// About the memory of an open table or group, apart from its packed page.
constexpr std::size_t open_bytes(bool is_group, std::string_view name) noexcept {
    // The nodes and buckets of two maps, with the allocator's headers, and places in two lists.
    constexpr std::size_t bookkeeping = 176;
    return (is_group ? sizeof(LineState) : sizeof(OpenTable)) + sizeof(Ticket) + bookkeeping +
           name.size();
}

}  // namespace pleat::engine
