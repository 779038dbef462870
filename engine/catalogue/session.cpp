#include "engine/catalogue/session.hpp"

#include "engine/query/query.hpp"

namespace pleat::engine {
namespace {

void check_name(std::string_view what, std::string_view name) {
    if (name.size() > limits::name_bytes) {
        throw Error(ErrorCode::too_large,
                    fmt::format("the {} name of {} bytes is past the limit of {}", what,
                                name.size(), limits::name_bytes));
    }
}

std::string catalogue_key(char prefix, std::string_view name) {
    std::string key(1, prefix);
    return key += name;
}

}  // namespace

OpenTable::OpenTable(const LineContext& context, const TableEntry& entry)
    : key_type(entry.key_type),
      kind(entry.kind),
      own(context, tag_for(entry.key_type)),
      groups_root(entry.groups) {
    own.root = entry.own;
    own.table = this;
}

Session::Session(std::shared_ptr<Database> database)
    : database_(std::move(database)),
      incarnation_(database_->pager.incarnation()),
      pin_(database_->pager.pin()),
      snapshot_reader_(std::in_place, database_->pager, *pin_),
      context_{&*snapshot_reader_, database_->functions, pin_->record.seed, this, nullptr},
      catalogue_(context_, Owner::tables_tag) {
    catalogue_.root = read_store_root(*context_.reader, record()).tables;
}

Session::Session(std::shared_ptr<Database> database, std::shared_ptr<storage::WriteLock> lock,
                 storage::Placement placement)
    : database_(std::move(database)),
      incarnation_(database_->pager.incarnation()),
      writer_(std::make_unique<Writer>(std::move(lock), placement)),
      context_{&writer_->pages().reader(), database_->functions, record().seed, this,
               &writer_->watched()},
      catalogue_(context_, Owner::tables_tag) {
    const StoreRoot root = read_store_root(*context_.reader, record());
    catalogue_.root = root.tables;
    lines_made_ = root.lines_made;
    writer_->on_failure = [this] {
        for (auto& [name, table] : tables_) {
            table.own.ticket.expire();
            for (auto& [group_name, line] : table.groups) line.ticket.expire();
        }
    };
}

std::unique_ptr<Session> Session::begin_snapshot(const std::shared_ptr<Database>& database) {
    std::unique_ptr<Session> spare(database->spare_snapshot.exchange(nullptr));
    if (spare && spare->resume(database)) return spare;
    return std::make_unique<Session>(database);
}

bool Session::resume(const std::shared_ptr<Database>& database) {
    storage::Pager& pager = database->pager;
    // A meter should see what opening a table costs.
    if (incarnation_ != pager.incarnation() || pager.meters()->active()) return false;
    database_ = database;
    pin_ = pager.pin();
    if (pin_->record.txn != last_pinned_) return false;
    snapshot_reader_.emplace(pager, *pin_);
    return true;
}

void Session::end(std::unique_ptr<Session> session) noexcept {
    constexpr std::size_t most_tables_kept = 16;
    if (!session || session->writer_ || session->tables_.size() > most_tables_kept) return;
    for (auto& [name, table] : session->tables_) {
        table.own.ticket.expire();
        table.geometry.reset();
        table.no_group.reset();
        table.groups.clear();
    }
    session->last_pinned_ = session->pin_->record.txn;
    session->pin_.reset();
    const std::shared_ptr<Database> database = std::move(session->database_);
    delete database->spare_snapshot.exchange(session.release());
}

Database::~Database() {
    delete spare_snapshot.load();
}

void Session::check_usable() const {
    if (incarnation_ != database_->pager.incarnation()) fail_ended();
    if (writer_) writer_->check_usable();
}

OpenTable& Session::keep_open(std::string_view name, const TableEntry& entry) {
    auto& [key, table] = *tables_.try_emplace(std::string(name), context_, entry).first;
    table.name = key;
    return table;
}

OpenTable* Session::find_table(std::string_view name) {
    const std::lock_guard lock(mutex_);
    if (const auto open = tables_.find(name); open != tables_.end()) return &open->second;
    const auto bytes = first_value(catalogue_, {0, catalogue_key(table_prefix, name)});
    return bytes ? &keep_open(name, read_table_entry(*context_.reader, *bytes)) : nullptr;
}

OpenTable& Session::open_table(std::string_view name, KeyType type, std::optional<TableKind> kind) {
    check_name("table", name);
    OpenTable* table = find_table(name);
    if (table == nullptr && !writer_) {
        throw Error(ErrorCode::not_found,
                    fmt::format("{}: no table \"{}\"", database_->pager.name(), name));
    }
    if (table == nullptr) {
        table = &keep_open(
            name,
            {{.id = ++lines_made_}, {.id = ++lines_made_}, type, kind.value_or(TableKind::keys)});
        table->is_new = true;
    }
    if (kind && table->kind != *kind) {
        throw Error(
            ErrorCode::wrong_key_type,
            fmt::format("{}: table \"{}\" is a table of {}, not of {}", database_->pager.name(),
                        name, to_string(table->kind), to_string(*kind)));
    }
    if (table->key_type != type) {
        throw Error(
            ErrorCode::wrong_key_type,
            fmt::format("{}: table \"{}\" has keys of type {}, not {}", database_->pager.name(),
                        name, to_string(table->key_type), to_string(type)));
    }
    return *table;
}

LineState& Session::group_catalogue(OpenTable& table) {
    const std::lock_guard lock(mutex_);
    if (!table.catalogue)
        table.catalogue.emplace(context_, groups_tag_for(table.key_type)).root = table.groups_root;
    return *table.catalogue;
}

LineState& Session::group(OpenTable& table, std::string_view name) {
    if (name.empty()) return table.own;
    // The lines of intervals and points are named by the user's group, then five bytes more.
    constexpr std::size_t suffix_bytes = 5;
    check_name(
        "group",
        name.substr(table.kind == TableKind::keys ? 0 : std::min(suffix_bytes, name.size())));
    const LineState& names = group_catalogue(table);
    const std::lock_guard lock(mutex_);
    if (const auto open = table.groups.find(name); open != table.groups.end()) return open->second;

    const auto bytes = first_value(names, {0, name});
    if (!bytes && !writer_) {
        if (!table.no_group) table.no_group.emplace(context_, table.own.tag).table = &table;
        return *table.no_group;
    }
    const auto added = table.groups.try_emplace(std::string(name), context_, table.own.tag).first;
    LineState& line = added->second;
    line.table = &table;
    line.is_group = true;
    try {
        if (bytes) read_group_entry(*bytes, line);
    } catch (const Error&) {
        table.groups.erase(added);
        throw;
    }
    if (writer_ && line.root.id == 0) line.root.id = ++lines_made_;
    return line;
}

std::vector<TableInfo> Session::tables() {
    std::map<std::string, std::pair<KeyType, TableKind>> found;
    for_each_record(catalogue_, [&](const AnyKey& key, std::string_view bytes) {
        if (key.bytes.starts_with(table_prefix)) {
            const TableEntry entry = read_table_entry(*context_.reader, bytes);
            found.emplace(key.bytes.substr(1), std::pair(entry.key_type, entry.kind));
        }
    });
    const std::lock_guard lock(mutex_);
    for (const auto& [name, table] : tables_)
        found.emplace(name, std::pair(table.key_type, table.kind));
    std::vector<TableInfo> infos;
    infos.reserve(found.size());
    for (const auto& [name, type] : found) infos.push_back({name, type.first, type.second});
    return infos;
}

std::vector<std::string> Session::group_names(OpenTable& table) {
    std::vector<std::string> names;
    for_each_record(group_catalogue(table), [&](const AnyKey& key, std::string_view) {
        if (!writer_ || !table.groups.contains(key.bytes)) names.emplace_back(key.bytes);
    });
    if (writer_) {
        for (const auto& [name, line] : table.groups) {
            if (line.root.records > 0) names.push_back(name);
        }
    }
    std::sort(names.begin(), names.end());
    return names;
}

void Session::for_each_group(OpenTable& table,
                             const std::function<void(std::string_view, LineState&)>& visit) {
    for_each_record(group_catalogue(table), [&](const AnyKey& key, std::string_view bytes) {
        LineState line(context_, table.own.tag);
        read_group_entry(bytes, line);
        visit(std::string(key.bytes), line);
    });
}

std::string_view Session::metadata(const OpenTable& table) const {
    return first_value(catalogue_, {0, catalogue_key(metadata_prefix, table.name)}).value_or("");
}

Attributes Session::attributes(const OpenTable& table) const {
    const auto bytes = first_value(catalogue_, {0, catalogue_key(attributes_prefix, table.name)});
    return read_attributes(*context_.reader, bytes.value_or(""));
}

void Session::set_metadata(OpenTable& table, std::string_view bytes) {
    put_or_erase(catalogue_key(metadata_prefix, table.name), bytes);
}

void Session::set_attribute(OpenTable& table, std::string_view name, std::string_view bytes) {
    check_name("attribute", name);
    Writer::check_sizes({}, bytes);
    Attributes all = attributes(table);
    all.erase(name);
    if (!bytes.empty()) all.emplace(name, bytes);
    set_attributes(table, all);
}

void Session::set_attributes(OpenTable& table, const Attributes& attributes) {
    put_or_erase(catalogue_key(attributes_prefix, table.name), attributes_record(attributes));
}

void Session::put_or_erase(const std::string& key, std::string_view bytes) {
    if (bytes.empty()) {
        writer_->erase(catalogue_, AnyKey{0, key});
    } else {
        writer_->put(catalogue_, {0, key}, bytes);
    }
}

bool Session::drop_table(std::string_view name) {
    OpenTable* table = find_table(name);
    if (table == nullptr) return false;
    const std::string key = catalogue_key(table_prefix, name);
    writer_->guarded([&] {
        save_groups(*table);
        for_each_group(*table, [&](std::string_view, LineState& line) {
            if (line.packed.empty()) writer_->erase(line, detail::everything);
        });
        writer_->erase(group_catalogue(*table), detail::everything);
        writer_->erase(table->own, detail::everything);
        set_metadata(*table, {});
        set_attributes(*table, {});
        writer_->erase(catalogue_, AnyKey{0, key});
    });
    tables_.erase(tables_.find(table->name));
    return true;
}

void Session::save_groups(OpenTable& table) {
    writer_->pack_groups();
    for (auto& [name, line] : table.groups) {
        if (!std::exchange(line.changed, false)) continue;
        if (line.root.records == 0) {
            writer_->erase(group_catalogue(table), AnyKey{0, name});
        } else {
            writer_->put(group_catalogue(table), {0, name},
                         line.packed.empty() ? bytes_of(line.root) : line.packed);
        }
    }
}

bool Session::save_catalogue() {
    writer_->check_no_load();
    writer_->guarded([&] {
        for (auto& [name, table] : tables_) {
            save_groups(table);
            const bool groups_changed =
                table.catalogue && std::exchange(table.catalogue->changed, false);
            if (groups_changed) table.groups_root = table.catalogue->root;
            const bool own_changed = std::exchange(table.own.changed, false);
            if (std::exchange(table.is_new, false) || own_changed || groups_changed) {
                const TableEntry entry{table.own.root, table.groups_root, table.key_type,
                                       table.kind};
                writer_->put(catalogue_, {0, catalogue_key(table_prefix, name)}, bytes_of(entry));
            }
        }
    });
    return catalogue_.changed;
}

void Session::commit() {
    save_catalogue();
    writer_->pages().commit(
        std::bit_cast<storage::EngineRoot>(StoreRoot{catalogue_.root, lines_made_}));
}

}  // namespace pleat::engine
