// What check(), salvage() and compact() do for tables of intervals and points, apart from their key
// lines. The first two take the records that are not the user's out of the report's count.
#pragma once

#include <pleat/inspect.hpp>

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

/// Proves that each record lies in its class or band, and that the lists describe them.
void check_geometry(Session& snapshot, CheckReport& report);
/// Writes the lists anew from the records that were saved.
void mend_geometry(Session& transaction, CheckReport& report);
/// Gives guides to the crowded classes of intervals that lack them, as those of format 2 do. It
/// commits by itself, if there are any.
void survey_intervals(const std::shared_ptr<Database>& database);

}  // namespace pleat::engine
