// A table as rows, for the package's classes Rows and RowWriter, and for typed and text tables.
#pragma once

#include <variant>

#include "tables.hpp"

namespace pleat::python {

/// Its members may be used only inside Session::run().
struct RowHandle {
    /// A number that the package has checked against the type of the keys, or a byte key.
    using Bound = std::variant<Number, std::string>;

    /// A byte key stays a view of `bound`.
    CellValue key_cell(const Bound& bound) const;

    SessionPtr session;
    Rows rows;
    /// What a number stands for as a key: a time, a duration, or else a decimal.
    ColumnType key_type;
    /// In a transaction.
    std::optional<RowWriter> writer{};
};

/// A name, a type's name and a zone. With no type, the first value decides it.
using ColumnSpec = std::tuple<std::string, std::optional<std::string>, std::string>;

ColumnInfo column_of(const ColumnSpec& spec);

/// Runs inside Session::run().
RowHandle handle_on(SessionPtr session, const RowWriter& writer);

}  // namespace pleat::python
