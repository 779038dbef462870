// The Python classes for one group of a table.
#include "line.hpp"

namespace pleat::python {

py::tuple Reader::scan(const std::vector<std::string>& groups, std::uint64_t limit,
                       const Parts& parts) const {
    Found found = new_found(parts, 0);
    session_->run([&] {
        if (groups.empty()) scan_group(nullptr, 0, limit, found);
        for (std::size_t i = 0; i < groups.size(); ++i) scan_group(&groups[i], i, limit, found);
    });
    return std::move(found).to_python();
}

void bind_lines(py::module_& module) {
    py::class_<LineName>(module, "LineName")
        .def(py::init<std::string, TableKind, KeyType, std::string, std::optional<bool>>());
    py::class_<Parts>(module, "Parts")
        .def(py::init<std::size_t, bool, std::vector<Parts::Slice>, bool>());

    py::class_<Span>(module, "Span")
        .def("restart", &Span::restart)
        .def("next", &Span::next)
        .def("count", &Span::count)
        .def("collect", &Span::collect);
    py::class_<Reader>(module, "Reader")
        .def("size", &Reader::size)
        .def("metadata", &Reader::metadata)
        .def("groups", &Reader::groups)
        .def("setting", &Reader::setting)
        .def("scan", &Reader::scan);
    py::class_<KeyReader, Reader>(module, "KeyReader")
        .def(py::init(&open_key_reader))
        .def("get", &KeyReader::get)
        .def("get_all", &KeyReader::get_all)
        .def("all", &KeyReader::all)
        .def("between", &KeyReader::between)
        .def("near", &KeyReader::near)
        .def("between_many", &KeyReader::between_many);
    py::class_<Writer>(module, "Writer")
        .def("insert", &Writer::insert)
        .def("put", &Writer::put)
        .def("erase", &Writer::erase)
        .def("erase_between", &Writer::erase_between)
        .def("clear", &Writer::clear)
        .def("set_metadata", &Writer::set_metadata)
        .def("set_attribute", &Writer::set_attribute)
        .def("bulk_load", &Writer::bulk_load);
    module.def("key_writer", open_key_writer);
}

}  // namespace pleat::python
