#include "engine/catalogue/entries.hpp"

namespace pleat::engine {

StoreRoot read_store_root(const PageReader& reader, const storage::CommitRecord& record) {
    const auto root = load<StoreRoot>(record.root.data());
    if (!root.tables.is_sound())
        reader.fail(storage::primary_page(record.txn), "its catalogue is malformed");
    return root;
}

TableEntry read_table_entry(const PageReader& reader, std::string_view bytes) {
    if (bytes.size() == sizeof(TableEntry)) {
        const auto entry = load<TableEntry>(bytes.data());
        if (entry.own.is_sound() && entry.groups.is_sound() && is_known(entry.key_type) &&
            entry.kind <= TableKind::points)
            return entry;
    }
    reader.fail(reader.id_of(bytes.data()), "a table's entry is malformed");
}

Attributes read_attributes(const PageReader& reader, std::string_view bytes) {
    if (auto attributes = parse_attributes(bytes)) return *std::move(attributes);
    reader.fail(reader.id_of(bytes.data()), "a table's attributes are malformed");
}

GroupEntry read_group_entry(const PageReader& reader, std::string_view bytes) {
    if (bytes.size() == sizeof(LineRoot) && load<LineRoot>(bytes.data()).is_sound())
        return {load<LineRoot>(bytes.data()), {}};
    if (bytes.size() > page_bytes || validate_slots(bytes.data(), bytes.size()) != nullptr ||
        slots_of(bytes.data()).count == 0) {
        reader.fail(reader.id_of(bytes.data()), "a group's entry is malformed");
    }
    return {{.records = slots_of(bytes.data()).count}, bytes};
}

}  // namespace pleat::engine
