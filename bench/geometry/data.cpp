#include "bench/geometry/data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <sstream>

#include <pleat/text/csv.hpp>
#include <pleat/text/number.hpp>

namespace pleat::bench {
namespace {

/// How many of GERP's 88,292 conserved elements on human chromosome 1 (from the test data of
/// bedtools) have a length from 4^i up to 4^(i+1).
constexpr std::array<std::uint64_t, 6> elements_by_length{95, 7632, 18410, 43437, 16617, 2101};
constexpr std::uint64_t elements = 88'292;
constexpr std::size_t huge_intervals = 100;

double conserved_length(std::mt19937_64& random) {
    std::uint64_t rank = random() % elements;
    std::size_t power = 0;
    while (rank >= elements_by_length[power]) rank -= elements_by_length[power++];
    return std::pow(4, static_cast<double>(power) + draw_fraction(random));
}

std::vector<std::string> cells_of(const std::string& line, bool has_tabs) {
    std::vector<std::string> cells;
    if (has_tabs) {
        std::istringstream stream(line);
        for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(cell);
    } else if (count_cells(line)) {
        split_cells(line, cells);
    }
    return cells;
}

}  // namespace

std::vector<Point> even_points(std::size_t count, std::uint64_t seed) {
    std::mt19937_64 random(seed);
    const auto coordinate = [&] { return static_cast<double>(random() >> 40) * 0x1p-24; };
    std::vector<Point> points(count);
    for (Point& point : points) point = {coordinate(), coordinate()};
    return points;
}

std::vector<Stretch> genome_intervals(std::size_t count, std::uint64_t seed) {
    std::mt19937_64 random(seed);
    std::vector<Stretch> intervals(count + huge_intervals);
    for (std::size_t i = 0; i < intervals.size(); ++i) {
        const auto length = static_cast<std::int64_t>(
            i < count ? conserved_length(random) : std::pow(10, 6 + 3 * draw_fraction(random)));
        const auto start = static_cast<std::int64_t>(
            random() % static_cast<std::uint64_t>(genome_length - length));
        intervals[i] = {start, start + length - 1};
    }
    return intervals;
}

Places read_places(const std::filesystem::path& path) {
    std::ifstream file(path);
    std::string line;
    const auto read_line = [&] {
        if (!std::getline(file, line)) return false;
        if (line.ends_with('\r')) line.pop_back();
        return true;
    };
    if (!read_line()) {
        throw std::runtime_error(fmt::format(
            "{} is not \"points\", \"intervals\" or a file that can be read", path.string()));
    }
    const bool has_tabs = line.find('\t') != std::string::npos;
    std::vector<std::string> header = cells_of(line, has_tabs);
    for (std::string& name : header)
        std::ranges::transform(name, name.begin(),
                               [](unsigned char c) { return static_cast<char>(std::tolower(c)); });

    Places places;
    for (std::size_t number = 2; read_line(); ++number) {
        if (line.empty()) continue;
        const std::vector<std::string> cells = cells_of(line, has_tabs);
        const auto coordinate = [&](std::string_view name) {
            const auto column =
                static_cast<std::size_t>(std::ranges::find(header, name) - header.begin());
            if (column < std::min(header.size(), cells.size())) {
                if (const auto value = parse_number(cells[column], DecimalMark::point))
                    return value->to_double();
            }
            throw std::runtime_error(
                fmt::format("{}:{}: no number in a column \"{}\"", path.string(), number, name));
        };
        places.points.push_back({coordinate("longitude"), coordinate("latitude")});
        places.rows.push_back(line);
    }
    if (places.points.empty()) throw std::runtime_error(path.string() + " has no rows");
    return places;
}

}  // namespace pleat::bench
