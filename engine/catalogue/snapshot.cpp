// The part of Session that only a snapshot uses.
#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::engine {

Session::Session(std::shared_ptr<Database> database)
    : database_(std::move(database)),
      incarnation_(database_->pager.incarnation()),
      pin_(database_->pager.pin()),
      snapshot_reader_(std::in_place, database_->pager, *pin_),
      context_{&*snapshot_reader_, database_->functions, pin_->record.seed, this, nullptr},
      catalogue_(context_, Owner::tables_tag) {
    catalogue_.root = read_store_root(*context_.reader, record()).tables;
}

std::unique_ptr<Session> Session::begin_snapshot(const std::shared_ptr<Database>& database) {
    std::unique_ptr<Session> spare(database->spare_snapshot.exchange(nullptr));
    if (spare && spare->resume(database)) return spare;
    return std::make_unique<Session>(database);
}

bool Session::resume(const std::shared_ptr<Database>& database) {
    storage::Pager& pager = database->pager;
    if (incarnation_ != pager.incarnation()) return false;
    database_ = database;
    pin_ = pager.pin();
    snapshot_reader_.emplace(pager, *pin_);
    // A meter should see what opening a table costs.
    if (pin_->record.txn == last_pinned_ && !pager.meters()->active()) return true;
    tables_.clear();
    snapshot_bytes_ = 0;
    context_.functions = catalogue_.functions = database->functions;
    context_.seed = catalogue_.seed = pin_->record.seed;
    catalogue_.root = read_store_root(*context_.reader, record()).tables;
    return true;
}

void Session::end(std::unique_ptr<Session> session) noexcept {
    constexpr std::size_t most_tables_kept = 16;
    if (!session || session->writer_ || session->tables_.size() > most_tables_kept) return;
    session->transient_.reset();
    session->snapshot_bytes_ = 0;
    for (auto& [name, table] : session->tables_) {
        table.own.renew();
        table.geometry.reset();
        table.no_group.reset();
        if (!table.groups.empty()) table.groups = GroupsByName();
        session->snapshot_bytes_ += open_bytes(false, name);
    }
    session->last_pinned_ = session->pin_->record.txn;
    session->pin_.reset();
    const std::shared_ptr<Database> database = std::move(session->database_);
    delete database->spare_snapshot.exchange(session.release());
}

TransientLines* Session::transient_unless_room(std::size_t bytes) {
    // A quarter of the budget leaves the rest to a transaction that runs beside the snapshot.
    if (!transient_ && snapshot_bytes_ <= database_->pager.options().memory_bytes / 4) {
        snapshot_bytes_ += bytes;
        return nullptr;
    }
    return transient_ ? &*transient_ : &transient_.emplace(*this);
}

OpenTable& Session::open_in_snapshot(std::string_view name, const TableEntry& entry) {
    std::unique_lock lock(mutex_);
    TransientLines* const transient = transient_unless_room(open_bytes(false, name));
    if (transient == nullptr || stays_open(entry.kind) || tables_.contains(name))
        return keep_open(std::string(name), entry);
    lock.unlock();
    return transient->table(name);
}

LineState& Session::group_in_snapshot(OpenTable& table, std::string_view name) {
    const LineState& names = group_catalogue(table);
    std::unique_lock lock(mutex_);
    if (const auto open = table.groups.find(name); open != table.groups.end()) return open->second;
    if (TransientLines* const transient = transient_unless_room(0)) {
        lock.unlock();
        return transient->group(table, name);
    }

    const auto bytes = first_value(names, {0, name});
    if (!bytes) {
        if (!table.no_group) table.no_group.emplace(context_, table.own.tag).table = &table;
        return *table.no_group;
    }
    const GroupEntry entry = read_group_entry(*context_.reader, *bytes);
    auto& [key, line] = *table.groups.try_emplace(std::string(name), context_, table.own.tag).first;
    table.adopt(line, key, entry);
    snapshot_bytes_ += open_bytes(true, name);
    return line;
}

}  // namespace pleat::engine
