// Ranges with no free record are merged as they are found, so that a search passes each in one
// step.
#include "engine/match/free_records.hpp"

#include <algorithm>

namespace pleat::engine {

FreeRecords::Gaps::const_iterator FreeRecords::gap_at(std::uint64_t code) const {
    auto gap = gaps_.upper_bound(code);
    return gap != gaps_.begin() && (--gap)->second >= code ? gap : gaps_.end();
}

void FreeRecords::add_gap(std::uint64_t low, std::uint64_t high) {
    auto after = gaps_.upper_bound(high == detail::last_code ? high : high + 1);
    while (after != gaps_.begin()) {
        const auto gap = std::prev(after);
        if (low > 0 && gap->second < low - 1) break;
        low = std::min(low, gap->first);
        high = std::max(high, gap->second);
        gaps_.erase(gap);
    }
    gaps_.emplace_hint(after, low, high);
}

std::optional<std::uint64_t> FreeRecords::next(std::uint64_t code, bool downwards) {
    const std::uint64_t end = downwards ? 0 : detail::last_code;
    detail::Cursor cursor;
    for (;;) {
        if (const auto gap = gap_at(code); gap != gaps_.end()) {
            const std::uint64_t edge = downwards ? gap->first : gap->second;
            if (edge == end) return std::nullopt;
            code = downwards ? edge - 1 : edge + 1;
        }
        const detail::Window rest{std::min(code, end), std::max(code, end)};
        line_.seek(rest, downwards, cursor);
        if (cursor.done()) {
            add_gap(rest.low, rest.high);
            return std::nullopt;
        }
        cursor.check();
        const std::uint64_t key = cursor.key();
        if (has(key)) return key;
        add_gap(std::min(code, key), std::max(code, key));
    }
}

std::string_view FreeRecords::take(std::uint64_t code) {
    const auto entry = stocks_.try_emplace(code).first;
    auto& [values, taken] = entry->second;
    // One record more than is taken shows whether the key has run out. A cursor cannot start among
    // equal keys, so each reading starts again, and goes twice as far as the last.
    if (taken + 1 >= values.size()) {
        values.clear();
        detail::Cursor cursor;
        line_.seek({code, code}, false, cursor);
        for (; !cursor.done() && values.size() < 2 * (taken + 1); cursor.next()) {
            cursor.check();
            values.push_back(cursor.value());
        }
    }
    const std::string_view value = values[taken++];
    if (taken == values.size()) {
        stocks_.erase(entry);
        add_gap(code, code);
    }
    return value;
}

}  // namespace pleat::engine
