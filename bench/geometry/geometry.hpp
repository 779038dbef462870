// `pleat-bench geometry`: pages and speed of tables of points and of intervals.
#pragma once

#include <filesystem>

#include "bench/measure/figures.hpp"

namespace pleat::bench {

struct GeometryOptions {
    std::vector<std::string> data{"points", "intervals"};  ///< Or files of places.
    std::vector<std::string> peers;
    std::size_t records = 10'000'000;
    std::size_t queries = 100'000;
    std::size_t rounds = 5;
    std::uint64_t seed = 1;
    std::filesystem::path folder = ".";
    bool keep = false;  ///< Whether SQLite's files stay in `folder` for the next run.
};

/// "pleat", and the peers that this build has.
std::vector<std::string> geometry_peers();
/// Throws std::runtime_error if a peer's answers differ from Pleat's.
Figures measure_geometry(const GeometryOptions& options);

}  // namespace pleat::bench
