// A text file in the place of a join's store.
#pragma once

#include <functional>

#include <pleat/store.hpp>

#include "arguments.hpp"

namespace pleat::cli {

/// Whether STORE is a pipe, or a file that is not a store.
bool names_text_table(const Arguments& args);

/// Imports STORE into a temporary store, of which nothing is left afterwards. Calls `join` with a
/// snapshot of it, and with the arguments as they apply to FILE.
void join_to_text_table(const Arguments& args, Output& out,
                        const std::function<void(const Arguments&, const Snapshot&)>& join);

}  // namespace pleat::cli
