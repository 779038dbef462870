// Points and intervals to measure with. A record's value is its index, in 8 bytes.
#pragma once

#include <filesystem>
#include <random>

#include <pleat/intervals.hpp>
#include <pleat/points.hpp>

namespace pleat::bench {

using Stretch = Interval<std::int64_t>;

/// About the length of a genome, and within the 32 bits of SQLite's integer R*Tree.
inline constexpr std::int64_t genome_length = 2'000'000'000;

/// From 0 to 1, and the same on every platform.
inline double draw_fraction(std::mt19937_64& random) {
    return static_cast<double>(random() >> 11) * 0x1p-53;
}

/// Spread evenly over the unit square. Each coordinate fits in a float, as SQLite stores it.
std::vector<Point> even_points(std::size_t count, std::uint64_t seed);
/// Closed intervals with the lengths of conserved elements in a genome, at even starts, and 100
/// more with lengths from a million to a billion.
std::vector<Stretch> genome_intervals(std::size_t count, std::uint64_t seed);

struct Places {
    std::vector<Point> points;
    std::vector<std::string> rows;  ///< The lines that they came from.
};
/// Reads a CSV or TSV file with columns named longitude and latitude. Throws std::runtime_error.
Places read_places(const std::filesystem::path& path);

}  // namespace pleat::bench
