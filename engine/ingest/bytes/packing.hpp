// Compressed files and zip archives, known by their first bytes.
#pragma once

#include <memory>
#include <string>

#include "engine/ingest/bytes/stream.hpp"

namespace pleat::ingest {

/// Rewinds `source` and reads it, unpacked if it is packed. Refuses a binary file by its name.
std::unique_ptr<Stream> unpacked(Source& source, bool again);

enum class Packing { zstd, xz, bzip2, zip };

inline constexpr std::size_t packed_block_bytes = std::size_t{64} << 10;

/// `file` is for messages.
std::unique_ptr<Stream> read_gzip(std::unique_ptr<Stream> packed, const std::string& file);
std::unique_ptr<Stream> read_bzip2(std::unique_ptr<Stream> packed, const std::string& file);
std::unique_ptr<Stream> read_zstd(std::unique_ptr<Stream> packed, const std::string& file);
/// For xz, and for a zip archive that comes through a pipe.
std::unique_ptr<Stream> read_packing(Packing packing, std::unique_ptr<Stream> packed,
                                     const std::string& file);
/// Reads a zip archive by its table of contents. The source must have a size.
std::unique_ptr<Stream> read_zip(Source& source);

}  // namespace pleat::ingest
