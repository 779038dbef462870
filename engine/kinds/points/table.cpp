// What PointTable calls.
#include "engine/kinds/points/band_editor.hpp"
#include "engine/kinds/points/nearest.hpp"

namespace pleat {
namespace {

using engine::BandList;

const BandList& bands_of(const detail::GeometryTable& table) {
    return engine::GeometryAccess::group<BandList>(table);
}

/// Runs search(metric) for the table's surface, once the centre is known to be on it.
template <class Search>
void search_round(const BandList& bands, Point centre, Search search) {
    check_point(bands.surface(), centre);
    detail::reporting_no_memory([&] { engine::with_metric(bands.surface(), centre, search); });
}

void check_radius(double radius) {
    if (!(radius >= 0))
        detail::fail(ErrorCode::invalid_argument, "a distance must not be negative or NaN");
}

[[noreturn]] void refuse_point(Surface surface, Point point) {
    std::string message;
    if (!std::isfinite(point.x) || !std::isfinite(point.y) || surface == Surface::plane) {
        message = fmt::format("({}, {}) is not a point: both coordinates must be finite", point.x,
                              point.y);
    } else if (std::abs(point.y) > 90) {
        message = fmt::format(
            "the latitude {} is not from -90 to 90; are the columns swapped? x is the longitude, "
            "and y the latitude",
            point.y);
    } else {
        message =
            fmt::format("the longitude {} is not from -180 to 180, or from 0 to 360", point.x);
    }
    throw Error(ErrorCode::invalid_argument, message);
}

}  // namespace

void check_point(Surface surface, Point point) {
    const bool is_valid = surface == Surface::sphere
                              ? point.x >= -180 && point.x <= 360 && std::abs(point.y) <= 90
                              : std::isfinite(point.x) && std::isfinite(point.y);
    if (!is_valid) [[unlikely]]
        refuse_point(surface, point);
}

double distance(Surface surface, Point a, Point b) {
    check_point(surface, a);
    check_point(surface, b);
    return engine::with_metric(surface, a, [&](const auto& metric) { return metric.distance(b); });
}

void PointTable::near(Point centre, double radius, std::vector<Neighbour>& found) const {
    const BandList& bands = bands_of(*this);
    check_radius(radius);
    search_round(bands, centre,
                 [&](const auto& metric) { engine::find_within(bands, metric, radius, found); });
    bands.count(&Cost::records_returned, found.size());
}

std::uint64_t PointTable::count_near(Point centre, double radius) const {
    const BandList& bands = bands_of(*this);
    check_radius(radius);
    std::uint64_t count = 0;
    search_round(bands, centre, [&](const auto& metric) {
        engine::visit_within(bands, metric, radius, [&](const Neighbour&) { ++count; });
    });
    return count;
}

std::uint64_t PointTable::count_in_box(Box box) const {
    std::uint64_t count = 0;
    detail::reporting_no_memory(
        [&] { engine::scan_box(bands_of(*this), box, [&](Point, std::string_view) { ++count; }); });
    return count;
}

std::vector<Neighbour> PointTable::near(Point centre, double radius) const {
    std::vector<Neighbour> found;
    near(centre, radius, found);
    return found;
}

std::vector<Neighbour> PointTable::near(Point centre, double dx, double dy) const {
    const BandList& bands = bands_of(*this);
    check_radius(dx);
    check_radius(dy);
    const Box box{{centre.x - dx, centre.y - dy}, {centre.x + dx, centre.y + dy}};
    std::vector<Neighbour> found;
    search_round(bands, centre,
                 [&](const auto& metric) { engine::find_in_box(bands, metric, box, found); });
    bands.count(&Cost::records_returned, found.size());
    return found;
}

std::vector<PointRecord> PointTable::in_box(Box box) const {
    return detail::reporting_no_memory([&] {
        const BandList& bands = bands_of(*this);
        std::vector<PointRecord> found;
        engine::scan_box(bands, box, [&](Point point, std::string_view value) {
            found.push_back({point, value});
        });
        engine::sort_results(found, engine::by_y_then_x);
        bands.count(&Cost::records_returned, found.size());
        return found;
    });
}

std::vector<Neighbour> PointTable::k_nearest(Point centre, std::size_t k, double within) const {
    const BandList& bands = bands_of(*this);
    check_radius(within);
    std::vector<Neighbour> found;
    if (k == 0) return found;
    std::vector<engine::RankedPoint> buffer;
    search_round(bands, centre, [&](const auto& metric) {
        engine::NearestPoints(bands, metric, {k, within}, buffer).find(found);
    });
    bands.count(&Cost::records_returned, found.size());
    return found;
}

std::optional<Neighbour> PointTable::nearest(Point centre, double within) const {
    const std::vector<Neighbour> found = k_nearest(centre, 1, within);
    return found.empty() ? std::nullopt : std::optional(found.front());
}

void PointTable::for_each(const std::function<void(const PointRecord&)>& visit) const {
    detail::reporting_no_memory([&] {
        const BandList& bands = bands_of(*this);
        const auto count_and_visit = [&](Point point, std::string_view value) {
            bands.count(&Cost::records_returned, 1);
            visit({point, value});
        };
        engine::PileReader piled(bands, [&](engine::Rank rank, std::string_view value) {
            count_and_visit(engine::point_at(rank), value);
        });
        std::string waiting;
        const auto hand_out = [&](Point point, std::string_view stored) {
            if (bands.has_pile()) {
                if (bands.in_transaction()) stored = waiting.assign(stored);
                const engine::Rank rank = engine::rank_of(point);
                piled.advance_to(rank.first, rank.second);
            }
            count_and_visit(point, bands.value_of(stored));
        };
        for (std::size_t index = 0; index < bands_of(*this).parts().size(); ++index) {
            const BandList::Part& band = bands.parts()[index];
            // A band of one y is in order already, and may be of any size.
            if (band.is_flat()) {
                engine::scan_band(bands, band, detail::everything, band.rank(), band.rank(),
                                  hand_out);
                continue;
            }
            if (bands.in_transaction()) {
                // A visit may write to another table, which moves a transaction's pages.
                engine::PointBatch copies;
                copies.add_band(bands, index);
                std::ranges::stable_sort(copies.points, engine::by_y_then_x);
                for (const auto& copy : copies.points) hand_out(copy.point, copies.stored(copy));
                continue;
            }
            std::vector<PointRecord> views;
            engine::scan_band(bands, band, detail::everything, -engine::unbounded,
                              engine::unbounded, [&](Point point, std::string_view stored) {
                                  views.push_back({point, stored});
                              });
            std::ranges::stable_sort(views, engine::by_y_then_x);
            for (const PointRecord& view : views) hand_out(view.point, view.value);
        }
        piled.finish();
    });
}

}  // namespace pleat
