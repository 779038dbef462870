// The fold with Linial and Sasson's own margin, which is wider than that of a store's zones.
#pragma once

#include "engine/line/hash/fold.hpp"

namespace pleat::schemes::detail {

/// Onto 0..last_cell (R, at least 7), with L = R/7.
constexpr engine::Fold draw_paper_fold(std::uint64_t last_cell, engine::Random& random) noexcept {
    return {last_cell, last_cell / 7, random};
}

}  // namespace pleat::schemes::detail
