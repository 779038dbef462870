// The dialects that a file could be in, to judge by the bytes at its start.
#pragma once

#include <functional>

#include "engine/ingest/layout/layout.hpp"
#include "engine/ingest/layout/sample.hpp"

namespace pleat::ingest {

/// Visits the head as each of them splits it. There is at least one.
void for_each_dialect(const Head& head, const LayoutRequest& request,
                      const std::function<void(const Sample&)>& visit);

}  // namespace pleat::ingest
