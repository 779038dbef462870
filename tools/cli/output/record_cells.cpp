// Stored rows are CSV already, so cells are copied with their quotes and never decoded.
#include "output/record_cells.hpp"

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/layout/columns.hpp"
#include "output/row_writer.hpp"

namespace pleat::cli {
namespace {

std::vector<std::string> column_names_of(TableKind kind, const std::optional<Schema>& schema) {
    if (schema) return schema->header.empty() ? numbered_names(0, schema->width) : schema->header;
    if (kind == TableKind::intervals) return {"start", "end", "value"};
    if (kind == TableKind::points) return {"x", "y", "value"};
    return {"key", "value"};
}

/// Splits a sound row of CSV, and leaves each cell its quotes.
void split_keeping_quotes(std::string_view row, std::vector<std::string_view>& cells) {
    cells.clear();
    std::size_t start = 0;
    bool quoted = false;
    for (std::size_t at = 0; at < row.size(); ++at) {
        if (row[at] == '"') quoted = !quoted;
        if (row[at] != ',' || quoted) continue;
        cells.push_back(row.substr(start, at - start));
        start = at + 1;
    }
    cells.push_back(row.substr(start));
}

}  // namespace

RecordCells::RecordCells(const KeyLine& table)
    : form_(table.form()),
      schema_(Schema::decode(table.metadata())),
      all_names_(column_names_of(form_.kind, schema_)) {}

std::size_t RecordCells::find(std::string_view column) const {
    return find_column(column, all_names_, all_names_.size(), "the table");
}

void RecordCells::select(std::string_view columns) {
    for (const std::string& column : items_of(columns, "--select")) {
        selected_.push_back(find(column));
    }
}

std::vector<std::string> RecordCells::names() const {
    if (selected_.empty()) return all_names_;
    std::vector<std::string> names;
    names.reserve(selected_.size());
    for (const std::size_t column : selected_) names.push_back(all_names_[column]);
    return names;
}

std::size_t RecordCells::append(std::string& out, const AnyRecord& record) {
    if (selected_.empty()) {
        const std::size_t start = out.size();
        if (append_all(out, record) == all_names_.size()) return out.size();
        split_keeping_quotes(std::string_view(out).substr(start), cells_);
        return static_cast<std::size_t>(cells_[all_names_.size()].data() - 1 - out.data());
    }
    row_.clear();
    append_all(row_, record);
    split_keeping_quotes(row_, cells_);
    for (const std::size_t column : selected_) {
        out += cells_[column];
        out += ',';
    }
    out.pop_back();
    return out.size();
}

std::size_t RecordCells::append_all(std::string& out, const AnyRecord& record) const {
    const std::size_t width = all_names_.size();
    if (!schema_) {
        if (form_.type == KeyType::bytes) {
            append_cell(out, record.key.bytes);
        } else {
            append_key(out, form_, record.key);
        }
        out += ',';
        append_cell(out, record.value);
        return width;
    }
    // A value that some program added later may be anything; it is then one cell.
    const auto count = count_cells(record.value);
    if (count) {
        out += record.value;
    } else {
        append_cell(out, record.value);
    }
    if (count.value_or(1) < width) out.append(width - count.value_or(1), ',');
    return std::max(count.value_or(1), width);
}

std::vector<std::string> items_of(std::string_view list, std::string_view flag) {
    if (!count_cells(list)) fail<UsageError>("{} {} has a stray quote", flag, in_quotes(list));
    std::vector<std::string> items;
    split_cells(list, items);
    return items;
}

}  // namespace pleat::cli
