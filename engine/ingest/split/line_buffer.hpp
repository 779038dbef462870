// A moving window on a stream that always starts at a line, and knows that line's number.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "engine/ingest/bytes/stream.hpp"

namespace pleat::ingest {

class LineBuffer {
public:
    /// Readable bytes after end(). The first is a line feed, so that scans need no bounds check.
    static constexpr std::size_t padding = 64;

    /// `limit` is the most bytes that may be pending at once: the longest line or row.
    LineBuffer(Stream& stream, std::string name, std::size_t limit);

    const char* begin() const { return bytes_.data() + begin_; }
    const char* end() const { return bytes_.data() + end_; }
    /// Whether the stream has nothing beyond end().
    bool ended() const { return ended_; }
    /// Whether the line end found at `at` is a real one, and all there.
    bool is_whole(const char* at) const { return at + 1 < end() || ended_; }
    bool is_full() const { return end_ - begin_ > limit_ + 1; }
    /// Reads on, which moves the pending bytes. Fails if is_full().
    void extend();

    /// Drops all up to and including the line end at `at`, and `inner_lines` more before it.
    void consume(const char* at, std::uint64_t inner_lines = 0) {
        const std::size_t next = static_cast<std::size_t>(at - bytes_.data()) + 1;
        begin_ = std::min(end_, next + (at[0] == '\r' && at[1] == '\n' ? 1 : 0));
        line_ += inner_lines + 1;
    }
    /// The first pending line without its end, valid until extend(); nothing after the last.
    std::optional<std::string_view> peek_line();
    std::optional<std::string_view> take_line();

    /// The number of the line at begin(), from 1.
    std::uint64_t line() const { return line_; }
    const std::string& name() const { return name_; }

private:
    Stream& stream_;
    std::string name_;
    std::size_t limit_;
    std::string bytes_;
    std::size_t block_bytes_ = 64;  ///< Grows, so that a short text needs only a short buffer.
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
    bool ended_ = false;
    std::uint64_t line_ = 1;
};

}  // namespace pleat::ingest
