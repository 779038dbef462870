// Totals, zones and their layouts, from the directory.
#include <pleat/inspect.hpp>

#include "engine/kinds/geometry/group.hpp"
#include "engine/line/zone/policy.hpp"
#include "storage/extent.hpp"

namespace pleat {
namespace {

using engine::LineState;
using engine::PageId;
using engine::Zone;

unsigned pages_in_use(const Zone& zone, unsigned first, unsigned end) {
    unsigned used = 0;
    for (unsigned place = first; place < end; ++place)
        used += zone.page_at(place) != PageId::none ? 1 : 0;
    return used;
}

/// The directory gives the size of packed keys only roughly, so the share is capped.
double share_of_room(double bytes, std::uint64_t pages) {
    return pages == 0 ? 0 : std::min(bytes / static_cast<double>(pages * engine::page_room), 1.0);
}

/// A zone whose pages are found by a search: one page, or a run of single pages.
bool is_searched(const Zone& zone) {
    return zone.is_one_page() || zone.shape.is_searched();
}

/// The pages of the large values that a page of records names.
std::uint64_t value_pages_of(const char* page) {
    const engine::Slots slots = engine::slots_of(page);
    std::uint64_t pages = 0;
    for (std::size_t slot = 0; slot < slots.count; ++slot) {
        if (slots.is_large(slot))
            pages += storage::load<storage::Extent>(slots.stored(slot).data()).pages().count;
    }
    return pages;
}

std::uint64_t value_pages_of(const LineState& line, const Zone& zone) {
    if (zone.width != engine::Width::mixed_with_large) return 0;
    std::uint64_t pages = 0;
    for (unsigned level = 0; level < engine::zone_levels; ++level) {
        for (unsigned index = 0; index < zone.shape.pages[level]; ++index) {
            const PageId id = zone.page_at(zone.shape.place(level, index));
            if (id == PageId::none) continue;
            pages += value_pages_of(
                line.reader->read(id, engine::PageKind::records, line.costs.at(level)));
        }
    }
    return pages;
}

/// Tables of intervals and points also have lines whose records are not the user's.
void add_line(const LineState& line, bool counts_records, TableStats& table, double& room_taken) {
    const auto add_records = [&](std::uint64_t& kind, std::uint64_t records) {
        if (counts_records) kind += records;
    };
    add_records(table.records, line.root.records);
    if (!line.packed.empty()) {
        add_records(table.one_page_records, line.root.records);
        table.value_pages += value_pages_of(line.packed.data());
    }
    line.directory().walk({
        .node = [&](PageId) { ++table.directory_pages; },
        .zone =
            [&](const Zone& zone, PageId) {
                ++table.zones;
                table.folded_zones += zone.shape.sheets > 1 ? 1 : 0;
                add_records(is_searched(zone)       ? table.one_page_records
                            : zone.shape.sheets > 1 ? table.folded_records
                                                    : table.computed_records,
                            zone.records);
                table.home_pages += pages_in_use(zone, 0, zone.shape.pages[0]);
                table.cascade_pages +=
                    pages_in_use(zone, zone.shape.pages[0], zone.shape.total_pages());
                table.value_pages += value_pages_of(line, zone);
                add_records(table.cascade_records, zone.shape.cascade_records);
                table.record_bytes += zone.weight;
                room_taken += engine::policy::room_taken(zone);
            },
    });
}

const LineState& line_named(const Snapshot& snapshot, std::string_view table,
                            std::string_view group) {
    engine::Session& session = engine::Access::session(snapshot);
    return session.group(session.open_table(table, snapshot.key_type(table).value_or(KeyType::u64)),
                         group);
}

}  // namespace

Stats stats(const Snapshot& snapshot) {
    return detail::reporting_no_memory([&] {
        engine::Session& session = engine::Access::session(snapshot);
        const storage::CommitRecord& commit = session.record();
        Stats all;
        all.format_version = commit.format;
        all.commit_id = number(commit.txn);
        all.pages = commit.page_count - commit.free.pages;
        all.file_bytes = session.database().pager.file().size();
        all.free_bytes = all.file_bytes - std::min(all.file_bytes, all.pages * engine::page_bytes);

        double room_taken = 0;
        std::uint64_t record_pages = 0;
        for (const TableInfo& info : session.tables()) {
            TableStats& table = all.tables.emplace_back(TableStats{info.name, info.key_type});
            table.unsupported = info.unsupported;
            if (!info.unsupported.empty()) {
                session.database().pager.add_warning(
                    engine::needs_later_release(*session.context().reader, info.name,
                                                info.unsupported) +
                    " to count its records");
                continue;
            }
            engine::OpenTable& open = session.open_table(info.name, info.key_type);
            const bool has_keys = info.kind == TableKind::keys;
            add_line(open.own, has_keys, table, room_taken);
            session.for_each_group(open, [&](std::string_view stored, const LineState& group) {
                const auto name = has_keys ? std::nullopt : engine::LineName::parse(stored);
                const bool is_list = name && name->role == engine::LineName::Role::list;
                if (has_keys || (is_list && !name->group.empty())) ++table.groups;
                add_line(group, !name || name->role == engine::LineName::Role::part, table,
                         room_taken);
            });
            all.records += table.records;
            all.zones += table.zones;
            record_pages += table.home_pages + table.cascade_pages;
        }
        all.fill = share_of_room(room_taken, record_pages);
        return all;
    });
}

std::vector<ZoneInfo> zones(const Snapshot& snapshot, std::string_view table,
                            std::string_view group) {
    return detail::reporting_no_memory([&] {
        std::vector<ZoneInfo> infos;
        line_named(snapshot, table, group).directory().walk({.zone = [&](const Zone& zone, PageId) {
            const engine::Shape& shape = zone.shape;
            infos.push_back({zone.first_key,
                             zone.last_key,
                             zone.records,
                             shape.cascade_records,
                             std::max<unsigned>(shape.sheets, 1),
                             shape.last_page_cell() + 1,
                             {shape.pages[0], shape.pages[1], shape.pages[2]},
                             share_of_room(engine::policy::room_taken(zone),
                                           pages_in_use(zone, 0, shape.total_pages())),
                             shape.is_searched()});
        }});
        return infos;
    });
}

ZoneLayout zone_layout(const Snapshot& snapshot, std::string_view table, std::string_view group,
                       std::uint64_t zone) {
    return detail::reporting_no_memory([&] {
        const LineState& line = line_named(snapshot, table, group);
        if (zone >= line.root.zones) {
            throw Error(ErrorCode::invalid_argument,
                        fmt::format("no zone {}: there are {}", zone, line.root.zones));
        }
        const Zone found = engine::zone_at(line.directory().at(static_cast<std::uint32_t>(zone)));
        ZoneLayout layout;
        for (unsigned level = 0; level < engine::zone_levels; ++level) {
            for (unsigned index = 0; index < found.shape.pages[level]; ++index) {
                const PageId id = found.page_at(found.shape.place(level, index));
                ZoneLayout::Page& entry =
                    layout.pages.emplace_back(ZoneLayout::Page{number(id), level, index});
                if (id == PageId::none) continue;
                const char* page =
                    line.reader->read(id, engine::PageKind::records, line.costs.at(level));
                entry.records = engine::slots_of(page).count;
                entry.fill = share_of_room(static_cast<double>(engine::used_bytes(page)), 1);
            }
        }
        for_each_stretch(*line.reader, line.costs, found, {found.first_key, found.last_key},
                         [&](const engine::Stretch& stretch, engine::Window keys) {
                             layout.stretches.push_back(
                                 {keys.low, keys.high, stretch.level, stretch.landing.index});
                             return true;
                         });
        return layout;
    });
}

}  // namespace pleat
