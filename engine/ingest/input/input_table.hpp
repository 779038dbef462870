// A text file as a table with a key column: everything that `import` and `join` read through.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "engine/ingest/bytes/decoder.hpp"
#include "engine/ingest/bytes/packing.hpp"
#include "engine/ingest/failure.hpp"
#include "engine/ingest/input/batch_reader.hpp"
#include "engine/ingest/input/input_options.hpp"
#include "engine/ingest/input/omissions.hpp"
#include "engine/ingest/layout/header_zone.hpp"

namespace pleat::ingest {

/// What the cells beside the key are surveyed for.
enum class CellUse {
    text,            ///< They are stored as written, and are surveyed while the rows are read.
    guessed_values,  ///< The first rows give their types; see InputTable::revise_guess().
    values,          ///< A pass over the whole file gives their types.
};

class InputTable {
public:
    /// Infers what `options` leave open. That takes a pass over the whole file if the key type is
    /// open, the keys are ambiguous so far, or the file is JSON Lines; else over its first rows.
    /// `tick` is called now and then during every pass, with the rows read in it.
    InputTable(Source& source, InputOptions options, std::function<void(std::uint64_t)> tick = {});
    InputTable(const InputTable&) = delete;
    InputTable& operator=(const InputTable&) = delete;

    /// Has all the columns surveyed, for written_columns().
    void survey_cells(CellUse use);
    /// Goes to the first row. A pipe allows that only once. With a plan, rows have values().
    void start(std::shared_ptr<const CellPlan> cells = {});
    /// Moves to the next row that has a key; fails at one that has none, unless those are skipped.
    /// Other threads parse the rows ahead of it.
    bool next() {
        constexpr std::ptrdiff_t rows_ahead = 8;  // They are in another core's cache.
        if (rows_end_ - row_ > rows_ahead)
            __builtin_prefetch(batch_->view(row_[rows_ahead].text).data());
        if (++row_ < rows_end_ && row_->kind == ParsedRow::Kind::keyed &&
            row_->table_bytes == row_->text.size) [[likely]] {
            return true;
        }
        return next_unusual();
    }
    /// Treats the present row as a bad one, for a reason such as "is not a whole number".
    void refuse_key(const KeyFormat::Refusal& refusal) { refuse_cell(0, key_cell(), refusal); }
    /// The same, for the row's end or y.
    void refuse_second(const KeyFormat::Refusal& refusal);
    /// The same, for a whole reason such as "the end is before the start".
    void refuse_row(const std::string& problem, std::string_view flag = {});

    /// Call this after the last row, with the number that were taken. If there were only bad rows,
    /// it fails, or with `only_warn` adds a warning to remarks().
    void require_readable_row(std::uint64_t taken, bool only_warn);

    /// Under a guess, call this when the rows have failed. If a look at the whole file changes
    /// format() or written_columns(), it returns true, and the rows are to be read again from the
    /// start. A wrong guess is also a failure of the last call of next().
    bool revise_guess();
    bool is_guessing() const { return guessing_; }

    // The present row. Its views last until next().

    /// False only with InputOptions::keep_empty_keys.
    bool has_key() const { return row_->kind == ParsedRow::Kind::keyed; }
    /// Unless the keys are bytes.
    Decimal key() const { return {row_->key_digits, row_->key_exponent}; }
    std::string_view key_cell() const { return batch_->view(row_->key_text); }
    /// The name of the row's group, from all its group columns.
    std::string_view group_cell() const { return batch_->view(row_->group); }
    /// Only if the row has a key, and the column was asked for.
    Decimal end() const { return number(0).to_decimal(); }
    Decimal y() const { return number(0).to_decimal(); }
    /// Of one of InputOptions::value_columns; nothing if the cell is empty or NA.
    std::optional<Decimal> value(std::size_t index) const;
    /// One for each column of the CellPlan.
    std::span<const CellValue> values() {
        if (cell_plan_->is_sparse()) return spread_cells();
        constexpr std::size_t values_ahead = 32;  // They are in another core's cache.
        const CellValue* first = batch_->cells.data() + row_->column;
        if (row_->column + values_ahead + 2 < batch_->cells.size()) {
            __builtin_prefetch(first + values_ahead);
            __builtin_prefetch(first + values_ahead + 2);
        }
        return {first, row_->value_count};
    }
    /// Any cell. The first call for a row splits it, which the calls above do not.
    std::string_view cell(std::size_t column) const;
    /// All of the row's cells as CSV, less empty ones at the end that lie beyond width().
    std::string_view csv() const { return batch_->view(row_->text); }
    /// Appends the row's first width() cells, or as many as it has, as CSV. Returns their number.
    std::size_t append_row(std::string& out) const {
        out += csv().substr(0, row_->table_bytes);
        return row_->table_cells;
    }
    /// Appends the cells beyond width(), each after a comma, up to the last that is not empty.
    void append_surplus(std::string& out) const { out += csv().substr(row_->table_bytes); }
    std::uint64_t line() const { return batch_line_ + row_->line; }
    /// "file:line".
    std::string place() const;

    // The table.

    std::string name() const { return source_.name(); }
    const std::vector<std::string>& header() const { return plan_.layout.header; }
    /// Under a guess, that of a file with no header may have grown after the last row.
    std::size_t width() const { return plan_.layout.dialect.width; }
    const KeyFormat& format() const { return plan_.format; }
    /// Whether neither the user nor any key has said what the type is.
    bool type_is_default() const { return !options_.key.type && !survey_->key.saw_keys(); }
    /// Whether the times were given a zone, by the file or the user. Nothing for other keys, and
    /// for epoch numbers.
    std::optional<bool> zoned() const;
    const std::vector<std::size_t>& key_columns() const { return plan_.key_columns; }
    std::size_t key_column() const { return plan_.key_columns[0]; }
    const std::vector<std::size_t>& group_columns() const { return plan_.group_columns; }
    /// The first of them.
    std::optional<std::size_t> group_column() const;
    std::optional<std::size_t> end_column() const;
    std::optional<std::size_t> y_column() const;
    const std::vector<std::size_t>& y_columns() const { return plan_.y_columns; }
    /// The format that the file is in, whether or not InputOptions::genome reads it as such.
    std::optional<GenomeFormat> genome_format() const { return plan_.layout.genome; }
    /// As they were given, with the columns that InputOptions::genome implies.
    const InputOptions& options() const { return options_; }
    std::size_t value_column(std::size_t index) const { return value_plan(index).column; }
    const KeyFormat& value_format(std::size_t index) const { return value_plan(index).format; }

    /// After survey_cells(): the columns as their cells are written, with no names.
    std::vector<ColumnInfo> written_columns() const;
    const CellSurvey& cell_survey() const { return *cell_survey_; }
    /// What the user and the key say of the spelling of every column.
    KeyFormat spelling_of_cells() const;
    /// The zone that a column's name or unit gives, if any.
    std::shared_ptr<const TimeZone> zone_in_name(std::size_t column) const;

    /// One line on what was inferred.
    std::string describe() const;
    /// What was left out or guessed in the rows read so far, a line each.
    std::vector<std::string> remarks() const;

private:
    /// One pass over the file, from its bytes to its batches.
    struct Text {
        Text(Source& source, bool again, const std::string& encoding)
            : decoder(unpacked(source, again), encoding), chunks(decoder) {}

        Decoder decoder;
        ChunkReader chunks;
        std::optional<BatchReader> batches;
    };

    void find_json_columns();
    void adopt_genome_columns();
    void invent_columns(const std::vector<std::string>& wanted);
    void find_columns();
    void look_for_times();
    void choose_zone();
    void survey(bool whole_file);
    RowPlan conclude(const Survey& survey) const;
    bool pass_over_cells(std::uint64_t enough_rows, unsigned threads);
    std::span<const CellValue> spread_cells();
    bool guesses_cells() const { return cell_use_ == CellUse::guessed_values && !knows_cells_; }

    void open(bool again);
    void begin_pass(bool again, Pass pass, unsigned threads);
    void close();
    bool next_batch();
    bool next_unusual();
    bool pass_over(const ParsedRow& row);
    void count_tail();
    bool end_rows();
    void refuse_cell(std::size_t number, std::string_view cell, const KeyFormat::Refusal& refusal);

    std::size_t first_value() const { return plan_.numbers.size() - options_.value_columns.size(); }
    const NumberColumn& value_plan(std::size_t index) const {
        return plan_.numbers[first_value() + index];
    }
    const Number& number(std::size_t index) const {
        const auto row = static_cast<std::size_t>(row_ - batch_->rows.data());
        return batch_->numbers[row * plan_.numbers.size() + index];
    }
    void refuse_named(const std::string& column, std::string_view cell,
                      const KeyFormat::Refusal& refusal);
    std::string name_of_column(std::size_t column) const;
    std::string name_of_key() const;
    std::optional<std::string> remark_on_joined_time() const;
    std::vector<std::string> remarks_on_idle_options() const;

    Source& source_;
    InputOptions options_;
    std::function<void(std::uint64_t)> tick_;
    /// With only the formats that the user gave, and with those that were inferred too.
    RowPlan given_;
    RowPlan plan_;
    std::optional<Survey> survey_;
    bool guessing_ = false;
    std::optional<CellSurvey> cell_survey_;
    CellUse cell_use_ = CellUse::text;
    /// Whether that survey has seen every row.
    bool knows_cells_ = true;
    std::vector<ColumnInfo> guessed_columns_;
    std::shared_ptr<const CellPlan> cell_plan_;
    /// The present row of a sparse plan, and the columns that it fills.
    std::vector<CellValue> spread_;
    std::vector<std::uint32_t> spread_columns_;
    HeaderZone zone_hint_;
    /// Whether the first rows have a time in any column. Known only if an option for times is
    /// given.
    bool has_written_times_ = false;
    /// Whether the file is empty, and its columns are made up.
    bool invented_ = false;
    Decoder::Report encoding_;

    std::unique_ptr<Text> text_;
    const Batch* batch_ = nullptr;
    std::uint64_t batch_line_ = 1;
    /// Stands before the first row and after the last.
    ParsedRow no_row_;
    const ParsedRow* row_ = &no_row_;
    const ParsedRow* rows_end_ = &no_row_;
    mutable std::vector<std::string> cells_;
    mutable std::uint64_t cells_line_ = 0;

    struct Tally {
        std::uint64_t rows = 0;
        Omissions omissions;
        std::uint64_t bad_rows = 0;
        std::string first_bad_row;
        bool only_bad_rows = false;
        std::uint64_t long_rows = 0;
        std::uint64_t first_long_line = 0;
        std::uint64_t total_line = 0;  ///< That of the latest row, if it looks like a total.
        /// Of the rows read under a guess.
        std::optional<Survey> survey;
    };
    Tally tally_;
};

}  // namespace pleat::ingest
