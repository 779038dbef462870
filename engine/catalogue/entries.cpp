#include "engine/catalogue/entries.hpp"

namespace pleat::engine {
namespace {

/// A stored entry starts with this. The names of its features follow, each after its length.
struct EntryHead {
    LineRoot own;
    LineRoot groups;
    KeyType key_type;
    TableKind kind;
    std::array<char, 6> reserved{};
};
static_assert(sizeof(EntryHead) == 56 && std::has_unique_object_representations_v<EntryHead>);

}  // namespace

StoreRoot read_store_root(const PageReader& reader, const storage::CommitRecord& record) {
    const auto root = load<StoreRoot>(record.root.data());
    if (!root.tables.is_sound())
        reader.fail(storage::primary_page(record.txn), "its catalogue is malformed");
    return root;
}

std::string table_record(const TableEntry& entry) {
    std::string record(bytes_of(EntryHead{entry.own, entry.groups, entry.key_type, entry.kind}));
    for (std::size_t i = 0; i < feature_names.size(); ++i) {
        if (!entry.features.has(static_cast<Feature>(i))) continue;
        record.append(1, static_cast<char>(feature_names[i].size())).append(feature_names[i]);
    }
    return record;
}

StoredTable read_stored_table(const PageReader& reader, std::string_view bytes) {
    const auto malformed = [&] {
        reader.fail(reader.id_of(bytes.data()), "a table's entry is malformed");
    };
    if (bytes.size() < sizeof(EntryHead)) malformed();
    const auto head = load<EntryHead>(bytes.data());
    StoredTable table{{head.own, head.groups, head.key_type, head.kind}, {}};
    const auto lacks = [&](const std::string& what) {
        table.unsupported += (table.unsupported.empty() ? "" : " and ") + what;
    };
    for (std::string_view names = bytes.substr(sizeof head); !names.empty();) {
        const std::size_t size = static_cast<unsigned char>(names[0]);
        if (size == 0 || size >= names.size()) malformed();
        const std::string_view name = names.substr(1, size);
        if (const auto feature = feature_named(name)) {
            table.entry.features.add(*feature);
        } else {
            lacks(fmt::format("feature \"{}\"", name));
        }
        names.remove_prefix(1 + size);
    }
    if (head.kind > TableKind::points)
        lacks(fmt::format("table kind {}", static_cast<unsigned>(head.kind)));
    if (!is_known(head.key_type))
        lacks(fmt::format("key type {}", static_cast<unsigned>(head.key_type)));
    // A later release may give the two roots another meaning.
    if (table.unsupported.empty() && !(head.own.is_sound() && head.groups.is_sound())) malformed();
    return table;
}

std::string needs_later_release(const PageReader& reader, std::string_view table,
                                std::string_view unsupported) {
    return fmt::format("{}: table \"{}\" needs {}, which this release lacks; upgrade Pleat",
                       reader.pager().name(), table, unsupported);
}

TableEntry read_table_entry(const PageReader& reader, std::string_view name,
                            std::string_view bytes) {
    const StoredTable table = read_stored_table(reader, bytes);
    if (table.unsupported.empty()) return table.entry;
    throw Error(ErrorCode::newer_format, needs_later_release(reader, name, table.unsupported));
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
