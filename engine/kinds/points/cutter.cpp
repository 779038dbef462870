#include "engine/kinds/points/cutter.hpp"

#include "engine/kinds/points/metric.hpp"

namespace pleat::engine {
namespace {

/// A bulk load fills its pages this far.
constexpr double usual_page_fill = 0.9;
/// Where x and y have different units, the shape of a page means nothing. So no band is planned
/// smaller than this share of the size that would suit points spread evenly over a square.
constexpr double least_share_of_even_band = 1.0 / 8;
constexpr double fewest_band_pages = 2;
/// Keeps one page of no width, or of no height, from outweighing all the others.
constexpr double most_root_aspect = 64;
/// Copies of a point get a band of their own once they fill this many pages, and this share of the
/// band that they are in.
constexpr std::size_t crowd_pages = 4;
constexpr std::size_t crowd_share_divisor = 8;

/// For evenly spread values this is their range, and an outlier changes it little.
double typical_height(std::span<const StagedPoint> page) {
    const auto count = static_cast<double>(page.size());
    double mean = 0;
    for (const StagedPoint& staged : page) mean += staged.point.y / count;
    double deviations = 0;
    for (const StagedPoint& staged : page) deviations += std::abs(staged.point.y - mean);
    return 4 * deviations / count;
}

/// The y that more than half of these points have, if there is one (Boyer and Moore's vote).
double majority_y(std::span<const StagedPoint> points) {
    double leader = 0;
    std::size_t lead = 0;
    for (const StagedPoint& staged : points) {
        if (lead == 0) leader = staged.point.y;
        lead = staged.point.y == leader ? lead + 1 : lead - 1;
    }
    return leader;
}

/// Moves the points whose y passes `test` to the front, keeping the order, and counts them.
template <class Test>
std::size_t move_to_front(std::span<StagedPoint> points, Test test) {
    const auto rest = std::stable_partition(points.begin(), points.end(),
                                            [&](const StagedPoint& p) { return test(p.point.y); });
    return static_cast<std::size_t>(rest - points.begin());
}

}  // namespace

std::vector<Piece> Cutter::cut(std::span<StagedPoint> points) {
    if (points.empty()) return {};
    std::size_t bytes = 0;
    for (const StagedPoint& staged : points) bytes += sizeof(double) + staged.size;
    const std::size_t record_bytes = bytes / points.size();
    page_records_ = std::max<std::size_t>(
        2, static_cast<std::size_t>(usual_page_fill * page_room) / record_bytes);
    largest_band_ = std::min(most_records, most_bytes / record_bytes);
    const auto per_page = static_cast<double>(page_records_);
    smallest_band_ = std::max(
        fewest_band_pages * per_page,
        least_share_of_even_band * std::sqrt(static_cast<double>(group_records_) * per_page));
    cut_into_pieces(points);
    return std::exchange(pieces_, {});
}

void Cutter::cut_into_pieces(std::span<StagedPoint> points) {
    if (points.empty()) return;
    BandSummary summary{{points[0].point, points[0].point}, points.size(), 0};
    for (const StagedPoint& staged : points) widen(summary.bounds, staged.point);
    const std::optional<double> crowded = crowded_y(points, summary);
    if (summary.is_flat()) {
        summary.isolated = crowded || points.size() > largest_band_ / 2 ? 1 : 0;
        return pieces_.push_back({points, summary});
    }

    double boundary = 0;
    if (crowded) {
        boundary = *crowded;  // The next cut, at the same y, parts the crowd from what lies above.
    } else {
        const double wanted = bands_wanted(points);
        // At this many, one band and two bands are equally far from the best shape.
        if (wanted < std::numbers::sqrt2 && points.size() <= largest_band_)
            return pieces_.push_back({points, summary});
        const std::size_t count =
            std::max<std::size_t>(2, static_cast<std::size_t>(std::lround(wanted)));
        boundary = y_at_rank(points, points.size() * (count / 2) / count);
    }
    const std::size_t lower = boundary > summary.bounds.low.y
                                  ? move_to_front(points, [&](double y) { return y < boundary; })
                                  : move_to_front(points, [&](double y) { return y <= boundary; });
    cut_into_pieces(points.first(lower));
    cut_into_pieces(points.subspan(lower));
}

// A small disc among the points of a page that is a times as high as it is wide crosses an edge
// with a chance in proportion to √a + 1/√a. Cutting the band in s divides each a by s², and the sum
// over its pages is least at s² = Σ√a / Σ(1/√a).
double Cutter::bands_wanted(std::span<const StagedPoint> points) const {
    double tall = 0;
    double wide = 0;
    for (std::size_t first = 0; first + page_records_ <= points.size(); first += page_records_) {
        const std::span page = points.subspan(first, page_records_);
        double width = page.back().point.x - page.front().point.x;
        if (surface_ == Surface::sphere)
            width *= SphereMetric::cosine_of_latitude(page[page.size() / 2].point.y);
        const double root_aspect = std::sqrt(typical_height(page) / width);
        if (std::isnan(root_aspect)) continue;
        const double limited = std::clamp(root_aspect, 1 / most_root_aspect, most_root_aspect);
        tall += limited;
        wide += 1 / limited;
    }
    const auto records = static_cast<double>(points.size());
    const double by_shape = wide > 0 ? std::sqrt(tall / wide) : 1;
    return std::max(std::min(by_shape, records / smallest_band_),
                    std::ceil(records / static_cast<double>(largest_band_)));
}

/// The y of a point with so many copies that they would slow the queries that pass above or below.
std::optional<double> Cutter::crowded_y(std::span<const StagedPoint> points,
                                        const BandSummary& summary) const {
    const std::size_t least_crowd = crowd_pages * page_records_;
    // All the points at a pole are one place, whatever their x.
    for (const double y : {summary.bounds.low.y, summary.bounds.high.y}) {
        if (surface_ != Surface::sphere || !SphereMetric::is_pole(y)) continue;
        const auto there =
            std::ranges::count_if(points, [&](const StagedPoint& p) { return p.point.y == y; });
        if (static_cast<std::size_t>(there) >= least_crowd) return y;
    }
    // A flat band need not be cut for its crowd, so any share will do.
    const std::size_t crowd =
        std::max(least_crowd, summary.is_flat() ? 0 : points.size() / crowd_share_divisor);
    for (std::size_t first = 0, end = 0; first + crowd <= points.size(); first = end) {
        while (end < points.size() && points[end].point.x == points[first].point.x) ++end;
        if (end - first < crowd) continue;
        const std::span column = points.subspan(first, end - first);
        const double y = majority_y(column);
        const auto copies =
            std::ranges::count_if(column, [&](const StagedPoint& p) { return p.point.y == y; });
        if (static_cast<std::size_t>(copies) >= crowd) return y;
    }
    return std::nullopt;
}

double Cutter::y_at_rank(std::span<const StagedPoint> points, std::size_t rank) {
    ys_.clear();
    for (const StagedPoint& staged : points) ys_.push_back(staged.point.y);
    const auto nth = ys_.begin() + static_cast<std::ptrdiff_t>(rank);
    std::nth_element(ys_.begin(), nth, ys_.end());
    return *nth;
}

}  // namespace pleat::engine
