// What each interface calls the options, so that one message serves them all.
#pragma once

#include <fmt/core.h>

#include <string_view>

#include <pleat/tolerance.hpp>

namespace pleat::engine {

struct OptionNames {
    std::string_view within, direction, no_exact, k, ties, one_to_one;
    std::string_view aggregates, unmatched, distances, groups, offset;
    // These three are advice, and start with a verb.
    std::string_view give_epoch_unit, give_zone, rescale;
};

const OptionNames& option_names(Wording wording) noexcept;

template <class... Args>
[[noreturn, gnu::noinline]] void refuse(fmt::format_string<Args...> format, Args&&... args) {
    throw Error(ErrorCode::invalid_argument, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace pleat::engine
