// InputTable's survey of all the columns, and the values of a row.
#include "engine/ingest/input/input_table.hpp"

namespace pleat::ingest {

KeyFormat InputTable::spelling_of_cells() const {
    const KeyFormat& given = options_.key;
    return {.mark = given.mark,
            .order = given.order,
            .zone = format().zone ? format().zone
                    : given.zone  ? given.zone
                                  : options_.usual_zone,
            .clock_change = given.clock_change};
}

/// Returns whether it came to the end of the table. A row that is refused is left to the last pass.
bool InputTable::pass_over_cells(std::uint64_t enough_rows, unsigned threads) {
    using enum ParsedRow::Kind;
    begin_pass(true, {.cell_survey = cell_survey_}, threads);
    bool ended = false;
    while (!ended && tally_.rows < enough_rows) {
        ended = !next_batch() || batch_->is_last ||
                (!batch_->rows.empty() &&
                 (batch_->rows.back().kind == end_of_table || batch_->rows.back().kind == broken));
    }
    close();
    return ended;
}

void InputTable::survey_cells(CellUse use) {
    constexpr std::uint64_t rows_for_a_guess = 10'000;
    cell_use_ = use;
    KeyFormat given = spelling_of_cells();
    CellSurvey& cells = cell_survey_.emplace(given, use != CellUse::text, header().size());
    for (const std::size_t column : group_columns()) cells.keep_spelling(column);
    std::vector<std::size_t> key_cells;
    if (key_columns().size() == 1) key_cells.push_back(key_column());
    if (end_column() && !plan_.genome) key_cells.push_back(*end_column());
    given.time_format = options_.key.time_format;
    for (const std::size_t column : key_cells) cells.spell(column, given);

    knows_cells_ = pass_over_cells(use == CellUse::guessed_values ? rows_for_a_guess : 1, 1);
    // The keys are read anyway. Only fractions leave a choice of type for their column.
    if (format().type != KeyType::f64 && !plan_.genome) {
        for (const std::size_t column : key_cells) cells.skip(column);
    }
    if (!knows_cells_ && use == CellUse::values)
        knows_cells_ = pass_over_cells(UINT64_MAX, options_.threads);
    if (use == CellUse::text) return;
    if (cells.is_too_wide()) {
        throw Failure(
            fmt::format("{} has more than {} columns, which is the limit for a typed table", name(),
                        limits::columns),
            ErrorCode::too_large);
    }
    plan_.layout.dialect.width = std::max(width(), cells.width());
    guessed_columns_ = written_columns();
}

std::vector<ColumnInfo> InputTable::written_columns() const {
    std::vector<ColumnInfo> columns = cell_survey_->conclude(plan_.layout, format());
    columns.resize(std::max(columns.size(), std::min(width(), limits::columns)),
                   {.name = "", .typing = Typing::unknown});
    return columns;
}

std::span<const CellValue> InputTable::spread_cells() {
    for (const std::uint32_t column : spread_columns_) spread_[column] = {};
    spread_.resize(cell_plan_->columns.size());
    const auto first = batch_->cell_columns.begin() + row_->column;
    spread_columns_.assign(first, first + row_->value_count);
    for (std::size_t i = 0; i < spread_columns_.size(); ++i)
        spread_[spread_columns_[i]] = batch_->cells[row_->column + i];
    return spread_;
}

std::shared_ptr<const TimeZone> InputTable::zone_in_name(std::size_t column) const {
    return find_header_zone(plan_.layout, {column}).zone;
}

}  // namespace pleat::ingest
