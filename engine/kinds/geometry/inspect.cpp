#include "engine/kinds/geometry/inspect.hpp"

#include "engine/kinds/intervals/class_editor.hpp"

namespace pleat::engine {
namespace {

/// Calls visit(table) for each table of intervals or points, none of which is ever closed.
template <class Visit>
void for_each_geometry_table(Session& session, CheckReport& report, Visit visit) {
    for (const TableInfo& info : session.tables_except(TableKind::keys)) {
        OpenTable& table = session.open_table(info.name, info.key_type);
        report.records -= table.own.root.records;
        visit(table);
    }
}

std::vector<std::uint64_t> stored_serials(detail::Line table) {
    std::vector<std::uint64_t> serials;
    for_each_stored(table,
                    [&](std::uint64_t serial, std::string_view) { serials.push_back(serial); });
    return serials;
}

/// Does nothing unless the line is a class of intervals.
void survey_line(detail::Line table, std::string_view stored) {
    const std::optional<LineName> name = LineName::parse(stored);
    if (!name || name->role != LineName::Role::part) return;
    const auto classes =
        std::dynamic_pointer_cast<ClassList>(open_geometry_group(table, name->group));
    if (classes && classes->find(name->part) < classes->parts().size())
        classes->change([&] { ClassEditor(*classes, name->part).survey(); });
}

}  // namespace

void check_geometry(Session& snapshot, CheckReport& report) {
    for_each_geometry_table(snapshot, report, [&](OpenTable& table) {
        const std::size_t problems_before = report.problems.size();
        std::vector<std::uint64_t> serials;
        std::uint64_t listed_parts = 0;
        std::uint64_t other_lines = 0;
        snapshot.for_each_group(table, [&](std::string_view stored, const LineState& line) {
            const std::optional<LineName> name = LineName::parse(stored);
            if (!name || name->role != LineName::Role::list) {
                ++other_lines;
                if (name && name->role != LineName::Role::part) report.records -= line.root.records;
                return;
            }
            report.records -= line.root.records;
            try {
                listed_parts +=
                    open_geometry_group(table.own.handle(), name->group)->verify(serials);
            } catch (const Error& error) {
                if (error.code() != ErrorCode::damaged) throw;
                report.problems.push_back({0, error.what()});
            }
        });
        if (report.problems.size() > problems_before) return;
        const auto complain = [&](std::string_view cause) {
            report.problems.push_back({0, fmt::format("table \"{}\": {}", table.name, cause)});
        };
        if (listed_parts != other_lines) return complain("it has a key line that no group lists");
        std::ranges::sort(serials);
        if (serials != stored_serials(table.own.handle()))
            complain("its large values are not those that its records name");
    });
}

void mend_geometry(Session& transaction, CheckReport& report) {
    for_each_geometry_table(transaction, report, [&](const OpenTable& open) {
        const detail::Line table = open.own.handle();
        const std::vector<std::string> lines = table.groups();
        // The lists and guides go first, since opening a group reads its list.
        for (const std::string& stored : lines) {
            const std::optional<LineName> name = LineName::parse(stored);
            if (!name || name->role != LineName::Role::part)
                report.records -= table.group(stored).erase(detail::everything);
        }
        std::vector<std::uint64_t> in_use;
        for (const std::string& stored : lines) {
            const std::optional<LineName> name = LineName::parse(stored);
            if (!name || name->role != LineName::Role::part) continue;
            const detail::Line part = table.group(stored);
            const std::uint64_t saved = part.size();
            open_geometry_group(table, name->group)->relist(name->part, in_use);
            report.records -= saved - part.size();
        }
        std::ranges::sort(in_use);
        for (const std::uint64_t serial : stored_serials(table)) {
            if (!std::ranges::binary_search(in_use, serial)) table.erase(detail::AnyKey{serial});
        }
        for (const std::string& stored : lines) survey_line(table, stored);
    });
}

void survey_intervals(const std::shared_ptr<Database>& database) {
    std::vector<std::pair<std::string, std::string>> large_lines;
    {
        Session snapshot(database);
        snapshot.for_each_table([&](OpenTable& table) {
            if (table.kind != TableKind::intervals) return;
            snapshot.for_each_group(table, [&](std::string_view stored, const LineState& line) {
                if (line.root.records > ClassEditor::most_block_records)
                    large_lines.emplace_back(table.name, stored);
            });
        });
    }
    if (large_lines.empty()) return;
    Session transaction(database, std::make_shared<storage::WriteLock>(database->pager));
    for (const auto& [name, stored] : large_lines) {
        const OpenTable* const table = transaction.find_table(name);
        if (table != nullptr && table->kind == TableKind::intervals)
            survey_line(table->own.handle(), stored);
    }
    if (transaction.save_catalogue()) transaction.commit();
}

}  // namespace pleat::engine
