// One group of a table of any kind. The package's Python code has already converted the arguments:
// a time is an int, a byte key or a value is bytes, and an interval or a point is a pair of keys.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "found.hpp"
#include "session.hpp"

namespace pleat::python {

/// Names a group of a table. `setting` is for intervals that are half-open, and points on the
/// sphere; unset, it is as the table has it.
struct LineName {
    std::string table;
    TableKind kind;
    KeyType type;
    std::string group;
    std::optional<bool> setting;
};

/// These two run inside Session::run(). A transaction creates the table.
AnyWriter open_writer(Transaction& txn, const LineName& name);
AnyTable open_reader(Session& session, const LineName& name);

struct Reader {
    Reader(SessionPtr own, const LineName& name)
        : session(std::move(own)),
          table(session->run([&] { return open_reader(*session, name); })),
          group(name.group) {}

    Found new_found(const Parts& parts, std::size_t expected) const {
        return {table.form(), group, parts, expected};
    }

    SessionPtr session;
    AnyTable table;
    std::string group;
};

/// A byte key is a view of `key`, which is immutable and outlives the call.
RecordKey key_from_python(const TableForm& form, py::handle key);

/// Bounds are any numbers: they may lie between two keys, or beyond them all.
inline CodeRange codes_between(KeyType type, const Number& low, const Number& high) {
    const KeyCodes codes(type, Boundaries::binary);
    return codes.range(codes.at_least(low), codes.at_most(high));
}

/// Messages quote paths and names, which need not be UTF-8.
inline py::object text_of(const std::string& bytes) {
    return py::bytes(bytes).attr("decode")("utf-8", "backslashreplace");
}

// Each file adds its own part of the module.
void bind_reader(py::module_& module);
void bind_writer(py::module_& module);
void bind_joins(py::module_& module);
void bind_object_loops(py::module_& module);
void bind_row_reader(py::module_& module);
void bind_row_writer(py::module_& module);
void bind_importing(py::module_& module);

}  // namespace pleat::python
