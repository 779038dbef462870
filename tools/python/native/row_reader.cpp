// Opening a table as rows, its columns, and the queries that return rows.
#include <array>

#include <pleat/text/schema.hpp>

#include "row_handle.hpp"
#include "walk.hpp"

namespace pleat::python {
namespace {

using Bound = RowHandle::Bound;

ColumnType key_type_of(const Rows& rows) {
    for (const ColumnInfo& column : rows.columns()) {
        if (column.type == ColumnType::duration &&
            (column.role == ColumnRole::key || column.role == ColumnRole::start)) {
            return column.type;
        }
    }
    return rows.table().type() == KeyType::time ? ColumnType::time : ColumnType::decimal;
}

/// Copies of some rows, as a list of (group, cells).
class RowsOut {
public:
    /// A text table's cell that its column's type cannot read comes as it is written.
    void add(const Row& row, bool is_text_table) {
        groups_.add(row.group());
        try {
            row.cells(row_);
            for (const CellValue& cell : row_) cells_.add(cell);
        } catch (const Error&) {
            for (std::size_t i = 0; i < row.size(); ++i) {
                const std::optional<CellValue> cell = cell_if_readable(row, i, is_text_table);
                cell ? cells_.add(*cell) : cells_.add(row.text(i));
            }
        }
        ends_.push_back(cells_.size());
    }
    py::list to_python() const {
        py::list rows;
        for (std::size_t row = 0, next = 0; row < ends_.size(); ++row) {
            py::tuple cells(ends_[row] - next);
            for (std::size_t i = 0; next < ends_[row]; ++i)
                cells[i] = cell_to_python(cells_[next++]);
            rows.append(py::make_tuple(str_of(groups_[row], "surrogateescape"), cells));
        }
        return rows;
    }

private:
    Strings groups_;
    KeptCells cells_;
    std::vector<std::size_t> ends_;
    std::vector<CellValue> row_;
};

/// A query, which is asked anew for each use.
class RowSpan {
public:
    using Ask = std::function<RowRange(const RowHandle&)>;

    RowSpan(RowHandle table, Ask ask) : table_(std::move(table)), ask_(std::move(ask)) {}

    std::unique_ptr<RowSpan> restart(bool reversed) const {
        if (!reversed) return std::make_unique<RowSpan>(table_, ask_);
        return std::make_unique<RowSpan>(
            table_, [ask = ask_](const RowHandle& table) { return ask(table).reversed(); });
    }
    /// The next rows, at least `wanted` of them unless the end comes first.
    py::list take(std::size_t wanted) {
        RowsOut rows;
        table_.session->run([&] {
            // Only a range of ordered keys notices a change, which would end the views of another.
            const TableForm& form = table_.rows.table().form();
            const bool may_wait = !table_.session->writable() ||
                                  (form.kind == TableKind::keys && form.type != KeyType::bytes);
            const bool is_text = table_.rows.encoding() == RowEncoding::text;
            walk_.take(
                may_wait ? wanted : SIZE_MAX, [&] { return ask_(table_); },
                [&](const Row& row) { rows.add(row, is_text); });
        });
        return rows.to_python();
    }
    std::uint64_t count() const {
        return table_.session->run([&] { return ask_(table_).count(); });
    }
    /// (the columns of CellsOut, the pair of StringsOut with each row's group if that is wanted)
    py::tuple collect(const WantedCells& wanted, bool wants_groups) const {
        CellsOut cells(wanted, 0);
        StringsOut groups(0);
        table_.session->run([&] {
            for (const Row& row : ask_(table_)) {
                cells.add(row);
                if (wants_groups) groups.add(row.group());
            }
            cells.finish();
        });
        return py::make_tuple(std::move(cells).to_python(), std::move(groups).to_python());
    }

private:
    RowHandle table_;
    Ask ask_;
    Walk<RowRange> walk_;
};

std::unique_ptr<RowSpan> span_of(const RowHandle& table, RowSpan::Ask ask) {
    // A transaction's handle changes when it finds new columns, so it is copied under the lock.
    return table.session->run([&] { return std::make_unique<RowSpan>(table, std::move(ask)); });
}

template <class Ask>
py::list listed(const RowHandle& table, Ask ask) {
    RowsOut rows;
    table.session->run([&] {
        const bool is_text = table.rows.encoding() == RowEncoding::text;
        for (const Row& row : ask()) rows.add(row, is_text);
    });
    return rows.to_python();
}

RowHandle open_rows(const SessionPtr& session, const std::string& name) {
    return session->run([&] {
        if (session->writable()) return handle_on(session, session->transaction().rows(name));
        const Rows rows = session->view().rows(name);
        return RowHandle{session, rows, key_type_of(rows)};
    });
}

/// The fields of _row_columns.Described.
py::tuple describe_rows(const RowHandle& table) {
    std::vector<ColumnInfo> columns;
    std::vector<std::size_t> by;
    std::size_t width = 0;
    Zones zones{};
    std::optional<Schema> schema;
    table.session->run([&] {
        columns = table.rows.columns();
        by = table.rows.by();
        width = table.rows.width();
        zones = table.rows.zones();
        if (table.rows.encoding() == RowEncoding::text)
            schema = Schema::decode(table.rows.table().metadata());
    });
    py::list infos;
    std::vector<bool> spelled_as_times;
    std::optional<int> epoch_power;
    for (const ColumnInfo& column : columns) {
        infos.append(py::make_tuple(py::bytes(column.name), to_string(column.type), column.zone,
                                    to_string(column.role)));
        spelled_as_times.push_back(column.spelling.type == KeyType::time);
        const bool is_key = column.role == ColumnRole::key || column.role == ColumnRole::start;
        if (is_key && column.spelling.unit) epoch_power = static_cast<int>(*column.spelling.unit);
    }
    return py::make_tuple(infos, by, width, zones, epoch_power, spelled_as_times,
                          !schema || !schema->header.empty());
}

WantedCells wanted_cells(const RowHandle& table, const std::vector<std::size_t>& places,
                         const std::vector<bool>& as_written) {
    return table.session->run([&] {
        const std::vector<ColumnInfo> columns = table.rows.columns();
        WantedCells wanted{
            table.rows, table.rows.encoding() == RowEncoding::text, columns.size(), {}};
        for (std::size_t i = 0; i < places.size(); ++i) {
            const ColumnType type = columns.at(places[i]).type;
            const bool differs = wanted.is_text_table && type != ColumnType::text;
            wanted.choices.push_back({places[i], type, differs && as_written.at(i)});
        }
        return wanted;
    });
}

void bind_row_queries(py::module_& module) {
    module.def("all_rows", [](const RowHandle& self) {
        return span_of(self, [](const RowHandle& table) { return table.rows.all(); });
    });
    module.def("rows_of_key", [](const RowHandle& self, const Bound& key) {
        return span_of(
            self, [=](const RowHandle& table) { return table.rows.get_all(table.key_cell(key)); });
    });
    module.def("rows_between", [](const RowHandle& self, Number low, Number high) {
        return span_of(self, [=](const RowHandle& table) {
            return table.rows.between(table.key_cell(low), table.key_cell(high));
        });
    });
    module.def("rows_near", [](const RowHandle& self, Number x, const Tolerance& within) {
        return span_of(self, [=](const RowHandle& table) {
            return table.rows.near(table.key_cell(x), within);
        });
    });
    module.def("rows_near_point", [](const RowHandle& self, double x, double y, double radius) {
        return span_of(self, [=](const RowHandle& table) {
            return table.rows.near(Point{x, y}, radius);
        });
    });
    module.def("rows_in_box", [](const RowHandle& self, const std::array<double, 4>& corners) {
        return span_of(self, [=](const RowHandle& table) {
            return table.rows.in_box({{corners[0], corners[1]}, {corners[2], corners[3]}});
        });
    });
    module.def("nearest_rows",
               [](const RowHandle& self, Number x, std::size_t k, Direction direction,
                  std::optional<Tolerance> within, bool exact) {
                   return listed(self, [&] {
                       return self.rows.k_nearest(self.key_cell(x), k, {direction, within, exact});
                   });
               });
    module.def("rows_nearest_point",
               [](const RowHandle& self, double x, double y, std::size_t k, double within) {
                   return listed(self, [&] { return self.rows.k_nearest(Point{x, y}, k, within); });
               });
}

}  // namespace

CellValue RowHandle::key_cell(const Bound& bound) const {
    if (const auto* bytes = std::get_if<std::string>(&bound)) return *bytes;
    const auto& number = std::get<Number>(bound);
    return key_type == ColumnType::decimal ? CellValue(number)
                                           : CellValue::of(key_type, number.to_decimal());
}

RowHandle handle_on(SessionPtr session, const RowWriter& writer) {
    return {std::move(session), static_cast<const Rows&>(writer), key_type_of(writer), writer};
}

void bind_row_reader(py::module_& module) {
    const py::class_<WantedCells> wanted(module, "WantedCells");
    py::class_<RowSpan>(module, "RowSpan")
        .def("restart", &RowSpan::restart)
        .def("take", &RowSpan::take)
        .def("count", &RowSpan::count)
        .def("collect", &RowSpan::collect);
    py::class_<RowHandle>(module, "Rows")
        .def(py::init(&open_rows))
        .def("describe", describe_rows)
        .def("wanted", wanted_cells)
        .def("size",
             [](const RowHandle& self) {
                 return self.session->run([&] { return self.rows.size(); });
             })
        .def("field",
             [](const RowHandle& self, std::size_t place) {
                 return self.session->run([&] { return self.rows.field(place); });
             })
        .def("group", [](const RowHandle& self, const std::string& name) {
            return self.session->run([&] {
                RowHandle one{self.session, self.rows.group(name), self.key_type};
                if (self.writer) one.writer = self.writer->group(name);
                return one;
            });
        });
    bind_row_queries(module);
}

}  // namespace pleat::python
