// What snapshots and transactions do alike: finding and listing tables and groups.
#include "engine/catalogue/session.hpp"

#include "engine/line/query/query.hpp"

namespace pleat::engine {

void check_name(std::string_view what, std::string_view name) {
    if (name.size() > limits::name_bytes) {
        throw Error(ErrorCode::too_large,
                    fmt::format("the {} name of {} bytes is past the limit of {}", what,
                                name.size(), limits::name_bytes));
    }
}

void Session::check_usable() const {
    if (incarnation_ != database_->pager.incarnation()) fail_ended();
    if (writer_) writer_->check_usable();
}

OpenTable& Session::keep_open(std::string name, const TableEntry& entry, Lease lease) {
    auto& [key, table] = *tables_.try_emplace(std::move(name), context_, entry, lease).first;
    if (table.name.data() == nullptr) table.name = key;  // Another thread may have been first.
    return table;
}

OpenTable* Session::table_if_open(std::string_view name) {
    const std::lock_guard lock(mutex_);
    const auto open = tables_.find(name);
    return open != tables_.end() ? &open->second : nullptr;
}

OpenTable* Session::find_table(std::string_view name) {
    if (OpenTable* open = table_if_open(name)) return open;
    std::optional<TableEntry> entry = ledger() != nullptr ? ledger()->parked(name) : std::nullopt;
    if (!entry) {
        const auto bytes = first_value(catalogue_, {0, catalogue_key(table_prefix, name)});
        if (!bytes) return nullptr;
        entry = read_table_entry(*context_.reader, name, *bytes);
    }
    return writer_ ? &open_in_transaction(name, *entry) : &open_in_snapshot(name, *entry);
}

OpenTable& Session::open_table(std::string_view name, KeyType type, std::optional<TableKind> kind) {
    check_name("table", name);
    OpenTable* table = find_table(name);
    if (table == nullptr && !writer_) {
        throw Error(ErrorCode::not_found,
                    fmt::format("{}: no table \"{}\"", database_->pager.name(), name));
    }
    if (table == nullptr) {
        table = &open_in_transaction(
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
    const std::size_t suffix_bytes = table.kind == TableKind::keys ? 0 : 5;
    check_name("group", name.substr(std::min(suffix_bytes, name.size())));
    return writer_ ? group_in_transaction(table, name) : group_in_snapshot(table, name);
}

std::vector<TableInfo> Session::tables_except(std::optional<TableKind> kind) {
    std::vector<TableInfo> infos;
    const auto add = [&](std::string_view name, const TableEntry& entry) {
        if (entry.kind != kind) infos.push_back({std::string(name), entry.key_type, entry.kind});
    };
    for_each_record(catalogue_, [&](const AnyKey& key, std::string_view bytes) {
        if (!key.bytes.starts_with(table_prefix)) return;
        const std::string_view name = key.bytes.substr(1);
        const auto [entry, unsupported] = read_stored_table(*context_.reader, bytes);
        if (unsupported.empty()) return add(name, entry);
        if (!kind) infos.push_back({std::string(name), entry.key_type, entry.kind, unsupported});
    });
    if (ledger() != nullptr) ledger()->for_each_parked(add);
    if (writer_) {
        for (const auto& [name, table] : tables_) {
            if (table.is_new) add(name, table.entry());
        }
    }
    std::ranges::sort(infos, {}, &TableInfo::name);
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

void Session::for_each_table(const std::function<void(OpenTable&)>& visit) {
    for_each_record(catalogue_, [&](const AnyKey& key, std::string_view bytes) {
        if (!key.bytes.starts_with(table_prefix)) return;
        const std::string_view name = key.bytes.substr(1);
        OpenTable table(context_, read_table_entry(*context_.reader, name, bytes));
        table.name = name;
        visit(table);
    });
}

void Session::for_each_group(OpenTable& table,
                             const std::function<void(std::string_view, LineState&)>& visit) {
    for_each_record(group_catalogue(table), [&](const AnyKey& key, std::string_view bytes) {
        const std::string name(key.bytes);
        LineState line(context_, table.own.tag);
        table.adopt(line, name, read_group_entry(*context_.reader, bytes));
        visit(name, line);
    });
}

std::string_view Session::metadata(const OpenTable& table) const {
    return first_value(catalogue_, {0, catalogue_key(metadata_prefix, table.name)}).value_or("");
}

Attributes Session::attributes(const OpenTable& table) const {
    const auto bytes = first_value(catalogue_, {0, catalogue_key(attributes_prefix, table.name)});
    return read_attributes(*context_.reader, bytes.value_or(""));
}

}  // namespace pleat::engine
