// The time zone that a user names.
#pragma once

#include <pleat/text/escape.hpp>
#include <pleat/text/time_zones.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::ingest {

/// As find_time_zone(), but fails with an OptionError.
inline std::shared_ptr<const TimeZone> time_zone_named(std::string_view name) {
    if (auto zone = find_time_zone(name)) return zone;
    fail<OptionError>(
        "unknown time zone {}; --zone takes an offset such as +02:00, or a place such as "
        "Europe/Berlin from the system's tzdata",
        in_quotes(name));
}

}  // namespace pleat::ingest
