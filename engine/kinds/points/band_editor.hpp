// Changes a group of points, and keeps its bands in shape.
//
// A band is reviewed when it has grown by half or shrunk to a quarter since its last review. Only a
// review moves records between bands: its own, and at most twice as many of a neighbour's as it had
// then. So the updates since the last review pay for the moves, at a constant number each.
#pragma once

#include "engine/kinds/points/cutter.hpp"

namespace pleat::engine {

/// Points and their stored values in memory.
struct PointBatch {
    std::vector<StagedPoint> points;
    std::string values;

    std::string_view stored(const StagedPoint& staged) const noexcept {
        return {values.data() + staged.offset, staged.size};
    }
    void add(Point point, std::string_view stored) {
        points.push_back({point, static_cast<std::uint32_t>(values.size()),
                          static_cast<std::uint32_t>(stored.size())});
        values.append(stored);
    }
    void add_band(const BandList& bands, std::size_t index);
};

/// The caller runs each change inside GeometryGroup::change().
class BandEditor {
public:
    /// A bulk load also says how many records the group is about to have.
    explicit BandEditor(BandList& bands, std::uint64_t expected_records = 0) noexcept
        : bands_(bands), expected_records_(expected_records) {}

    void insert(Point point, std::string_view stored);
    /// Inserts a batch that is sorted by y, and rearranges it.
    void insert_sorted(PointBatch& batch);
    /// Erases the first record with this value, or without a value all of them.
    std::uint64_t erase(Point point, const std::optional<std::string>& value);

private:
    std::optional<std::size_t> host_for(double y) const;
    std::uint64_t records_in(std::size_t index) const { return bands_.line(index).size(); }
    std::uint32_t unused_id() const;
    std::vector<Piece> cut(std::span<StagedPoint> points) const;
    void write_bands(const PointBatch& batch, std::span<const Piece> pieces);
    void after_growth(std::size_t index, const BandSummary& widened);
    std::uint64_t erase_in_band(Point point, const std::optional<std::string>& value);
    void move_to_pile(std::size_t index, std::uint64_t code, std::uint64_t count);
    void after_erase(std::size_t index);
    void review(std::size_t first, std::size_t count);

    BandList& bands_;
    std::uint64_t expected_records_;
};

}  // namespace pleat::engine
