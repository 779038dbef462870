// The time zone that a file names apart from its times: in its header, or in a note above it.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "engine/ingest/layout/head.hpp"
#include "engine/ingest/layout/layout.hpp"

namespace pleat::ingest {

struct HeaderZone {
    /// Set if the key's own name or unit says exactly which zone is meant.
    std::shared_ptr<const TimeZone> zone;
    /// Else any text which suggests that the times are not in UTC.
    std::string hint;
    /// The hint names a place that the system's database lacks.
    bool unknown_place = false;
};

HeaderZone find_header_zone(const Layout& layout, const std::vector<std::size_t>& key_columns);

/// The first line above the data, other than the header, that speaks of a zone other than UTC.
std::string find_note_on_zone(const Head& head, std::uint64_t first_data_line,
                              std::uint64_t header_line);

}  // namespace pleat::ingest
