// A text file's rows become a table's records, in one transaction.
#pragma once

#include "arguments.hpp"
#include "engine/ingest/input/input_options.hpp"

namespace pleat::cli {

/// Does what `pleat import` does. With `quiet` it leaves out the closing count of rows.
void import_file(const Arguments& args, InputOptions options, Output& out, bool quiet);

}  // namespace pleat::cli
