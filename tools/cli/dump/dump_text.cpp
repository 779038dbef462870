#include "dump/dump_text.hpp"

#include <algorithm>

#include "failure.hpp"

namespace pleat::cli {
namespace {

std::string limit_text(std::size_t bytes) {
    if (bytes >= std::size_t{1} << 30) return fmt::format("{} GiB", bytes >> 30);
    return bytes > 1024 ? fmt::format("{} KiB", bytes >> 10) : fmt::format("{} bytes", bytes);
}

/// The place of the first line end from `from` on, or else the text's size.
std::size_t line_end_in(std::string_view text, std::size_t from) {
    // In steps, so that a search for one kind of line end never runs far past the other kind.
    constexpr std::size_t step = 256;
    for (; from < text.size(); from += step) {
        const std::string_view part = text.substr(from, step);
        const std::size_t feed = part.find('\n');
        const std::size_t end = std::min(feed, part.substr(0, feed).find('\r'));
        if (end != std::string_view::npos) return from + end;
    }
    return text.size();
}

}  // namespace

std::string_view DumpText::peek(std::size_t size) {
    while (buffer_.size() - taken_ < size && !ended_) {
        buffer_.erase(0, std::exchange(taken_, 0));
        const std::size_t had = buffer_.size();
        // It starts small, so that a short dump needs only a short buffer.
        buffer_.resize(had + std::clamp<std::size_t>(had + 64 * line_, 256, 64 << 10));
        const std::size_t got = read_(&buffer_[had], buffer_.size() - had);
        buffer_.resize(had + got);
        ended_ = got == 0;
    }
    return std::string_view(buffer_).substr(taken_, size);
}

std::string_view DumpText::begin_line() {
    if (at_end()) refuse("the dump is cut off");
    ++line_;
    return next_piece(0);
}

std::string_view DumpText::next_piece(std::size_t unused) {
    taken_ -= unused;
    std::size_t end = 0;
    std::string_view pending;
    // One byte past a carriage return tells whether a line feed belongs to it.
    do {
        peek(end + 2);
        pending = std::string_view(buffer_).substr(taken_, piece_bytes + 2);
        end = line_end_in(pending, end);
    } while (end <= piece_bytes && !ended_ &&
             (end == pending.size() || pending.substr(end) == "\r"));
    goes_on_ = end > piece_bytes;
    if (goes_on_) {
        taken_ += piece_bytes;
        return pending.substr(0, piece_bytes);
    }
    taken_ += std::min(pending.size(), end + (pending.substr(end, 2) == "\r\n" ? 2 : 1));
    return pending.substr(0, end);
}

void DumpText::expect_line_end() const {
    if (!goes_on_) return;
    refuse(fmt::format("the line is longer than the limit of {} for one that holds no value",
                       limit_text(piece_bytes)));
}

void DumpText::refuse(std::string_view reason) const {
    fail("{}:{}: {}", name_, line_, reason);
}

void DumpText::check_size(std::string_view what, std::size_t size, std::size_t limit) const {
    if (size > limit)
        refuse(fmt::format("the {} is longer than the limit of {}", what, limit_text(limit)));
}

// A string that grew by itself could need twice the limit, while it moves.
void DumpText::make_room(std::string& bytes, std::size_t limit) {
    const std::size_t needed = bytes.size() + piece_bytes;
    if (needed <= bytes.capacity()) return;
    std::size_t room = limit + piece_bytes;
    while (room / 4 >= needed) room /= 4;
    bytes.reserve(room);
}

std::size_t unfinished_escape(std::string_view piece) {
    constexpr std::size_t longest_escape = 4;
    const std::string_view tail =
        piece.substr(piece.size() - std::min(piece.size(), longest_escape - 1));
    if (tail.find('\\') == std::string_view::npos) return 0;
    const std::size_t last = piece.rfind('\\');
    // Backslashes pair up from the first of a run, so the last starts an escape if their number is
    // odd.
    const std::size_t run = last - piece.find_last_not_of('\\', last);
    return run % 2 == 1 ? piece.size() - last : 0;
}

}  // namespace pleat::cli
