#include "engine/geometry/inspect.hpp"

#include <map>

#include "engine/geometry/group.hpp"

namespace pleat::engine {
namespace {

/// The ids of the parts that hold records, by group.
using StoredParts = std::map<std::string, std::vector<std::uint32_t>>;

/// Calls visit(own line, parts) for each table of intervals or points.
template <class Visit>
void for_each_geometry_table(Session& session, CheckReport& report, Visit visit) {
    for (const TableInfo& info : session.tables_except(TableKind::keys)) {
        const detail::Line table = session.open_table(info.name, info.key_type).own.handle();
        std::uint64_t not_the_users = table.size();
        StoredParts parts;
        for (const std::string& stored : table.groups()) {
            const std::optional<LineName> name = LineName::parse(stored);
            if (!name) {
                report.problems.push_back(
                    {0, fmt::format("table \"{}\" has a key line of no group", info.name)});
                continue;
            }
            std::vector<std::uint32_t>& ids = parts[std::string(name->group)];
            if (name->role == LineName::Role::part) {
                ids.push_back(name->part);
            } else {
                not_the_users += table.group(stored).size();
            }
        }
        report.records -= std::min(report.records, not_the_users);
        visit(table, parts);
    }
}

std::vector<std::uint64_t> stored_serials(detail::Line table) {
    std::vector<std::uint64_t> serials;
    for_each_stored(table,
                    [&](std::uint64_t serial, std::string_view) { serials.push_back(serial); });
    return serials;
}

}  // namespace

void check_geometry(Session& snapshot, CheckReport& report) {
    for_each_geometry_table(snapshot, report, [&](detail::Line table, StoredParts& parts) {
        const std::size_t problems_before = report.problems.size();
        std::vector<std::uint64_t> serials;
        for (auto& [name, ids] : parts) {
            try {
                const auto group = open_geometry_group(table, name);
                std::vector<std::uint32_t> listed = group->verify(serials);
                std::ranges::sort(listed);
                std::ranges::sort(ids);
                if (listed != ids) group->fail_damaged("its list does not name its key lines");
            } catch (const Error& error) {
                if (error.code() != ErrorCode::damaged) throw;
                report.problems.push_back({0, error.what()});
            }
        }
        std::ranges::sort(serials);
        if (report.problems.size() == problems_before && serials != stored_serials(table)) {
            report.problems.push_back(
                {0, fmt::format("table \"{}\": its large values are not those that its points name",
                                state_of(table).table->name)});
        }
    });
}

void mend_geometry(Session& transaction, CheckReport& report) {
    for_each_geometry_table(transaction, report, [&](detail::Line table, const StoredParts& parts) {
        std::vector<std::uint64_t> in_use;
        for (const auto& [name, ids] : parts) {
            table.group(LineName{name}.stored()).erase(detail::everything);
            const auto group = open_geometry_group(table, name);
            for (const std::uint32_t id : ids) {
                const std::uint64_t saved = group->open_part(id).size();
                group->relist(id, in_use);
                report.records -= saved - group->open_part(id).size();
            }
        }
        std::ranges::sort(in_use);
        for (const std::uint64_t serial : stored_serials(table)) {
            if (!std::ranges::binary_search(in_use, serial)) table.erase(detail::AnyKey{serial});
        }
    });
}

}  // namespace pleat::engine
