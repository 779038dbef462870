// Opening a store for a command: warnings, --cost, --timeout, and changes that are all or nothing.
#pragma once

#include <functional>

#include <pleat/pleat.hpp>

#include "arguments.hpp"
#include "output/progress.hpp"

namespace pleat::cli {

/// Never creates the store. Prints its warnings, and after `use` its cost, if that was asked for.
void use_store(const Arguments& args, Output& out, bool read_only,
               const std::function<void(Store&)>& use);
void read_store(const Arguments& args, Output& out,
                const std::function<void(const Snapshot&)>& read);
/// As use_store(), for one that is open already.
void use_open_store(const Arguments& args, Output& out, Store store,
                    const std::function<void(Store&)>& use);
/// An empty store that has no name, in the temporary folder.
Store temporary_store(const Arguments& args);

enum class IfMissing { fail, create };

/// Commits what `change` does. A new store appears only once that has succeeded; if another
/// program makes one first, `change` is called again for that one.
void change_store(const Arguments& args, Output& out, IfMissing if_missing, Progress& progress,
                  const std::function<void(Transaction&)>& change);

/// Whether there is a file with something in it at STORE.
bool store_exists(const Arguments& args);
/// STORE's folder, which is where the room for big temporary files is likeliest to be.
std::filesystem::path store_folder(const Arguments& args);

}  // namespace pleat::cli
