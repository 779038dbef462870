// Turns probes into windows, seeks a batch of them at once, and walks each.
#include "engine/match/key_source.hpp"

#include <algorithm>
#include <array>

#include "engine/match/wording.hpp"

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

/// One thread's search of one line, a few dozen probes at a time.
class KeySource::Search {
public:
    static constexpr std::size_t most_probes = std::min<std::size_t>(detail::Line::batch, 64);

    Search(const KeySource& source, const ProbeReader& reader, CandidateSink& sink,
           const detail::Line& line)
        : source_(source),
          codes_(source.codes_),
          reader_(reader),
          sink_(sink),
          line_(line),
          intervals_(reader.has_second()) {}

    /// `first` is the sink's number for probes[0].
    void all_in_reach(std::span<const Probe> probes, std::size_t first) {
        for (std::size_t i = 0; i < probes.size(); ++i) {
            ends_[i] = source_.ends_of(reader_, probes[i]);
            above_[i] = clipped(detail::everything, source_.window(ends_[i], intervals_));
        }
        line_.seek_many({above_.data(), probes.size()}, false, rising_.data());
        for (std::size_t i = 0; i < probes.size(); ++i) offer_all(first + i, ends_[i], rising_[i]);
    }

    void nearest_first(std::span<const Probe> probes, std::size_t first, Direction direction) {
        for (std::size_t i = 0; i < probes.size(); ++i) {
            ends_[i] = source_.ends_of(reader_, probes[i]);
            aim(i, direction);
        }
        seek(below_, probes.size(), true, direction != Direction::forward, falling_);
        seek(above_, probes.size(), false, direction != Direction::backward, rising_);
        for (std::size_t i = 0; i < probes.size(); ++i) {
            if (intervals_ && source_.exact_ && !offer_inside(first + i, ends_[i])) continue;
            offer_outward(first + i, ends_[i], falling_[i], rising_[i]);
        }
    }

private:
    template <class T>
    using Each = std::array<T, most_probes>;

    void aim(std::size_t i, Direction direction) {
        const Ends& ends = ends_[i];
        const CodeRange reach = source_.window(ends, intervals_);
        below_[i] = above_[i] = detail::nothing;
        if (reach.empty()) return;
        const detail::Sides sides =
            sides_around(codes_, ends.first, direction, source_.exact_ && !intervals_);
        below_[i] = clipped(sides.below, reach);
        above_[i] = clipped(
            intervals_ ? sides_around(codes_, ends.last, direction, false).above : sides.above,
            reach);
    }

    void seek(const Each<detail::Window>& windows, std::size_t count, bool backward, bool wanted,
              Each<detail::Cursor>& cursors) const {
        if (wanted) return line_.seek_many({windows.data(), count}, backward, cursors.data());
        for (std::size_t i = 0; i < count; ++i) cursors[i].finish();
    }

    Number distance(const Ends& ends, std::uint64_t code) const {
        if (!intervals_ || code < codes_.at_least(ends.first))
            return codes_.distance(ends.first, code);
        return codes_.distance(code > codes_.at_most(ends.last) ? ends.last : codes_.value_of(code),
                               code);
    }

    /// These return whether the sink wants more.
    bool offer(std::size_t i, const Ends& ends, detail::Cursor& cursor, bool backward) {
        cursor.check();
        candidate_.code = cursor.key();
        candidate_.value = cursor.value();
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

    void offer_outward(std::size_t i, const Ends& ends, detail::Cursor& below,
                       detail::Cursor& above) {
        const auto above_is_closer = [&](std::uint64_t low, std::uint64_t high) {
            if (!intervals_) return codes_.is_closer(low, ends.first, high);
            return magnitude(distance(ends, high)) < magnitude(distance(ends, low));
        };
        for (;;) {
            detail::Cursor& best = detail::nearer_by(below, above, above_is_closer);
            if (best.done() || !offer(i, ends, best, &best == &below)) return;
            best.next();
        }
    }

    const KeySource& source_;
    const KeyCodes& codes_;
    const ProbeReader& reader_;
    CandidateSink& sink_;
    const detail::Line& line_;
    bool intervals_;
    Candidate candidate_;
    Each<Ends> ends_;
    Each<detail::Window> below_;
    Each<detail::Window> above_;
    Each<detail::Cursor> falling_;
    Each<detail::Cursor> rising_;
};

KeySource::KeySource(detail::Line line, KeyType type, const MatchOptions& options)
    : LineSource(line, type),
      codes_(type, options.boundaries),
      reach_(options.within.value_or(Tolerance::unlimited()), options.boundaries),
      direction_(options.direction),
      exact_(options.exact),
      half_open_(options.half_open.value_or(false)) {
    if (options.within_y) refuse("a box needs a table of points, and this is a table of keys");
}

void KeySource::check(const Probes& probes) const {
    if (probes.keys.holds_bytes()) {
        throw Error(ErrorCode::wrong_key_type,
                    fmt::format("the table has keys of type {}, and the probes are bytes",
                                to_string(key_type())));
    }
}

CodeRange KeySource::extent(std::uint32_t group) const {
    detail::Cursor first;
    detail::Cursor last;
    line_of(group).seek(detail::everything, false, first);
    line_of(group).seek(detail::everything, true, last);
    if (first.done() || last.done()) return CodeRange::none();
    first.check();
    last.check();
    return {first.key(), last.key()};
}

void KeySource::place(const ProbeReader& reader, std::span<Probe> probes) const {
    place_by_key(codes_, reader, probes);
}

CodeRange KeySource::window(const Ends& ends, bool interval) const {
    if (ends.last.is_missing()) return CodeRange::none();
    if (!interval) return reach_.keys(codes_, ends.first);
    return codes_.range(reach_.places(codes_, ends.first).low,
                        reach_.places(codes_, ends.last).high);
}

CodeRange KeySource::window(const ProbeReader& reader, const Probe& probe) const {
    return window(ends_of(reader, probe), reader.has_second());
}

void KeySource::search(const ProbeReader& reader, std::span<const Probe> probes,
                       CandidateSink& sink) const {
    Search search(*this, reader, sink, line_of(probes[0].group));
    for (std::size_t first = 0; first < probes.size(); first += Search::most_probes) {
        const auto some =
            probes.subspan(first, std::min(Search::most_probes, probes.size() - first));
        if (direction_) {
            search.nearest_first(some, first, *direction_);
        } else {
            search.all_in_reach(some, first);
        }
    }
}

}  // namespace pleat::engine
