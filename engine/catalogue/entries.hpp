// What the catalogue stores. It is made of byte-keyed lines: one for the store's tables, and one
// for each table's groups. See docs/format.md.
#pragma once

#include <string>

#include <pleat/store.hpp>

#include "engine/catalogue/attributes.hpp"
#include "engine/catalogue/features.hpp"
#include "engine/line/query/line_state.hpp"
#include "storage/commit_record.hpp"

namespace pleat::engine {

/// The engine's part of a commit record.
struct StoreRoot {
    LineRoot tables;
    std::uint32_t lines_made = 0;
    std::array<char, 28> reserved{};
};
static_assert(sizeof(StoreRoot) == sizeof(storage::EngineRoot));

/// A key in the line of tables is one of these, then the table's name.
inline constexpr char table_prefix = 't';
inline constexpr char metadata_prefix = 'm';
inline constexpr char attributes_prefix = 'a';

inline std::string catalogue_key(char prefix, std::string_view name) {
    std::string key(1, prefix);
    return key += name;
}

struct TableEntry {
    LineRoot own;
    LineRoot groups;
    KeyType key_type{};
    TableKind kind = TableKind::keys;
    std::array<char, 2> reserved{};
    FeatureSet features{};
};
static_assert(std::has_unique_object_representations_v<TableEntry>);

/// The entry as the catalogue stores it.
std::string table_record(const TableEntry& entry);

struct StoredTable {
    TableEntry entry;
    /// See TableInfo::unsupported. Unless it is empty, the entry's lines must not be read.
    std::string unsupported;
};

/// Says that the table needs a later release.
std::string needs_later_release(const PageReader& reader, std::string_view table,
                                std::string_view unsupported);

/// A group is stored as its LineRoot or, if that is longer, as its packed page.
struct GroupEntry {
    LineRoot root;
    std::string_view packed;
};

constexpr std::uint8_t tag_for(KeyType type) noexcept {
    return static_cast<std::uint8_t>(type);
}
constexpr std::uint8_t groups_tag_for(KeyType type) noexcept {
    return Owner::groups_tag | tag_for(type);
}
constexpr bool is_known(KeyType type) noexcept {
    return type >= KeyType::u64 && type <= KeyType::bytes;
}

// These throw damaged, naming the page that `bytes` lie in.
StoreRoot read_store_root(const PageReader& reader, const storage::CommitRecord& record);
StoredTable read_stored_table(const PageReader& reader, std::string_view bytes);
/// Also throws newer_format.
TableEntry read_table_entry(const PageReader& reader, std::string_view name,
                            std::string_view bytes);
Attributes read_attributes(const PageReader& reader, std::string_view bytes);
GroupEntry read_group_entry(const PageReader& reader, std::string_view bytes);

template <class T>
std::string_view bytes_of(const T& value) noexcept {
    return {reinterpret_cast<const char*>(&value), sizeof value};
}

}  // namespace pleat::engine
