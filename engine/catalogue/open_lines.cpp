// The part of Session that opens a transaction's lines, and closes them when memory is short.
#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::engine {

OpenTable& Session::open_in_transaction(std::string_view name, const TableEntry& entry) {
    return *writer_->guarded([&] {
        LineLabel named{LineLabel::no_table, std::string(name)};
        if (writer_->budget().lines_are_full()) close_unchanged_lines(nullptr);
        const Lease lease = roster_->reserve(named);
        OpenTable& table = keep_open(std::move(named.name), entry, lease);
        roster_->seat(table.own);
        return &table;
    });
}

LineState& Session::group_in_transaction(OpenTable& table, std::string_view name) {
    if (const auto open = table.groups.find(name); open != table.groups.end()) return open->second;
    const auto bytes = first_value(group_catalogue(table), {0, name});
    const GroupEntry entry = bytes ? read_group_entry(*context_.reader, *bytes) : GroupEntry{};
    return *writer_->guarded([&] {
        LineLabel named{table.own.number(), std::string(name)};
        if (writer_->budget().lines_are_full()) close_unchanged_lines(&table);
        const Lease lease = roster_->reserve(named);
        auto& [key, line] =
            *table.groups.try_emplace(std::move(named.name), context_, table.own.tag, lease).first;
        table.adopt(line, key, entry);
        line.is_group = true;
        if (line.root.id == 0) line.root.id = ++lines_made_;
        roster_->seat(line);
        return &line;
    });
}

LineState& Session::reopen(std::uint64_t number) {
    const auto wanted = static_cast<std::uint32_t>(number);
    if (LineState* open = roster_->find(wanted)) return *open;
    const auto entry = ledger() != nullptr ? ledger()->find(wanted) : std::nullopt;
    if (!entry) fail_ended();
    const auto& [table_number, name] = entry->line;
    if (table_number != LineLabel::no_table)
        return group_in_transaction(*reopen(table_number).table, name);
    OpenTable* table = find_table(name);
    if (table == nullptr) fail_ended();
    return table->own;
}

// This may run in a query, so it writes no page and frees nothing that a view may point into.
void Session::close_unchanged_lines(const OpenTable* except) {
    std::vector<LineState*> closing;
    for (auto& [name, table] : tables_) {
        const std::size_t before = closing.size();
        for (auto& [group_name, line] : table.groups) {
            if (!line.changed && !line.packed.is_copy()) closing.push_back(&line);
        }
        if (closing.size() - before == table.groups.size() && !table.own.changed &&
            &table != except && !stays_open(table.kind)) {
            closing.push_back(&table.own);
        }
    }
    roster_->close(closing);
    // A table follows its groups in the list.
    for (const LineState* line : closing) {
        OpenTable& table = *line->table;
        if (line->is_group) {
            table.groups.erase(table.groups.find(line->name));
            continue;
        }
        if (table.is_new) ledger()->park(table);
        tables_.erase(tables_.find(table.name));
    }
}

// All go, even those in steady use: a packed group may view a page of the catalogue that has
// changed.
void Session::save_and_close_lines() {
    writer_->forget_borrowers();
    writer_->guarded([&] {
        save_lines();
        std::vector<LineState*> closing;
        for (auto& [name, table] : tables_) {
            for (auto& [group_name, line] : table.groups) closing.push_back(&line);
            if (!stays_open(table.kind)) closing.push_back(&table.own);
        }
        roster_->close(closing);
    });
    std::erase_if(tables_, [](const auto& open) { return !stays_open(open.second.kind); });
    for (auto& [name, table] : tables_) table.groups = GroupsByName();
}

}  // namespace pleat::engine
