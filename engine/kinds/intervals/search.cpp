#include "engine/kinds/intervals/search.hpp"

#include <deque>

namespace pleat::engine {

void for_each_interval(const ClassList& classes,
                       const std::function<void(const CodedRecord&)>& visit) {
    const std::span parts = classes.parts();
    std::vector<detail::Cursor> cursors(parts.size());
    for (std::size_t i = 0; i < parts.size(); ++i)
        classes.line(i).seek(detail::everything, false, cursors[i]);

    const auto next_start = [&] {
        std::optional<std::uint64_t> least;
        for (detail::Cursor& cursor : cursors) {
            if (cursor.done()) continue;
            cursor.check();
            least = std::min(least.value_or(detail::last_code), cursor.key());
        }
        return least;
    };
    // A visit may write to another table, which moves a transaction's pages. So the values of the
    // records that wait for their turn are copied there.
    const bool copies_values = classes.in_transaction();
    const std::vector<ClassList::Part> listed(parts.begin(), parts.end());
    std::vector<CodedRecord> same_start;
    std::deque<std::string> copies;
    while (const std::optional<std::uint64_t> start = next_start()) {
        same_start.clear();
        copies.clear();
        for (std::size_t i = 0; i < cursors.size(); ++i) {
            for (detail::Cursor& cursor = cursors[i]; !cursor.done(); cursor.next()) {
                CodedRecord record = classes.read(cursor, classes.prefix_bytes(listed[i].id));
                if (record.start != *start) break;
                if (copies_values && !same_start.empty())
                    record.value = copies.emplace_back(record.value);
                same_start.push_back(record);
            }
        }
        if (copies_values && same_start.size() > 1)
            same_start[0].value = copies.emplace_back(same_start[0].value);
        sort_results(same_start, by_start_then_end);
        for (const CodedRecord& record : same_start) visit(record);
    }
}

/// The first k, in the table's order, that start in `starts` and reach the key `reaching`.
void NearestIntervals::first_by_start(const ClassList& classes, Window starts,
                                      std::uint64_t reaching, std::size_t k,
                                      std::vector<Ranked>& found) {
    FirstK best(k, found, [](const Ranked& a, const Ranked& b) {
        return std::tie(a.start, a.end, a.age) < std::tie(b.start, b.end, b.age);
    });
    detail::Cursor cursor;
    std::int64_t age = 0;
    for (const ClassList::Part& part : classes.parts()) {
        const std::size_t prefix_size = classes.prefix_bytes(part.id);
        const std::uint64_t low = std::max(starts.low, classes.earliest_start(part, reaching));
        for (classes.line(part).seek({low, starts.high}, false, cursor); !cursor.done();
             cursor.next()) {
            const CodedRecord record = classes.read(cursor, prefix_size);
            if (record.start > starts.high) break;
            if (classes.holds_no_key(record.start, record.end) ||
                classes.last_key(record.end) < reaching)
                continue;
            if (best.offer({record, ++age}) && best.full()) starts.high = best.last().start;
        }
    }
    best.finish();
}

/// The k that end latest, of those whose last key lies in `last_keys`.
void NearestIntervals::last_by_end(const ClassList& classes, Window last_keys, std::size_t k,
                                   std::vector<Ranked>& found) {
    FirstK best(k, found, [](const Ranked& a, const Ranked& b) {
        return std::tie(b.end, a.start, a.age) < std::tie(a.end, b.start, b.age);
    });
    detail::Cursor cursor;
    std::int64_t age = 0;
    for (const ClassList::Part& part : classes.parts()) {
        const std::size_t prefix_size = classes.prefix_bytes(part.id);
        std::uint64_t earliest = classes.earliest_start(part, last_keys.low);
        for (classes.line(part).seek({earliest, last_keys.high}, true, cursor); !cursor.done();
             cursor.next()) {
            const CodedRecord record = classes.read(cursor, prefix_size);
            if (record.start < earliest) break;
            const std::uint64_t last = classes.last_key(record.end);
            if (classes.holds_no_key(record.start, record.end) || last < last_keys.low ||
                last > last_keys.high)
                continue;
            if (best.offer({record, --age}) && best.full()) {
                last_keys.low = classes.last_key(best.last().end);
                earliest = classes.earliest_start(part, last_keys.low);
            }
        }
    }
    best.finish();
}

std::span<const CodedRecord> NearestIntervals::find(const ClassList& classes,
                                                    const NearestQuery& query, std::size_t k) {
    found_.clear();
    if (k == 0) return found_;
    if (query.exact && !query.probe.misses_all_codes()) {
        const Window probe = query.probe.clamped();
        first_by_start(classes, {0, probe.high}, probe.low, k, above_);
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
        last_by_end(classes, before.clamped(), k - found_.size(), below_);
    if (query.direction != Direction::backward && holds_codes(after))
        first_by_start(classes, after.clamped(), 0, k - found_.size(), above_);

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
