// What check() and salvage() do for tables of intervals and points, once the key lines are dealt
// with. Both take the records that are not the user's out of the report's count.
#pragma once

#include <pleat/inspect.hpp>

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

/// Proves that each record lies in its class or band, and that the lists describe them.
void check_geometry(Session& snapshot, CheckReport& report);
/// Writes the lists anew from the records that were saved.
void mend_geometry(Session& transaction, CheckReport& report);

}  // namespace pleat::engine
