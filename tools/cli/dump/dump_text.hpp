// The lines of a dump. Only a value can make a line long, so a long line comes in pieces, and is
// never held whole.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include <pleat/options.hpp>

namespace pleat::cli {

/// Reads at least one byte, or returns 0 at the end.
using ReadBytes = std::function<std::size_t(char* into, std::size_t size)>;

class DumpText {
public:
    /// Room for all that may come before a value, even if each byte of a key takes four.
    static constexpr std::size_t piece_bytes = 4 * limits::key_bytes + 1024;

    DumpText(ReadBytes read, std::string name) : read_(std::move(read)), name_(std::move(name)) {}

    /// Up to `size` of the bytes that come next. Like every view here, it lasts until the next
    /// call.
    std::string_view peek(std::size_t size);
    bool at_end() { return peek(1).empty(); }

    /// The next line without its end, or its first piece. Fails if there is none.
    std::string_view begin_line();
    bool line_goes_on() const { return goes_on_; }
    /// The line's next piece, which starts with the last `unused` bytes of the piece before.
    std::string_view next_piece(std::size_t unused);
    /// Fails if the line goes on.
    void expect_line_end() const;

    /// Fails with the number of the line that was begun last.
    [[noreturn]] void refuse(std::string_view reason) const;
    /// Fails if `size` is past the limit for `what`, such as "table name".
    void check_size(std::string_view what, std::size_t size, std::size_t limit) const;

    /// Decodes `text`, which is the end of the present piece, and all that is left of its line.
    /// decode(text, is_last, bytes) appends to `bytes`, and returns how many it left unused.
    template <class Decode>
    void decode_rest(std::string_view text, std::string_view what, std::size_t limit,
                     std::string& bytes, Decode decode) {
        bytes.clear();
        for (;;) {
            const std::size_t unused = decode(text, !goes_on_, bytes);
            check_size(what, bytes.size(), limit);
            if (!goes_on_) return;
            text = next_piece(unused);
            make_room(bytes, limit);
        }
    }

private:
    static void make_room(std::string& bytes, std::size_t limit);

    ReadBytes read_;
    std::string name_;
    std::string buffer_;
    std::size_t taken_ = 0;
    bool ended_ = false;
    bool goes_on_ = false;
    std::uint64_t line_ = 0;
};

/// How many bytes at the end of a piece may be an escape that the next piece completes.
std::size_t unfinished_escape(std::string_view piece);

}  // namespace pleat::cli
