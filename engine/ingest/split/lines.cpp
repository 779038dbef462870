// Cutting a stream after line ends of any kind.
#include "engine/ingest/split/lines.hpp"

#include "engine/ingest/split/byte_scan.hpp"
#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

Lines::Lines(std::string_view text) {
    append(text);
    end_line();
}

void Lines::reserve(std::size_t bytes) {
    // Growing a string copies it. Room that is never written takes no memory, so a long row gets
    // all that it could need at once.
    constexpr std::size_t long_row_bytes = std::size_t{1} << 20;
    if (bytes > long_row_bytes && bytes + padding > bytes_.capacity()) {
        bytes_.reserve(bytes + max_row_bytes);
    }
    if (bytes_.size() < bytes + padding) bytes_.resize(bytes + padding);
}

void Lines::append(std::string_view lines) {
    reserve(size_ + lines.size());
    size_ += lines.copy(&bytes_[size_], lines.size());
}

void Lines::end_line() {
    if (size_ > 0 && !is_line_end(bytes_[size_ - 1])) append("\n");
}

void Lines::drop_first(std::size_t bytes) {
    bytes_.erase(0, bytes);
    size_ -= bytes;
}

std::string_view take_line(std::string_view& lines) {
    const std::string_view line(lines.data(), find_any(lines.data(), '\n', '\r'));
    lines.remove_prefix(line.size());
    if (!take(lines, "\r\n")) lines.remove_prefix(1);
    return line;
}

void ChunkReader::read(Lines& chunk) {
    constexpr std::size_t first_read_bytes = 4096;  // So that a short text needs little memory.
    chunk.size_ = 0;
    chunk.append(pending_);
    pending_.clear();
    for (std::size_t searched = 0; !ended_;) {
        const std::size_t goal = searched + chunk_bytes;
        while (!ended_ && chunk.size_ < goal) {
            const std::size_t room = std::min(goal, 4 * chunk.size_ + first_read_bytes);
            chunk.reserve(room);
            const std::size_t got = text_.read(&chunk.bytes_[chunk.size_], room - chunk.size_);
            ended_ = got == 0;
            chunk.size_ += got;
        }
        if (ended_) break;
        // A carriage return at the very end may be the first half of a line end.
        const std::string_view text = chunk.text();
        std::size_t end = text.size() - (text.ends_with('\r') ? 1 : 0);
        while (end > searched && !is_line_end(text[end - 1])) --end;
        if (end > searched) {
            pending_ = text.substr(end);
            chunk.size_ = end;
            return;
        }
        searched = text.size() - 1;
        ended_ = searched > max_row_bytes;
    }
    chunk.end_line();
}

}  // namespace pleat::ingest
