// A file descriptor that closes itself, and the errors of the calls that take one.
#pragma once

#include <fcntl.h>
#include <spdlog/fmt/fmt.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string_view>
#include <system_error>
#include <utility>

#include <pleat/error.hpp>

namespace pleat::storage {

[[noreturn]] inline void fail_call(const std::filesystem::path& path, std::string_view action,
                                   int error = errno) {
    ErrorCode code = ErrorCode::io;
    if (error == ENOSPC || error == EDQUOT || error == EFBIG) code = ErrorCode::no_space;
    if (error == ENOENT) code = ErrorCode::not_found;
    if (error == EEXIST) code = ErrorCode::exists;
    if (error == EISDIR) code = ErrorCode::not_a_store;
    throw Error(code, fmt::format("{}: cannot {}: {}", path.string(), action,
                                  std::generic_category().message(error)));
}

template <class Call>
auto uninterrupted(Call call) {
    auto result = call();
    while (result < 0 && errno == EINTR) result = call();
    return result;
}

class Descriptor {
public:
    Descriptor(const std::filesystem::path& path, int flags, mode_t mode = 0) {
        const auto open_with = [&](int more) {
            return uninterrupted([&] { return ::open(path.c_str(), flags | more, mode); });
        };
        // O_NONBLOCK keeps a named pipe from hanging the call. It also refuses to wait while a file
        // server gives up its lease on a regular file, which is worth the wait.
        fd_ = open_with(O_CLOEXEC | O_NONBLOCK);
        if (fd_ < 0 && errno == EWOULDBLOCK) fd_ = open_with(O_CLOEXEC);
        // With a standard stream closed, the program's next message would land in the store.
        if (fd_ >= 0 && fd_ <= STDERR_FILENO) {
            ::close(std::exchange(fd_, ::fcntl(fd_, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)));
        }
    }
    Descriptor(Descriptor&& other) noexcept : fd_(std::exchange(other.fd_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(fd_, other.fd_);
        return *this;
    }
    ~Descriptor() {
        if (fd_ >= 0) ::close(fd_);
    }

    int get() const noexcept { return fd_; }
    explicit operator bool() const noexcept { return fd_ >= 0; }
    /// Reaches the file even if it has been renamed, or has no name.
    std::filesystem::path proc_path() const { return fmt::format("/proc/self/fd/{}", fd_); }

private:
    int fd_;
};

}  // namespace pleat::storage
