// A snapshot or a transaction: the tables and groups that it has open, and their catalogue.
//
// Open lines take memory, so their number is bounded. A transaction closes some (see Roster), and a
// snapshot keeps no more (see TransientLines). Hold a line's handle, therefore, and not a
// reference: an OpenTable& or LineState& lasts until the next line is opened, or after_change() is
// called.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>

#include "engine/catalogue/roster.hpp"
#include "engine/catalogue/transient.hpp"

namespace pleat::engine {

/// Throws too_large.
void check_name(std::string_view what, std::string_view name);

class Session final : public LineKeeper {
public:
    /// A snapshot.
    explicit Session(std::shared_ptr<Database> database);
    /// A transaction.
    Session(std::shared_ptr<Database> database, std::shared_ptr<storage::WriteLock> lock,
            storage::Placement placement = storage::Placement::best_fit);

    /// A snapshot. It takes over the handle's last one, with its open tables if nothing has been
    /// committed since.
    static std::unique_ptr<Session> begin_snapshot(const std::shared_ptr<Database>& database);
    /// Ends a snapshot or a transaction.
    static void end(std::unique_ptr<Session> session) noexcept;

    /// Null if there is none. Throws newer_format if the table needs a later release.
    OpenTable* find_table(std::string_view name);
    OpenTable* table_if_open(std::string_view name);
    /// Throws not_found, or in a transaction creates it. Throws wrong_key_type. Without a `kind`,
    /// any will do.
    OpenTable& open_table(std::string_view name, KeyType type, std::optional<TableKind> kind = {});
    /// Leaves `table` open.
    LineState& group(OpenTable& table, std::string_view name);
    /// With those that need a later release.
    std::vector<TableInfo> tables() { return tables_except({}); }
    /// Given a kind, this also leaves out the tables that need a later release.
    std::vector<TableInfo> tables_except(std::optional<TableKind> kind);
    std::vector<std::string> group_names(OpenTable& table);
    std::string_view metadata(const OpenTable& table) const;
    Attributes attributes(const OpenTable& table) const;
    /// These visit the stored tables or groups, in no useful order, without keeping them open.
    /// A table that needs a later release throws newer_format.
    void for_each_table(const std::function<void(OpenTable&)>& visit);
    void for_each_group(OpenTable& table,
                        const std::function<void(std::string_view, LineState&)>& visit);

    // The rest of these are for a transaction.
    void set_metadata(OpenTable& table, std::string_view bytes);
    void set_attribute(OpenTable& table, std::string_view name, std::string_view bytes);
    void set_attributes(OpenTable& table, const Attributes& attributes);
    /// From this commit on, a release that lacks the feature refuses the table.
    void need_feature(OpenTable& table, Feature feature);
    /// For a table that receives another's lines as they are stored.
    void inherit_features(OpenTable& table, FeatureSet features);
    bool drop_table(std::string_view name);
    /// Only a program's own transactions test values. Copies keep whatever a table holds.
    using MakeValueTest = ValueTest (*)(const OpenTable& table, const Attributes& attributes);
    MakeValueTest exchange_value_tests(MakeValueTest make) noexcept {
        return std::exchange(make_value_test_, make);
    }
    /// Throws invalid_argument if the table's rows are binary, and this is not one of them.
    void check_value(OpenTable& table, std::string_view value) {
        if (!table.value_test || *table.value_test) [[unlikely]]
            test_value(table, value);
    }
    /// Follows each change, when the program's views have ended. It may close any line.
    void after_change() {
        if (writer_->budget().lines_are_crowded()) [[unlikely]]
            save_and_close_lines();
    }
    LineState& reopen(std::uint64_t number) override;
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
    // Snapshots.
    bool resume(const std::shared_ptr<Database>& database);
    OpenTable& open_in_snapshot(std::string_view name, const TableEntry& entry);
    LineState& group_in_snapshot(OpenTable& table, std::string_view name);
    /// Takes memory from the snapshot's share. Once that is spent, returns what serves instead.
    TransientLines* transient_unless_room(std::size_t bytes);

    // Transactions.
    OpenTable& open_in_transaction(std::string_view name, const TableEntry& entry);
    LineState& group_in_transaction(OpenTable& table, std::string_view name);
    void close_unchanged_lines(const OpenTable* except);
    void save_and_close_lines();
    void save_lines();
    void save_groups(OpenTable& table);
    void save_parked_tables();
    void test_value(OpenTable& table, std::string_view value);
    void put_or_erase(const std::string& key, std::string_view bytes);

    OpenTable& keep_open(std::string name, const TableEntry& entry, Lease lease = {});
    Ledger* ledger() const noexcept { return roster_ ? roster_->ledger() : nullptr; }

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
    std::size_t snapshot_bytes_ = 0;
    std::optional<TransientLines> transient_;
    std::optional<Roster> roster_;
    MakeValueTest make_value_test_ = nullptr;
};

/// Intervals and points are checked before they come to a key line, where their values have more.
inline void check_value_of_key(const LineState& line, std::string_view value) {
    if (line.table->kind == TableKind::keys) line.session->check_value(*line.table, value);
}

}  // namespace pleat::engine
