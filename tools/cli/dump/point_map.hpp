// A picture of one group of a table of points: its bands, cut into pages.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tables.hpp"

namespace pleat::cli {

struct PointMapRequest {
    std::string table;
    std::string group;
    /// All the points, if unset.
    std::optional<Box> shown{};

    struct Query {
        std::string caption;
        Point centre;
        /// A radius, or with `dy` half the width of a box.
        double reach;
        std::optional<double> dy;
        /// Those that it read, sorted.
        std::vector<std::uint64_t> pages;
    };
    std::optional<Query> query{};
};

/// An SVG whose size does not grow with the table's. With a query it has a close-up beside the
/// whole. Reads all the group's pages.
std::string draw_point_map(const Snapshot& snapshot, const PointMapRequest& request);

}  // namespace pleat::cli
