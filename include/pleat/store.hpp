// A store, its snapshots and its transactions.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include <pleat/intervals.hpp>
#include <pleat/options.hpp>
#include <pleat/points.hpp>
#include <pleat/table_writer.hpp>

namespace pleat {

namespace engine {
class Database;
class Session;
struct Access;
}  // namespace engine

/// The library's release, such as "1.0.0".
PLEAT_API std::string_view version() noexcept;

/// What a table's records are filed by. The numbers are fixed: the file and C use them too.
enum class TableKind : std::uint8_t {
    keys = 0,       ///< Opened by table<Key>().
    intervals = 1,  ///< Opened by intervals<Key>().
    points = 2,     ///< In the plane or on the sphere; opened by points().
};

/// "keys", "intervals" or "points".
PLEAT_API std::string_view to_string(TableKind kind) noexcept;

/// The attribute that holds the columns of a table of typed rows. A release that has no typed rows
/// refuses a table with this attribute, and its dump.
inline constexpr std::string_view rows_attribute = "pleat.rows";

/// `auto [name, key_type] = info` binds those two members, however many others there are.
struct TableInfo {
    std::string name;
    KeyType key_type;
    TableKind kind = TableKind::keys;
    /// What the table needs and this release lacks, such as `feature "x"`. Unless it is empty,
    /// every call that names the table throws newer_format, and commits leave the table as it is.
    std::string unsupported{};

    template <std::size_t Index>
    auto& get() & {
        return std::get<Index>(std::tie(name, key_type));
    }
    template <std::size_t Index>
    const auto& get() const& {
        return std::get<Index>(std::tie(name, key_type));
    }
    template <std::size_t Index>
    auto&& get() && {
        return std::move(get<Index>());
    }
};

class Rows;
class RowWriter;
struct RowOptions;

/// What snapshots and transactions have in common. Either keeps its store open.
class PLEAT_API View {
public:
    /// Every table, sorted by name.
    std::vector<TableInfo> tables() const;
    /// The table's key type, or nothing if there is no such table.
    std::optional<KeyType> key_type(std::string_view table) const;
    /// The table's kind, or nothing if there is no such table.
    std::optional<TableKind> kind(std::string_view table) const;
    /// Any table, as rows with named columns; see rows.hpp. Throws not_found.
    Rows rows(std::string_view table) const;
    /// The number of the commit that this view started from.
    std::uint64_t commit_id() const;

protected:
    explicit View(std::unique_ptr<engine::Session> session) noexcept;
    View(View&& other) noexcept;
    View& operator=(View&& other) noexcept;
    ~View();

    engine::Session& session() const;
    detail::Line open_table(std::string_view name, KeyType type) const;
    detail::Line open_table(std::string_view name, KeyType type, TableKind kind) const;

    std::unique_ptr<engine::Session> session_;

private:
    friend engine::Access;
};

/// The store as one commit left it. Never waits for the writer, and never makes it wait.
class PLEAT_API Snapshot : public View {
public:
    /// Throws not_found or wrong_key_type.
    template <TableKey Key>
    Table<Key> table(std::string_view name) const {
        return Table<Key>(open_table(name, KeyCodec<Key>::type));
    }
    /// A table of intervals. Throws not_found or wrong_key_type.
    template <OrderedKey Key>
    IntervalTable<Key> intervals(std::string_view name) const {
        return IntervalTable<Key>(open_table(name, KeyCodec<Key>::type, TableKind::intervals));
    }
    /// The same for a `type` that is known only at run time: starts and ends are KeyCodec's codes.
    /// Distances are still in the keys' own unit.
    IntervalTable<std::uint64_t> interval_codes(std::string_view name, KeyType type) const;
    /// A table of points. Throws not_found or wrong_key_type.
    PointTable points(std::string_view name) const;
    /// Ends the snapshot early; its values are then no longer valid.
    void close() noexcept;

private:
    friend class Store;
    using View::View;
};

/// Changes that take effect together or not at all. Rolls back unless committed.
class PLEAT_API Transaction : public View {
public:
    /// Creates the table on first use. Throws wrong_key_type.
    template <TableKey Key>
    TableWriter<Key> table(std::string_view name) {
        return TableWriter<Key>(open_table(name, KeyCodec<Key>::type));
    }
    /// A table of intervals, created on first use: closed, unless `ends` says otherwise. Throws
    /// wrong_key_type, also if `ends` is given and the table has the other kind.
    template <OrderedKey Key>
    IntervalWriter<Key> intervals(std::string_view name, std::optional<Ends> ends = {}) {
        const detail::Line table = open_table(name, KeyCodec<Key>::type, TableKind::intervals);
        return ends ? IntervalWriter<Key>(table, *ends) : IntervalWriter<Key>(table);
    }
    /// The same for a `type` that is known only at run time: starts and ends are KeyCodec's codes.
    IntervalWriter<std::uint64_t> interval_codes(std::string_view name, KeyType type,
                                                 std::optional<Ends> ends = {});
    /// A table of points, created on first use: in the plane, unless `surface` says otherwise.
    /// Throws wrong_key_type, also if `surface` is given and the table lies on the other.
    PointWriter points(std::string_view name, std::optional<Surface> surface = {});
    /// Any table that exists, as rows; see row_writer.hpp. Throws not_found.
    RowWriter rows(std::string_view name);
    using View::rows;
    /// A typed table, created on first use. Throws wrong_key_type if the table has other columns.
    RowWriter rows(std::string_view name, const RowOptions& options);
    /// Removes a table with its groups, metadata and attributes; returns whether there was one.
    bool drop_table(std::string_view name);

    /// Ends the transaction. If it throws (no_space, io), the last commit is whole.
    void commit();
    void rollback() noexcept;

private:
    friend class Store;
    using View::View;
};

struct CompactResult {
    std::uint64_t bytes_before = 0;
    std::uint64_t bytes_after = 0;
    bool held_by_readers = false;  ///< An open snapshot kept space from being given back.
};

/// A handle on one file. Copies share the handle, and a file may have any number of handles.
class PLEAT_API Store {
public:
    /// Reads three pages. Throws not_found, not_a_store, newer_format, damaged or io.
    static Store open(const std::filesystem::path& path, const Options& options = {});
    /// Makes a store that appears at `path` only when `fill` has returned, with all that `fill` has
    /// committed. If it throws, or the process is killed, nothing stays behind. Throws exists
    /// rather than replace a file, even one that appears while `fill` runs.
    static Store create(const std::filesystem::path& path, const std::function<void(Store&)>& fill,
                        const Options& options = {});
    /// An empty store with no name, on the disk of `folder` or else of the temporary folder. It
    /// never syncs, and vanishes with its last handle or its process.
    static Store temporary(const std::filesystem::path& folder = {}, const Options& options = {});

    /// A snapshot of the newest commit.
    Snapshot read() const;
    /// Waits until no other transaction runs, in any process. Throws read_only; or busy, after
    /// Options::write_timeout or when this thread already has a transaction on the file.
    Transaction write();
    /// Waits until every commit so far is on the disk, whichever handle made it. It takes its turn
    /// as a writer, and throws as write() does.
    void sync();

    /// Repacks every table and shrinks the file, in place and crash-safe. Readers go on; writers
    /// wait. Needs free disk space for one more copy of the live records while it runs. Like
    /// backup(), it throws newer_format if any table needs a later release.
    CompactResult compact();
    /// Writes the newest commit to a new, compact store, which appears whole or not at all.
    /// Throws exists rather than overwrite a file.
    void backup(const std::filesystem::path& copy) const;

    const std::filesystem::path& path() const;
    bool read_only() const;
    /// What this handle found wrong and worked round, such as a damaged commit record.
    std::vector<std::string> warnings() const;

private:
    friend engine::Access;
    explicit Store(std::shared_ptr<engine::Database> database) noexcept;
    engine::Database& database() const;

    std::shared_ptr<engine::Database> database_;
};

}  // namespace pleat

template <>
struct std::tuple_size<pleat::TableInfo> : std::integral_constant<std::size_t, 2> {};
template <std::size_t Index>
struct std::tuple_element<Index, pleat::TableInfo>
    : std::tuple_element<Index, std::tuple<std::string, pleat::KeyType>> {};
