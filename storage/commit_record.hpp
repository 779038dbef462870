// A commit record, and where records lie on pages 1 and 2. See docs/format.md.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "storage/file_header.hpp"

namespace pleat::storage {

/// One disk sector, so that a power cut leaves either the old record or the new.
inline constexpr std::size_t commit_record_bytes = 512;

/// Commits from `born` up to but not including `died` use these pages.
struct FreeRun {
    PageRun pages;
    TxnId born;
    TxnId died;
};
static_assert(sizeof(FreeRun) == 24);

/// Where the free lists start. FreeSpace explains the fields.
struct FreeLists {
    static constexpr std::size_t held_lists = 8;
    /// As many as fit in a record that vouches for no page.
    static constexpr std::size_t max_short_runs = 21;
    static constexpr std::uint32_t max_short_run_pages = UINT16_MAX;

    std::array<TxnId, held_lists> held_by{};
    std::array<PageId, held_lists> held{};
    /// The commit held_by[i] uses no page from this number on; 0 if that is not known.
    std::array<std::uint32_t, held_lists> held_below{};
    PageId open = PageId::none;
    /// This many runs at the end of the open list's first page have been taken off it.
    std::uint8_t open_taken = 0;
    std::uint32_t pages = 0;
    std::uint32_t longest_run = 0;
    std::uint32_t freed_since_sweep = 0;
    /// The runs that the record itself holds, which spares a small commit a page of a list.
    std::array<FreeRun, max_short_runs> short_runs{};
    std::uint8_t short_count = 0;

    std::span<const FreeRun> short_list() const { return {short_runs.data(), short_count}; }
};

/// The pages that may reach the disk after their record. The record counts only if they are intact
/// and their checksums add up to `sum`. See vouching.hpp.
struct Vouched {
    static constexpr std::size_t max_ids = 64;

    std::array<PageId, max_ids> ids{};
    std::uint8_t count = 0;
    /// The first of the pages that hold further ids.
    PageId more = PageId::none;
    /// All that is vouched for, with the later pages of values, and the pages of ids replaced.
    std::uint16_t pages = 0;
    std::uint64_t sum = 0;

    std::span<const PageId> list() const { return {ids.data(), count}; }
};

/// The engine's own state; all zeros in a new store.
using EngineRoot = std::array<char, 56>;

struct CommitRecord {
    TxnId txn{};
    /// The format that the store had at this commit.
    std::uint32_t format = format_version;
    /// Set only in a record of an earlier format, while the file's header is being rewritten.
    bool upgrading = false;
    /// Counts the writes that have mended the commit pages, mod 2^16. It tells the records of lost
    /// pending commits from those of the commits that take their numbers.
    std::uint16_t repairs = 0;
    std::uint32_t page_count = number(first_data_page);
    std::uint64_t seed = 0;
    EngineRoot root{};
    FreeLists free{};
    Vouched vouched{};
};

/// How many short runs fit in a record beside this many vouched pages.
std::size_t room_for_short_runs(std::size_t vouched_ids) noexcept;

inline constexpr std::array<PageId, 2> commit_pages{PageId{1}, PageId{2}};

/// A durable commit's record goes here first; once that is synced, a copy goes to the other page.
constexpr PageId primary_page(TxnId txn) noexcept {
    return commit_pages[number(txn) % 2];
}
constexpr PageId copy_page(TxnId txn) noexcept {
    return primary_page(next(txn));
}

/// A commit page starts with a durable record. Two slots follow it, which pending commits, those
/// that have not been synced, use in turn.
inline constexpr std::size_t records_per_page = 3;

struct RecordPlace {
    PageId page;
    std::size_t index = 0;  ///< 0 for the durable record.

    constexpr std::uint64_t offset() const noexcept {
        return offset_of(page) + index * commit_record_bytes;
    }
};

/// The durable commit's primary page is left alone, so that a power cut cannot harm it (I2).
constexpr RecordPlace pending_place(TxnId durable, TxnId pending) noexcept {
    return {copy_page(durable), 1 + number(pending) % 2};
}

using RecordBytes = std::array<char, commit_record_bytes>;

RecordBytes encode_commit_record(const CommitRecord& record, PageId page) noexcept;
/// Nothing if the bytes are not an intact record for that page.
std::optional<CommitRecord> decode_commit_record(const char* bytes, PageId page) noexcept;
/// Whether the bytes are neither a record nor an empty slot.
bool is_damaged_record(const RecordBytes& bytes, RecordPlace place) noexcept;
void write_commit_record(File& file, RecordPlace place, const CommitRecord& record);
void clear_commit_record(File& file, RecordPlace place);

}  // namespace pleat::storage
