// Whether the values of a table of binary rows are rows: when they are written, and in check().
#pragma once

#include <pleat/inspect.hpp>

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

/// A Session::MakeValueTest.
ValueTest test_of_rows(const OpenTable& table, const Attributes& attributes);
/// Adds a problem for each table whose columns or rows cannot be read.
void check_rows(Session& snapshot, CheckReport& report);

}  // namespace pleat::engine
