// InputTable's walk through the parsed rows. Each row that is not data is dealt with here, in the
// file's order, so that counts and messages do not depend on the threads.
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/input/input_table.hpp"

namespace pleat::ingest {
namespace {

bool is_data(const ParsedRow& row) {
    return row.kind == ParsedRow::Kind::keyed || row.kind == ParsedRow::Kind::keyless;
}

bool looks_like_total(std::string_view csv) {
    return is_one_of(take_until(csv, ','), {"total", "total:", "totals", "grand total", "sum"});
}

}  // namespace

void InputTable::open(bool again) {
    close();
    tally_ = {};
    cells_line_ = 0;
    text_ = std::make_unique<Text>(source_, again, options_.encoding);
    pass_preamble(text_->chunks, plan_.layout, options_.layout.skip_lines, tally_.omissions);
    batch_line_ = plan_.layout.first_data_line;
}

void InputTable::begin_pass(bool again, Pass pass, unsigned threads) {
    open(again);
    text_->batches.emplace(source_, text_->chunks, plan_, std::move(pass), threads);
}

void InputTable::close() {
    batch_ = nullptr;
    row_ = rows_end_ = &no_row_;
    if (!text_) return;
    text_->batches.reset();
    encoding_ = text_->decoder.report();
    text_.reset();
}

void InputTable::start(std::shared_ptr<const CellPlan> cells) {
    cell_plan_ = std::move(cells);
    const auto survey = guessing_ ? std::optional(Survey(given_)) : std::nullopt;
    begin_pass(guessing_ || guesses_cells(),
               {.survey = survey,
                .cell_survey = knows_cells_ ? std::nullopt : cell_survey_,
                .cells = cell_plan_},
               options_.threads);
    tally_.survey = survey;
}

bool InputTable::next_batch() {
    if (batch_ != nullptr) batch_line_ += batch_->line_count;
    row_ = rows_end_ = &no_row_;
    batch_ = text_ ? text_->batches->next() : nullptr;
    if (batch_ == nullptr) return false;
    if (tally_.survey) tally_.survey->merge(*batch_->survey);
    if (batch_->cell_survey) cell_survey_->merge(*batch_->cell_survey);
    tally_.rows += batch_->survey ? batch_->survey->rows : batch_->rows.size();
    if (tick_) tick_(tally_.rows);
    const auto last = std::find_if(batch_->rows.rbegin(), batch_->rows.rend(), is_data);
    if (last != batch_->rows.rend()) {
        tally_.total_line =
            looks_like_total(batch_->view(last->text)) ? batch_line_ + last->line : 0;
    }
    return true;
}

bool InputTable::next_unusual() {
    for (;; ++row_) {
        while (row_ >= rows_end_) {
            if (!next_batch()) return end_rows();
            if (batch_->rows.empty()) continue;
            row_ = batch_->rows.data();
            rows_end_ = row_ + batch_->rows.size();
        }
        if (is_data(*row_)) {
            if (row_->table_bytes < row_->text.size && tally_.long_rows++ == 0) {
                tally_.first_long_line = line();
            }
            return true;
        }
        if (!pass_over(*row_)) {
            count_tail();
            return end_rows();
        }
    }
}

/// Counts a row that is not data, or fails at it. False if it ends the table.
bool InputTable::pass_over(const ParsedRow& row) {
    using enum ParsedRow::Kind;
    row_ = &row;
    const auto omit = [&](Omissions::Kind kind) { tally_.omissions.add(kind, line(), csv()); };
    if (row.kind == comment) omit(Omissions::Kind::comment);
    if (row.kind == rule) omit(Omissions::Kind::rule);
    if (row.kind == empty) omit(Omissions::Kind::empty);
    if (row.kind == repeated_header) omit(Omissions::Kind::repeated_header);
    if (row.kind == unmapped) omit(Omissions::Kind::unmapped);
    if (row.kind == end_of_table) omit(Omissions::Kind::tail);
    if (row.kind == malformed) refuse_row(std::string(key_cell()));
    if (row.kind == broken) fail("{}: {}", place(), key_cell());
    if (row.kind == stray_quote) {
        fail(
            "{}: a quote here may enclose a cell, or may be text and swallow the cells after it; "
            "pass --no-quotes or --quotes",
            place());
    }
    if (row.kind == bad_number) {
        refuse_cell(row.column, key_cell(), plan_.explain(row.column, key_cell()));
    }
    if (row.kind == bad_cell) {
        const CellPlan::Column& column = cell_plan_->columns[row.column];
        refuse_named(name_of_column(column.origin.column), in_quotes(key_cell()),
                     column.parser.explain(key_cell()));
    }
    return row.kind != end_of_table;
}

void InputTable::count_tail() {
    std::string_view rest = batch_->lines.text();
    rest.remove_prefix(rest.size() - batch_->unfinished_bytes);
    for (const Batch* batch = batch_; batch != nullptr;) {
        for (; !rest.empty(); take_line(rest)) tally_.omissions.add(Omissions::Kind::tail, 0, {});
        batch = text_->batches->next_lines();
        if (batch != nullptr) rest = batch->lines.text();
    }
}

bool InputTable::end_rows() {
    close();
    if (guesses_cells() && written_columns() != guessed_columns_)
        fail("{}: the first rows gave the wrong types", source_.name());
    if (!tally_.survey) return false;
    RowPlan plan = conclude(*tally_.survey);
    if (plan.format != format()) fail("{}: the first rows gave the wrong key type", source_.name());
    if (header().empty()) tally_.long_rows = 0;
    plan_ = std::move(plan);
    survey_ = std::exchange(tally_.survey, std::nullopt);
    guessing_ = false;
    return false;
}

void InputTable::refuse_second(const KeyFormat::Refusal& refusal) {
    refuse_cell(1, cell(plan_.numbers[0].column), refusal);
}

/// `number` is as ParsedRow::column.
void InputTable::refuse_cell(std::size_t number, std::string_view cell,
                             const KeyFormat::Refusal& refusal) {
    refuse_named(number == 0 ? name_of_key() : name_of_column(plan_.numbers[number - 1].column),
                 !cell.empty() ? in_quotes(cell)
                 : number == 0 ? "the key"
                               : "the cell",
                 refusal);
}

void InputTable::refuse_named(const std::string& column, std::string_view cell,
                              const KeyFormat::Refusal& refusal) {
    const std::string problem = fmt::format("column {}: {} {}", column, cell, refusal.reason);
    // Skipping these would quietly drop good rows.
    if (refusal.ambiguous) fail("{}: {}; pass {}", place(), problem, refusal.flag);
    refuse_row(problem, refusal.flag);
}

void InputTable::refuse_row(const std::string& problem, std::string_view flag) {
    if (!options_.skip_bad_rows) {
        fail("{}: {}; pass {}{}--skip-bad-rows", place(), problem, flag,
             flag.empty() ? "" : " or ");
    }
    if (tally_.bad_rows++ == 0) tally_.first_bad_row = fmt::format("{}: {}", place(), problem);
}

void InputTable::require_readable_row(std::uint64_t taken, bool only_warn) {
    tally_.only_bad_rows = taken == 0 && tally_.bad_rows > 0;
    if (!tally_.only_bad_rows || only_warn) return;
    fail("{} has no readable row: --skip-bad-rows skipped {}, the first at {}", source_.name(),
         counted(tally_.bad_rows, "bad row"), tally_.first_bad_row);
}

std::optional<Decimal> InputTable::value(std::size_t index) const {
    const Number& found = number(first_value() + index);
    return found.is_missing() ? std::nullopt : std::optional(found.to_decimal());
}

std::string_view InputTable::cell(std::size_t column) const {
    if (std::exchange(cells_line_, line()) != line()) split_cells(csv(), cells_);
    return column < cells_.size() ? cells_[column] : std::string_view();
}

std::string InputTable::place() const {
    return fmt::format("{}:{}", source_.name(), line());
}

}  // namespace pleat::ingest
