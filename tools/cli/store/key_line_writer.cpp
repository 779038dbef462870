// The writers of all kinds of table have the same calls, and differ in what they file a record by.
#include "store/key_line_writer.hpp"

#include <pleat/name_map.hpp>

namespace pleat::cli {
namespace {

template <class Key>
Key place_in(const TableWriter<Key>& /*table*/, AnyKey key) {
    return typed_key<Key>(key);
}
Interval<std::uint64_t> place_in(const IntervalWriter<std::uint64_t>& /*table*/, AnyKey key) {
    return {key.code, key.second};
}
Point place_in(const PointWriter& /*table*/, AnyKey key) {
    return point_of(key);
}

KeyLineWriter::Handle open_to_write(Transaction& txn, std::string_view name,
                                    const TableForm& form) {
    if (form.kind == TableKind::points) {
        return txn.points(name, form.sphere ? Surface::sphere : Surface::plane);
    }
    if (form.kind == TableKind::intervals) {
        return txn.interval_codes(name, form.type, form.half_open ? Ends::half_open : Ends::closed);
    }
    switch (form.type) {
        case KeyType::u64:
            return txn.table<std::uint64_t>(name);
        case KeyType::i64:
            return txn.table<std::int64_t>(name);
        case KeyType::f64:
            return txn.table<double>(name);
        case KeyType::time:
            return txn.table<Time>(name);
        case KeyType::bytes:
            break;
    }
    return txn.table<std::string_view>(name);
}

KeyLineWriter::Handle open_to_write(Transaction& txn, std::string_view name) {
    const KeyType type = existing_key_type(txn, name);
    if (txn.kind(name) == TableKind::points) return txn.points(name);
    if (txn.kind(name) == TableKind::intervals) return txn.interval_codes(name, type);
    return open_to_write(txn, name, {type});
}

template <class Writer>
class LoaderOf : public TableLoader {
public:
    explicit LoaderOf(const Writer& table) : table_(table), loader_(table_.loader()) {}

    void add(std::string_view group, AnyKey key, std::string_view value) override {
        if (group.empty()) return loader_.add(place_in(table_, key), value);
        const Writer* known = groups_.find(group);
        if (known == nullptr) {
            groups_.add(group, table_.group(group));
            known = groups_.find(group);
        }
        loader_.add(*known, place_in(table_, key), value);
    }
    std::uint64_t finish() override { return loader_.finish(); }

private:
    Writer table_;
    decltype(table_.loader()) loader_;
    NameMap<Writer> groups_;
};

}  // namespace

KeyLineWriter::KeyLineWriter(Transaction& txn, std::string_view table)
    : table_(open_to_write(txn, table)), type_(existing_key_type(txn, table)) {}

KeyLineWriter::KeyLineWriter(Transaction& txn, std::string_view table, const TableForm& form)
    : table_(open_to_write(txn, table, form)), type_(form.type) {}

KeyLine KeyLineWriter::reader() const {
    return std::visit([&](const auto& table) { return KeyLine(table, type_); }, table_);
}

KeyLineWriter KeyLineWriter::group(std::string_view name) const {
    return std::visit([&](const auto& table) { return KeyLineWriter(table.group(name), type_); },
                      table_);
}

std::unique_ptr<TableLoader> KeyLineWriter::loader() const {
    const auto make = []<class Writer>(const Writer& table) -> std::unique_ptr<TableLoader> {
        return std::make_unique<LoaderOf<Writer>>(table);
    };
    return std::visit(make, table_);
}

void KeyLineWriter::set_metadata(std::string_view bytes) {
    std::visit([&](auto& table) { table.set_metadata(bytes); }, table_);
}

void KeyLineWriter::set_attribute(std::string_view name, std::string_view bytes) {
    std::visit([&](auto& table) { table.set_attribute(name, bytes); }, table_);
}

void KeyLineWriter::insert(AnyKey key, std::string_view value) {
    std::visit([&](auto& table) { table.insert(place_in(table, key), value); }, table_);
}

void KeyLineWriter::put(AnyKey key, std::string_view value) {
    const auto of_keys = [&]<class Key>(TableWriter<Key>& table) {
        table.put(typed_key<Key>(key), value);
    };
    const auto of_shapes = [&](auto& table) {
        table.erase(place_in(table, key));
        table.insert(place_in(table, key), value);
    };
    std::visit(Overloaded{of_keys, of_shapes}, table_);
}

std::uint64_t KeyLineWriter::erase(AnyKey key) {
    return std::visit([&](auto& table) { return table.erase(place_in(table, key)); }, table_);
}

bool KeyLineWriter::erase(AnyKey key, std::string_view value) {
    return std::visit([&](auto& table) { return table.erase(place_in(table, key), value); },
                      table_);
}

std::uint64_t KeyLineWriter::erase(CodeRange range) {
    if (range.empty()) return 0;
    const auto of_keys = [&]<OrderedKey Key>(TableWriter<Key>& table) {
        if (is_everything(range)) return table.clear();
        return table.erase_between(typed_key<Key>({range.low}), typed_key<Key>({range.high}));
    };
    return std::visit(Overloaded{of_keys, [](auto& table) { return table.clear(); }}, table_);
}

}  // namespace pleat::cli
