// Throwing an error with a formatted message.
#pragma once

#include <fmt/core.h>

#include <utility>

#include <pleat/error.hpp>

namespace pleat::engine {

template <class... Args>
[[noreturn, gnu::noinline]] void fail_with(ErrorCode code, fmt::format_string<Args...> format,
                                           Args&&... args) {
    throw Error(code, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pleat::engine
