// Describing, checking and salvaging a group's classes of lengths.
#include <map>

#include <pleat/inspect.hpp>

#include "engine/kinds/geometry/pile.hpp"
#include "engine/kinds/intervals/class_list.hpp"

namespace pleat {
namespace engine {

std::uint64_t ClassList::measure_longest(std::uint32_t id) const {
    std::uint64_t longest = 0;
    for_each_stored(open_part(id), [&](std::uint64_t start, std::string_view stored) {
        const std::uint64_t end = read(start, stored, prefix_bytes(id)).end;
        const std::uint64_t length = length_of({start, end});
        if (end < start || class_of(length) != id)
            fail_damaged("an interval is not in the class of its length");
        longest = std::max(longest, length);
    });
    return longest;
}

void ClassList::verify_guide(const Part& part) const {
    std::uint64_t records = 0;
    std::optional<std::uint64_t> covered;
    guide(part.id).verify([&](const Block& block) {
        bool is_right = block.note <= static_cast<std::uint64_t>(Cover::copies) &&
                        (!covered || *covered < block.low.first);
        covered = block.high;
        std::optional<CodedRecord> first;
        detail::Cursor cursor;
        for (line(part).seek(starts_of(block), false, cursor); !cursor.done(); cursor.next()) {
            const CodedRecord record = read(cursor, prefix_bytes(part.id));
            if (!first) first = record;
            if (cover_of(block) == Cover::copies)
                is_right &= record.start == first->start && record.end == first->end;
            if (can_match(record.start, record.end))
                is_right &= block.least <= record.end && record.end <= block.greatest;
            ++records;
        }
        if (!is_right) fail_damaged("a block of a class is not as its guide says");
    });
    if (records != line(part).size()) fail_damaged("a class has records in no block of its guide");
}

std::size_t ClassList::verify_parts(std::vector<std::uint64_t>& /*serials*/) const {
    std::size_t guided = 0;
    for (const Part& part : parts()) {
        if (measure_longest(part.id) > part.longest || class_of(part.longest) != part.id)
            fail_damaged("a class's longest interval is not as listed");
        if (line(part).size() == 0) fail_damaged("a class that it lists has no records");
        if (!has_guide(part.id)) continue;
        verify_guide(part);
        ++guided;
    }
    return guided;
}

void ClassList::relist_part(std::uint32_t id, std::vector<std::uint64_t>& /*serials*/) {
    admit(measure_longest(id));
}

}  // namespace engine

std::vector<LengthClass> length_classes(const Snapshot& snapshot, std::string_view table,
                                        std::string_view group) {
    return detail::reporting_no_memory([&] {
        const KeyType type = snapshot.key_type(table).value_or(KeyType::u64);
        const auto handle = snapshot.interval_codes(table, type).group(group);
        const auto& classes = engine::GeometryAccess::group<engine::ClassList>(handle);
        const auto as_number = [&](std::uint64_t length) {
            return classes.has_doubles() ? std::bit_cast<double>(length)
                                         : static_cast<double>(length);
        };
        std::map<std::uint32_t, LengthClass> by_id;
        for (const engine::ClassList::Part& part : classes.parts()) {
            LengthClass info{as_number(classes.shortest_in(part.id)), as_number(part.longest),
                             classes.line(part).size()};
            const std::string line =
                engine::LineName{group, engine::LineName::Role::part, part.id}.stored();
            const std::vector<ZoneInfo> all = zones(snapshot, table, line);
            for (std::size_t zone = 0; zone < all.size(); ++zone) {
                for (const ZoneLayout::Page& page : zone_layout(snapshot, table, line, zone).pages)
                    info.pages += page.number != 0 ? 1 : 0;
            }
            by_id[part.id] = info;
        }
        // A page of the pile counts for the class of its first record.
        std::uint64_t last_page = 0;
        const auto add_piled = [&](const engine::PiledRecord& record, std::uint64_t page) {
            const std::uint64_t length = classes.length_of({record.rank.first, record.rank.second});
            const std::uint32_t id = classes.class_of(length);
            LengthClass& info = by_id[id];
            info.shortest = as_number(classes.shortest_in(id));
            info.longest = std::max(info.longest, as_number(length));
            ++info.records;
            if (page != 0 && page != std::exchange(last_page, page)) ++info.pages;
        };
        if (classes.has_pile()) engine::Pile(classes).for_each_page(add_piled);
        std::vector<LengthClass> infos;
        for (const auto& [id, info] : by_id) infos.push_back(info);
        return infos;
    });
}

}  // namespace pleat
