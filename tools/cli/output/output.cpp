// The only code that writes to the two standard streams.
#include "output/output.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <mutex>

#include <pleat/text/escape.hpp>

#include "failure.hpp"

namespace pleat::cli {
namespace {

/// False, with errno set, if not all could be written.
bool write_all(int descriptor, std::string_view bytes) {
    while (!bytes.empty()) {
        const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
        if (written < 0 && errno != EINTR) return false;
        if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    }
    return true;
}

void write_error_stream(std::string_view text, bool is_status) {
    static std::mutex mutex;
    static bool status_shown = false;
    const std::scoped_lock lock(mutex);
    std::string bytes = status_shown ? "\r\x1b[K" : "";
    append_for_terminal(bytes, text);
    if (!is_status) bytes += '\n';
    status_shown = is_status && !text.empty();
    write_all(STDERR_FILENO, bytes);
}

}  // namespace

void Output::flush() {
    static const bool terminal = ::isatty(STDOUT_FILENO) != 0;
    if (terminal) append_for_terminal(text_, std::exchange(text_, {}));
    const bool written = write_all(STDOUT_FILENO, text_);
    text_.clear();
    if (written) return;
    if (errno == EPIPE) throw ClosedPipe();
    fail_system("write to", "standard output");
}

void write_file(const std::string& path, std::string_view bytes) {
    const int file = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    const bool written = file >= 0 && write_all(file, bytes);
    if (file < 0 || ::close(file) != 0 || !written) fail_system("write", path);
}

void note(std::string_view message) {
    write_error_stream(message, false);
}

void show_status(std::string_view status) {
    write_error_stream(status, true);
}

}  // namespace pleat::cli
