// Reading a table. Costs are in home and cascade pages; the directory adds two or three that stay
// cached, and a value over 2,000 bytes adds its own.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/nearest.hpp>
#include <pleat/range.hpp>

namespace pleat {

class Matcher;
struct MatchOptions;
struct MatchSummary;
struct Probes;

/// Keys from low to high, both in.
template <class Key>
struct Interval {
    Key low;
    Key high;
};

/// One key line: a table's own, or that of one of its groups. A small handle, to be copied freely;
/// it throws ErrorCode::stale once its snapshot or transaction has ended.
template <TableKey Key>
class Table {
public:
    explicit Table(detail::Line line) noexcept : line_(line) {}

    /// The first value of `key`. About one page.
    std::optional<std::string_view> get(Key key) const { return line_.get(detail::any_key(key)); }
    /// Every value of `key`, oldest first.
    std::vector<std::string_view> get_all(Key key) const {
        return line_.get_all(detail::any_key(key));
    }

    /// Every record: in key order, or for byte keys in no useful order.
    Range<Key> all() const { return {line_, detail::everything}; }

    /// The records with low ≤ key ≤ high. About one page, plus those that the results fill.
    Range<Key> between(Key low, Key high) const
        requires OrderedKey<Key>
    {
        return {line_, window_of({low, high})};
    }

    /// The records with x − Δ ≤ key ≤ x + Δ, saturating at the type's limits. Costs as between().
    Range<Key> near(Key x, Delta<Key> delta) const
        requires OrderedKey<Key>
    {
        return {line_, detail::window_around(x, delta)};
    }
    std::uint64_t count_near(Key x, Delta<Key> delta) const
        requires OrderedKey<Key>
    {
        return near(x, delta).count();
    }

    /// The record nearest to x. One or two pages, however far away it is.
    std::optional<Record<Key>> nearest(Key x, const NearestOptions<Key>& options = {}) const
        requires OrderedKey<Key>
    {
        std::optional<Record<Key>> found;
        walk_outward(x, 1, options, [&](Record<Key> record) { found = record; });
        return found;
    }

    /// Up to k records, nearest first; the first is that of nearest().
    std::vector<Record<Key>> k_nearest(Key x, std::size_t k,
                                       const NearestOptions<Key>& options = {}) const
        requires OrderedKey<Key>
    {
        std::vector<Record<Key>> found;
        detail::reporting_no_memory([&] {
            walk_outward(x, k, options, [&](Record<Key> record) { found.push_back(record); });
        });
        return found;
    }

    /// Calls visit(i, record) for each record of near(xs[i], Δ), i rising. The queries may be in
    /// any order; their pages are fetched together, which is several times as fast as a loop.
    template <class Visit>
    void near_many(std::span<const Key> xs, Delta<Key> delta, Visit&& visit) const
        requires OrderedKey<Key>
    {
        visit_many(
            xs.size(), [&](std::size_t i) { return detail::window_around(xs[i], delta); }, visit);
    }
    /// The same, collected: element i holds the records near xs[i].
    std::vector<std::vector<Record<Key>>> near_many(std::span<const Key> xs, Delta<Key> delta) const
        requires OrderedKey<Key>
    {
        return detail::reporting_no_memory([&] {
            std::vector<std::vector<Record<Key>>> found(xs.size());
            near_many(xs, delta,
                      [&](std::size_t i, Record<Key> record) { found[i].push_back(record); });
            return found;
        });
    }
    /// As near_many(), with each query's own bounds.
    template <class Visit>
    void between_many(std::span<const Interval<Key>> intervals, Visit&& visit) const
        requires OrderedKey<Key>
    {
        visit_many(
            intervals.size(), [&](std::size_t i) { return window_of(intervals[i]); }, visit);
    }
    /// Calls visit(i, record) for each xs[i] that has a nearest(), i rising.
    template <class Visit>
    void nearest_many(std::span<const Key> xs, const NearestOptions<Key>& options,
                      Visit&& visit) const
        requires OrderedKey<Key>
    {
        constexpr std::size_t half = batch / 2;
        std::array<detail::Window, batch> windows;
        std::array<detail::Cursor, batch> cursors;
        for (std::size_t first = 0; first < xs.size(); first += half) {
            const std::size_t count = std::min(half, xs.size() - first);
            for (std::size_t i = 0; i < count; ++i) {
                const detail::Sides sides = detail::sides_of(xs[first + i], options);
                windows[i] = sides.below;
                windows[half + i] = sides.above;
            }
            const auto seek_side = [&](std::size_t side, Direction own, Direction other) {
                if (options.direction != other)
                    return line_.seek_many({&windows[side], count}, own == Direction::backward,
                                           &cursors[side]);
                for (std::size_t i = 0; i < count; ++i) cursors[side + i].finish();
            };
            seek_side(0, Direction::backward, Direction::forward);
            seek_side(half, Direction::forward, Direction::backward);
            for (std::size_t i = 0; i < count; ++i) {
                detail::Cursor& best = detail::nearer<Key>(
                    cursors[i], KeyCodec<Key>::encode(xs[first + i]), cursors[half + i]);
                if (!best.done()) visit(first + i, detail::record_at<Key>(best));
            }
        }
    }
    /// A join: calls visit(probe, record), or visit(match), for the matches of each probe. See
    /// match.hpp.
    template <class Visit>
    MatchSummary match(const Probes& probes, const MatchOptions& options, Visit&& visit) const;

    /// Records in this key line; a table's groups are not included. Reads no page.
    std::uint64_t size() const { return line_.size(); }
    bool empty() const { return size() == 0; }

    /// A group of this table: empty if there is none of that name. "" is the table's own line.
    Table group(std::string_view name) const { return Table(line_.group(name)); }
    /// The names of the table's groups that hold records, sorted.
    std::vector<std::string> groups() const { return line_.groups(); }
    /// The bytes kept with the table by set_metadata(); `pleat import` keeps the header there.
    std::string_view metadata() const { return line_.metadata(); }
    /// The bytes kept with the table under this name by set_attribute(), if any.
    std::optional<std::string_view> attribute(std::string_view name) const {
        return line_.attribute(name);
    }
    /// The names of the table's attributes, sorted.
    std::vector<std::string> attributes() const { return line_.attributes(); }

protected:
    static detail::Window window_of(Interval<Key> interval) {
        return {KeyCodec<Key>::encode(interval.low), KeyCodec<Key>::encode(interval.high)};
    }

    detail::Line line_;

private:
    static constexpr std::size_t batch = detail::Line::batch;

    template <class Visit>
    void walk_outward(Key x, std::size_t k, const NearestOptions<Key>& options, Visit visit) const {
        const detail::Sides sides = detail::sides_of(x, options);
        detail::Cursor below;
        detail::Cursor above;
        const auto seek_side = [&](detail::Window window, bool backward, detail::Cursor& cursor) {
            window.low <= window.high ? line_.seek(window, backward, cursor) : cursor.finish();
        };
        seek_side(sides.below, true, below);
        const bool settled = k == 1 && !below.done() && below.key() == sides.code;
        seek_side(settled ? detail::nothing : sides.above, false, above);
        for (; k > 0; --k) {
            detail::Cursor& best = detail::nearer<Key>(below, sides.code, above);
            if (best.done()) return;
            visit(detail::record_at<Key>(best));
            if (k > 1) best.next();
        }
    }

    template <class WindowAt, class Visit>
    void visit_many(std::size_t total, WindowAt window_at, Visit& visit) const {
        std::array<detail::Window, batch> windows;
        std::array<detail::Cursor, batch> cursors;
        for (std::size_t first = 0; first < total; first += batch) {
            const std::size_t count = std::min(batch, total - first);
            for (std::size_t i = 0; i < count; ++i) windows[i] = window_at(first + i);
            line_.seek_many({windows.data(), count}, false, cursors.data());
            for (std::size_t i = 0; i < count; ++i) {
                for (detail::Cursor& cursor = cursors[i]; !cursor.done(); cursor.next()) {
                    visit(first + i, detail::record_at<Key>(cursor));
                }
            }
        }
    }
};

}  // namespace pleat
