// The read path's entry points. They are compiled once for each instruction set, and a handle
// chooses one set when it opens.
#pragma once

#include <span>

#include "engine/page/search.hpp"

namespace pleat::detail {
struct Cursor;
}

namespace pleat::engine {

struct LineState;

struct QueryFunctions {
    void (*seek_many)(const LineState&, std::span<const Window>, bool backward, detail::Cursor*);
    void (*walk)(const LineState&, detail::Cursor&, bool from_start);
    LowerBound lower_bound;
};
const QueryFunctions& query_functions(Isa isa) noexcept;

}  // namespace pleat::engine
