// Store, Snapshot and Transaction.
#include <pleat/store.hpp>

#include "engine/catalogue/copy.hpp"
#include "engine/kinds/geometry/inspect.hpp"
#include "engine/rows/soundness.hpp"

namespace pleat {

using detail::reporting_no_memory;

std::string_view version() noexcept {
    return PLEAT_VERSION;
}

View::View(std::unique_ptr<engine::Session> session) noexcept : session_(std::move(session)) {}
View::View(View&& other) noexcept = default;
View& View::operator=(View&& other) noexcept {
    engine::Session::end(std::exchange(session_, std::move(other.session_)));
    return *this;
}

View::~View() {
    engine::Session::end(std::move(session_));
}

engine::Session& View::session() const {
    if (!session_) throw Error(ErrorCode::stale, "this snapshot or transaction has ended");
    session_->check_usable();
    return *session_;
}

std::vector<TableInfo> View::tables() const {
    return reporting_no_memory([&] { return session().tables(); });
}

std::optional<KeyType> View::key_type(std::string_view table) const {
    const engine::OpenTable* found =
        reporting_no_memory([&] { return session().find_table(table); });
    return found != nullptr ? std::optional(found->key_type) : std::nullopt;
}

std::optional<TableKind> View::kind(std::string_view table) const {
    const engine::OpenTable* found =
        reporting_no_memory([&] { return session().find_table(table); });
    return found != nullptr ? std::optional(found->kind) : std::nullopt;
}

std::uint64_t View::commit_id() const {
    return number(session().record().txn);
}

detail::Line View::open_table(std::string_view name, KeyType type) const {
    return open_table(name, type, TableKind::keys);
}

detail::Line View::open_table(std::string_view name, KeyType type, TableKind kind) const {
    return reporting_no_memory([&] { return session().open_table(name, type, kind).own.handle(); });
}

void Snapshot::close() noexcept {
    engine::Session::end(std::move(session_));
}

bool Transaction::drop_table(std::string_view name) {
    return reporting_no_memory([&] { return session().drop_table(name); });
}

void Transaction::commit() {
    session().writer().check_no_load();
    const std::unique_ptr<engine::Session> ending = std::move(session_);
    reporting_no_memory([&] {
        if (ending->save_catalogue()) {
            ending->commit();
        } else {
            ending->writer().pages().commit_nothing();
        }
    });
}

void Transaction::rollback() noexcept {
    session_.reset();
}

Store engine::Access::create(storage::FileSystem& system, const std::filesystem::path& path,
                             const std::function<void(Store&)>& fill, const Options& options) {
    Store store(Database::unpublished(system, path, options));
    Store handle = store;  // `fill` may move from it.
    fill(handle);
    store.database().publish();
    return store;
}

Store engine::Access::open(storage::FileSystem& system, const std::filesystem::path& path,
                           const Options& options) {
    check_options(options);
    auto file = storage::Pager::open_file(system, path, options);
    return Store(std::make_shared<Database>(system, std::move(file), path, options));
}

Store::Store(std::shared_ptr<engine::Database> database) noexcept
    : database_(std::move(database)) {}

Store Store::open(const std::filesystem::path& path, const Options& options) {
    return reporting_no_memory(
        [&] { return engine::Access::open(storage::posix_file_system(), path, options); });
}

Store Store::create(const std::filesystem::path& path, const std::function<void(Store&)>& fill,
                    const Options& options) {
    return reporting_no_memory(
        [&] { return engine::Access::create(storage::posix_file_system(), path, fill, options); });
}

Store Store::temporary(const std::filesystem::path& folder, const Options& options) {
    return Store(reporting_no_memory([&] {
        return engine::Database::temporary(storage::posix_file_system(), folder, options);
    }));
}

engine::Database& Store::database() const {
    if (!database_) throw Error(ErrorCode::stale, "this store has been moved from");
    return *database_;
}

Snapshot Store::read() const {
    database();
    return Snapshot(
        reporting_no_memory([&] { return engine::Session::begin_snapshot(database_); }));
}

Transaction Store::write() {
    return Transaction(reporting_no_memory([&] {
        auto lock = std::make_shared<storage::WriteLock>(database().pager);
        auto session = std::make_unique<engine::Session>(database_, std::move(lock));
        session->exchange_value_tests(engine::test_of_rows);
        return session;
    }));
}

void Store::sync() {
    reporting_no_memory([&] { storage::sync_store(database().pager); });
}

CompactResult Store::compact() {
    database();
    return reporting_no_memory([&] {
        engine::survey_intervals(database_);
        return engine::compact(database_);
    });
}

void Store::backup(const std::filesystem::path& copy) const {
    const Snapshot snapshot = read();
    engine::Session& from = engine::Access::session(snapshot);
    reporting_no_memory([&] {
        engine::make_store(from, copy, [&](engine::Session& to) { copy_tables(from, to); });
    });
}

const std::filesystem::path& Store::path() const {
    return database().path;
}

bool Store::read_only() const {
    return !database().pager.file().writable();
}

std::vector<std::string> Store::warnings() const {
    return reporting_no_memory([&] { return database().pager.warnings(); });
}

}  // namespace pleat
