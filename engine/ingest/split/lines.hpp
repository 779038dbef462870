// Whole lines in memory, and a stream cut into pieces of them.
#pragma once

#include <string>
#include <string_view>

#include "engine/ingest/bytes/stream.hpp"

namespace pleat::ingest {

/// Text that ends with a line end and has readable bytes behind it, so that a scan for the end of
/// a line needs no check of bounds.
class Lines {
public:
    Lines() = default;
    /// Adds a line feed if the text ends without one.
    explicit Lines(std::string_view text);

    std::string_view text() const { return {bytes_.data(), size_}; }
    std::size_t capacity() const { return bytes_.capacity(); }
    void append(std::string_view lines);
    void drop_first(std::size_t bytes);

private:
    friend class ChunkReader;
    static constexpr std::size_t padding = 64;

    void reserve(std::size_t bytes);
    void end_line();

    std::string bytes_;
    std::size_t size_ = 0;
};

/// Takes the first line off a part of Lines::text() that is not empty; returns it without its end.
std::string_view take_line(std::string_view& lines);

/// Where the pieces end depends only on the text, so every reading of a file gives the same ones.
class ChunkReader {
public:
    /// With its parsed rows, a piece fits in a core's own cache.
    static constexpr std::size_t chunk_bytes = std::size_t{256} << 10;

    explicit ChunkReader(Stream& text) : text_(text) {}

    /// Replaces `chunk` with the next piece. A line over max_row_bytes is cut, and is the last.
    void read(Lines& chunk);
    /// Makes these lines the start of the next piece.
    void put_back(std::string_view lines) { pending_.insert(0, lines); }
    /// Whether all has been handed out.
    bool ended() const { return ended_ && pending_.empty(); }

private:
    Stream& text_;
    std::string pending_;
    bool ended_ = false;
};

}  // namespace pleat::ingest
