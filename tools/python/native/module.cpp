// pleat._native, on which the package's Python code is built. _native.pyi describes it.
#include <pleat/text/schema.hpp>

#include "tables.hpp"

namespace pleat::python {
namespace {

using NoGil = py::call_guard<WithoutGil>;

// NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
void translate(std::exception_ptr thrown) {
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const Error& error) {
        const py::object by_code = py::module_::import("pleat.errors").attr("BY_CODE");
        const py::object type = by_code[py::int_(static_cast<int>(error.code()))];
        PyErr_SetObject(type.ptr(), text_of(error.what()).ptr());
    }
}

/// NumPy 2 moved the fields of its dtypes, and pybind11 knows where to from its release 2.12.
void refuse_unreadable_numpy() {
    if (PYBIND11_VERSION_MAJOR > 2 || PYBIND11_VERSION_MINOR >= 12) return;
    const auto numpy = py::module_::import("numpy").attr("__version__").cast<std::string>();
    if (numpy.starts_with("1.")) return;
    throw py::import_error("pleat was built with a pybind11 before 2.12, which misreads NumPy " +
                           numpy + "; install 'numpy<2', or build pleat with a later pybind11");
}

Store open_store(const std::string& path, bool read_only, bool create, Sync sync,
                 std::int64_t write_timeout_ms, std::optional<std::size_t> memory_bytes) {
    Options options{.read_only = read_only,
                    .create = create,
                    .sync = sync,
                    .write_timeout = std::chrono::milliseconds(write_timeout_ms)};
    options.memory_bytes = memory_bytes.value_or(options.memory_bytes);
    const WithoutGil released;
    return Store::open(path, options);
}

void bind_store(py::module_& module) {
    py::class_<Store>(module, "Store")
        .def(py::init(&open_store))
        .def(
            "read", [](const Store& store) { return std::make_shared<Session>(store.read()); },
            NoGil())
        .def(
            "write", [](Store& store) { return std::make_shared<Session>(store.write()); }, NoGil())
        .def(
            "compact",
            [](Store& store) {
                const CompactResult result = store.compact();
                return std::tuple(result.bytes_before, result.bytes_after, result.held_by_readers);
            },
            NoGil())
        .def(
            "backup", [](const Store& store, const std::string& copy) { store.backup(copy); },
            NoGil())
        .def("sync", &Store::sync, NoGil())
        .def("read_only", &Store::read_only)
        .def("warnings", [](const Store& store) {
            py::list texts;
            for (const std::string& warning : store.warnings()) texts.append(text_of(warning));
            return texts;
        });
}

std::vector<py::bytes> tables_of(Session& session) {
    std::vector<py::bytes> names;
    for (const TableInfo& table : session.run([&] { return session.view().tables(); })) {
        names.emplace_back(table.name);
    }
    return names;
}

/// (kind, key type, the attribute, whether it is a typed table, whether the command's text table),
/// or None if there is no such table.
py::object describe(Session& session, const std::string& name, const std::string& attribute) {
    std::optional<TableForm> form;
    std::string recorded;
    bool is_typed = false;
    bool is_text = false;
    session.run([&] {
        if (!session.view().kind(name)) return;
        const AnyTable table(session.view(), name);
        form = table.form();
        recorded = table.attribute(attribute).value_or("");
        is_typed = table.attribute(rows_attribute).has_value();
        try {
            is_text = Schema::decode(table.metadata()).has_value();
        } catch (const Error&) {
            is_text = true;  // Reading its columns gives this error. Its records can still be had.
        }
    });
    if (!form) return py::none();
    return py::make_tuple(form->kind, form->type, py::bytes(recorded), is_typed, is_text);
}

auto stats_of(Session& session) {
    const Stats all = session.run([&] { return stats(session.snapshot()); });
    return std::tuple(all.format_version, all.commit_id, all.records, all.zones, all.pages,
                      all.file_bytes, all.free_bytes, all.fill);
}

py::list problems_of(Session& session) {
    py::list texts;
    const CheckReport report = session.run([&] { return check(session.snapshot()); });
    for (const Problem& problem : report.problems) texts.append(text_of(problem.message));
    return texts;
}

void bind_session(py::module_& module) {
    py::class_<Session, SessionPtr>(module, "Session")
        .def("commit", &Session::commit)
        .def("end", &Session::end)
        .def("ended", &Session::ended)
        .def("tables", tables_of)
        .def("stats", stats_of)
        .def("check", problems_of)
        .def("describe", describe)
        .def("writable", &Session::writable)
        .def("drop_table", [](Session& session, const std::string& table) {
            return session.run([&] { return session.transaction().drop_table(table); });
        });
}

/// Meters lock for themselves, and may outlive what they watch.
void bind_meter(py::module_& module) {
    py::class_<CostMeter>(module, "CostMeter")
        .def(py::init<const Store&>())
        .def(py::init([](Session& session) {
            return session.run([&] { return CostMeter(session.view()); });
        }))
        .def("take", [](CostMeter& meter) {
            using namespace py::literals;
            const Cost cost = meter.take();
            return py::dict(
                "directory_pages"_a = cost.directory_pages, "home_pages"_a = cost.home_pages,
                "cascade_pages"_a = cost.cascade_pages, "value_pages"_a = cost.value_pages,
                "pages_written"_a = cost.pages_written,
                "records_examined"_a = cost.records_examined,
                "records_returned"_a = cost.records_returned,
                "records_moved"_a = cost.records_moved, "resizes"_a = cost.resizes,
                "rehashes"_a = cost.rehashes, "grows"_a = cost.grows, "shrinks"_a = cost.shrinks,
                "merges"_a = cost.merges, "seals"_a = cost.seals, "cuts"_a = cost.cuts,
                "minor_faults"_a = cost.minor_faults, "major_faults"_a = cost.major_faults);
        });
}

}  // namespace

PYBIND11_MODULE(_native, module) {
    refuse_unreadable_numpy();
    module.attr("version") = version();
    module.attr("pybind11_version") = std::pair(PYBIND11_VERSION_MAJOR, PYBIND11_VERSION_MINOR);
    py::register_local_exception_translator(translate);
    py::enum_<KeyType>(module, "KeyType")
        .value("u64", KeyType::u64)
        .value("i64", KeyType::i64)
        .value("f64", KeyType::f64)
        .value("time", KeyType::time)
        .value("bytes", KeyType::bytes);
    py::enum_<TableKind>(module, "TableKind")
        .value("keys", TableKind::keys)
        .value("intervals", TableKind::intervals)
        .value("points", TableKind::points);
    py::enum_<Sync>(module, "Sync")
        .value("full", Sync::full)
        .value("later", Sync::later)
        .value("none", Sync::none);
    bind_session(module);
    bind_reader(module);
    bind_writer(module);
    bind_joins(module);
    bind_object_loops(module);
    bind_row_reader(module);
    bind_row_writer(module);
    bind_importing(module);
    bind_store(module);
    bind_meter(module);
}

}  // namespace pleat::python
