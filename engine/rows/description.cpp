// Finds out which interface described a table, and reads what it recorded.
#include "engine/rows/description.hpp"

#include "engine/catalogue/session.hpp"
#include "engine/rows/access.hpp"

namespace pleat::engine {

void Description::assign_roles() {
    for (const std::size_t column : by) columns[column].role = ColumnRole::group;
    const bool are_points = form.kind == TableKind::points;
    columns[key].role = are_points ? ColumnRole::x : second ? ColumnRole::start : ColumnRole::key;
    if (second) columns[*second].role = are_points ? ColumnRole::y : ColumnRole::end;
}

StoredDescription StoredDescription::of(const AnyTable& table) {
    const LineState& line = state_of(RowAccess::line(table));
    const Attributes attributes = line.session->attributes(*line.table);
    const auto copy = [&](std::string_view name) {
        const auto found = attributes.find(name);
        return std::string(found != attributes.end() ? found->second : "");
    };
    const std::string_view metadata = line.session->metadata(*line.table);
    return {copy(rows_attribute), copy(text_attribute), copy(python_attribute),
            std::string(metadata.starts_with("pleat-rows ") ? metadata : "")};
}

std::uint64_t StoredDescription::stamp(const AnyTable& table) {
    const LineState& line = state_of(RowAccess::line(table));
    return line.onlookers != nullptr ? line.session->catalogue().changed_at : 0;
}

ColumnType column_type_for(KeyType type) noexcept {
    static_assert(static_cast<int>(KeyType::time) == static_cast<int>(ColumnType::time) &&
                  static_cast<int>(KeyType::bytes) == static_cast<int>(ColumnType::bytes));
    return static_cast<ColumnType>(type);
}

CellValue cell_of_key(KeyType key_type, std::uint64_t code, std::string_view bytes,
                      ColumnType type) {
    CellValue key = CellValue::of_bytes(bytes);
    if (key_type == KeyType::u64) key = code;
    if (key_type == KeyType::i64) key = KeyCodec<std::int64_t>::decode(code);
    if (key_type == KeyType::f64) key = KeyCodec<double>::decode(code);
    if (key_type == KeyType::time) key = KeyCodec<Time>::decode(code);
    if (key.type() == type) return key;
    if (type == ColumnType::duration && key_type == KeyType::i64)
        return CellAccess::exact(type, key.exact());
    // A decimal was filed under its nearest double, whose shortest decimal it is.
    if (type == ColumnType::decimal && key.is_real() && is_code_of_double(code))
        return Decimal::of(key.real());
    return key.cast(type).value_or(key);
}

Description plain_description(const TableForm& form, ColumnType value_type) {
    Description plain;
    plain.form = form;
    RowLayout layout;
    const auto add = [&](std::string name, ColumnType type, CellForm cell_form) {
        plain.columns.push_back({std::move(name), type});
        layout.slots.push_back({.form = cell_form, .type = type});
    };
    const bool are_points = form.kind == TableKind::points;
    const ColumnType key_type = column_type_for(form.type);
    add(form.kind == TableKind::keys ? "key" : are_points ? "x" : "start", key_type, CellForm::key);
    if (form.kind != TableKind::keys) {
        add(are_points ? "y" : "end", key_type, CellForm::second);
        plain.second = 1;
    }
    add("value", value_type, CellForm::rest);
    plain.layouts.push_back(std::move(layout));
    return plain;
}

Description describe(const AnyTable& table, const StoredDescription& stored, bool may_survey) {
    std::optional<Description> found;
    if (!stored.typed.empty())
        found = parse_description(table.form(), RowEncoding::typed, stored.typed);
    if (!found && !stored.python.empty()) found = python_description(table.form(), stored.python);
    if (!found && !stored.schema.empty()) found = text_description(table, stored, may_survey);
    if (!found) found = plain_description(table.form(), ColumnType::bytes);
    found->words.resize(found->columns.size());
    found->assign_roles();
    return std::move(*found);
}

void fail_description(std::string_view attribute) {
    fail_with(ErrorCode::damaged,
              "the table's attribute {} is malformed; `pleat dump` still shows its records",
              attribute);
}

}  // namespace pleat::engine
