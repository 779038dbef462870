// How a store is opened, and the limits that every store has.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string_view>

namespace pleat {

namespace limits {
inline constexpr std::size_t page_bytes = 4096;
inline constexpr std::size_t key_bytes = std::size_t{64} << 10;
inline constexpr std::size_t value_bytes = std::size_t{1} << 30;  ///< Table metadata too.
inline constexpr std::size_t name_bytes = 1024;                   ///< Of a table or a group.
inline constexpr std::uint64_t file_bytes = std::uint64_t{0xFFFFFFFF} * page_bytes;  ///< 16 TiB.
inline constexpr unsigned sheets = 16;
}  // namespace limits

enum class Sync {
    full,  ///< A commit is on the disk when it returns.
    none,  ///< Survives a killed process; a power cut may damage the store (docs/durability.md).
    /// A commit is visible at once and waits for no disk, except one for every 8 MiB of changed
    /// pages. After a power cut the store opens, whole, at some commit no older than the last
    /// Store::sync().
    later,
};

enum class LogLevel { debug, info, warning, error };

/// Called on whichever thread has something to say. It must not use the store.
using LogSink = std::function<void(LogLevel, std::string_view message)>;

struct Options {
    /// Write nothing, anywhere. Also taken when the file may only be read.
    bool read_only = false;
    /// Make the store if the file is missing or empty. Ignored with read_only.
    bool create = true;
    Sync sync = Sync::full;
    /// Silent when empty.
    LogSink log{};
    LogLevel log_level = LogLevel::debug;
    /// How long write() waits for another writer; for ever when unset.
    std::optional<std::chrono::milliseconds> write_timeout{};
    /// The memory of a transaction: its changed pages, open tables and groups, and a load's
    /// sorting. A snapshot takes a quarter as much. docs/api.md gives the constant beyond it.
    std::size_t memory_bytes = std::size_t{256} << 20;
    /// The most sheets that a newly planned zone may have. More sheets give a smaller directory
    /// on clumped keys, and wide queries then read more pages.
    unsigned max_sheets = 4;
    /// Check each page's checksum before its first use.
    bool verify_checksums = true;
    /// Fixes a new store's hash seed, for repeatable files; random when unset.
    std::optional<std::uint64_t> seed{};
};

}  // namespace pleat
