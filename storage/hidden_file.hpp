// Stands in for a file with no name, on a file system that cannot make one.
//
// Such a file has a hidden name, and its maker holds a lock on it. A killed process cannot remove
// the name, but it loses the lock. So whoever next makes a hidden file in that folder removes it.
#pragma once

#include <sys/types.h>

#include "storage/descriptor.hpp"

namespace pleat::storage {

struct HiddenFile {
    Descriptor descriptor;
    std::filesystem::path name;
};

/// Makes an empty file in `folder`. Errors name `target`, which the file is meant to become.
HiddenFile create_hidden_file(const std::filesystem::path& folder,
                              const std::filesystem::path& target, mode_t mode);

}  // namespace pleat::storage
