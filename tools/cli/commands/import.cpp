// import: the work is pleat::FileImport's. A dry run prints its rows as CSV, and all else goes to
// standard error.
#include <pleat/ingest.hpp>
#include <pleat/text/csv.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "output/row_printer.hpp"

namespace pleat::cli {
namespace {

std::vector<ColumnInfo> declared_columns(const Arguments& args) {
    std::vector<ColumnInfo> columns;
    for (const std::string& text : args.columns) {
        const std::size_t colon = text.rfind(':');
        const auto type =
            colon == std::string::npos ? std::nullopt : column_type_named(text.substr(colon + 1));
        if (!type) {
            fail<UsageError>(
                "--column is NAME:TYPE, where TYPE is int, float, decimal, bool, time, text, uint, "
                "float32, date, duration or bytes; not {}",
                in_quotes(text));
        }
        columns.push_back({text.substr(0, colon), *type});
    }
    return columns;
}

ImportResult dry_run(FileImport& files, Output& out) {
    RowPrinter rows(out, "csv");
    TableForm shown;
    const auto begin = [&](const TableForm& form, const std::vector<std::string>& own) {
        shown = form;
        std::vector<std::string> names{"line", "key"};
        if (form.kind == TableKind::intervals) names = {"line", "start", "end"};
        if (form.kind == TableKind::points) names = {"line", "x", "y"};
        names.insert(names.end(), own.begin(), own.end());
        rows.header(names, true);
        out.flush();
    };
    const auto show = [&](const PreviewRow& row) {
        std::string& text = rows.begin_row();
        text += fmt::format("{},", row.line);
        shown.type == KeyType::bytes ? append_cell(text, row.key.bytes)
                                     : append_key(text, shown, row.key);
        text.append(",").append(row.cells);
        rows.end_row();
        out.flush();  // A later row may fail.
    };
    return files.dry_run({begin, show});
}

}  // namespace

void run_import(const Arguments& args, Output& out) {
    Progress progress("reading", args.dry_run);
    ImportOptions options = file_options_of(args, progress);
    options.typed = args.typed;
    options.columns = declared_columns(args);
    options.append = args.append;
    options.new_columns = args.new_columns;
    options.replace = args.replace;
    if (!args.dry_run) options.spool_folder = store_folder(args);
    check_options(options);
    warn_of_type_for_points(args);
    warn_if_idle(args.dry_run && args.sync, "--sync", "a dry run writes nothing");
    warn_if_idle(args.dry_run && args.timeout, "--timeout", "a dry run writes nothing");
    warn_if_idle(args.dry_run && args.cost, "--cost", "a dry run writes nothing");

    std::optional<Snapshot> before;
    if (store_exists(args)) before = Store::open(*args.store, {.read_only = true}).read();
    const std::vector<std::filesystem::path> paths(args.files.begin(), args.files.end());
    FileImport files(before ? &*before : nullptr, args.table_name(), paths, options);
    before.reset();

    const std::string table = in_quotes(args.table_name());
    if (args.dry_run) {
        return note(fmt::format("would import {} into table {}; nothing was written",
                                counted(dry_run(files, out).rows, "row"), table));
    }
    ImportResult result;
    change_store(args, out, IfMissing::create, progress,
                 [&](Transaction& txn) { result = files.write(txn); });
    note(fmt::format("imported {} into table {}", counted(result.rows, "row"), table));
}

}  // namespace pleat::cli
