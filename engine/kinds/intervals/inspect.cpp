// Describing, checking and salvaging a group's classes of lengths.
#include <pleat/inspect.hpp>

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

std::size_t ClassList::verify(std::vector<std::uint64_t>& /*serials*/) const {
    for (const Part& part : parts()) {
        if (measure_longest(part.id) > part.longest || class_of(part.longest) != part.id)
            fail_damaged("a class's longest interval is not as listed");
        if (line(part).size() == 0) fail_damaged("a class that it lists has no records");
    }
    return parts().size();
}

void ClassList::relist(std::uint32_t id, std::vector<std::uint64_t>& /*serials*/) {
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
        std::vector<LengthClass> infos;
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
            infos.push_back(info);
        }
        return infos;
    });
}

}  // namespace pleat
