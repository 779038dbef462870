// The library casts each cell to its column's type. This only says what Python gave.
#include "cells_in.hpp"

namespace pleat::python {
namespace {

/// Returns false, having added nothing, unless the object is of a type that needs no help.
bool add_builtin(KeptCells& cells, py::handle object) {
    PyObject* own = object.ptr();
    if (object.is_none()) {
        cells.add({});
    } else if (PyBool_Check(own)) {
        cells.add(own == Py_True);
    } else if (PyFloat_CheckExact(own)) {
        cells.add(PyFloat_AS_DOUBLE(own));
    } else if (PyBytes_Check(own)) {
        cells.add(CellValue::of_bytes(object.cast<std::string_view>()));
    } else if (PyUnicode_Check(own)) {
        const auto bytes = py::reinterpret_steal<py::object>(
            PyUnicode_AsEncodedString(own, "utf-8", "surrogateescape"));
        if (!bytes) {
            PyErr_Clear();
            throw Error(ErrorCode::invalid_argument, "the text has no UTF-8 form");
        }
        cells.add(bytes.cast<std::string_view>());
    } else if (PyLong_CheckExact(own)) {
        int overflow = 0;
        const std::int64_t whole = PyLong_AsLongLongAndOverflow(own, &overflow);
        if (overflow != 0) return false;
        cells.add(whole);
    } else {
        return false;
    }
    return true;
}

}  // namespace

CellsIn::CellsIn(Object source, Object plain) {
    if (py::isinstance<py::tuple>(source)) {
        const auto parts = source.cast<py::tuple>();
        type_ = static_cast<ColumnType>(parts[0].cast<int>());
        numbers_.emplace(parts[1]);
        numbers_->expect_numbers(size());
        missing_.emplace(parts[2]).expect(size());
        return;
    }
    for (const py::handle object : source) {
        if (add_builtin(objects_, object)) continue;
        const py::object simpler = plain(object);
        if (add_builtin(objects_, simpler)) continue;
        const auto [type, digits, power] = simpler.cast<std::tuple<int, py::int_, int>>();
        objects_.add(CellValue::of(static_cast<ColumnType>(type), {digits_of(digits), power}));
    }
}

void CellsIn::aim_at(const ColumnInfo& column) {
    using enum ColumnType;
    is_float32_ = column.type == f32;
    if (!numbers_ && (column.type == time || column.type == date || column.type == duration))
        times_.emplace(ColumnInfo{column.name, column.type, column.zone});
}

CellValue CellsIn::given(std::size_t row) const {
    if (!numbers_) return objects_[row];
    if ((*missing_)[row][0] != 0) return {};
    const std::uint64_t bits = numbers_->bits(row);
    if (type_ == ColumnType::u64) return bits;
    if (type_ == ColumnType::f64) return std::bit_cast<double>(bits);
    if (type_ == ColumnType::f32) return static_cast<float>(std::bit_cast<double>(bits));
    const auto whole = std::bit_cast<std::int64_t>(bits);
    return type_ == ColumnType::i64 ? CellValue(whole) : CellValue::of(type_, {whole});
}

CellValue CellsIn::operator[](std::size_t row) const {
    const CellValue cell = given(row);
    if (times_ && cell.type() == ColumnType::text) return times_->value_of(cell.text());
    if (!is_float32_ || cell.type() != ColumnType::f64 || cell.cast(ColumnType::f32)) return cell;
    return cell.cast(ColumnType::decimal).value_or(cell);
}

}  // namespace pleat::python
