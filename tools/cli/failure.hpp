// The two ways in which a command can fail, and the exit status of each.
#pragma once

#include <fmt/core.h>

#include <cerrno>
#include <stdexcept>
#include <system_error>
#include <utility>

#include <pleat/ingest_options.hpp>

namespace pleat::cli {

/// Exit status 1, as for any pleat::Error but the next.
struct Failure : std::runtime_error {
    using runtime_error::runtime_error;
};

/// Exit status 2: the command line itself is wrong.
using UsageError = OptionError;

template <class Kind = Failure, class... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args&&... args) {
    throw Kind(fmt::format(format, std::forward<Args>(args)...));
}

/// Fails with the reason in errno.
[[noreturn]] inline void fail_system(std::string_view action, std::string_view name) {
    fail("cannot {} {}: {}", action, name, std::generic_category().message(errno));
}

}  // namespace pleat::cli
