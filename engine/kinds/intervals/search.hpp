// The searches of a group of intervals, on codes. IntervalTable and the matcher both use them.
#pragma once

#include <functional>
#include <tuple>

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

/// Sets `found` to the intervals that meet `places`, in the table's order.
template <OrderedKey Key>
void find_meeting(const ClassList& classes, Places places,
                  std::vector<IntervalRecord<Key>>& found) {
    found.clear();
    if (places.misses_all_codes()) return;
    const auto [low, high] = places.clamped();
    detail::Cursor cursor;
    for (const ClassList::Part& part : classes.parts()) {
        const std::size_t prefix_size = classes.prefix_bytes(part.id);
        classes.line(part).seek({classes.earliest_start(part, low), high}, false, cursor);
        for (; !cursor.done(); cursor.next()) {
            const CodedRecord record = classes.read(cursor, prefix_size);
            if (classes.last_key(record.end) >= low &&
                !classes.holds_no_key(record.start, record.end))
                found.push_back(decode_record<Key>(record));
        }
    }
    // Equal intervals share a class, so a stable sort leaves them in the order of their insertion.
    sort_results(found, by_start_then_end);
}

/// Visits every record in the table's order.
void for_each_interval(const ClassList& classes,
                       const std::function<void(const CodedRecord&)>& visit);

struct NearestQuery {
    Places probe{};   ///< Intervals that meet this are at distance 0.
    Places within{};  ///< Only intervals that meet this match.
    Direction direction = Direction::nearest;
    bool exact = true;
    /// Whether an interval that starts at `above` is strictly nearer than one whose last key is
    /// `below`.
    std::function<bool(std::uint64_t below, std::uint64_t above)> is_closer{};
};

/// Finds nearest intervals. It keeps its buffers from one query to the next.
class NearestIntervals {
public:
    /// Up to k records, nearest first and then in the table's order. Valid until the next call.
    std::span<const CodedRecord> find(const ClassList& classes, const NearestQuery& query,
                                      std::size_t k);

private:
    struct Ranked : CodedRecord {
        std::int64_t age;  ///< Among equal intervals, lower for those inserted earlier.
    };

    static void first_by_start(const ClassList& classes, Window starts, std::uint64_t reaching,
                               std::size_t k, std::vector<Ranked>& found);
    static void last_by_end(const ClassList& classes, Window last_keys, std::size_t k,
                            std::vector<Ranked>& found);

    std::vector<Ranked> below_;
    std::vector<Ranked> above_;
    std::vector<CodedRecord> found_;
};

}  // namespace pleat::engine
