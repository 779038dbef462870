// Describing, checking and salvaging a group's bands.
#include <pleat/inspect.hpp>

#include "engine/kinds/geometry/pile.hpp"
#include "engine/kinds/points/band_list.hpp"

namespace pleat {
namespace engine {

std::size_t BandList::verify_parts(std::vector<std::uint64_t>& serials) const {
    const Part* below = nullptr;
    for (const Part& band : parts()) {
        if (below != nullptr && below->bounds.high.y >= band.bounds.low.y)
            fail_damaged("two of its bands overlap");
        const Point low = band.bounds.low;
        const Point high = band.bounds.high;
        for_each_stored(line(band), [&](std::uint64_t code, std::string_view stored) {
            const Point point{KeyCodec<double>::decode(code), y_of(stored)};
            if (!(low.x <= point.x && point.x <= high.x && low.y <= point.y && point.y <= high.y))
                fail_damaged("a point lies outside its band");
            if (const auto serial = serial_of(stored)) serials.push_back(*serial);
        });
        if (line(band).size() == 0) fail_damaged("a band that it lists has no records");
        below = &band;
    }
    return 0;
}

void BandList::relist_part(std::uint32_t id, std::vector<std::uint64_t>& serials) {
    const detail::Line band = open_part(id);
    std::optional<Box> bounds;
    std::vector<std::pair<std::uint64_t, std::string>> without_value;
    for_each_stored(band, [&](std::uint64_t code, std::string_view stored) {
        const Point point{KeyCodec<double>::decode(code), y_of(stored)};
        if (const auto serial = serial_of(stored)) {
            if (table().count({*serial, *serial}) == 0) {
                without_value.emplace_back(code, stored);
                return;
            }
            serials.push_back(*serial);
        }
        if (!bounds) bounds = {point, point};
        widen(*bounds, point);
    });
    for (const auto& [code, stored] : without_value) band.erase_value({code}, stored);
    if (!bounds) return;
    // A band of one y may be too large to be read at a review, so it is kept apart.
    add(id, {*bounds, band.size(), bounds->low.y == bounds->high.y ? 1U : 0U});
}

}  // namespace engine

std::vector<BandInfo> bands(const Snapshot& snapshot, std::string_view table,
                            std::string_view group) {
    return detail::reporting_no_memory([&] {
        const PointTable handle = snapshot.points(table).group(group);
        const auto& list = engine::GeometryAccess::group<engine::BandList>(handle);
        std::vector<BandInfo> infos;
        for (const engine::BandList::Part& band : list.parts()) {
            const detail::Line line = list.line(band);
            BandInfo& info = infos.emplace_back(BandInfo{band.bounds, line.size(), {}});
            detail::Cursor cursor;
            for (line.seek(detail::everything, false, cursor); !cursor.done(); cursor.next()) {
                cursor.check();
                const double x = KeyCodec<double>::decode(cursor.key());
                // A band has no values on pages of their own, so a value's address names its page.
                const std::uint64_t page =
                    number(engine::state_of(line).reader->id_of(cursor.value().data()));
                if (info.patches.empty() || info.patches.back().page != page)
                    info.patches.push_back({page, x});
                info.patches.back().high_x = x;
                ++info.patches.back().records;
            }
        }
        if (!list.has_pile()) return infos;
        const engine::Pile pile(list);
        BandInfo& info = infos.emplace_back(BandInfo{engine::box_of(pile.guide().whole()), 0, {}});
        pile.for_each_page([&](const engine::PiledRecord& record, std::uint64_t page) {
            const double x = engine::point_at(record.rank).x;
            if (info.patches.empty() || info.patches.back().page != page)
                info.patches.push_back({page, x, x});
            BandInfo::Patch& patch = info.patches.back();
            patch = {page, std::min(patch.low_x, x), std::max(patch.high_x, x), patch.records + 1};
            ++info.records;
        });
        std::ranges::sort(info.patches, {}, &BandInfo::Patch::low_x);
        return infos;
    });
}

}  // namespace pleat
