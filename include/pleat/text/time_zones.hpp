// Time zones by name, from the system's database, which TZDIR may name.
#pragma once

#include <memory>
#include <string_view>

#include <pleat/text/time.hpp>

namespace pleat {
inline namespace text {

/// A place such as Europe/Berlin, in any letter case, or an offset such as +02:00 or UTC-7. Null if
/// it is neither.
PLEAT_API std::shared_ptr<const TimeZone> find_time_zone(std::string_view name);

}  // namespace text
}  // namespace pleat
