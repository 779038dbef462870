#include "engine/kinds/points/search.hpp"

#include <numeric>

namespace pleat::engine {
namespace {

struct Longitudes {
    double west;
    double east;
};

/// Stored longitudes run from −180 to 360, so a box on the sphere covers up to three runs of them.
std::array<Longitudes, 3> longitudes_in(const Box& box) {
    constexpr Longitudes none{1, 0};
    const double crossings = std::max(0.0, std::ceil((box.low.x - box.high.x) / 360));
    if (!(box.high.x + 360 * crossings - box.low.x < 360))
        return {{{-unbounded, unbounded}, none, none}};
    std::array<Longitudes, 3> runs{};
    double turns = -std::floor((box.low.x + 180) / 360) - 1;
    for (Longitudes& run : runs) {
        run = {box.low.x + 360 * turns, box.high.x + 360 * (turns + crossings)};
        ++turns;
    }
    return runs;
}

void scan_pile(const BandList& bands, const Box& box, std::span<const Longitudes> runs,
               const std::function<void(Point, std::string_view value)>& visit) {
    const auto meets = [&](const Box& other) {
        return other.low.y <= box.high.y && other.high.y >= box.low.y &&
               std::ranges::any_of(runs, [&](Longitudes run) {
                   return std::max(run.west, other.low.x) <= std::min(run.east, other.high.x);
               });
    };
    const Pile pile(bands);
    const auto take = [&](const PiledRecord& record) {
        const Point point = point_at(record.rank);
        if (meets({point, point})) visit(point, pile.value_of(record));
    };
    pile.guide().walk([&](const Block& block) { return meets(box_of(block)); },
                      [&](const Block& block) { pile.read(block, take); });
}

}  // namespace

// A comparison sort mispredicts a branch at every other step. So the points are first dealt into
// as many rings of equal area as there are points, which leaves few of them out of order.
void sort_nearest_first(std::vector<Neighbour>& found) {
    const std::size_t count = found.size();
    if (count <= most_for_insertion_sort) return insertion_sort<Neighbour>(found, nearest_first);
    const double farthest = std::ranges::max(found, {}, &Neighbour::distance).distance;
    const double scale = 1 / farthest;
    if (!std::isnormal(scale)) return sort_results(found, nearest_first);
    const auto ring_of = [&](const Neighbour& neighbour) {
        const double share = neighbour.distance * scale;
        const double area = std::min(1.0, share * share);  // A damaged point's NaN gives 1.
        return static_cast<std::size_t>(area * static_cast<double>(count - 1));
    };

    std::vector<std::size_t> starts(count);
    for (const Neighbour& neighbour : found) ++starts[ring_of(neighbour)];
    const std::size_t fullest = std::ranges::max(starts);
    if (fullest > most_for_insertion_sort) return sort_results(found, nearest_first);
    std::exclusive_scan(starts.begin(), starts.end(), starts.begin(), std::size_t{0});
    const std::vector<Neighbour> unsorted = found;
    for (const Neighbour& neighbour : unsorted) found[starts[ring_of(neighbour)]++] = neighbour;
    insertion_sort<Neighbour>(found, nearest_first);
}

void scan_box(const BandList& bands, Box box,
              const std::function<void(Point, std::string_view value)>& visit) {
    const bool on_sphere = bands.surface() == Surface::sphere;
    if (!(box.low.y <= box.high.y) ||
        (on_sphere ? std::isunordered(box.low.x, box.high.x) : !(box.low.x <= box.high.x))) {
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("({}, {}) to ({}, {}) is not a box: give its lower left corner "
                                "first, and then its upper right",
                                box.low.x, box.low.y, box.high.x, box.high.y));
    }
    const std::array runs =
        on_sphere ? longitudes_in(box)
                  : std::array<Longitudes, 3>{{{box.low.x, box.high.x}, {1, 0}, {1, 0}}};
    if (bands.has_pile()) scan_pile(bands, box, runs, visit);
    for (const BandList::Part& band : bands.parts().subspan(bands.first_reaching(box.low.y))) {
        if (band.bounds.low.y > box.high.y) break;
        for (const auto [west, east] : runs) {
            scan_band(bands, band, window_in(band.bounds, west, east), box.low.y, box.high.y,
                      [&](Point point, std::string_view stored) {
                          visit(point, bands.value_of(stored));
                      });
        }
    }
}

}  // namespace pleat::engine
