// Cells on their way out to Python: as columns for NumPy, or as rows of objects. They are added
// inside Session::run(); the constructors, to_python() and the destructors need the GIL.
#pragma once

#include "output.hpp"

namespace pleat::python {

/// None, a bool, an int, a float, a str or bytes. A cell of any other type is the tuple (its
/// type's number, digits, power of ten), where a time or a duration counts nanoseconds.
py::object cell_to_python(const CellValue& cell);

/// Cells with copies of their text.
class KeptCells {
public:
    void add(const CellValue& cell) {
        texts_.add(cell.is_text() ? cell.text() : "");
        cells_.push_back(cell);
    }
    std::size_t size() const noexcept { return cells_.size(); }
    CellValue operator[](std::size_t i) const noexcept {
        if (!cells_[i].is_text()) return cells_[i];
        return cells_[i].type() == ColumnType::text ? texts_[i] : CellValue::of_bytes(texts_[i]);
    }

private:
    std::vector<CellValue> cells_;
    Strings texts_;
};

/// Nothing if the cell is one of a text table that its column's type cannot read.
std::optional<CellValue> cell_if_readable(const Row& row, std::size_t column, bool is_text_table);

/// Some columns of a table, as they were when this was made.
struct WantedCells {
    struct Choice {
        std::size_t place;
        ColumnType type;
        /// Of a text table: the cells as they are written, whatever the type.
        bool as_written;
    };

    Rows rows;
    bool is_text_table;
    std::size_t table_columns;
    std::vector<Choice> choices;
};

/// A column of a text table comes as it is written if its type cannot read one of its cells.
class CellsOut {
public:
    CellsOut(const WantedCells& wanted, std::size_t expected);

    void add(const Row& row);
    void add_no_row();
    /// Must follow the last add().
    void finish();
    /// For each column: (its type's name, 8 bytes a row or the pair of StringsOut, whether each
    /// cell is there, a list of (row, cell) for those that 8 bytes cannot hold). Decimals come as
    /// doubles, and times and durations as nanoseconds.
    py::list to_python() &&;

private:
    struct Filled {
        Filled(const WantedCells::Choice& from, std::size_t expected);
        void add(const CellValue& cell, std::size_t row);

        WantedCells::Choice choice;
        bool has_text;
        Buffer numbers;
        StringsOut texts;
        Buffer present;
        std::vector<std::size_t> misfit_rows;
        KeptCells misfits;
    };

    bool read_whole(const Row& row);

    Rows rows_;
    bool is_text_table_;
    bool reads_whole_rows_;
    std::vector<Filled> columns_;
    /// For each column, what finish() found if it is `as_written`.
    std::vector<Filled> written_;
    std::vector<CellValue> cells_;
    /// Of a text table, in case a column turns out to be wanted as written.
    Strings values_;
    std::size_t count_ = 0;
};

}  // namespace pleat::python
