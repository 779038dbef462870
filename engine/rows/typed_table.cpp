// The options are checked whole before the table is made.
#include "engine/rows/typed_table.hpp"

#include <algorithm>
#include <unordered_map>

#include <pleat/text/escape.hpp>

#include "engine/rows/encoder.hpp"

namespace pleat::engine {
namespace {

TableForm form_of(const Description& table, const RowOptions& options) {
    const ColumnInfo& key = table.columns[table.key];
    const KeyType type = key_type_for(key.type);
    if (!table.second) return {type};
    const ColumnInfo& second = table.columns[*table.second];
    if (!options.x.empty()) {
        for (const ColumnInfo* axis : {&key, &second}) {
            if (is_number(axis->type)) continue;
            fail_with(ErrorCode::invalid_argument,
                      "points need numbers, and column {} is of type {}", in_quotes(axis->name),
                      to_string(axis->type));
        }
        return {KeyType::f64, TableKind::points, false, options.surface == Surface::sphere};
    }
    if (type == KeyType::bytes || (type != key_type_for(second.type) && options.key_rule.empty())) {
        fail_with(ErrorCode::invalid_argument,
                  "an interval's start and end must be numbers or times of one type, not {} and {}",
                  to_string(key.type), to_string(second.type));
    }
    return {type, TableKind::intervals, options.ends == Ends::half_open};
}

Description described_by(const RowOptions& options) {
    Description table;
    table.encoding = RowEncoding::typed;
    table.columns = options.columns;
    table.words.resize(table.columns.size());
    table.key_rule = options.key_rule;
    std::unordered_map<std::string_view, std::size_t> places;
    for (const ColumnInfo& column : options.columns) {
        check_column(column, places.size());
        if (!places.emplace(column.name, places.size()).second)
            fail_with(ErrorCode::invalid_argument, "two columns are named {}",
                      in_quotes(column.name));
    }
    const auto place_of = [&](const std::string& name) {
        const auto found = places.find(name);
        if (found != places.end()) return found->second;
        fail_with(ErrorCode::invalid_argument,
                  "the table is filed by {}, which is none of its columns", in_quotes(name));
    };
    const bool are_points = !options.x.empty() || !options.y.empty();
    if (are_points
            ? options.x.empty() || options.y.empty() || !options.key.empty() || !options.end.empty()
            : options.key.empty()) {
        detail::fail(ErrorCode::invalid_argument,
                     "a table is filed by a key, by a key and an end, or by x and y");
    }
    table.key = place_of(are_points ? options.x : options.key);
    if (are_points || !options.end.empty())
        table.second = place_of(are_points ? options.y : options.end);
    for (const std::string& name : options.by) table.by.push_back(place_of(name));
    table.form = form_of(table, options);
    // A key's type is fixed with the table.
    for (const std::size_t column : {table.key, table.second.value_or(table.key)}) {
        Typing& typing = table.columns[column].typing;
        if (typing == Typing::unknown) typing = Typing::inferred;
    }
    return table;
}

}  // namespace

void make_typed_table(Transaction& txn, std::string_view name, const RowOptions& options) {
    const Description wanted = described_by(options);
    if (txn.key_type(name)) {
        const AnyTable table(txn, name);
        if (StoredDescription::of(table) != StoredDescription() || table.size() > 0 ||
            !table.groups().empty())
            return;
    }
    const std::string text = description_text(wanted);
    AnyWriter(txn, name, wanted.form).set_attribute(rows_attribute, text);
}

void check_typed_table(const Description& table, std::string_view name, const RowOptions& options) {
    const Description wanted = described_by(options);
    const auto differs = [&](const std::string& how) {
        fail_with(ErrorCode::wrong_key_type,
                  "table {} {}; open it with no options to take it as it is", in_quotes(name), how);
    };
    if (table.form != wanted.form) differs("holds " + table.form.description());
    if (table.columns.size() < wanted.columns.size())
        differs("has only " + counted(table.columns.size(), "column"));
    for (std::size_t i = 0; i < wanted.columns.size(); ++i) {
        const ColumnInfo& own = table.columns[i];
        const ColumnInfo& asked = wanted.columns[i];
        const bool are_fixed = own.typing != Typing::unknown && asked.typing == Typing::declared;
        if (own.name != asked.name || (are_fixed && own.type != asked.type)) {
            differs(fmt::format("has {} of type {} as its column {}", in_quotes(own.name),
                                to_string(own.type), i + 1));
        }
    }
    if (table.key != wanted.key || table.second != wanted.second || table.by != wanted.by ||
        table.key_rule != wanted.key_rule) {
        differs("is filed by other columns");
    }
}

}  // namespace pleat::engine
