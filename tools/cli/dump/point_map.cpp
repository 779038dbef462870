// A page is drawn as the box that its band's range of y and its own range of x make. A query's
// pages are specks on the whole map, so a second panel shows them close up.
#include "dump/point_map.hpp"

#include <cmath>
#include <numbers>
#include <set>

#include "dump/zone_panel.hpp"

namespace pleat::cli {
namespace {

constexpr double point_map_width = 1000;
constexpr double point_map_height = 560;
constexpr Frame lone_frame{70, 910, 490, 410};
constexpr Frame whole_frame{70, 550, 490, 410};
constexpr Frame close_frame{690, 290, 490, 410};
/// More boxes or dots than these in a panel could not be told apart.
constexpr std::size_t most_boxes = 3000;
constexpr std::size_t most_dots = 6000;
constexpr std::string_view box_colour = "#dbe6f4";
constexpr std::string_view edge_colour = "#8aa4c8";
constexpr std::string_view lit_colour = "#ffc680";

void extend(Box& box, const Box& other) {
    box.low = {std::min(box.low.x, other.low.x), std::min(box.low.y, other.low.y)};
    box.high = {std::max(box.high.x, other.high.x), std::max(box.high.y, other.high.y)};
}

bool meet(const Box& a, const Box& b) {
    return a.low.x <= b.high.x && b.low.x <= a.high.x && a.low.y <= b.high.y && b.low.y <= a.high.y;
}

Box box_of(const BandInfo& band, const BandInfo::Patch& patch) {
    return {{patch.low_x, band.bounds.low.y}, {patch.high_x, band.bounds.high.y}};
}

/// The part of the plane that a frame shows. What lies outside is drawn on its edge.
struct Viewport {
    Frame frame;
    Box shown;

    /// Halves keep the differences of the largest doubles finite.
    static double share(double value, double low, double high) {
        const double part = (value / 2 - low / 2) / (high / 2 - low / 2);
        return std::isfinite(part) ? std::clamp(part, 0.0, 1.0) : 0.5;
    }
    double x(double value) const {
        return frame.left + frame.width * share(value, shown.low.x, shown.high.x);
    }
    double y(double value) const {
        return frame.bottom - frame.height * share(value, shown.low.y, shown.high.y);
    }
    void add_box(std::string& path, const Box& box) const {
        Svg::step(path, 'M', x(box.low.x), y(box.low.y));
        path += fmt::format("H{:.1f}V{:.1f}H{:.1f}Z", x(box.high.x), y(box.high.y), x(box.low.x));
    }
};

class PointMapPainter {
public:
    PointMapPainter(const Snapshot& snapshot, const PointMapRequest& request)
        : request_(request),
          points_(snapshot.points(request.table).group(request.group)),
          bands_(bands(snapshot, request.table, request.group)) {}

    std::string draw() {
        svg_.label(lone_frame.left, 28, map_title(request_.table, request_.group), "start",
                   R"( font-size="17" font-weight="bold")");
        svg_.label(
            lone_frame.left, 48,
            fmt::format("{} in {}, on {}", counted(points_.size(), "point"),
                        counted(bands_.size(), "band"), counted(count_pages(false), "page")));
        if (bands_.empty()) return svg_.finish();
        Box whole = bands_[0].bounds;
        for (const BandInfo& band : bands_) extend(whole, band.bounds);
        draw_panel({request_.query ? whole_frame : lone_frame, request_.shown.value_or(whole)});
        if (request_.query) {
            draw_panel({close_frame, close_up()});
            svg_.label(lone_frame.left + lone_frame.width, 48,
                       fmt::format("{}, {} lit", request_.query->caption,
                                   counted(count_pages(true), "page")),
                       "end", R"( fill="#b85f00" font-weight="bold")");
        }
        draw_legend();
        return svg_.finish();
    }

private:
    bool is_lit(const BandInfo::Patch& patch) const {
        return request_.query && std::ranges::binary_search(request_.query->pages, patch.page);
    }

    std::size_t count_pages(bool only_lit) const {
        std::set<std::uint64_t> pages;
        for (const BandInfo& band : bands_) {
            for (const BandInfo::Patch& patch : band.patches) {
                if (patch.page != 0 && (!only_lit || is_lit(patch))) pages.insert(patch.page);
            }
        }
        return pages.size();
    }

    /// The corners of the query's edge. On the sphere, x may run past the date line.
    std::vector<Point> outline() const {
        const auto& [caption, centre, reach, dy, pages] = *request_.query;
        if (!std::isfinite(reach) || !std::isfinite(dy.value_or(0))) return {centre};
        if (dy) {
            const Box box{{centre.x - reach, centre.y - *dy}, {centre.x + reach, centre.y + *dy}};
            return {box.low, {box.high.x, box.low.y}, box.high, {box.low.x, box.high.y}, box.low};
        }
        constexpr int sides = 90;
        constexpr double radian = std::numbers::pi / 180;
        std::vector<Point> corners;
        for (int i = 0; i <= sides; ++i) {
            const double bearing = 2 * std::numbers::pi * i / sides;
            if (points_.surface() == Surface::plane) {
                corners.push_back(
                    {centre.x + reach * std::sin(bearing), centre.y + reach * std::cos(bearing)});
                continue;
            }
            const double from = centre.y * radian;
            const double angle = reach * radian;
            const double sine = std::sin(from) * std::cos(angle) +
                                std::cos(from) * std::sin(angle) * std::cos(bearing);
            const double east = std::atan2(std::sin(bearing) * std::sin(angle) * std::cos(from),
                                           std::cos(angle) - std::sin(from) * sine);
            corners.push_back(
                {centre.x + east / radian, std::asin(std::clamp(sine, -1.0, 1.0)) / radian});
        }
        return corners;
    }

    /// The query and the pages that it read, with a margin that shows their neighbours.
    Box close_up() const {
        Box box{request_.query->centre, request_.query->centre};
        for (const Point corner : outline()) extend(box, {corner, corner});
        for (const BandInfo& band : bands_) {
            for (const BandInfo::Patch& patch : band.patches) {
                if (is_lit(patch)) extend(box, box_of(band, patch));
            }
        }
        const double dx = (box.high.x - box.low.x) / 3;
        const double dy = (box.high.y - box.low.y) / 3;
        return {{box.low.x - dx, box.low.y - dy}, {box.high.x + dx, box.high.y + dy}};
    }

    void draw_panel(const Viewport& view) {
        const std::uint64_t records = draw_pages(view);
        draw_dots(view, records / most_dots + 1);
        if (request_.query) {
            std::string path;
            const Point centre = request_.query->centre;
            for (const Point corner : outline()) {
                Svg::step(path, path.empty() ? 'M' : 'L', view.x(corner.x), view.y(corner.y));
            }
            Svg::step(path, 'M', view.x(centre.x), view.y(centre.y));
            svg_.stroke(path + "h0", map_colour::query, 2.5);
        }
        std::string border;
        view.add_box(border, view.shown);
        svg_.stroke(border, "#777", 0.8);
        const auto& [left, width, bottom, height] = view.frame;
        const auto number = [](double value) { return fmt::format("{:.6g}", value); };
        const bool sphere = points_.surface() == Surface::sphere;
        svg_.label(left, bottom + 16, number(view.shown.low.x));
        svg_.label(left + width / 2, bottom + 16, sphere ? "longitude" : "x", "middle");
        svg_.label(left + width, bottom + 16, number(view.shown.high.x), "end");
        svg_.label(left - 5, bottom, number(view.shown.low.y), "end");
        svg_.label(left - 5, bottom - height / 2, sphere ? "latitude" : "y", "end");
        svg_.label(left - 5, bottom - height + 10, number(view.shown.high.y), "end");
    }

    /// Returns the number of records on the pages in view.
    std::uint64_t draw_pages(const Viewport& view) {
        std::size_t in_view = 0;
        std::uint64_t records = 0;
        for (const BandInfo& band : bands_) {
            for (const BandInfo::Patch& patch : band.patches) {
                if (!meet(box_of(band, patch), view.shown)) continue;
                ++in_view;
                records += patch.records;
            }
        }
        const std::size_t pages_a_box = in_view / most_boxes + 1;
        std::string boxes;
        std::string lit;
        for (const BandInfo& band : bands_) {
            for (std::size_t first = 0; first < band.patches.size(); first += pages_a_box) {
                const auto run =
                    std::span(band.patches)
                        .subspan(first, std::min(pages_a_box, band.patches.size() - first));
                Box joined = box_of(band, run.front());
                extend(joined, box_of(band, run.back()));
                if (!meet(joined, view.shown)) continue;
                const bool any_lit =
                    std::ranges::any_of(run, [&](auto& patch) { return is_lit(patch); });
                view.add_box(any_lit ? lit : boxes, joined);
            }
        }
        if (!boxes.empty()) svg_.fill(boxes, box_colour);
        svg_.stroke(boxes, edge_colour, 0.6);
        if (!lit.empty()) svg_.fill(lit, lit_colour);
        svg_.stroke(lit, map_colour::query, 1);
        if (pages_a_box > 1) {
            svg_.label(view.frame.left, view.frame.bottom - view.frame.height - 5,
                       fmt::format("each box is {} pages", pages_a_box));
        }
        return records;
    }

    void draw_dots(const Viewport& view, std::uint64_t stride) {
        std::string path;
        std::uint64_t passed = 0;
        points_.for_each([&](const PointRecord& record) {
            Point point = record.point;
            // Bands hold longitudes from -180 to 180, however they were written.
            if (points_.surface() == Surface::sphere && point.x > 180) point.x -= 360;
            if (!meet({point, point}, view.shown) || passed++ % stride != 0) return;
            Svg::step(path, 'M', view.x(point.x), view.y(point.y));
            path += "h0";
        });
        svg_.stroke(path, map_colour::fold, 1.4);
    }

    void draw_legend() {
        const double y = point_map_height - 22;
        double x = lone_frame.left;
        for (const auto& [colour, meaning] :
             {std::pair{box_colour, "a page; a row of them is a band"},
              {map_colour::fold, "the points, or a sample of them"},
              {lit_colour, "a page that the query read"}}) {
            if (colour == lit_colour && !request_.query) continue;
            svg_.box(x, y - 10, 14, 12, colour);
            svg_.label(x + 20, y, meaning);
            x += 260;
        }
    }

    const PointMapRequest& request_;
    PointTable points_;
    std::vector<BandInfo> bands_;
    Svg svg_{point_map_width, point_map_height};
};

}  // namespace

std::string draw_point_map(const Snapshot& snapshot, const PointMapRequest& request) {
    return PointMapPainter(snapshot, request).draw();
}

}  // namespace pleat::cli
