// Making a typed table, and the changes that take rows.
#include <array>

#include "cells_in.hpp"
#include "row_handle.hpp"

namespace pleat::python {
namespace {

/// `filed_by` has the names of the key, the end, x and y.
RowHandle create_rows(const SessionPtr& session, const std::string& name,
                      const std::vector<ColumnSpec>& columns,
                      const std::array<std::string, 4>& filed_by, std::vector<std::string> by,
                      bool half_open, bool sphere) {
    RowOptions options{{},
                       filed_by[0],
                       filed_by[1],
                       filed_by[2],
                       filed_by[3],
                       std::move(by),
                       half_open ? Ends::half_open : Ends::closed,
                       sphere ? Surface::sphere : Surface::plane};
    for (const ColumnSpec& spec : columns) options.columns.push_back(column_of(spec));
    return session->run(
        [&] { return handle_on(session, session->transaction().rows(name, options)); });
}

/// Adds rows that are given as a source of CellsIn for each column. `replaces` is for one row.
std::uint64_t append_rows(RowHandle& table, const py::list& sources, Object plain, bool replaces) {
    RowWriter& writer = table.writer.value();
    const std::vector<ColumnInfo> infos = table.session->run([&] { return writer.columns(); });
    std::vector<CellsIn> columns;
    for (const py::handle source : sources) {
        const ColumnInfo& info = infos.at(columns.size());
        try {
            columns.emplace_back(source.cast<py::object>(), plain).aim_at(info);
        } catch (const Error& error) {
            throw Error(error.code(), "column \"" + info.name + "\": " + error.what());
        }
        if (columns.back().size() != columns[0].size())
            throw Error(ErrorCode::invalid_argument, "the columns differ in length");
    }
    const std::size_t rows = columns.at(0).size();
    std::vector<CellValue> cells(columns.size());
    const auto cells_of = [&](std::size_t row) {
        for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = columns[i][row];
        return std::span<const CellValue>(cells);
    };
    return table.session->run([&]() -> std::uint64_t {
        if (rows == 1) {
            replaces ? writer.put(cells_of(0)) : writer.append(cells_of(0));
            return 1;
        }
        // A loader that has taken some rows cannot give them back.
        for_each_numbered(rows, [&](std::size_t row) {
            writer.table().check(writer.place_of(cells_of(row)).key);
        });
        RowLoader loader = writer.loader();
        for_each_numbered(rows, [&](std::size_t row) { loader.add(cells_of(row)); });
        return loader.finish();
    });
}

}  // namespace

ColumnInfo column_of(const ColumnSpec& spec) {
    const auto& [name, type_name, zone] = spec;
    if (!type_name) return {.name = name, .typing = Typing::unknown};
    ColumnInfo column{name, column_type_named(*type_name).value_or(ColumnType{}), zone};
    spelling_of(column);  // Refuses a zone that does not exist.
    return column;
}

void bind_row_writer(py::module_& module) {
    module.def("create_rows", create_rows);
    module.def("append_rows", append_rows);
    module.def("add_column", [](RowHandle& self, const ColumnSpec& spec) {
        self.session->run([&] { self.writer.value().add_column(column_of(spec)); });
    });
    module.def("erase_rows", [](RowHandle& self, const std::vector<RowHandle::Bound>& keys) {
        return self.session->run([&] {
            RowWriter& writer = self.writer.value();
            if (keys.empty()) return writer.clear();
            if (keys.size() == 1) return writer.erase(self.key_cell(keys[0]));
            return writer.erase(self.key_cell(keys[0]), self.key_cell(keys[1]));
        });
    });
    module.def("erase_rows_between", [](RowHandle& self, Number low, Number high) {
        return self.session->run([&] {
            return self.writer.value().erase_between(self.key_cell(low), self.key_cell(high));
        });
    });
}

}  // namespace pleat::python
