// import --dry-run.
#pragma once

#include "arguments.hpp"

namespace pleat::cli {

/// Reads the whole file as an import would, prints its first rows beside their keys, and writes no
/// store.
void dry_run_import(const Arguments& args, Output& out);

}  // namespace pleat::cli
