// Looking inside a store: totals, zones, single pages, a full check, and salvage.
// Keys appear as codes; KeyCodec<Key>::decode turns them back. A byte key's code is its hash.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <pleat/store.hpp>

namespace pleat {

struct TableStats {
    std::string name;
    KeyType key_type{};
    std::uint64_t records = 0;  ///< With those of its groups.
    std::uint64_t groups = 0;
    std::uint64_t zones = 0;
    std::uint64_t folded_zones = 0;  ///< Those with more than one sheet.
    std::uint64_t directory_pages = 0;
    std::uint64_t home_pages = 0;
    std::uint64_t cascade_pages = 0;
    std::uint64_t cascade_records = 0;
    std::uint64_t record_bytes = 0;  ///< Keys and values in home and cascade pages.

    // How a query finds a record's page. These three add up to `records`.
    std::uint64_t computed_records = 0;  ///< In zones of one sheet: by a multiplication.
    std::uint64_t folded_records = 0;    ///< In zones of several sheets: by the fold.
    std::uint64_t one_page_records = 0;  ///< In zones of one page, or tiny groups: by a search.

    std::uint64_t value_pages = 0;  ///< Of the values that are too large for a page of records.
    /// See TableInfo::unsupported. Unless it is empty, nothing of the table has been counted.
    std::string unsupported{};
};

struct Stats {
    std::uint32_t format_version = 0;
    std::uint64_t commit_id = 0;
    std::uint64_t records = 0;
    std::uint64_t zones = 0;
    std::uint64_t pages = 0;  ///< In use: file_bytes = pages × 4096 + free_bytes.
    std::uint64_t file_bytes = 0;
    std::uint64_t free_bytes = 0;
    double fill = 0;  ///< The share of home and cascade pages' room that records take.
    std::vector<TableStats> tables;
};

/// Reads every directory, and the pages of records of those zones that have large values. A table
/// that needs a later release adds to Store::warnings().
PLEAT_API Stats stats(const Snapshot& snapshot);

struct ZoneInfo {
    std::uint64_t first_code = 0;  ///< No key of the zone lies outside these two.
    std::uint64_t last_code = 0;
    std::uint64_t records = 0;
    std::uint64_t cascade_records = 0;
    unsigned sheets = 0;
    unsigned cells_per_page = 0;
    std::array<unsigned, 3> pages{};  ///< The size of the home table and the two cascade tables.
    double fill = 0;
    bool searched = false;  ///< A run of single pages, among which a query searches.
};

/// A key line's zones, in key order. A tiny group, kept in the catalogue, has none.
PLEAT_API std::vector<ZoneInfo> zones(const Snapshot& snapshot, std::string_view table,
                                      std::string_view group = {});

struct ZoneLayout {
    struct Page {
        std::uint64_t number = 0;  ///< In the file; 0 where the page is empty and takes no room.
        unsigned level = 0;        ///< 0 home, 1 and 2 cascade.
        unsigned index = 0;        ///< In its level's table.
        unsigned records = 0;
        double fill = 0;
    };
    /// Neighbouring keys that the fold sends to one page.
    struct Stretch {
        std::uint64_t first_code = 0;
        std::uint64_t last_code = 0;
        unsigned level = 0;
        unsigned index = 0;
    };
    std::vector<Page> pages;         ///< By level, then index.
    std::vector<Stretch> stretches;  ///< In key order; they cover the zone.
};

/// Where element `zone` of zones() puts its keys. Reads that zone's pages.
PLEAT_API ZoneLayout zone_layout(const Snapshot& snapshot, std::string_view table,
                                 std::string_view group, std::uint64_t zone);

struct PageInfo {
    /// "header", "commit", "free list", "branch", "leaf", "records", "value", "free" or "damaged".
    std::string kind;
    std::vector<std::pair<std::string, std::string>> fields;
    KeyType key_type = KeyType::u64;
    /// Code and content of each slot: a record's stored bytes, or a description. May be binary.
    std::vector<std::pair<std::uint64_t, std::string>> slots;
};

/// Describes any page, damaged ones too. Throws invalid_argument past the end of the store.
PLEAT_API PageInfo describe_page(const Snapshot& snapshot, std::uint64_t page);

struct Problem {
    std::uint64_t page = 0;
    std::string message;  ///< Names the page.
};

struct CheckReport {
    std::uint64_t pages = 0;    ///< Checked.
    std::uint64_t records = 0;  ///< Found readable.
    std::vector<Problem> problems;
    bool ok() const noexcept { return problems.empty(); }
};

/// Reads every page in use afresh, and proves its checksum, its layout, each record's place, every
/// count, and that each page is used or free exactly once. Binary rows must fit their table's
/// columns. Goes on past damage. If it finds
/// none, but a table needs a later release and so was not checked, it throws newer_format.
PLEAT_API CheckReport check(const Snapshot& snapshot);

/// Copies all that is still readable into a new store, even from a file too damaged to open.
/// Records whose table's name is lost go to tables called "lost-N"; if the free list is lost too,
/// those tables may also hold records that had been erased or replaced. A table that needs a later
/// release is not copied, and is among the report's problems.
PLEAT_API CheckReport salvage(const std::filesystem::path& damaged,
                              const std::filesystem::path& copy);
/// The same into a transaction, which the caller commits. Throws invalid_argument if it has tables.
PLEAT_API CheckReport salvage(const std::filesystem::path& damaged, Transaction& into);

}  // namespace pleat
