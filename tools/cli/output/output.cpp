// The only code that writes to the two standard streams.
#include "output/output.hpp"

#include <mutex>

#include <pleat/text/escape.hpp>

#include "engine/ingest/bytes/descriptor.hpp"
#include "engine/ingest/failure.hpp"

namespace pleat::cli {
namespace {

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

void note(std::string_view message) {
    write_error_stream(message, false);
}

void show_status(std::string_view status) {
    write_error_stream(status, true);
}

}  // namespace pleat::cli
