// With key_line_writer.cpp, the one place where the command meets the library's templates.
#include "store/key_line.hpp"

#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/layout/columns.hpp"

namespace pleat::cli {
namespace {

template <class Key>
AnyRecord untyped(Record<Key> record) {
    if constexpr (OrderedKey<Key>) {
        return {{KeyCodec<Key>::encode(record.key)}, record.value};
    } else {
        return {{0, record.key}, record.value};
    }
}
AnyRecord untyped(const IntervalRecord<std::uint64_t>& record) {
    return {{record.start, {}, record.end}, record.value};
}
AnyRecord untyped(const PointRecord& record) {
    return {key_of(record.point), record.value};
}

template <class Key>
Range<Key> records_in(const Table<Key>& table, CodeRange range) {
    if constexpr (OrderedKey<Key>) {
        if (!is_everything(range)) {
            return table.between(typed_key<Key>({range.low}), typed_key<Key>({range.high}));
        }
    }
    return table.all();
}

KeyLine::Handle open_to_read(const Snapshot& snapshot, std::string_view name) {
    const KeyType type = existing_key_type(snapshot, name);
    if (snapshot.kind(name) == TableKind::points) return snapshot.points(name);
    if (snapshot.kind(name) == TableKind::intervals) return snapshot.interval_codes(name, type);
    switch (type) {
        case KeyType::u64:
            return snapshot.table<std::uint64_t>(name);
        case KeyType::i64:
            return snapshot.table<std::int64_t>(name);
        case KeyType::f64:
            return snapshot.table<double>(name);
        case KeyType::time:
            return snapshot.table<Time>(name);
        case KeyType::bytes:
            break;
    }
    return snapshot.table<std::string_view>(name);
}

}  // namespace

KeyType existing_key_type(const View& view, std::string_view table) {
    if (const auto type = view.key_type(table)) return *type;
    std::vector<std::string> names;
    for (const TableInfo& info : view.tables()) names.push_back(info.name);
    if (names.empty()) fail("no table {}: the store is empty", in_quotes(table));
    fail("no table {}; pass --table with one of {}", in_quotes(table), list_of(names));
}

KeyLine::KeyLine(const Snapshot& snapshot, std::string_view table)
    : table_(open_to_read(snapshot, table)), type_(existing_key_type(snapshot, table)) {}

TableForm KeyLine::form() const {
    if (const auto* intervals = std::get_if<IntervalTable<std::uint64_t>>(&table_)) {
        return {type_, TableKind::intervals, intervals->ends() == Ends::half_open};
    }
    if (!std::holds_alternative<PointTable>(table_)) return {type_};
    return {type_, TableKind::points, false, points().surface() == Surface::sphere};
}

std::uint64_t KeyLine::size() const {
    return std::visit([](const auto& table) { return table.size(); }, table_);
}

std::string_view KeyLine::metadata() const {
    return std::visit([](const auto& table) { return table.metadata(); }, table_);
}

std::vector<std::pair<std::string, std::string_view>> KeyLine::attributes() const {
    std::vector<std::pair<std::string, std::string_view>> all;
    const auto collect = [&](const auto& table) {
        for (const std::string& name : table.attributes()) {
            all.emplace_back(name, table.attribute(name).value_or(""));
        }
    };
    std::visit(collect, table_);
    return all;
}

KeyLine KeyLine::group(std::string_view name) const {
    return std::visit([&](const auto& table) { return KeyLine(table.group(name), type_); }, table_);
}

std::vector<std::string> KeyLine::groups() const {
    return std::visit([](const auto& table) { return table.groups(); }, table_);
}

std::vector<std::string> KeyLine::lines() const {
    std::vector<std::string> names = groups();
    names.emplace(names.begin());
    return names;
}

Matcher KeyLine::matcher(const MatchOptions& options) const {
    return std::visit([&](const auto& table) { return Matcher(table, options); }, table_);
}

void KeyLine::scan(CodeRange range, const Visit& visit, bool backward, std::uint64_t limit) const {
    if (limit == 0 || range.empty()) return;
    const auto of_keys = [&]<class Key>(const Table<Key>& table) {
        const Range<Key> records = records_in(table, range);
        for (const auto record : backward ? records.reversed() : records) {
            visit(untyped(record));
            if (--limit == 0) break;
        }
    };
    const auto of_shapes = [&](const auto& table) {
        struct Enough {};  // for_each() has no other way to stop.
        try {
            table.for_each([&](const auto& record) {
                visit(untyped(record));
                if (--limit == 0) throw Enough{};
            });
        } catch (const Enough&) {
            return;
        }
    };
    std::visit(Overloaded{of_keys, of_shapes}, table_);
}

std::uint64_t KeyLine::count(CodeRange range) const {
    if (range.empty()) return 0;
    const auto of_keys = [&]<class Key>(const Table<Key>& table) {
        return records_in(table, range).count();
    };
    return std::visit(Overloaded{of_keys, [](const auto& shapes) { return shapes.size(); }},
                      table_);
}

std::vector<std::string_view> KeyLine::get_all(AnyKey key) const {
    const auto of_keys = [&]<class Key>(const Table<Key>& table) {
        return table.get_all(typed_key<Key>(key));
    };
    const auto of_shapes = [&](const auto&) -> std::vector<std::string_view> {
        fail("a table of {} has no single keys; use `pleat near` with --delta 0",
             form().description());
    };
    return std::visit(Overloaded{of_keys, of_shapes}, table_);
}

}  // namespace pleat::cli
