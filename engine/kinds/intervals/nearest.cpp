// Each side of a probe has a search of its own, whose bounds close in once it has k records.
#include "engine/kinds/intervals/nearest.hpp"

#include <tuple>

#include "engine/kinds/geometry/pile.hpp"

namespace pleat::engine {
namespace {

/// The first k, in the table's order, that start in `starts` and reach the key `reaching`.
class FirstByStart {
public:
    static constexpr bool goes_backward = false;

    FirstByStart(const ClassList& classes, std::size_t k, std::vector<RankedInterval>& found,
                 Window starts, std::uint64_t reaching)
        : classes_(classes), best_(k, found, {}), starts_(starts), reaching_(reaching) {}

    /// The starts that may still matter, among intervals of up to this length.
    Window starts(std::uint64_t longest) const {
        return {std::max(starts_.low, classes_.earliest_start(longest, reaching_)), starts_.high};
    }
    /// Returns whether the record is among the best so far.
    bool offer(const RankedInterval& record) {
        if (record.start < starts_.low || record.start > starts_.high ||
            !reaches(classes_, record, reaching_) || !best_.offer(record))
            return false;
        if (best_.full()) starts_.high = best_.last().start;
        return true;
    }
    /// Orders blocks by the best record that each could hold.
    static Rank cost(const Block& block, std::uint64_t /*longest*/) noexcept { return block.low; }
    bool wants(const Block& block, std::uint64_t /*longest*/) const {
        const Rank low = block.low;
        return reaches(classes_, block, reaching_) &&
               (!best_.full() ||
                Before()({{low.first, low.second, {}}, PiledRecord::age_of(low.copy)},
                         best_.last()));
    }
    void finish() { best_.finish(); }

private:
    struct Before {
        bool operator()(const RankedInterval& a, const RankedInterval& b) const noexcept {
            return std::tie(a.start, a.end, a.age) < std::tie(b.start, b.end, b.age);
        }
    };

    const ClassList& classes_;
    FirstK<RankedInterval, Before> best_;
    Window starts_;
    std::uint64_t reaching_;
};

/// The k that end latest, of those whose last key lies in `last_keys`. It has the same calls.
class LastByEnd {
public:
    static constexpr bool goes_backward = true;

    LastByEnd(const ClassList& classes, std::size_t k, std::vector<RankedInterval>& found,
              Window last_keys)
        : classes_(classes), best_(k, found, {}), last_keys_(last_keys) {}

    Window starts(std::uint64_t longest) const {
        return {classes_.earliest_start(longest, last_keys_.low), last_keys_.high};
    }
    bool offer(const RankedInterval& record) {
        if (!reaches(classes_, record, last_keys_.low) ||
            classes_.last_key(record.end) > last_keys_.high || !best_.offer(record))
            return false;
        if (best_.full()) last_keys_.low = classes_.last_key(best_.last().end);
        return true;
    }
    /// The latest last key comes first, so it is inverted.
    std::tuple<std::uint64_t, std::uint64_t, std::int64_t> cost(const Block& block,
                                                                std::uint64_t longest) const {
        const std::uint64_t end =
            std::min(block.greatest, classes_.latest_end(longest, block.high));
        const std::uint64_t last = std::min(classes_.last_key(end), last_keys_.high);
        const bool is_low = classes_.last_key(block.low.second) == last;
        return {~last, block.low.first, PiledRecord::age_of(is_low ? block.low.copy : 0)};
    }
    bool wants(const Block& block, std::uint64_t longest) const {
        if (!reaches(classes_, block, last_keys_.low) ||
            (block.least > 0 && classes_.last_key(block.least) > last_keys_.high))
            return false;
        if (!best_.full()) return true;
        const RankedInterval& kth = best_.last();
        return cost(block, longest) < std::tuple(~classes_.last_key(kth.end), kth.start, kth.age);
    }
    void finish() { best_.finish(); }

private:
    struct Before {
        bool operator()(const RankedInterval& a, const RankedInterval& b) const noexcept {
            return std::tie(b.end, a.start, a.age) < std::tie(a.end, b.start, b.age);
        }
    };

    const ClassList& classes_;
    FirstK<RankedInterval, Before> best_;
    Window last_keys_;
};

/// Offers a class's records that start in `limits`. Returns false if it gave up after `most`.
template <class Side>
bool offer_starts(const ClassList& classes, const ClassList::Part& part, Window limits,
                  std::size_t most, Side& side) {
    const std::size_t prefix_size = classes.prefix_bytes(part.id);
    Window starts = side.starts(part.longest);
    detail::Cursor cursor;
    classes.line(part).seek({std::max(starts.low, limits.low), std::min(starts.high, limits.high)},
                            Side::goes_backward, cursor);
    for (std::int64_t age = 0; !cursor.done(); cursor.next()) {
        const CodedRecord record = classes.read(cursor, prefix_size);
        if (record.start < starts.low || record.start > starts.high) break;
        if (most-- == 0) return false;
        if (side.offer({record, Side::goes_backward ? --age : ++age}))
            starts = side.starts(part.longest);
    }
    return true;
}

/// Calls visit(block) for the blocks that may hold something better than the side has.
template <class Side, class Visit>
void search_guide(const Guide& guide, std::uint64_t longest, const Side& side, Visit visit) {
    const auto wanted = [&](const Block& block) {
        const Window starts = side.starts(longest);
        return block.low.first <= starts.high && block.high >= starts.low &&
               side.wants(block, longest);
    };
    guide.best_first([&](const Block& block) { return side.cost(block, longest); }, wanted, visit);
}

template <class Side>
void offer_by_guide(const ClassList& classes, const ClassList::Part& part, Side& side) {
    search_guide(classes.guide(part.id), part.longest, side, [&](const Block& block) {
        if (cover_of(block) != Cover::copies) {
            offer_starts(classes, part, starts_of(block), SIZE_MAX, side);
            return;
        }
        // Once a copy is refused, so are all the newer ones.
        detail::Cursor cursor;
        classes.line(part).seek(starts_of(block), false, cursor);
        for (std::int64_t age = 0; !cursor.done(); cursor.next()) {
            if (!side.offer({classes.read(cursor, classes.prefix_bytes(part.id)), ++age})) break;
        }
    });
}

template <class Side>
void offer_from_pile(const ClassList& classes, Side& side) {
    const Pile pile(classes);
    search_guide(pile.guide(), classes.longest_of_all(), side, [&](const Block& block) {
        pile.read(block, [&](const PiledRecord& record) {
            side.offer(
                {{record.rank.first, record.rank.second, pile.value_of(record)}, record.age()});
        });
    });
}

/// Tries without the guides first, and starts again with them if a class takes too many steps.
template <class Side, class... Bounds>
void search_side(const ClassList& classes, std::size_t k, std::vector<RankedInterval>& found,
                 Bounds... bounds) {
    const std::size_t patience = records_before_guide + std::min(k, SIZE_MAX / 4) * 2;
    for (const bool uses_guides : {false, true}) {
        Side side(classes, k, found, bounds...);
        const auto search_class = [&](const ClassList::Part& part) {
            const bool has_guide = classes.has_guide(part.id);
            if (!has_guide || !uses_guides)
                return offer_starts(classes, part, detail::everything,
                                    has_guide ? patience : SIZE_MAX, side);
            offer_by_guide(classes, part, side);
            return true;
        };
        if (!std::ranges::all_of(classes.parts(), search_class)) continue;
        if (classes.has_pile()) offer_from_pile(classes, side);
        return side.finish();
    }
}

}  // namespace

std::span<const CodedRecord> NearestIntervals::find(const ClassList& classes,
                                                    const NearestQuery& query, std::size_t k) {
    found_.clear();
    if (k == 0) return found_;
    if (query.exact && !query.probe.misses_all_codes()) {
        const Window probe = query.probe.clamped();
        search_side<FirstByStart>(classes, k, above_, Window{0, probe.high}, probe.low);
        found_.assign(above_.begin(), above_.end());
        if (found_.size() == k) return found_;
    }

    const auto holds_codes = [](Places side) {
        return side.low <= side.high && !side.misses_all_codes();
    };
    const Places before{query.within.low, query.probe.low - 1};
    const Places after{query.probe.high + 1, query.within.high};
    below_.clear();
    above_.clear();
    if (query.direction != Direction::forward && holds_codes(before))
        search_side<LastByEnd>(classes, k - found_.size(), below_, before.clamped());
    if (query.direction != Direction::backward && holds_codes(after))
        search_side<FirstByStart>(classes, k - found_.size(), above_, after.clamped(),
                                  std::uint64_t{0});

    auto below = below_.begin();
    auto above = above_.begin();
    while (found_.size() < k && (below != below_.end() || above != above_.end())) {
        const bool takes_above =
            below == below_.end() ||
            (above != above_.end() && query.is_closer(classes.last_key(below->end), above->start));
        found_.push_back(takes_above ? *above++ : *below++);
    }
    return found_;
}

}  // namespace pleat::engine
