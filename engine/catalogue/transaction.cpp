// The part of Session that changes the catalogue, and commits.
#include "engine/catalogue/session.hpp"
#include "engine/line/query/query.hpp"

namespace pleat::engine {
namespace {

void set_features(OpenTable& table, FeatureSet features) noexcept {
    // A table whose own line has changed stays open until its entry has been saved.
    if (std::exchange(table.features, features) != features) table.own.changed = true;
}

}  // namespace

Session::Session(std::shared_ptr<Database> database, std::shared_ptr<storage::WriteLock> lock,
                 storage::Placement placement)
    : database_(std::move(database)),
      incarnation_(database_->pager.incarnation()),
      writer_(std::make_unique<Writer>(std::move(lock), placement)),
      context_{&writer_->pages().reader(), database_->functions, record().seed, this,
               &writer_->onlookers()},
      catalogue_(context_, Owner::tables_tag),
      roster_(std::in_place, *this, *database_, *writer_) {
    const StoreRoot root = read_store_root(*context_.reader, record());
    catalogue_.root = root.tables;
    lines_made_ = root.lines_made;
    writer_->on_failure = [this] { roster_->expire(); };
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
    // The names may be views of the record that is about to be replaced.
    FeatureSet features = table.features;
    features.remove(Feature::typed_rows);
    if (attributes.contains(rows_attribute)) features.add(Feature::typed_rows);
    put_or_erase(catalogue_key(attributes_prefix, table.name), attributes_record(attributes));
    set_features(table, features);
    table.value_test.reset();
}

void Session::test_value(OpenTable& table, std::string_view value) {
    if (make_value_test_ == nullptr) return;
    detail::reporting_no_memory([&] {
        if (!table.value_test) table.value_test = make_value_test_(table, attributes(table));
        if (!*table.value_test || (*table.value_test)(value)) return;
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("table \"{}\" holds binary rows, and this value of {} bytes is not "
                                "one of them; add to the table as rows",
                                table.name, value.size()));
    });
}

void Session::need_feature(OpenTable& table, Feature feature) {
    writer_->check_usable();
    FeatureSet features = table.features;
    features.add(feature);
    set_features(table, features);
}

void Session::inherit_features(OpenTable& table, FeatureSet features) {
    writer_->check_usable();
    features.remove(Feature::typed_rows);  // It comes with its attribute.
    features.add(table.features);
    set_features(table, features);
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
    writer_->guarded([&] {
        save_parked_tables();
        writer_->pack_groups();
        for (auto& [group_name, line] : table->groups) roster_->drop(line);
        save_groups(*table);
        for_each_group(*table, [&](std::string_view, LineState& line) {
            if (line.packed.empty()) writer_->erase(line, detail::everything);
        });
        writer_->erase(group_catalogue(*table), detail::everything);
        writer_->erase(table->own, detail::everything);
        for (const char prefix : {table_prefix, metadata_prefix, attributes_prefix})
            put_or_erase(catalogue_key(prefix, table->name), {});
        roster_->drop(table->own);
    });
    tables_.erase(tables_.find(table->name));
    after_change();
    return true;
}

void Session::save_parked_tables() {
    if (ledger() == nullptr) return;
    ledger()->for_each_parked([&](std::string_view name, const TableEntry& entry) {
        put_or_erase(catalogue_key(table_prefix, name), table_record(entry));
    });
    ledger()->clear_parked();
}

void Session::save_groups(OpenTable& table) {
    writer_->pack_groups();
    if (table.groups.empty()) return;
    // In the catalogue's own order, so that each of its pages is written once.
    LineState& names = group_catalogue(table);
    std::vector<std::pair<std::uint64_t, const LineState*>> changed;
    for (auto& [name, line] : table.groups) {
        if (std::exchange(line.changed, false))
            changed.emplace_back(code_of(names, {0, name}), &line);
    }
    std::ranges::sort(changed);
    for (const auto& [code, line] : changed) {
        if (line->root.records == 0) {
            writer_->erase(names, AnyKey{0, line->name});
        } else {
            writer_->put(names, {0, line->name},
                         line->packed.empty() ? bytes_of(line->root) : line->packed.bytes());
        }
    }
}

void Session::save_lines() {
    save_parked_tables();
    for (auto& [name, table] : tables_) {
        save_groups(table);
        const bool groups_changed =
            table.catalogue && std::exchange(table.catalogue->changed, false);
        if (groups_changed) table.groups_root = table.catalogue->root;
        const bool own_changed = std::exchange(table.own.changed, false);
        if (std::exchange(table.is_new, false) || own_changed || groups_changed)
            put_or_erase(catalogue_key(table_prefix, name), table_record(table.entry()));
    }
}

bool Session::save_catalogue() {
    writer_->check_no_load();
    writer_->forget_borrowers();
    writer_->guarded([&] { save_lines(); });
    return catalogue_.changed;
}

void Session::commit() {
    save_catalogue();
    writer_->pages().commit(
        std::bit_cast<storage::EngineRoot>(StoreRoot{catalogue_.root, lines_made_}));
}

}  // namespace pleat::engine
