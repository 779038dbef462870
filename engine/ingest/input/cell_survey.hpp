// What the cells of a file's columns hold, from which their types follow.
#pragma once

#include <vector>

#include <pleat/text/column_survey.hpp>

#include "engine/ingest/layout/layout.hpp"

namespace pleat::ingest {

class CellSurvey {
public:
    /// `given` is what the user said of all columns. `for_values` says that the cells will be
    /// stored as values. `width` is that of the header, or 0 if the rows decide.
    CellSurvey(const KeyFormat& given, bool for_values, std::size_t width);

    /// Before any cell is added, gives a column a spelling of its own.
    void spell(std::size_t column, const KeyFormat& given);
    /// The column names groups. A join finds a group by its cell as written, so the column is text
    /// unless each cell is an integer as it would be printed.
    void keep_spelling(std::size_t column);
    /// From here on, the column's cells are passed over.
    void skip(std::size_t column);

    /// Comes before the row's cells are added. `filled` leaves out its last cells that are empty.
    void begin_row(const SplitRow& row, std::size_t filled);
    void add(std::size_t column, std::string_view cell) {
        if (column >= columns_.size() || columns_[column].is_skipped) return;
        Column& own = columns_[column];
        if (own.keeps_spelling && !own.is_text && !is_printed_integer(cell)) own.is_text = true;
        surveys_[column].add(cell);
    }
    void add_cells(const SplitRow& row);
    void merge(const CellSurvey& other);

    /// No more than limits::columns.
    std::size_t width() const { return columns_.size(); }
    bool is_too_wide() const { return is_too_wide_; }
    std::size_t bytes() const { return surveys_.size() * sizeof(ColumnSurvey); }
    /// The columns have no names yet. `keys` is how the file's keys are spelled.
    std::vector<ColumnInfo> conclude(const Layout& layout, const KeyFormat& keys) const;
    bool is_ambiguous(std::size_t column, const ColumnInfo& concluded) const;

private:
    struct Column {
        bool is_skipped = false;
        bool keeps_spelling = false;
        /// Whatever its cells look like.
        bool is_text = false;
    };

    static bool is_printed_integer(std::string_view cell);
    void widen(std::size_t width);

    KeyFormat given_;
    bool for_values_;
    bool may_widen_;
    bool is_too_wide_ = false;
    std::vector<Column> columns_;
    std::vector<ColumnSurvey> surveys_;
};

}  // namespace pleat::ingest
