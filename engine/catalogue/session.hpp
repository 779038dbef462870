// A snapshot or a transaction: the tables and groups that it has open, and their catalogue.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "engine/catalogue/database.hpp"
#include "engine/catalogue/entries.hpp"
#include "engine/write/writer.hpp"

namespace pleat::engine {

struct OpenTable {
    OpenTable(const LineContext& context, const TableEntry& entry);

    std::string_view name;
    KeyType key_type;
    TableKind kind;
    bool is_new = false;
    LineState own;
    LineRoot groups_root;
    /// The rest is made on first use, since most tables have no groups.
    std::optional<LineState> catalogue;
    std::optional<LineState> no_group;  ///< Stands for every missing group of a snapshot.
    std::map<std::string, LineState, std::less<>> groups;
    std::shared_ptr<void> geometry;  ///< A table of intervals or points keeps its state here.
};

class Session {
public:
    /// A snapshot.
    explicit Session(std::shared_ptr<Database> database);
    /// A transaction.
    Session(std::shared_ptr<Database> database, std::shared_ptr<storage::WriteLock> lock,
            storage::Placement placement = storage::Placement::best_fit);

    /// A snapshot: the handle's last one over again if nothing was committed since, with its
    /// tables open.
    static std::unique_ptr<Session> begin_snapshot(const std::shared_ptr<Database>& database);
    /// Ends a snapshot or a transaction.
    static void end(std::unique_ptr<Session> session) noexcept;

    /// Null if there is none.
    OpenTable* find_table(std::string_view name);
    /// Throws not_found, or in a transaction creates it. Throws wrong_key_type. Without a `kind`,
    /// any will do.
    OpenTable& open_table(std::string_view name, KeyType type, std::optional<TableKind> kind = {});
    LineState& group(OpenTable& table, std::string_view name);
    std::vector<TableInfo> tables();
    std::vector<std::string> group_names(OpenTable& table);
    std::string_view metadata(const OpenTable& table) const;
    Attributes attributes(const OpenTable& table) const;
    /// Visits the stored groups without keeping them open.
    void for_each_group(OpenTable& table,
                        const std::function<void(std::string_view, LineState&)>& visit);

    void set_metadata(OpenTable& table, std::string_view bytes);
    void set_attribute(OpenTable& table, std::string_view name, std::string_view bytes);
    void set_attributes(OpenTable& table, const Attributes& attributes);
    bool drop_table(std::string_view name);
    /// Writes the changed lines to the catalogue; returns whether anything has changed.
    bool save_catalogue();
    /// Makes a commit, even an empty one. The session must not be used afterwards.
    void commit();

    /// Throws stale in a forked child, or after a failed change.
    void check_usable() const;
    Writer& writer() const noexcept { return *writer_; }
    const LineContext& context() const noexcept { return context_; }
    const storage::CommitRecord& record() const noexcept {
        return pin_ ? pin_->record : writer_->pages().base();
    }
    Database& database() const noexcept { return *database_; }
    LineState& catalogue() noexcept { return catalogue_; }
    LineState& group_catalogue(OpenTable& table);

private:
    OpenTable& keep_open(std::string_view name, const TableEntry& entry);
    void put_or_erase(const std::string& key, std::string_view bytes);
    void save_groups(OpenTable& table);
    bool resume(const std::shared_ptr<Database>& database);

    // The order matters: lines go before the pages they read, and those before the file.
    std::shared_ptr<Database> database_;
    std::uint64_t incarnation_;
    std::shared_ptr<const storage::Version> pin_;
    storage::TxnId last_pinned_{};
    std::optional<PageReader> snapshot_reader_;
    std::unique_ptr<Writer> writer_;
    LineContext context_;
    std::uint32_t lines_made_ = 0;
    LineState catalogue_;
    std::mutex mutex_;  // Threads may share a snapshot.
    std::map<std::string, OpenTable, std::less<>> tables_;
};

}  // namespace pleat::engine
