#include "engine/kinds/points/band_editor.hpp"

#include <boost/sort/pdqsort/pdqsort.hpp>

#include "engine/kinds/geometry/pile_editor.hpp"
#include "engine/kinds/points/search.hpp"

namespace pleat::engine {
namespace {

/// Smaller bands are not reviewed as they grow: that would cost more than their shape can.
constexpr std::uint64_t fewest_records_to_review = 64;

void sort_by_x(std::span<StagedPoint> points) {
    const auto before = [](const StagedPoint& a, const StagedPoint& b) {
        return (a.point.x < b.point.x) | ((a.point.x == b.point.x) & (a.offset < b.offset));
    };
    boost::sort::pdqsort_branchless(points.begin(), points.end(), before);
}

/// Inserts points that are sorted by x.
void merge_points(const BandList& bands, std::size_t index, const PointBatch& batch,
                  std::span<const StagedPoint> points) {
    std::vector<Item> items;
    items.reserve(points.size());
    for (const StagedPoint& staged : points) {
        items.push_back({KeyCodec<double>::encode(staged.point.x), batch.stored(staged).data(),
                         static_cast<std::uint16_t>(staged.size)});
    }
    bands.merge(bands.line(index), items);
}

}  // namespace

void PointBatch::add_band(const BandList& bands, std::size_t index) {
    scan_band(bands, bands.parts()[index], detail::everything, -unbounded, unbounded,
              [&](Point point, std::string_view stored) { add(point, stored); });
}

/// The band that holds this y, or else the nearer of the two round it that may be widened.
std::optional<std::size_t> BandEditor::host_for(double y) const {
    const std::span all = bands_.parts();
    const std::size_t above = bands_.first_reaching(y);
    if (above < all.size() && all[above].bounds.low.y <= y) return above;
    std::optional<std::size_t> host;
    if (above < all.size() && all[above].isolated == 0) host = above;
    if (above > 0 && all[above - 1].isolated == 0 &&
        (!host || gap_to(all[above - 1].bounds, y) <= gap_to(all[above].bounds, y)))
        host = above - 1;
    return host;
}

std::uint32_t BandEditor::unused_id() const {
    std::vector<bool> used(bands_.parts().size() + 1);
    for (const BandList::Part& band : bands_.parts()) {
        if (band.id < used.size()) used[band.id] = true;
    }
    return static_cast<std::uint32_t>(std::find(used.begin(), used.end(), false) - used.begin());
}

void BandEditor::insert(Point point, std::string_view stored) {
    const std::optional<std::size_t> host = host_for(point.y);
    const std::size_t index = host ? *host : bands_.add(unused_id(), {{point, point}, 1, 0});
    bands_.line(index).insert({KeyCodec<double>::encode(point.x)}, stored);
    BandSummary summary = bands_.parts()[index];
    widen(summary.bounds, point);
    after_growth(index, summary);
}

void BandEditor::insert_sorted(PointBatch& batch) {
    for (std::span<StagedPoint> rest = batch.points; !rest.empty();) {
        // The next run is all that lies in one band, or all that lies in one gap between bands.
        const double y = rest[0].point.y;
        const std::size_t above = bands_.first_reaching(y);
        const Box* const next =
            above < bands_.parts().size() ? &bands_.parts()[above].bounds : nullptr;
        const bool in_gap = next == nullptr || y < next->low.y;
        const auto end = std::ranges::partition_point(rest, [&](const StagedPoint& staged) {
            return next == nullptr ||
                   (in_gap ? staged.point.y < next->low.y : staged.point.y <= next->high.y);
        });
        const std::span run(rest.begin(), end);
        rest = rest.subspan(run.size());
        sort_by_x(run);

        const std::optional<std::size_t> host = host_for(y);
        if (!host || (in_gap && 2 * run.size() >= records_in(*host))) {
            write_bands(batch, cut(run));
            continue;
        }
        merge_points(bands_, *host, batch, run);
        BandSummary summary = bands_.parts()[*host];
        for (const StagedPoint& staged : run) widen(summary.bounds, staged.point);
        after_growth(*host, summary);
    }
}

std::uint64_t BandEditor::erase(Point point, const std::optional<std::string>& value) {
    const Rank rank = rank_of(point);
    const std::uint64_t erased =
        bands_.has_pile() ? PileEditor(bands_).erase(rank.first, rank.second, value) : 0;
    return value && erased > 0 ? erased : erased + erase_in_band(point, value);
}

std::uint64_t BandEditor::erase_in_band(Point point, const std::optional<std::string>& value) {
    const std::size_t index = bands_.first_reaching(point.y);
    if (index == bands_.parts().size() || bands_.parts()[index].bounds.low.y > point.y) return 0;
    const std::uint64_t code = KeyCodec<double>::encode(point.x);

    // Large values are in another line, which cannot be read or changed while this one is edited.
    std::vector<std::uint64_t> serials;
    const bool reads_all = bands_.table().size() > 0 && (!value || BandList::is_large(*value));
    if (reads_all) {
        scan_band(
            bands_, bands_.parts()[index], {code, code}, point.y, point.y,
            [&](Point, std::string_view stored) {
                const auto serial = bands_.serial_of(stored);
                if (serial && (!value || (serials.empty() && bands_.value_of(stored) == *value)))
                    serials.push_back(*serial);
            });
    }
    std::uint64_t judged = 0;
    const std::uint64_t erased =
        bands_.erase_where(bands_.line(index), code, [&](std::string_view stored) {
            ++judged;
            if (bands_.y_of(stored) != point.y) return Verdict::keep;
            if (!value) return Verdict::erase;
            const auto serial = bands_.serial_of(stored);
            const bool is_it = serial ? !serials.empty() && serials[0] == *serial
                                      : bands_.value_of(stored) == *value;
            return is_it ? Verdict::erase_and_stop : Verdict::keep;
        });
    for (const std::uint64_t serial : serials) bands_.table().erase(detail::AnyKey{serial});
    const std::uint64_t passed =
        reads_all ? bands_.line(index).count({code, code}) : judged - erased;
    if (passed > PileEditor::most_passed_over) move_to_pile(index, code, passed);
    after_erase(index);
    return erased;
}

void BandEditor::move_to_pile(std::size_t index, std::uint64_t code, std::uint64_t count) {
    PileEditor(bands_).take(bands_.line(index), code, count, [&](std::string_view stored) {
        const Rank rank{KeyCodec<double>::encode(bands_.y_of(stored)), code};
        const auto serial = bands_.serial_of(stored);
        return PiledRecord{rank, serial ? std::string_view() : bands_.value_of(stored), serial};
    });
}

void BandEditor::after_growth(std::size_t index, const BandSummary& widened) {
    bands_.update(index, widened);
    const std::uint64_t records = records_in(index);
    if (widened.isolated == 0 && records >= fewest_records_to_review &&
        2 * records >= 3 * widened.reviewed_records)
        review(index, 1);
}

void BandEditor::after_erase(std::size_t index) {
    const std::uint64_t records = records_in(index);
    if (records == 0) return bands_.remove(index);
    const std::span all = bands_.parts();
    const std::uint64_t reviewed = all[index].reviewed_records;
    if (4 * records > reviewed || records > Cutter::most_records) return;

    // The smaller neighbour joins in, if the erases have paid for moving it.
    const auto cost_of = [&](std::size_t neighbour) {
        return neighbour < all.size() && all[neighbour].isolated == 0 ? records_in(neighbour)
                                                                      : UINT64_MAX;
    };
    const std::uint64_t below = index > 0 ? cost_of(index - 1) : UINT64_MAX;
    const std::uint64_t above = cost_of(index + 1);
    if (std::min(below, above) > 2 * reviewed) return review(index, 1);
    review(below <= above ? index - 1 : index, 2);
}

/// Cuts these bands anew, unless that would give the one band that there is.
void BandEditor::review(std::size_t first, std::size_t count) {
    PointBatch batch;
    for (std::size_t i = 0; i < count; ++i) batch.add_band(bands_, first + i);
    if (count > 1) sort_by_x(batch.points);
    const std::vector<Piece> pieces = cut(batch.points);
    if (count == 1 && pieces.size() == 1) return bands_.update(first, pieces[0].summary);

    for (std::size_t i = 0; i < count; ++i) bands_.remove(first);
    write_bands(batch, pieces);
    bands_.count(&Cost::records_moved, batch.points.size());
}

std::vector<Piece> BandEditor::cut(std::span<StagedPoint> points) const {
    return Cutter(bands_.surface(), std::max(expected_records_, bands_.size())).cut(points);
}

void BandEditor::write_bands(const PointBatch& batch, std::span<const Piece> pieces) {
    for (const Piece& piece : pieces)
        merge_points(bands_, bands_.add(unused_id(), piece.summary), batch, piece.points);
}

}  // namespace pleat::engine
