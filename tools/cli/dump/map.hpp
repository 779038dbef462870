// A picture of one key line: key across, page up.
#pragma once

#include <string>
#include <vector>

#include "tables.hpp"

namespace pleat::cli {

struct MapRequest {
    std::string table;
    std::string group;
    CodeRange shown{};

    /// The query to light: its caption, its keys, and the sorted numbers of the pages that it read.
    std::string query{};
    CodeRange lit_keys = CodeRange::none();
    std::vector<std::uint64_t> lit_pages{};
};

std::string map_title(std::string_view table, std::string_view group);

/// An SVG whose size does not grow with the table's: of many zones it draws a fair sample, above
/// a strip that sums up them all. Reads the directory and the pages of the zones drawn.
std::string draw_map(const Snapshot& snapshot, const MapRequest& request);

}  // namespace pleat::cli
