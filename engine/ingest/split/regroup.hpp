// Mends the cells of dialects in which a separator does not always end a cell.
#pragma once

#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

/// Applies joins_times, bordered and starts. Cells that change their text are kept in `scratch`.
void regroup_cells(SplitRow& row, const Dialect& dialect, std::string& scratch);

/// Whether `cell` ends with the seconds of a time, and `next` starts with its milliseconds.
bool splits_milliseconds(std::string_view cell, std::string_view next);

}  // namespace pleat::ingest
