// A column of cells on its way in from Python. Only the constructor and destructor need the GIL.
#pragma once

#include <pleat/text/column_survey.hpp>

#include "cells_out.hpp"

namespace pleat::python {

class CellsIn {
public:
    /// `source` is a list of objects, of which plain(object) gives the form of cell_to_python().
    /// Or it is (a type's number, an array of 8 bytes a row, an array that is true where a cell is
    /// missing), which is read in place.
    CellsIn(Object source, Object plain);

    /// Cells that Python has no exact type for are then read as this column's: a time from ISO
    /// text, and a float32 from the float that prints with the same digits.
    void aim_at(const ColumnInfo& column);
    std::size_t size() const noexcept { return numbers_ ? numbers_->size() : objects_.size(); }
    CellValue operator[](std::size_t row) const;

private:
    CellValue given(std::size_t row) const;

    KeptCells objects_;
    ColumnType type_{};
    std::optional<InputColumn> numbers_;
    std::optional<InputColumn> missing_;
    std::optional<CellParser> times_;
    bool is_float32_ = false;
};

}  // namespace pleat::python
