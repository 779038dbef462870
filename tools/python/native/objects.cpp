// Loops over columns of Python objects, which would take several times as long in Python.
#include "tables.hpp"

namespace pleat::python {
namespace {

/// A list of bytes, or of str from UTF-8: one for each stretch of `bytes`.
py::list cut(const py::array_t<std::uint8_t, py::array::c_style>& bytes,
             const py::array_t<std::int64_t>& starts, const py::array_t<std::int64_t>& ends,
             bool text, const std::string& errors) {
    const std::string_view all(reinterpret_cast<const char*>(bytes.data()),
                               static_cast<std::size_t>(bytes.size()));
    py::list pieces;
    for (py::ssize_t i = 0; i < starts.size(); ++i) {
        const auto start = static_cast<std::size_t>(starts.at(i));
        const std::string_view piece =
            all.substr(start, static_cast<std::size_t>(ends.at(i)) - start);
        pieces.append(text ? str_of(piece, errors.c_str()) : py::bytes(piece.data(), piece.size()));
    }
    return pieces;
}

/// Each object of a list as UTF-8, in the pair of StringsOut; or None unless all are str with such
/// a form.
py::object encode_texts(const py::list& objects) {
    StringsOut texts(objects.size());
    for (const py::handle object : objects) {
        if (!PyUnicode_Check(object.ptr())) return py::none();
        // Asking the str for its UTF-8 would leave a copy in it for good.
        const auto bytes = py::reinterpret_steal<py::object>(PyUnicode_AsUTF8String(object.ptr()));
        if (!bytes) {
            if (PyErr_ExceptionMatches(PyExc_UnicodeEncodeError) == 0)
                throw py::error_already_set();
            PyErr_Clear();
            return py::none();
        }
        texts.add({PyBytes_AS_STRING(bytes.ptr()), static_cast<std::size_t>(Py_SIZE(bytes.ptr()))});
    }
    return std::move(texts).to_python();
}

/// Each row's elements of all the columns, end to end, in the pair of StringsOut.
py::tuple concatenate_rows(const py::list& sources) {
    std::vector<InputColumn> columns;
    for (const py::handle source : sources) columns.emplace_back(source.cast<py::object>());
    const std::size_t rows = columns.at(0).size();
    std::size_t total = 0;
    for (const InputColumn& column : columns) {
        column.expect(rows);
        for (std::size_t row = 0; row < rows; ++row) total += column[row].size();
    }
    Buffer bytes(total);
    py::array_t<std::int64_t> ends(static_cast<py::ssize_t>(rows));
    std::int64_t* end_of_row = ends.mutable_data();
    for (std::size_t row = 0, end = 0; row < rows; ++row) {
        for (const InputColumn& column : columns) {
            bytes.add(column[row]);
            end += column[row].size();
        }
        end_of_row[row] = static_cast<std::int64_t>(end);
    }
    return py::make_tuple(std::move(bytes).to_python(), ends);
}

/// (the distinct objects of an array, by their first rows; each row's place among them)
py::tuple distinct(const py::array& objects) {
    if (objects.ndim() != 1 || objects.dtype().kind() != 'O') {
        throw py::type_error("expected a column of objects");
    }
    // A column's equal labels are mostly one object, and then its address saves hashing it. The
    // count is a prime, since objects lie at multiples of their size.
    constexpr std::size_t remembered = 8191;
    std::vector<std::pair<py::object, std::uint32_t>> recent(
        std::min(remembered, static_cast<std::size_t>(objects.size()) | 1));
    py::dict place_of;
    py::array_t<std::uint32_t> places(objects.size());
    std::uint32_t* place = places.mutable_data();
    const char* row = static_cast<const char*>(objects.data());
    for (py::ssize_t left = objects.size(), step = objects.strides(0); left > 0; --left) {
        const py::handle label = *reinterpret_cast<PyObject* const*>(row);
        const auto address = static_cast<std::uint32_t>(std::bit_cast<std::uintptr_t>(label.ptr()));
        auto& [known, known_place] = recent[address % static_cast<std::uint32_t>(recent.size())];
        if (!known.is(label)) {
            known = py::reinterpret_borrow<py::object>(label);
            const py::int_ next(place_of.size());
            const py::handle found = PyDict_SetDefault(place_of.ptr(), known.ptr(), next.ptr());
            if (!found) throw py::error_already_set();
            known_place = found.cast<std::uint32_t>();
        }
        *place++ = known_place;
        row += step;
    }
    return py::make_tuple(py::list(place_of), places);
}

}  // namespace

void bind_object_loops(py::module_& module) {
    module.def("cut", cut, py::arg(), py::arg(), py::arg(), py::arg(),
               py::arg("errors") = "strict");
    module.def("encode_texts", encode_texts);
    module.def("concatenate_rows", concatenate_rows);
    module.def("distinct", distinct);
}

}  // namespace pleat::python
