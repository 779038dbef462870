// A text file's rows become a table's records, in one transaction.
#pragma once

#include "arguments.hpp"

namespace pleat::cli {

/// Does what `pleat import` does. With `quiet` it leaves out the closing count of rows.
void import_file(const Arguments& args, Output& out, bool quiet);

}  // namespace pleat::cli
