// Page 0, which says that the file is a store, and of which format. See docs/format.md.
#pragma once

#include <cstdint>
#include <string>

#include "storage/file.hpp"
#include "storage/page.hpp"

namespace pleat::storage {

inline constexpr std::uint32_t format_version = 3;

/// The hash seed of a new store.
std::uint64_t seed_for(const Options& options);
/// Writes the three pages of an empty store.
void format_file(File& file, std::uint64_t seed);
/// Writes the header of this release's format.
void write_file_header(File& file);
/// Throws not_a_store, newer_format or damaged.
void check_file_header(const File& file, const std::string& name);
/// The error for a file with fewer pages than it should have.
Damage cut_short(const std::string& name, std::uint64_t file_bytes, std::uint32_t page_count);

}  // namespace pleat::storage
