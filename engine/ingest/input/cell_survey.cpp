// The library's ColumnSurvey judges each column. This adds what only the file can tell.
#include "engine/ingest/input/cell_survey.hpp"

#include <algorithm>

#include <pleat/text/chars.hpp>

namespace pleat::ingest {

CellSurvey::CellSurvey(const KeyFormat& given, bool for_values, std::size_t width)
    : given_(given), for_values_(for_values), may_widen_(width == 0) {
    widen(width);
}

void CellSurvey::widen(std::size_t width) {
    is_too_wide_ = is_too_wide_ || width > limits::columns;
    width = std::min(width, limits::columns);
    if (width <= columns_.size()) return;
    columns_.resize(width);
    surveys_.resize(width, ColumnSurvey(given_));
}

void CellSurvey::spell(std::size_t column, const KeyFormat& given) {
    widen(column + 1);
    if (column < width()) surveys_[column] = ColumnSurvey(given);
}

void CellSurvey::keep_spelling(std::size_t column) {
    widen(column + 1);
    if (column < width()) columns_[column].keeps_spelling = for_values_;
}

void CellSurvey::skip(std::size_t column) {
    if (column < width()) columns_[column].is_skipped = true;
}

bool CellSurvey::is_printed_integer(std::string_view cell) {
    if (cell.empty() || cell == "0") return true;
    take(cell, "-");
    return !cell.empty() && cell[0] != '0' && std::ranges::all_of(cell, is_digit);
}

void CellSurvey::begin_row(const SplitRow& row, std::size_t filled) {
    if (may_widen_ && filled > width()) widen(filled);
    if (!for_values_) return;
    for (const std::size_t column : row.json_strings) {
        if (column < width()) columns_[column].is_text = true;
    }
}

void CellSurvey::add_cells(const SplitRow& row) {
    const std::size_t count = std::min(row.cells.size(), width());
    for (std::size_t column = 0; column < count; ++column) add(column, row.cells[column]);
}

void CellSurvey::merge(const CellSurvey& other) {
    widen(other.width());
    is_too_wide_ = is_too_wide_ || other.is_too_wide_;
    for (std::size_t i = 0; i < other.width(); ++i) {
        columns_[i].is_text = columns_[i].is_text || other.columns_[i].is_text;
        surveys_[i].merge(other.surveys_[i]);
    }
}

std::vector<ColumnInfo> CellSurvey::conclude(const Layout& layout, const KeyFormat& keys) const {
    const char separator = layout.dialect.separator;
    std::vector<ColumnInfo> found =
        conclude_columns(surveys_, std::vector<std::string>(width()), std::nullopt, keys.order);
    for (std::size_t i = 0; i < found.size(); ++i) {
        // Where no column proves a mark, the rules for keys decide. They also do where commas
        // separate the cells, since there a column of 1,2 is more likely to hold lists.
        const KeyFormat& spelling = found[i].spelling;
        const bool has_commas = separator == ',' || separator == Dialect::json;
        if (spelling.doubts_point || (has_commas && spelling.mark == DecimalMark::comma)) {
            const KeySurvey& cells = surveys_[i].first_cells();
            const auto mark = layout.marks.mark_for(cells, has_commas ? ',' : separator);
            const bool is_outvoted = !has_commas && mark && keys.mark && mark != keys.mark;
            if (!is_outvoted) found[i] = surveys_[i].conclude("", mark, keys.order);
        }
        if (!columns_[i].is_text) continue;
        found[i].type = ColumnType::text;
        found[i].typing = Typing::inferred;
    }
    return found;
}

bool CellSurvey::is_ambiguous(std::size_t column, const ColumnInfo& concluded) const {
    return column < width() && !columns_[column].is_text &&
           surveys_[column].is_ambiguous(concluded);
}

}  // namespace pleat::ingest
