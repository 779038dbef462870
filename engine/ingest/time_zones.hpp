// Time zones by name, from the system's database.
#pragma once

#include <memory>
#include <string_view>

#include <pleat/text/time.hpp>

namespace pleat::cli {

/// A place such as Europe/Berlin, or an offset such as +02:00 or UTC-7. Null if it is neither.
std::shared_ptr<const TimeZone> find_time_zone(std::string_view name);
/// The same, but fails with a UsageError.
std::shared_ptr<const TimeZone> time_zone_named(std::string_view name);

}  // namespace pleat::cli
