// tables, groups, columns, stat, check, compact and backup: the store as a whole.
#include <array>

#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "failure.hpp"
#include "output/row_printer.hpp"
#include "tables.hpp"

namespace pleat::cli {
namespace {

using Figures = std::vector<std::pair<std::string_view, std::string>>;

Figures figures_of(const Stats& store) {
    using std::to_string;
    return {{"format_version", to_string(store.format_version)},
            {"commit_id", to_string(store.commit_id)},
            {"records", to_string(store.records)},
            {"zones", to_string(store.zones)},
            {"pages", to_string(store.pages)},
            {"file_bytes", to_string(store.file_bytes)},
            {"free_bytes", to_string(store.free_bytes)},
            {"fill", fmt::format("{:.4f}", store.fill)}};
}

Figures figures_of(const TableStats& table) {
    using std::to_string;
    const auto share = [&](std::uint64_t records) {
        const auto all = static_cast<double>(std::max<std::uint64_t>(table.records, 1));
        return fmt::format("{:.4f}", static_cast<double>(records) / all);
    };
    return {{"records", to_string(table.records)},
            {"groups", to_string(table.groups)},
            {"zones", to_string(table.zones)},
            {"folded_zones", to_string(table.folded_zones)},
            {"directory_pages", to_string(table.directory_pages)},
            {"home_pages", to_string(table.home_pages)},
            {"cascade_pages", to_string(table.cascade_pages)},
            {"cascade_records", to_string(table.cascade_records)},
            {"record_bytes", to_string(table.record_bytes)},
            {"computed_share", share(table.computed_records)},
            {"folded_share", share(table.folded_records)},
            {"one_page_share", share(table.one_page_records)},
            {"value_pages", to_string(table.value_pages)}};
}

void print_stats(const Snapshot& snapshot, const Stats& store, Output& out) {
    for (const auto& [name, value] : figures_of(store)) out.line("{:18}{}", name, value);
    for (const TableStats& table : store.tables) {
        if (!table.unsupported.empty()) {
            out.line("\ntable {}, which needs {}", escaped(table.name), escaped(table.unsupported));
            continue;
        }
        out.line("\ntable {}, {}", escaped(table.name),
                 existing_table(snapshot, table.name).form().description());
        for (const auto& [name, value] : figures_of(table)) out.line("  {:16}{}", name, value);
    }
}

void print_stats_as_json(const Snapshot& snapshot, const Stats& store, Output& out) {
    std::string& json = out.text();
    json += '{';
    for (const auto& [name, value] : figures_of(store))
        json += fmt::format("\"{}\":{},", name, value);
    json += "\"tables\":[";
    for (const TableStats& table : store.tables) {
        json += &table == store.tables.data() ? "{\"name\":" : ",{\"name\":";
        append_json_string(json, table.name);
        if (!table.unsupported.empty()) {
            json += ",\"unsupported\":";
            append_json_string(json, table.unsupported);
            json += '}';
            continue;
        }
        json += fmt::format(R"(,"key_type":"{}")", to_string(table.key_type));
        const TableForm form = existing_table(snapshot, table.name).form();
        json += fmt::format(R"(,"kind":"{}")", to_string(form.kind));
        if (form.kind == TableKind::intervals)
            json += fmt::format(R"(,"half_open":{})", form.half_open);
        if (form.kind == TableKind::points) json += fmt::format(R"(,"sphere":{})", form.sphere);
        for (const auto& [name, value] : figures_of(table))
            json += fmt::format(",\"{}\":{}", name, value);
        json += '}';
    }
    out.line("]}}");
}

}  // namespace

void run_tables(const Arguments& args, Output& out) {
    read_store(args, out, [&](const Snapshot& snapshot) {
        RowPrinter rows(out, args.format.value_or(""));
        rows.header({"table", "type", "records", "groups"}, true);
        for (const TableStats& table : stats(snapshot).tables) {
            if (!table.unsupported.empty()) {
                rows.row({table.name, "unsupported", "", ""});
                continue;
            }
            rows.row({table.name, existing_table(snapshot, table.name).form().name(),
                      std::to_string(table.records), std::to_string(table.groups)});
        }
    });
}

void run_groups(const Arguments& args, Output& out) {
    read_store(args, out, [&](const Snapshot& snapshot) {
        const AnyTable table = existing_table(snapshot, args.table_name());
        RowPrinter rows(out, args.format.value_or(""));
        rows.header({"group", "records"}, true);
        for (const std::string& name : table.groups()) {
            rows.row({name, std::to_string(table.group(name).size())});
        }
    });
}

void run_columns(const Arguments& args, Output& out) {
    read_store(args, out, [&](const Snapshot& snapshot) {
        const Rows table(existing_table(snapshot, args.table_name()), "");
        RowPrinter rows(out, args.format.value_or(""));
        rows.header({"name", "type", "role", "zone"}, true);
        for (const ColumnInfo& column : table.columns()) {
            rows.row({column.name, std::string(to_string(column.type)),
                      std::string(to_string(column.role)), column.zone});
        }
    });
}

void run_stat(const Arguments& args, Output& out) {
    read_store(args, out, [&](const Snapshot& snapshot) {
        Stats totals = stats(snapshot);
        if (args.table) {
            existing_table(snapshot, *args.table);
            std::erase_if(totals.tables,
                          [&](const auto& table) { return table.name != args.table; });
        }
        (args.json ? print_stats_as_json : print_stats)(snapshot, totals, out);
    });
}

void run_check(const Arguments& args, Output& out) {
    std::size_t problems = 0;
    const auto check_and_list = [&](Store& store) {
        const CheckReport report = [&] {
            const Progress progress("checking");
            return check(store.read());
        }();
        // What opening had to work round is damage too.
        problems = report.ok() ? store.warnings().size() : report.problems.size();
        for (const Problem& problem : report.problems) out.line("{}", problem.message);
        if (problems == 0) {
            out.line("ok: {}, {}", counted(report.pages, "page"),
                     counted(report.records, "record"));
        }
    };
    try {
        use_store(args, out, true, check_and_list);
    } catch (const ClosedPipe&) {
        if (problems == 0) throw;  // Damage is status 1, even if nobody reads the list.
    }
    if (problems > 0) {
        fail("{} is damaged: {}; `pleat dump --salvage` writes out all that is readable",
             *args.store, counted(problems, "problem"));
    }
}

void run_compact(const Arguments& args, Output& out) {
    use_store(args, out, false, [&](Store& store) {
        const Progress progress("compacting");
        const CompactResult result = store.compact();
        note(fmt::format("compacted from {} to {} bytes", result.bytes_before, result.bytes_after));
        if (result.held_by_readers)
            note("a reader holds some space; compact again once it has ended");
    });
}

void run_backup(const Arguments& args, Output& out) {
    use_store(args, out, true, [&](Store& store) {
        const Progress progress("copying");
        store.backup(*args.file);
    });
}

}  // namespace pleat::cli
