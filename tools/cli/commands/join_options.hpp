// From the flags of `join` to the library's options.
#pragma once

#include <pleat/ingest_join.hpp>

#include "arguments.hpp"
#include "output/progress.hpp"

namespace pleat::cli {

/// Throws UsageError, naming two options, if they do not go together.
void check_join_usage(const Arguments& args);
JoinOptions join_options_of(const Arguments& args, Progress& progress);

/// For a text file in the place of STORE, which is read with the options of FILE. Where the two
/// files call a column differently, COL:STORED names both. This returns how to import the table's
/// file, and leaves FILE's own names in `join`.
ImportOptions split_between_files(const Arguments& args, JoinOptions& join);

}  // namespace pleat::cli
