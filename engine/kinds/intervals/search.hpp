// The searches of a group of intervals, on codes. IntervalTable and the matcher both use them.
#pragma once

#include <functional>

#include "engine/kinds/geometry/ranking.hpp"
#include "engine/kinds/intervals/class_list.hpp"

namespace pleat::engine {

/// Two places on the line of codes, which may lie beyond its ends. An interval meets them if it
/// starts at or before `high`, and its last key is at or after `low`. For a probe that lies between
/// two keys, `low` is the greater.
struct Places {
    __int128_t low;
    __int128_t high;

    bool misses_all_codes() const noexcept { return high < 0 || low > detail::last_code; }
    Window clamped() const noexcept {
        const auto clamp = [](__int128_t place) {
            return static_cast<std::uint64_t>(std::clamp<__int128_t>(place, 0, detail::last_code));
        };
        return {clamp(low), clamp(high)};
    }
};

/// The table's order, but for insertion.
inline constexpr auto by_start_then_end = [](const auto& a, const auto& b) {
    return a.start != b.start ? a.start < b.start : a.end < b.end;
};

template <OrderedKey Key>
IntervalRecord<Key> decode_record(const CodedRecord& record) noexcept {
    return {KeyCodec<Key>::decode(record.start), KeyCodec<Key>::decode(record.end), record.value};
}

/// Takes a record, and returns whether the search goes on.
using IntervalVisit = std::function<bool(const CodedRecord&)>;

/// After passing over this many records of a class, a search turns to the class's guide. Most
/// searches end sooner, and so never read it.
inline constexpr std::size_t records_before_guide = 256;

// The rare steps of visit_meeting(), which return false if `visit` did. They seek the intervals
// that start by keys.high and reach keys.low.
bool visit_meeting_in_pile(const ClassList& classes, Window keys, const IntervalVisit& visit);
/// Goes on from a cursor whose record does not meet the keys.
bool visit_meeting_by_guide(const ClassList& classes, const ClassList::Part& part, Window keys,
                            detail::Cursor& cursor, const IntervalVisit& visit);

inline bool reaches(const ClassList& classes, const CodedRecord& record, std::uint64_t key) {
    return classes.last_key(record.end) >= key && !classes.holds_no_key(record.start, record.end);
}
inline bool reaches(const ClassList& classes, const Block& block, std::uint64_t key) {
    return block.can_match() && classes.last_key(block.greatest) >= key;
}

/// Calls visit(record) for the intervals that meet `places`, until it returns false. They come in
/// no order, but copies of an interval oldest first.
template <class Visit>
void visit_meeting(const ClassList& classes, Places places, Visit visit) {
    if (places.misses_all_codes()) return;
    const Window keys = places.clamped();
    if (classes.has_pile() && !visit_meeting_in_pile(classes, keys, std::ref(visit))) return;
    detail::Cursor cursor;
    for (const ClassList::Part& part : classes.parts()) {
        const std::size_t prefix_size = classes.prefix_bytes(part.id);
        const Window starts{classes.earliest_start(part.longest, keys.low), keys.high};
        std::size_t passed = 0;
        for (classes.line(part).seek(starts, false, cursor); !cursor.done(); cursor.next()) {
            const CodedRecord record = classes.read(cursor, prefix_size);
            if (reaches(classes, record, keys.low)) {
                if (!visit(record)) return;
            } else if (++passed == records_before_guide && classes.has_guide(part.id))
                [[unlikely]] {
                if (!visit_meeting_by_guide(classes, part, keys, cursor, std::ref(visit))) return;
                break;
            }
        }
    }
}

/// Sets `found` to the intervals that meet `places`, in the table's order.
template <OrderedKey Key>
void find_meeting(const ClassList& classes, Places places,
                  std::vector<IntervalRecord<Key>>& found) {
    found.clear();
    visit_meeting(classes, places, [&](const CodedRecord& record) {
        found.push_back(decode_record<Key>(record));
        return true;
    });
    sort_results(found, by_start_then_end);
}

/// Visits every record in the table's order.
void for_each_interval(const ClassList& classes,
                       const std::function<void(const CodedRecord&)>& visit);

}  // namespace pleat::engine
