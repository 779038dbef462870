// BatchParser's reading of a row's cells as values, for a typed table. Each value starts out
// missing, and is made in its place, since copying one that has just been written stalls the
// processor.
#include <memory>

#include <pleat/probes.hpp>
#include <pleat/text/chars.hpp>

#include "engine/ingest/input/batch.hpp"

namespace pleat::ingest {
namespace {

/// Most cells of a column of integers are short runs of digits, which can change no survey.
inline bool read_plain_integer(std::string_view cell, CellValue& value) {
    constexpr std::size_t most_digits = 15;
    if (cell.empty() || cell.size() > most_digits || (cell[0] == '0' && cell.size() > 1))
        return false;
    std::int64_t whole = 0;
    for (const char c : cell) {
        if (!is_digit(c)) return false;
        whole = 10 * whole + (c - '0');
    }
    std::construct_at(&value, whole);
    return true;
}

/// Leaves it missing if the table could not hold the key. The row is then refused for that.
inline void set_to_key(CellValue& value, Decimal key, KeyType key_type, ColumnType type) {
    const auto set = [&](auto own) { std::construct_at(&value, own); };
    if (key_type == KeyType::f64) return type == ColumnType::f64 ? set(key.to_double()) : set(key);
    if (!key.is_whole()) return;
    const Int128 whole = key.floor();
    if (key_type == KeyType::u64) {
        if (whole >= 0 && whole <= UINT64_MAX) set(static_cast<std::uint64_t>(whole));
        return;
    }
    const auto count = static_cast<std::int64_t>(whole);
    if (count != whole) return;
    if (key_type == KeyType::time) return set(Time(std::chrono::nanoseconds(count)));
    type == ColumnType::duration ? set(CellValue::of(type, Decimal{count})) : set(count);
}

}  // namespace

inline bool BatchParser::read_cell(Batch& batch, const ParsedRow& parsed,
                                   const CellPlan::Column& column, CellValue& value) {
    const std::string_view cell = row_.cell(column.origin.column);
    const bool is_cell = column.origin.kind == CellOrigin::Kind::cell;
    if (is_cell && column.type == ColumnType::i64 && read_plain_integer(cell, value)) return true;
    if (batch.cell_survey) batch.cell_survey->add(column.origin.column, cell);
    const KeyType key_type = plan_.format.type.value_or(KeyType::bytes);
    if (is_cell) {
        if (column.type != ColumnType::text) return column.parser.read(cell, value);
        const bool is_empty_string = cell.empty() && !row_.json_strings.empty() &&
                                     std::ranges::count(row_.json_strings, column.origin.column);
        if (!cell.empty() || is_empty_string) std::construct_at(&value, cell);
    } else if (column.origin.kind == CellOrigin::Kind::nothing) {
        value = {};
    } else if (key_type == KeyType::bytes) {
        const std::string_view text = key_text_of(row_);
        value = column.type == ColumnType::bytes ? CellValue::of_bytes(text) : text;
    } else {
        const Decimal number =
            column.origin.kind == CellOrigin::Kind::key
                ? Decimal{parsed.key_digits, parsed.key_exponent}
                : batch.numbers[batch.numbers.size() - plan_.numbers.size()].to_decimal();
        set_to_key(value, number, key_type, column.type);
    }
    return true;
}

BatchParser::Kind BatchParser::read_cells(Batch& batch, ParsedRow& parsed, std::string_view& key) {
    const CellPlan& plan = *pass_.cells;
    if (row_.width() > plan_.layout.dialect.width && filled_width() > plan_.layout.dialect.width) {
        key = "the row has more cells than there are columns";
        return Kind::malformed;
    }
    const std::size_t first = batch.cells.size();
    const bool is_sparse = plan.is_sparse();
    group_values_.resize(plan.group_columns.size());
    for (std::size_t i = 0; i < plan.columns.size(); ++i) {
        CellValue& value = batch.cells.emplace_back();
        if (!read_cell(batch, parsed, plan.columns[i], value)) [[unlikely]] {
            parsed.column = static_cast<std::uint32_t>(i);
            key = row_.cell(plan.columns[i].origin.column);
            batch.cells.pop_back();
            return Kind::bad_cell;
        }
        for (std::size_t part = 0; part < group_values_.size(); ++part) {
            if (plan.group_columns[part] != i) continue;
            group_values_[part].clear();
            append_group_part(group_values_[part], value);
        }
        if (value.is_text() && !batch.is_in_lines(value.text())) [[unlikely]]
            made_cells_.emplace_back(batch.cells.size() - 1, batch.keep(value.text()));
        if (!is_sparse) continue;
        if (value.is_missing()) {
            batch.cells.pop_back();
        } else {
            batch.cell_columns.push_back(static_cast<std::uint32_t>(i));
        }
    }
    parsed.column = static_cast<std::uint32_t>(first);
    parsed.value_count = static_cast<std::uint16_t>(batch.cells.size() - first);
    return Kind::keyed;
}

void BatchParser::name_group_by_values(Batch& batch, ParsedRow& parsed) {
    group_cells_.assign(group_values_.begin(), group_values_.end());
    parsed.group = batch.keep(group_name(group_cells_));
}

/// Batch::made may move while it grows, so views of it are made last.
void BatchParser::settle_made_cells(Batch& batch) {
    for (const auto& [place, text] : made_cells_) {
        CellValue& value = batch.cells[place];
        value = value.type() == ColumnType::bytes ? CellValue::of_bytes(batch.view(text))
                                                  : batch.view(text);
    }
    made_cells_.clear();
}

}  // namespace pleat::ingest
