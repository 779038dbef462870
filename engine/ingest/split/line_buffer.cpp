// Refilling the window, and finding line ends of any kind in it.
#include "engine/ingest/split/line_buffer.hpp"

#include <pleat/text/chars.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::ingest {

LineBuffer::LineBuffer(Stream& stream, std::string name, std::size_t limit)
    : stream_(stream), name_(std::move(name)), limit_(limit), bytes_(padding, '\n') {}

void LineBuffer::extend() {
    if (is_full()) {
        fail("{}:{}: the line is longer than the limit of {} MiB", name_, line_, limit_ >> 20);
    }
    const std::size_t pending = end_ - begin_;
    std::memmove(bytes_.data(), begin(), pending);
    begin_ = 0;
    end_ = pending;
    // Doubling keeps the rescans of a long line linear in all.
    const std::size_t room = std::min(2 * pending + block_bytes_, limit_ + 2);
    block_bytes_ = std::min(2 * block_bytes_, std::size_t{64} << 10);
    if (bytes_.size() < room + padding) bytes_.resize(room + padding);
    do {
        const std::size_t got = stream_.read(&bytes_[end_], room - end_);
        ended_ = got == 0;
        end_ += got;
    } while (!ended_ && end_ < std::min(2 * pending, room));
    bytes_[end_] = '\n';
}

std::optional<std::string_view> LineBuffer::peek_line() {
    for (;; extend()) {
        const char* at = begin();
        for (;; ++at) {
            while (Word(at).low() == 0) at += 8;
            at += Word::first(Word(at).low());
            if (is_line_end(*at)) break;
        }
        if (!is_whole(at)) continue;
        if (begin_ == end_) return std::nullopt;
        return std::string_view(begin(), at);
    }
}

std::optional<std::string_view> LineBuffer::take_line() {
    const auto text = peek_line();
    if (text) consume(text->data() + text->size());
    return text;
}

}  // namespace pleat::ingest
