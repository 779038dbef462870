// Standard output, buffered, and messages on standard error.
#pragma once

#include <fmt/core.h>

#include <exception>
#include <string>
#include <string_view>

namespace pleat::cli {

/// The reader of standard output has gone, as `head` does. Not a failure.
struct ClosedPipe : std::exception {};

/// Writers append to text() and then call settle(). Nothing is written by the destructor.
class Output {
public:
    std::string& text() { return text_; }
    /// Writes if enough has gathered. Call it between characters only.
    void settle() {
        if (text_.size() >= flush_bytes) flush();
    }
    /// On a terminal, control bytes are written as escapes.
    void flush();

    template <class... Args>
    void line(fmt::format_string<Args...> format, Args&&... args) {
        text_ += fmt::format(format, std::forward<Args>(args)...);
        text_ += '\n';
        settle();
    }

private:
    static constexpr std::size_t flush_bytes = std::size_t{128} << 10;
    std::string text_;
};

void write_file(const std::string& path, std::string_view bytes);
/// Writes a line to standard error, with its control bytes as escapes.
void note(std::string_view message);
/// Shows a line on standard error until the next status or note. For terminals only.
void show_status(std::string_view status);

}  // namespace pleat::cli
