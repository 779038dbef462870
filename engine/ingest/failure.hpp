// The errors of reading a file.
#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include <pleat/ingest_options.hpp>

namespace pleat::ingest {

/// The file, or the table that it is meant for, is refused. Its message is complete, and names the
/// place.
struct Failure : Error {
    explicit Failure(const std::string& message, ErrorCode cause = ErrorCode::invalid_argument)
        : Error(cause, message) {}
};

template <class Kind = Failure, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Kind(fmt::format(format, std::forward<Args>(args)...));
}

/// Fails with the reason in errno.
[[noreturn]] inline void fail_system(std::string_view action, std::string_view name) {
    const int number = errno;
    throw Failure(
        fmt::format("cannot {} {}: {}", action, name, std::generic_category().message(number)),
        number == ENOENT   ? ErrorCode::not_found
        : number == ENOSPC ? ErrorCode::no_space
                           : ErrorCode::io);
}

}  // namespace pleat::ingest
