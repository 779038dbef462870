// Turns probes into windows of a key line, and walks each. Probes that are close together share one
// sweep of the line, and the others are sought a batch at a time.
#include <algorithm>
#include <array>
#include <memory>

#include "engine/match/key_source.hpp"
#include "engine/match/sweep.hpp"

namespace pleat::engine {
namespace {

detail::Window clipped(detail::Window window, CodeRange limit) {
    const detail::Window both{std::max(window.low, limit.low), std::min(window.high, limit.high)};
    return both.low > both.high ? detail::nothing : both;
}

/// detail::sides_of() for a number that may lie between keys, or beyond them all. It is then as
/// good as equal to its neighbour on the side that the direction looks at first.
detail::Sides sides_around(const KeyCodes& codes, const Number& x, Direction direction,
                           bool exact) {
    const Int128 floor = codes.at_most(x);
    const Int128 ceiling = codes.at_least(x);
    if (floor < 0)
        return {0, detail::nothing,
                direction == Direction::backward ? detail::nothing : detail::everything};
    if (ceiling > UINT64_MAX)
        return {0, direction == Direction::forward ? detail::nothing : detail::everything,
                detail::nothing};
    const auto code = static_cast<std::uint64_t>(direction == Direction::forward ? ceiling : floor);
    return detail::sides_of<std::uint64_t>(
        code, {.direction = direction, .exact = exact || floor != ceiling});
}

}  // namespace

/// One thread's search for some probes of one line.
class KeySource::Search {
public:
    Search(const KeySource& source, const ProbeReader& reader, std::span<const Probe> probes,
           CandidateSink& sink)
        : source_(source),
          codes_(source.codes_),
          reader_(reader),
          probes_(probes),
          sink_(sink),
          line_(source.line_of(probes[0].group)),
          intervals_(reader.has_second()),
          on_keys_(reader.holds_keys_of(source.key_type())) {}

    void run() {
        // A seek costs about as much as sweeping over this many records.
        constexpr std::size_t records_for_a_seek = 48;
        const std::size_t seeks = source_.direction_ == Direction::nearest ? 2 : 1;
        std::unique_ptr<Sweep> sweep;
        // Each sweep that does not pay lengthens the wait for the next.
        std::size_t pause = seeks_at_once;
        for (std::size_t next = 0, resume = 0; next < probes_.size();) {
            const std::size_t left = probes_.size() - next;
            if (intervals_ || next < resume || left < fewest_swept) {
                seek(next, std::min(seeks_at_once, left));
                next += std::min(seeks_at_once, left);
                continue;
            }
            if (!sweep) sweep = std::make_unique<Sweep>(line_);
            const std::size_t count =
                sweep->read(probes_.subspan(next), seeks * records_for_a_seek);
            walk(*sweep, next, count);
            next += count;
            pause = count < fewest_swept ? 4 * pause : seeks_at_once;
            if (count < fewest_swept) resume = next + pause;
        }
    }

private:
    static constexpr std::size_t seeks_at_once = std::min<std::size_t>(detail::Line::batch, 32);
    static constexpr std::size_t fewest_swept = 16;

    template <class T>
    using Each = std::array<T, seeks_at_once>;

    Ends ends_of(std::size_t i) const {
        if (!on_keys_) return source_.ends_of(reader_, probes_[i]);
        return {codes_.value_of(probes_[i].place), codes_.value_of(probes_[i].place)};
    }

    /// With no direction, all of the window is above.
    detail::Sides aim(std::size_t i, const Ends& ends) const {
        const bool everywhere = source_.reach_.is_unlimited() && !intervals_;
        const CodeRange reach = everywhere ? CodeRange{} : source_.window(ends, intervals_);
        if (!source_.direction_ || reach.empty())
            return {0, detail::nothing, clipped(detail::everything, reach)};
        const Direction direction = *source_.direction_;
        const bool exact = source_.exact_ && !intervals_;
        detail::Sides sides =
            on_keys_ ? detail::sides_of<std::uint64_t>(probes_[i].place, {direction, {}, exact})
                     : sides_around(codes_, ends.first, direction, exact);
        if (intervals_) sides.above = sides_around(codes_, ends.last, direction, false).above;
        return {0, clipped(sides.below, reach), clipped(sides.above, reach)};
    }

    [[gnu::flatten]] void seek(std::size_t first, std::size_t count) {
        Each<Ends> ends;
        Each<detail::Window> below;
        Each<detail::Window> above;
        for (std::size_t i = 0; i < count; ++i) {
            ends[i] = ends_of(first + i);
            const detail::Sides sides = aim(first + i, ends[i]);
            below[i] = sides.below;
            above[i] = sides.above;
        }
        Each<detail::Cursor> falling;
        Each<detail::Cursor> rising;
        const auto seek_side = [&](const auto& windows, bool backward, bool wanted, auto& cursors) {
            if (wanted) return line_.seek_many({windows.data(), count}, backward, cursors.data());
            for (std::size_t i = 0; i < count; ++i) cursors[i].finish();
        };
        const Direction direction = source_.direction_.value_or(Direction::forward);
        seek_side(below, true, direction != Direction::forward, falling);
        seek_side(above, false, direction != Direction::backward, rising);
        const bool inside_first = intervals_ && source_.direction_ && source_.exact_;
        for (std::size_t i = 0; i < count; ++i) {
            if (!inside_first || offer_inside(first + i, ends[i]))
                offer_outward(first + i, ends[i], falling[i], rising[i]);
        }
    }

    [[gnu::flatten]] void walk(const Sweep& sweep, std::size_t first, std::size_t count) {
        detail::Cursor falling;
        detail::Cursor rising;
        // The records with the probe's own code are [equal, greater).
        std::ptrdiff_t equal = 0;
        std::ptrdiff_t greater = 0;
        for (std::size_t i = first; i < first + count; ++i) {
            const std::uint64_t place = probes_[i].place;
            if (i == first || place != probes_[i - 1].place) {
                greater = equal = sweep.first_from(greater, place);
                while (sweep.code(greater) == place && greater < sweep.size()) ++greater;
            }
            const Ends ends = ends_of(i);
            const detail::Sides sides = aim(i, ends);
            std::ptrdiff_t up = sides.above.low > place ? greater : equal;
            if (sides.above.low < place && sides.above.low <= sides.above.high) {
                if (sides.above.low < sweep.covered().low) {
                    line_.seek(sides.above, false, rising);
                    offer_all(i, ends, rising);
                    continue;
                }
                while (up > 0 && sweep.code(up - 1) >= sides.above.low) --up;
            }
            const std::ptrdiff_t down = (sides.below.high < place ? equal : greater) - 1;
            SweepWalk<true> below(sweep, sides.below, down, falling);
            SweepWalk<false> above(sweep, sides.above, up, rising);
            offer_outward(i, ends, below, above);
        }
    }

    Number distance(const Ends& ends, std::uint64_t code) const {
        return source_.distance(ends, intervals_, code);
    }

    // The next three return whether the sink wants more.

    template <class Walk>
    bool offer(std::size_t i, const Ends& ends, Walk& walk, bool backward) {
        walk.check();
        candidate_.code = walk.key();
        const std::string_view value = walk.value();
        candidate_.value = {value.data(), value.size()};  // A whole copy stalls on its two halves.
        candidate_.newest_first = backward;
        if (sink_.needs_distances) candidate_.distance = distance(ends, candidate_.code);
        return sink_.take(i, candidate_);
    }
    bool offer_all(std::size_t i, const Ends& ends, detail::Cursor& cursor) {
        for (; !cursor.done(); cursor.next()) {
            if (!offer(i, ends, cursor, false)) return false;
        }
        return true;
    }
    bool offer_inside(std::size_t i, const Ends& ends) {
        if (ends.last.is_missing()) return false;
        const CodeRange inside =
            codes_.range(codes_.at_least(ends.first), codes_.at_most(ends.last));
        detail::Cursor cursor;
        line_.seek({inside.low, inside.high}, false, cursor);
        return offer_all(i, ends, cursor);
    }

    template <class Below, class Above>
    void offer_outward(std::size_t i, const Ends& ends, Below& below, Above& above) {
        const auto above_is_closer = [&](std::uint64_t low, std::uint64_t high) {
            if (!intervals_) return codes_.is_closer(low, ends.first, high);
            return magnitude(distance(ends, high)) < magnitude(distance(ends, low));
        };
        for (;;) {
            if (detail::takes_above(below, above, above_is_closer)) {
                if (above.done() || !offer(i, ends, above, false)) return;
                above.next();
            } else {
                if (!offer(i, ends, below, true)) return;
                below.next();
            }
        }
    }

    const KeySource& source_;
    const KeyCodes& codes_;
    const ProbeReader& reader_;
    std::span<const Probe> probes_;
    CandidateSink& sink_;
    const detail::Line& line_;
    bool intervals_;
    bool on_keys_;  ///< Whether each probe is just the key that its place is the code of.
    Candidate candidate_;
};

void KeySource::search(const ProbeReader& reader, std::span<const Probe> probes,
                       CandidateSink& sink) const {
    Search(*this, reader, probes, sink).run();
}

}  // namespace pleat::engine
