// Files and pipes.
#include "engine/ingest/bytes/stream.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstdlib>

#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

constexpr std::size_t pipe_head_bytes = std::size_t{8} << 20;
/// How soon a thread that waits for a pipe sees that it is no longer wanted.
constexpr int pipe_patience_ms = 50;

}  // namespace

bool Stream::fill(std::string& text, std::size_t size) {
    std::size_t have = text.size();
    if (have >= size) return true;
    text.resize(size);
    for (std::size_t got = 1; have < size && got > 0; have += got) {
        got = read(&text[have], size - have);
    }
    text.resize(have);
    return have == size;
}

std::size_t StringSource::read(char* into, std::size_t size) {
    const std::size_t count = rest_.copy(into, size);
    rest_.remove_prefix(count);
    return count;
}

FileSource::FileSource(const std::string& path, std::filesystem::path spool_folder)
    : name_(path == "-" ? "stdin" : path),
      file_(path == "-" ? ::dup(STDIN_FILENO) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)),
      spool_folder_(std::move(spool_folder)) {
    struct stat status {};
    if (!file_ || ::fstat(file_.get(), &status) != 0) fail_system("open", name_);
    if (S_ISDIR(status.st_mode)) fail("{} is a directory, not a file", name_);
    seekable_ = S_ISREG(status.st_mode);
    if (seekable_) {
        start_ = static_cast<std::uint64_t>(::lseek(file_.get(), 0, SEEK_CUR));
        size_ = static_cast<std::uint64_t>(status.st_size);
    }
}

std::size_t FileSource::read(char* into, std::size_t size) {
    ssize_t got = 0;
    if (seekable_) {
        got = ::pread(file_.get(), into, size, static_cast<off_t>(start_ + position_));
    } else if (position_ < head_.size()) {
        got = static_cast<ssize_t>(head_.copy(into, size, position_));
    } else if (position_ < kept_) {
        got = ::pread(spool_.get(), into, size, static_cast<off_t>(position_ - head_.size()));
    } else {
        got = static_cast<ssize_t>(read_pipe(into, size));
    }
    if (got < 0) fail_system("read", name_);
    position_ += static_cast<std::uint64_t>(got);
    return static_cast<std::size_t>(got);
}

std::size_t FileSource::read_pipe(char* into, std::size_t size) {
    if (ended_) return 0;  // A terminal would wait for a second Ctrl-D.
    for (pollfd pipe{file_.get(), POLLIN, 0}; ::poll(&pipe, 1, pipe_patience_ms) == 0;) {
        if (interrupted_) fail("the reading of {} was called off", name_);
    }
    ssize_t got = 0;
    while ((got = ::read(file_.get(), into, size)) < 0) {
        if (errno != EINTR) fail_system("read", name_);
    }
    ended_ = got == 0;
    if (keeping_) keep({into, static_cast<std::size_t>(got)});
    return static_cast<std::size_t>(got);
}

void FileSource::keep(std::string_view bytes) {
    kept_ += bytes.size();
    if (kept_ <= pipe_head_bytes) {
        head_ += bytes;
        return;
    }
    if (!spool_) {
        std::error_code error;
        if (spool_folder_.empty()) spool_folder_ = std::filesystem::temp_directory_path(error);
        if (error) fail("cannot keep a copy of {}: TMPDIR names no folder", name_);
        std::string path = spool_folder_ / ".pleat-input-XXXXXX";
        spool_ = Descriptor(::mkostemp(path.data(), O_CLOEXEC));
        if (spool_) ::unlink(path.c_str());
    }
    if (!spool_ || !write_all(spool_.get(), bytes)) {
        fail_system("keep a copy of " + name_ + " in", spool_folder_.string());
    }
}

void FileSource::rewind(bool again) {
    if (!seekable_ && position_ > kept_) fail("{} cannot be read a second time", name_);
    position_ = 0;
    keeping_ = again;
    interrupted_ = false;
}

std::optional<std::uint64_t> FileSource::size() const {
    return seekable_ ? std::optional(size_ - std::min(start_, size_)) : std::nullopt;
}

double FileSource::progress() const {
    const std::uint64_t total = seekable_ ? size_ : ended_ ? kept_.load() : 0;
    return total == 0 ? 0 : static_cast<double>(start_ + position_) / static_cast<double>(total);
}

}  // namespace pleat::ingest
