// Each cell is put into its array exactly, or is set aside for Python to make an object of.
#include "cells_out.hpp"

namespace pleat::python {
namespace {

py::object int_of(Int128 whole) {
    if (whole >= INT64_MIN && whole <= INT64_MAX) return py::int_(static_cast<std::int64_t>(whole));
    return py::int_(static_cast<std::int64_t>(whole >> 64)) << py::int_(64) |
           py::int_(static_cast<std::uint64_t>(whole));
}

bool counts_nanoseconds(ColumnType type) {
    return type == ColumnType::time || type == ColumnType::date || type == ColumnType::duration;
}

bool comes_as_double(ColumnType type) {
    return type == ColumnType::f64 || type == ColumnType::f32 || type == ColumnType::decimal;
}

/// Whether the decimal is the shortest that its double prints as.
bool is_kept_by(double real, Decimal value) {
    constexpr Int128 surely_kept = 1'000'000'000'000'000;
    constexpr int far_from_the_ends = 280;
    if (value.magnitude().digits < surely_kept && std::abs(value.exponent) < far_from_the_ends)
        return true;
    return value.is_infinite() || CellValue(Decimal::of(real)) == CellValue(value);
}

/// The cell as an element of its column's array, if that holds it exactly.
std::optional<std::uint64_t> element_of(const CellValue& cell, ColumnType type) {
    if (cell.is_text()) return std::nullopt;
    if (cell.is_real())
        return comes_as_double(type) ? std::optional(std::bit_cast<std::uint64_t>(cell.real()))
                                     : std::nullopt;
    if (comes_as_double(type)) {
        const double real = cell.exact().to_double();
        return is_kept_by(real, cell.exact()) ? std::optional(std::bit_cast<std::uint64_t>(real))
                                              : std::nullopt;
    }
    if (!cell.exact().is_whole()) return std::nullopt;
    const Int128 whole = cell.exact().floor();
    // Among times, the lowest number stands for NaT.
    const Int128 lowest = type == ColumnType::u64 ? 0 : INT64_MIN + counts_nanoseconds(type);
    const Int128 highest = type == ColumnType::u64 ? Int128{UINT64_MAX} : Int128{INT64_MAX};
    if (whole < lowest || whole > highest) return std::nullopt;
    return static_cast<std::uint64_t>(whole);
}

}  // namespace

py::object cell_to_python(const CellValue& cell) {
    if (cell.is_missing()) return py::none();
    if (cell.is_real()) return py::float_(cell.real());
    const ColumnType type = cell.type();
    if (type == ColumnType::bytes) return py::bytes(cell.text().data(), cell.text().size());
    if (type == ColumnType::text) return str_of(cell.text(), "surrogateescape");
    if (type == ColumnType::boolean) return py::bool_(cell.exact().digits != 0);
    if (type == ColumnType::i64 || type == ColumnType::u64) return int_of(cell.exact().floor());
    const Decimal value = counts_nanoseconds(type) ? Decimal{cell.exact().floor()} : cell.exact();
    if (value.is_infinite()) return py::float_(value.to_double());
    return py::make_tuple(static_cast<int>(type), int_of(value.digits), value.exponent);
}

std::optional<CellValue> cell_if_readable(const Row& row, std::size_t column, bool is_text_table) {
    try {
        return row.cell(column);
    } catch (const Error& error) {
        if (!is_text_table || error.code() != ErrorCode::invalid_argument) throw;
        return std::nullopt;
    }
}

CellsOut::Filled::Filled(const WantedCells::Choice& from, std::size_t expected)
    : choice(from),
      has_text(from.type == ColumnType::text || from.type == ColumnType::bytes),
      numbers(has_text ? 0 : expected * sizeof(std::uint64_t)),
      texts(has_text ? expected : 0),
      present(expected) {}

void CellsOut::Filled::add(const CellValue& cell, std::size_t row) {
    present.add_bits(!cell.is_missing());
    bool fits = true;
    if (has_text) {
        fits = cell.is_text();
        texts.add(fits ? cell.text() : "");
    } else {
        const auto element = cell.is_missing() ? std::nullopt : element_of(cell, choice.type);
        fits = element.has_value();
        numbers.add_bits(fits ? *element
                              : blank_bits(comes_as_double(choice.type)      ? KeyType::f64
                                           : counts_nanoseconds(choice.type) ? KeyType::time
                                                                             : KeyType::i64));
    }
    if (fits || cell.is_missing()) return;
    misfit_rows.push_back(row);
    misfits.add(cell);
}

CellsOut::CellsOut(const WantedCells& wanted, std::size_t expected)
    : rows_(wanted.rows),
      is_text_table_(wanted.is_text_table),
      // Finding one cell of a text row takes a pass over the whole row.
      reads_whole_rows_(wanted.choices.size() * (is_text_table_ ? 4 : 2) >= wanted.table_columns) {
    for (const WantedCells::Choice& choice : wanted.choices) {
        columns_.emplace_back(choice, choice.as_written ? 0 : expected);
        if (is_text_table_)
            written_.emplace_back(WantedCells::Choice{choice.place, ColumnType::text, true}, 0);
    }
}

bool CellsOut::read_whole(const Row& row) {
    if (!reads_whole_rows_) return false;
    try {
        row.cells(cells_);
    } catch (const Error&) {
        reads_whole_rows_ = false;  // The cell at fault may be in a column that is not wanted.
    }
    return reads_whole_rows_;
}

void CellsOut::add(const Row& row) {
    const bool has_cells = read_whole(row);
    for (Filled& column : columns_) {
        if (column.choice.as_written) continue;
        const std::size_t place = column.choice.place;
        const auto cell = has_cells ? std::optional(cells_.at(place))
                                    : cell_if_readable(row, place, is_text_table_);
        if (cell) column.add(*cell, count_);
        column.choice.as_written = !cell;
    }
    if (is_text_table_) values_.add(row.record().value);
    ++count_;
}

void CellsOut::add_no_row() {
    for (Filled& column : columns_) {
        if (!column.choice.as_written) column.add({}, count_);
    }
    if (is_text_table_) values_.add("");
    ++count_;
}

void CellsOut::finish() {
    for (std::size_t i = 0; i < written_.size(); ++i) {
        if (!columns_[i].choice.as_written) continue;
        for (std::size_t row = 0; row < values_.size(); ++row) {
            const std::string cell =
                values_[row].empty()
                    ? ""
                    : rows_.row_of({{}, values_[row]}).text(columns_[i].choice.place);
            written_[i].add(cell.empty() ? CellValue() : CellValue(cell), 0);
        }
    }
}

py::list CellsOut::to_python() && {
    py::list all;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
        Filled& column = columns_[i].choice.as_written ? written_.at(i) : columns_[i];
        py::list misfits;
        for (std::size_t n = 0; n < column.misfits.size(); ++n)
            misfits.append(
                py::make_tuple(column.misfit_rows[n], cell_to_python(column.misfits[n])));
        all.append(py::make_tuple(to_string(column.choice.type),
                                  column.has_text ? std::move(column.texts).to_python()
                                                  : std::move(column.numbers).to_python(),
                                  std::move(column.present).to_python().attr("view")("?"),
                                  misfits));
    }
    return all;
}

}  // namespace pleat::python
