// Decides where points are cut into bands, so that their pages are about as high as they are wide.
#pragma once

#include <span>
#include <vector>

#include "engine/kinds/points/band_list.hpp"

namespace pleat::engine {

/// A point in memory. Its stored value lies in a PointBatch.
struct StagedPoint {
    Point point;
    std::uint32_t offset;  ///< Rises with the order of insertion.
    std::uint32_t size;
};

/// The records of one future band, sorted by x.
struct Piece {
    std::span<StagedPoint> points;
    BandSummary summary;
};

class Cutter {
public:
    /// A band is cut at this size whatever its shape, so that the longest pause of an update does
    /// not grow with the table. Evenly spread points reach it at about 30 million.
    static constexpr std::size_t most_records = std::size_t{1} << 16;
    static constexpr std::size_t most_bytes = std::size_t{8} << 20;

    /// `group_records` is the size of the whole group.
    Cutter(Surface surface, std::uint64_t group_records) noexcept
        : surface_(surface), group_records_(group_records) {}

    /// Takes points that are sorted by x, and rearranges them. The pieces come by y.
    std::vector<Piece> cut(std::span<StagedPoint> points);

private:
    void cut_into_pieces(std::span<StagedPoint> points);
    double bands_wanted(std::span<const StagedPoint> points) const;
    std::optional<double> crowded_y(std::span<const StagedPoint> points,
                                    const BandSummary& summary) const;
    double y_at_rank(std::span<const StagedPoint> points, std::size_t rank);

    Surface surface_;
    std::uint64_t group_records_;
    std::size_t page_records_ = 0;
    std::size_t largest_band_ = 0;
    double smallest_band_ = 0;
    std::vector<Piece> pieces_;
    std::vector<double> ys_;
};

}  // namespace pleat::engine
