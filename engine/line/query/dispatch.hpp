// The read path's entry points. They are compiled once for each instruction set, and a handle
// chooses one set when it opens.
#pragma once

#include <array>
#include <span>

#include "engine/line/page/search.hpp"

namespace pleat::detail {
struct Cursor;
}

namespace pleat::engine {

struct LineState;

/// Each array has the forward function first, and then the backward one.
struct QueryFunctions {
    /// The window goes as two numbers, so that it stays in registers.
    std::array<void (*)(const LineState&, std::uint64_t low, std::uint64_t high, detail::Cursor&),
               2>
        seek;
    std::array<void (*)(const LineState&, detail::Cursor&), 2> advance;
    std::array<void (*)(const LineState&, std::span<const Window>, detail::Cursor*), 2> seek_many;
    LowerBound lower_bound;
};
const QueryFunctions& query_functions(Isa isa) noexcept;

}  // namespace pleat::engine
