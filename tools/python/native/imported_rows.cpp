// The rows that `pleat import` stores, split into columns and read as the command reads cells.
#include <pleat/text/cell_field.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/schema.hpp>

#include "line.hpp"

namespace pleat::python {
namespace {

/// One column of some rows. A row that is too short has an empty cell there.
struct CellColumn {
    Strings cells;

    /// None for an empty cell.
    py::list texts() const {
        py::list list;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const std::string_view cell = cells[i];
            const auto text = py::reinterpret_steal<py::object>(PyUnicode_DecodeUTF8(
                cell.data(), static_cast<py::ssize_t>(cell.size()), "surrogateescape"));
            if (!text) throw py::error_already_set();
            list.append(cell.empty() ? py::none() : text);
        }
        return list;
    }
};

std::vector<CellColumn> split_rows(const py::array_t<std::uint8_t, py::array::c_style>& bytes,
                                   const py::array_t<std::int64_t, py::array::c_style>& row_ends,
                                   const std::vector<std::size_t>& wanted) {
    const std::string_view rows(reinterpret_cast<const char*>(bytes.data()),
                                static_cast<std::size_t>(bytes.size()));
    const std::vector<std::size_t> ends(row_ends.data(), row_ends.data() + row_ends.size());
    const WithoutGil released;
    std::vector<CellColumn> columns(wanted.size());
    std::vector<std::string> cells;
    std::size_t start = 0;
    for (const std::size_t end : ends) {
        const std::string_view row = rows.substr(start, end - start);
        if (!count_cells(row)) {
            throw Error(ErrorCode::invalid_argument,
                        "a value of the imported table is not a row of CSV: " + std::string(row));
        }
        split_cells(row, cells);
        for (std::size_t i = 0; i < wanted.size(); ++i) {
            columns[i].cells.add(wanted[i] < cells.size() ? cells[wanted[i]] : std::string_view());
        }
        start = end;
    }
    return columns;
}

/// Whether a cell that could be read as a number is more likely a name, which reading it would
/// destroy: 007, 192.168.100.200, or an identifier with more digits than a double keeps.
bool looks_like_a_name(std::string_view cell, KeyType type) {
    constexpr std::size_t digits_in_a_double = 17;
    const auto digit = [](char c) { return c >= '0' && c <= '9'; };
    if (cell.size() > 1 && cell[0] == '0' && digit(cell[1])) return true;
    if (std::ranges::count(cell, '.') > 1 && std::ranges::count(cell, ',') == 0) return true;
    return type == KeyType::f64 && cell.size() > digits_in_a_double &&
           std::ranges::all_of(cell, digit);
}

/// How the cells of a column are spelled, by a survey of some of them.
class CellFormat {
public:
    CellFormat(const Schema& schema, const std::vector<const CellColumn*>& surveyed) {
        KeySurvey survey({.order = schema.order});
        for (const CellColumn* column : surveyed) {
            for (std::size_t i = 0; i < column->cells.size(); ++i) survey.add(column->cells[i]);
        }
        format_ = survey.conclude(schema.mark);
        names_zone_ = type() == KeyType::time && survey.names_zone().value_or(false);
    }

    KeyType type() const { return format_.type.value_or(KeyType::bytes); }
    bool names_zone() const { return names_zone_; }
    Field field(std::size_t column, std::string name) const {
        return cell_field(column, format_, std::move(name));
    }
    /// The pair of NumbersOut, or None unless every cell is missing or a number of this type.
    py::object read(const CellColumn& column) const {
        if (type() == KeyType::bytes) return py::none();
        NumbersOut numbers(type(), column.cells.size());
        if (!read_into(numbers, column.cells)) return py::none();
        return std::move(numbers).to_python();
    }

private:
    bool read_into(NumbersOut& numbers, const Strings& cells) const {
        const WithoutGil released;
        for (std::size_t i = 0; i < cells.size(); ++i) {
            const std::optional<Decimal> number = format_.read(cells[i]);
            if (!(number ? fits(cells[i], *number) : is_missing(cells[i]))) return false;
            if (!numbers.add(number ? Number(*number) : Number{})) return false;
        }
        return true;
    }
    bool fits(std::string_view cell, Decimal number) const {
        if (type() != KeyType::time) {
            return !looks_like_a_name(cell, type()) &&
                   (type() == KeyType::f64 || number.is_whole());
        }
        // A time of day alone is read as one on the first day of 1970, which it is not.
        const bool first_day = number.digits >= 0 && number.floor() < day_seconds * second_ns;
        return !first_day || cell.find("1970") != std::string_view::npos;
    }

    KeyFormat format_;
    bool names_zone_ = false;
};

void bind_schema(py::module_& module) {
    py::class_<Schema>(module, "Schema")
        .def_readonly("width", &Schema::width)
        .def_readonly("key_column", &Schema::key_column)
        .def_readonly("more_key_columns", &Schema::more_key_columns)
        .def_readonly("end_column", &Schema::end_column)
        .def_readonly("y_column", &Schema::y_column)
        .def_readonly("group_columns", &Schema::group_columns)
        .def_readonly("zone", &Schema::zone)
        .def_readonly("zoned", &Schema::zoned)
        .def_property_readonly("header",
                               [](const Schema& schema) {
                                   const auto& names = schema.header;
                                   return std::vector<py::bytes>(names.begin(), names.end());
                               })
        .def_property_readonly("epoch_power", [](const Schema& schema) {
            return schema.unit ? std::optional(static_cast<int>(*schema.unit)) : std::nullopt;
        });
    module.def("decode_schema", &Schema::decode);
}

}  // namespace

void bind_imported_rows(py::module_& module) {
    bind_schema(module);
    py::class_<CellColumn>(module, "Cells").def("texts", &CellColumn::texts);
    module.def("split_rows", split_rows);
    py::class_<CellFormat>(module, "CellFormat")
        .def(py::init<const Schema&, const std::vector<const CellColumn*>&>())
        .def_property_readonly("type", &CellFormat::type)
        .def_property_readonly("names_zone", &CellFormat::names_zone)
        .def("field", &CellFormat::field)
        .def("read", &CellFormat::read);
}

}  // namespace pleat::python
