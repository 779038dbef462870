// Takes a store from an earlier format to this release's.
//
// Every page of an earlier format is valid in this one, so an old store is read as it is, and the
// release that made it may go on writing to it. Only this library's first commit needs the upgrade,
// which rewrites the header and the two commit records, and needs no room.
#pragma once

#include "storage/write_lock.hpp"

namespace pleat::storage {

/// Upgrades the store whose settled, newest commit is `record`, which is durable. It syncs in every
/// mode, and may be cut off and run again at any point.
void upgrade(WriteLock& lock, CommitRecord record);

/// Whether an upgrade may have been writing the header, so that a bad one is no damage.
bool upgrade_was_cut_off(const File& file);

}  // namespace pleat::storage
