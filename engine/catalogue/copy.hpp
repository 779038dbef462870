// Copying whole stores: the work behind backup, compaction and salvage.
#pragma once

#include <functional>

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

/// Copies every table of a snapshot into a transaction, densely packed.
void copy_tables(Session& from, Session& to);

/// Makes a store at `path`, with the source's options, seed and file mode, and has `fill` write it.
/// It appears whole or not at all.
void make_store(const Session& source, const std::filesystem::path& path,
                const std::function<void(Session&)>& fill);

CompactResult compact(const std::shared_ptr<Database>& database);

}  // namespace pleat::engine
