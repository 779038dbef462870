// dump: a store's records as text, or a view of its zones, one page or its map.
#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "commands/question.hpp"
#include "dump/views.hpp"
#include "failure.hpp"
#include "output/record_cells.hpp"
#include "output/row_printer.hpp"

namespace pleat::cli {
namespace {

bool names_row_format(const Arguments& args) {
    return is_one_of(args.format.value_or(""), {"csv", "tsv", "jsonl", "spreadsheet"});
}

void check_dump_usage(const Arguments& args) {
    if (!args.map && (args.key || args.delta || args.from || args.high)) {
        fail<UsageError>("--near, --delta, --from and --to go with --map");
    }
    if (args.delta && !args.key) fail<UsageError>("--delta needs --near");
    if (args.format && (args.page || args.map || (args.zones && !names_row_format(args)))) {
        fail<UsageError>("--format {} does not go with --page, --map or --zones", *args.format);
    }
    if (!args.key && !args.from && !args.high)
        warn_of_key_options(args, "it is for the keys of --near, --from and --to");
    warn_if_idle(args.page && args.table, "--table", "--page counts the pages of the whole store");
    warn_if_idle(args.page && args.group, "--group", "--page counts the pages of the whole store");
}

/// The table of a view that shows only one: `main`, or the only one there is.
std::string sole_table(const Arguments& args, const Snapshot& snapshot) {
    if (args.table) return *args.table;
    const std::vector<TableInfo> tables = snapshot.tables();
    return tables.size() == 1 ? tables[0].name : args.table_name();
}

DumpedTable chosen_lines(const Arguments& args, const Snapshot& snapshot, const std::string& name) {
    const AnyTable table = existing_table(snapshot, name);
    if (args.group) warn_of_group(args, table);
    return {name, table, args.group ? std::vector{*args.group} : lines_of(table)};
}

void print_records(const Arguments& args, const Snapshot& snapshot, Output& out) {
    Progress progress("dumping", true);
    if (names_row_format(args)) {
        const DumpedTable chosen = chosen_lines(args, snapshot, sole_table(args, snapshot));
        RecordCells cells(chosen.table, std::nullopt);
        RowPrinter rows(out, *args.format);
        rows.header(cells.names(), cells.has_header());
        for (const std::string& group : chosen.lines) {
            cells.rows_of(group).for_each([&](const Row& row) { cells.print(rows, row); });
        }
        return;
    }
    std::vector<DumpedTable> tables;
    if (args.table || args.group) {
        tables.push_back(chosen_lines(args, snapshot, args.table_name()));
    } else {
        for (const auto& table : snapshot.tables())
            tables.push_back(chosen_lines(args, snapshot, table.name));
    }
    if (args.format.value_or("pleat") == "pleat") return write_dump(tables, out, progress);
    write_mdb_dump(tables, args.format == "mdb-print", out);
}

void print_page(const Snapshot& snapshot, std::uint64_t number, Output& out) {
    const PageInfo page = describe_page(snapshot, number);
    out.line("page {}: {}", number, page.kind);
    for (const auto& [name, value] : page.fields) out.line("  {}: {}", name, escaped(value));
    for (std::size_t slot = 0; slot < page.slots.size(); ++slot) {
        const auto& [code, content] = page.slots[slot];
        out.line("{:4}  {}  {}", slot, key_text(page.key_type, code), escaped(content));
    }
    if (page.kind == "damaged") {
        out.flush();
        fail("page {} is damaged", number);
    }
}

/// The copy goes to the temporary folder, since the store's own disk is under suspicion.
void print_salvage(const Arguments& args, Output& out) {
    warn_if_idle(args.cost, "--cost", "salvage does not count the pages that it reads");
    Arguments unmetered = args;
    unmetered.cost = false;
    CheckReport report;
    use_open_store(unmetered, out, temporary_store(args), [&](Store& copy) {
        {
            const Progress progress("salvaging");
            Transaction txn = copy.write();
            report = salvage(*args.store, txn);
            txn.commit();
        }
        for (const Problem& problem : report.problems) note(problem.message);
        print_records(args, copy.read(), out);
    });
    if (!report.ok()) {
        fail("salvaged {} from a store with {}", counted(report.records, "record"),
             counted(report.problems.size(), "problem"));
    }
}

}  // namespace

void run_dump(const Arguments& args, Output& out) {
    check_dump_usage(args);
    if (args.salvage) return print_salvage(args, out);
    const std::uint64_t page = parse_count(args.page.value_or("0"), "--page");
    read_store(args, out, [&](const Snapshot& snapshot) {
        if (args.zones) {
            return print_zones(args, snapshot,
                               chosen_lines(args, snapshot, sole_table(args, snapshot)), out);
        }
        if (args.page) return print_page(snapshot, page, out);
        if (args.map) return save_map(args, snapshot, sole_table(args, snapshot), out);
        print_records(args, snapshot, out);
    });
}

}  // namespace pleat::cli
