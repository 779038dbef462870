// The k nearest points. Bands are taken by their gap to the centre, and each is walked outward from
// the centre's x. The k-th distance so far ends each walk, and then the search.
#pragma once

#include "engine/kinds/points/search.hpp"

namespace pleat::engine {

struct RankedPoint {
    Neighbour neighbour;  ///< Unless it is from the pile, its value is still the stored one.
    std::int64_t age;     ///< Among copies of a point, lower for those inserted earlier.
};

struct NearestWanted {
    std::size_t k;  ///< Not 0.
    double within;
    bool exact = true;  ///< Whether a point at distance 0 counts.
};

template <class Metric>
class NearestPoints {
public:
    /// `buffer` is only for the search's own use.
    NearestPoints(const BandList& bands, const Metric& metric, NearestWanted wanted,
                  std::vector<RankedPoint>& buffer)
        : bands_(bands),
          metric_(metric),
          k_(wanted.k),
          exact_(wanted.exact),
          kept_(buffer),
          best_(wanted.k, buffer, {}),
          radius_(wanted.within),
          reach_(metric.reach(wanted.within)) {}

    /// Sets `found` to the points, nearest first. Can be called once.
    void find(std::vector<Neighbour>& found) {
        const std::span all = bands_.parts();
        const double y = metric_.centre().y;
        const auto sweeps = metric_.sweeps();
        std::size_t above = bands_.first_reaching(y);
        for (std::size_t below = above; below > 0 || above < all.size();) {
            const bool goes_up =
                below == 0 || (above < all.size() &&
                               gap_to(all[above].bounds, y) <= gap_to(all[below - 1].bounds, y));
            band_ = goes_up ? &all[above++] : &all[--below];
            gap_ = gap_to(band_->bounds, y);
            if (gap_ > reach_) break;
            width_is_outdated_ = true;
            if (band_->is_flat() && metric_.ignores_x_at(band_->rank())) {
                take_first();
                continue;
            }
            for (const Sweep& sweep : sweeps) band_->isolated != 0 ? hop(sweep) : walk(sweep);
        }
        if (bands_.has_pile()) search_pile();
        best_.finish();
        found.clear();
        for (const auto& [neighbour, age] : kept_) {
            found.push_back(neighbour);
            if (!PiledRecord::is_piled(age)) found.back().value = bands_.value_of(neighbour.value);
        }
    }

private:
    struct Before {
        bool operator()(const RankedPoint& a, const RankedPoint& b) const noexcept {
            if (a.neighbour.point == b.neighbour.point) return a.age < b.age;
            return nearest_first(a.neighbour, b.neighbour);
        }
    };

    /// How far from the centre's x this band's points may still matter.
    double width() {
        if (std::exchange(width_is_outdated_, false))
            width_ = metric_.half_width(reach_, std::min(gap_, reach_), band_->bounds);
        return width_;
    }

    /// The two halves of the sweep that are still in reach.
    std::pair<Window, Window> halves(const Sweep& sweep) {
        Window left =
            window_in(band_->bounds, std::max(sweep.centre - width(), sweep.low), sweep.centre);
        const Window right =
            window_in(band_->bounds, sweep.centre, std::min(sweep.centre + width(), sweep.high));
        if (left.low <= left.high)
            left.high = std::min(left.high, KeyCodec<double>::encode(sweep.centre) - 1);
        return {left, right};
    }

    void open(Window window, bool backward, detail::Cursor& cursor) const {
        window.low > window.high ? cursor.finish()
                                 : bands_.line(*band_).seek(window, backward, cursor);
    }
    static double x_at(detail::Cursor& cursor) {
        cursor.check();
        return KeyCodec<double>::decode(cursor.key());
    }

    void walk(const Sweep& sweep) {
        const auto [left_half, right_half] = halves(sweep);
        detail::Cursor left;
        detail::Cursor right;
        open(left_half, true, left);
        open(right_half, false, right);
        for (std::int64_t steps = 1; !left.done() || !right.done(); ++steps) {
            const bool goes_left = right.done() || (!left.done() && sweep.centre - x_at(left) <
                                                                        x_at(right) - sweep.centre);
            detail::Cursor& cursor = goes_left ? left : right;
            const double x = x_at(cursor);
            if (std::abs(x - sweep.centre) > width()) return;
            offer(x, cursor.value(), goes_left ? -steps : steps);
            cursor.next();
        }
    }

    /// In a band of one y, records with the same x are copies, and only the first k can matter.
    void hop(const Sweep& sweep) {
        auto [left_half, right_half] = halves(sweep);
        for (const bool goes_left : {true, false}) {
            Window& rest = goes_left ? left_half : right_half;
            detail::Cursor cursor;
            for (open(rest, goes_left, cursor); !cursor.done(); open(rest, goes_left, cursor)) {
                const double x = x_at(cursor);
                if (std::abs(x - sweep.centre) > width()) break;
                const std::uint64_t code = cursor.key();
                open({code, code}, false, cursor);
                for (std::size_t copy = 0; copy < k_ && !cursor.done(); ++copy, cursor.next()) {
                    cursor.check();
                    if (!offer(x, cursor.value(), static_cast<std::int64_t>(copy))) break;
                }
                rest = goes_left ? Window{rest.low, code - 1} : Window{code + 1, rest.high};
            }
        }
    }

    /// Where all of a band's points are equally near, as at a pole, only the first k can matter.
    void take_first() {
        detail::Cursor cursor;
        open(detail::everything, false, cursor);
        for (std::int64_t age = 0; !cursor.done(); cursor.next()) {
            const double x = x_at(cursor);
            if (!offer(x, cursor.value(), ++age)) return;
        }
    }

    [[gnu::noinline]] void search_pile() {
        const Pile pile(bands_);
        // This only chooses the order, so it need not be the least distance.
        const auto cost = [&](const Block& block) {
            const Box box = box_of(block);
            const Point centre = metric_.centre();
            return std::pair(
                metric_.distance({std::min(std::max(centre.x, box.low.x), box.high.x),
                                  std::min(std::max(centre.y, box.low.y), box.high.y)}),
                block.low);
        };
        const auto wanted = [&](const Block& block) {
            if (!may_reach(metric_, radius_, box_of(block))) return false;
            if (!is_one_place(metric_, box_of(block))) return true;
            const Point point = point_at(block.low);
            const RankedPoint first{{point, {}, metric_.distance(point)},
                                    PiledRecord::age_of(block.low.copy)};
            return (first.neighbour.distance > 0 || exact_) &&
                   (!best_.full() || Before()(first, best_.last()));
        };
        pile.guide().best_first(cost, wanted, [&](const Block& block) {
            pile.read(block, [&](const PiledRecord& record) {
                offer(point_at(record.rank), pile.value_of(record), record.age());
            });
        });
    }

    bool offer(double x, std::string_view stored, std::int64_t age) {
        return offer(Point{x, bands_.y_of(stored)}, stored, age);
    }
    /// Returns whether the point is among the nearest so far.
    bool offer(Point point, std::string_view stored, std::int64_t age) {
        if (std::abs(point.y - metric_.centre().y) > reach_) return false;
        if (point != measured_) {
            measured_ = point;
            distance_ = metric_.distance(point);
        }
        if (distance_ > radius_ || (distance_ == 0 && !exact_)) return false;
        if (!best_.offer({{point, stored, distance_}, age})) return false;
        if (best_.full() && best_.last().neighbour.distance < radius_) {
            radius_ = best_.last().neighbour.distance;
            reach_ = metric_.reach(radius_);
            width_is_outdated_ = true;
        }
        return true;
    }

    const BandList& bands_;
    const Metric& metric_;
    std::size_t k_;
    bool exact_;
    const std::vector<RankedPoint>& kept_;
    FirstK<RankedPoint, Before> best_;
    double radius_;  ///< No point that is farther can be among the nearest.
    double reach_;

    const BandList::Part* band_ = nullptr;
    double gap_ = 0;
    double width_ = 0;
    bool width_is_outdated_ = true;

    // The last point that was measured, since its copies come next.
    Point measured_{unbounded, unbounded};
    double distance_ = 0;
};

}  // namespace pleat::engine
