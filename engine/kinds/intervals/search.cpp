#include "engine/kinds/intervals/search.hpp"

#include <deque>

#include "engine/kinds/geometry/pile.hpp"

namespace pleat::engine {

bool visit_meeting_in_pile(const ClassList& classes, Window keys, const IntervalVisit& visit) {
    const Pile pile(classes);
    bool goes_on = true;
    const auto wanted = [&](const Block& block) {
        return goes_on && block.low.first <= keys.high && reaches(classes, block, keys.low);
    };
    pile.guide().walk(wanted, [&](const Block& block) {
        pile.read(block, [&](const PiledRecord& piled) {
            const CodedRecord record{piled.rank.first, piled.rank.second, {}};
            if (goes_on && record.start <= keys.high && reaches(classes, record, keys.low))
                goes_on = visit({record.start, record.end, pile.value_of(piled)});
        });
    });
    return goes_on;
}

bool visit_meeting_by_guide(const ClassList& classes, const ClassList::Part& part, Window keys,
                            detail::Cursor& cursor, const IntervalVisit& visit) {
    bool goes_on = true;
    const auto read_up_to = [&](std::uint64_t last_start) {
        for (; goes_on && !cursor.done(); cursor.next()) {
            const CodedRecord record = classes.read(cursor, classes.prefix_bytes(part.id));
            if (record.start > last_start) return;
            if (reaches(classes, record, keys.low)) goes_on = visit(record);
        }
    };
    // A cursor cannot enter the middle of a start's records, so this one has to finish them.
    const std::uint64_t done = cursor.key();
    const Guide guide = classes.guide(part.id);
    if (cover_of(guide.find({done}).block) != Cover::copies) read_up_to(done);
    if (done == keys.high) return goes_on;

    const auto wanted = [&](const Block& block) {
        return goes_on && block.high > done && block.low.first <= keys.high &&
               reaches(classes, block, keys.low);
    };
    guide.walk(wanted, [&](const Block& block) {
        const Window starts{std::max(block.low.first, done + 1), std::min(block.high, keys.high)};
        classes.line(part).seek(starts, false, cursor);
        read_up_to(starts.high);
    });
    return goes_on;
}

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
    PileReader piled(classes, [&](Rank rank, std::string_view value) {
        visit({rank.first, rank.second, value});
    });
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
        if (copies_values && (same_start.size() > 1 || classes.has_pile()))
            same_start[0].value = copies.emplace_back(same_start[0].value);
        sort_results(same_start, by_start_then_end);
        for (const CodedRecord& record : same_start) {
            piled.advance_to(record.start, record.end);
            visit(record);
        }
    }
    piled.finish();
}

}  // namespace pleat::engine
