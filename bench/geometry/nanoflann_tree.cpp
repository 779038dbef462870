// nanoflann's k-d tree, in memory, with its default leaves. Like Pleat, it sorts its results.
#include <nanoflann.hpp>

#include "bench/geometry/contenders.hpp"

namespace pleat::bench {
namespace {

/// The names of these calls are nanoflann's.
struct Cloud {
    std::span<const Point> points;

    std::size_t kdtree_get_point_count() const { return points.size(); }
    double kdtree_get_pt(std::size_t index, std::size_t axis) const {
        return axis == 0 ? points[index].x : points[index].y;
    }
    template <class Bounds>
    bool kdtree_get_bbox(Bounds& /*unknown*/) const {
        return false;
    }
};

// Release 1.5 renamed the types of a radius search.
#if NANOFLANN_VERSION < 0x150
using TreeResult = std::pair<std::uint32_t, double>;
using TreeOptions = nanoflann::SearchParams;
#else
using TreeResult = nanoflann::ResultItem<std::uint32_t, double>;
using TreeOptions = nanoflann::SearchParameters;
#endif

class NanoflannPoints final : public PointContender {
public:
    explicit NanoflannPoints(std::span<const Point> points) : cloud_{points}, tree_(2, cloud_) {}

    Tally within(std::span<const Point> centres, double radius) override {
        Tally tally;
        std::vector<TreeResult> found;
        for (std::size_t i = 0; i < centres.size(); ++i) {
            const std::array centre{centres[i].x, centres[i].y};
            tree_.radiusSearch(centre.data(), radius * radius, found, TreeOptions());
            for (const TreeResult& result : found) tally.add(i, result.first);
        }
        return tally;
    }
    std::optional<Tally> nearest(std::span<const Point> centres, std::size_t k) override {
        Tally tally;
        std::vector<std::uint32_t> indices(k);
        std::vector<double> squares(k);
        for (std::size_t i = 0; i < centres.size(); ++i) {
            const std::array centre{centres[i].x, centres[i].y};
            const std::size_t count =
                tree_.knnSearch(centre.data(), k, indices.data(), squares.data());
            for (std::size_t at = 0; at < count; ++at) tally.add(i, indices[at]);
        }
        return tally;
    }

private:
    Cloud cloud_;
    nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 2>
        tree_;
};

}  // namespace

std::unique_ptr<PointContender> nanoflann_points(std::span<const Point> points) {
    return std::make_unique<NanoflannPoints>(points);
}

}  // namespace pleat::bench
