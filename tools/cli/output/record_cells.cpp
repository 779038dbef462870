// The library spells the cells. Only a plain table's keys are spelled as a dump has them.
#include "output/record_cells.hpp"

#include <pleat/text/csv.hpp>
#include <pleat/text/schema.hpp>

namespace pleat::cli {

RecordCells::RecordCells(const AnyTable& table, const std::optional<std::string>& select)
    : all_(Rows::unsurveyed(table, "")), encoding_(all_.encoding()), names_(printed_names(all_)) {
    const auto schema = has_values() ? std::nullopt : Schema::decode(table.metadata());
    has_header_ = has_values() || (schema && !schema->header.empty());
    if (!select) return;
    const std::vector<std::string> all = std::exchange(names_, {});
    for (const std::string& column : items_of(*select, "--select")) {
        selected_.push_back(column_meant(column, all));
        names_.push_back(all[selected_.back()]);
    }
}

Rows RecordCells::rows_of(std::string_view group) const {
    return all_.group(group).select(selected_);
}

void RecordCells::print(RowPrinter& printer, const Row& row) const {
    append(printer.begin_row(), row);
    if (has_values()) printer.take_values(0, row);
    printer.end_row();
}

std::size_t RecordCells::append_plain(std::string& out, const AnyRecord& record) const {
    const TableForm& form = all_.table().form();
    const std::size_t value_column = form.kind == TableKind::keys ? 1 : 2;
    for (std::size_t i = 0; i < width(); ++i) {
        const std::size_t column = selected_.empty() ? i : selected_[i];
        if (i > 0) out += ',';
        if (column == value_column || form.type == KeyType::bytes) {
            append_cell(out, column == value_column ? record.value : record.key.bytes);
        } else {
            append_key(out, form.type, {column == 0 ? record.key.code : record.key.second});
        }
    }
    return out.size();
}

std::vector<std::string> items_of(std::string_view list, std::string_view flag) {
    if (!count_cells(list)) fail<UsageError>("{} {} has a stray quote", flag, in_quotes(list));
    std::vector<std::string> items;
    split_cells(list, items);
    return items;
}

}  // namespace pleat::cli
