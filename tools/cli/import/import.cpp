// Other threads parse the file while this one loads its rows.
#include "import/import.hpp"

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/settings.hpp"
#include "import/row_keys.hpp"
#include "import/target.hpp"

namespace pleat::cli {
namespace {

/// The present row, with its cells in the order of the table's columns.
std::string_view reordered_row(const InputTable& input, const std::vector<std::size_t>& sources,
                               std::string& row) {
    row.clear();
    for (std::size_t i = 0; i < sources.size(); ++i) {
        if (i > 0) row += ',';
        append_cell(row, input.cell(sources[i]));
    }
    input.append_surplus(row);
    return row;
}

std::uint64_t load_rows(InputTable& input, const ImportTarget& target, std::string_view group,
                        Progress& progress) {
    const RowKeys keys(input);
    const std::unique_ptr<TableLoader> loader = target.table().loader();
    const bool grouped = !input.group_columns().empty();
    const bool in_order = target.sources().empty();
    std::string reordered;
    progress.begin("importing");
    AnyKey key;
    for (input.start(); input.next();) {
        if (!keys.read(key)) continue;
        try {
            loader->add(grouped ? input.group_cell() : group, key,
                        in_order ? input.csv() : reordered_row(input, target.sources(), reordered));
        } catch (const Error& error) {  // Such as an interval that ends before it starts.
            if (error.code() != ErrorCode::invalid_argument) throw;
            input.refuse_row(error.what());
        }
    }
    progress.begin("sorting");
    return loader->finish();
}

}  // namespace

void import_file(const Arguments& args, InputOptions options, Output& out, bool quiet) {
    options.guess_type = true;
    FileSource file(*args.file, store_folder(args));
    consult_store(args, options);
    Progress progress("reading");
    InputTable input(file, options,
                     [&](std::uint64_t rows) { progress.advance(rows, file.progress()); });

    // A guess is told only once it has held.
    bool described = false;
    const auto describe = [&] {
        if (!input.is_guessing() && !std::exchange(described, true)) note(input.describe());
    };
    std::uint64_t imported = 0;
    const auto load = [&] {
        describe();
        change_store(args, out, IfMissing::create, progress, [&](Transaction& txn) {
            ImportTarget target(txn, args, input);
            imported = load_rows(input, target, args.group_name(), progress);
            input.require_readable_row(imported, args.append);
            describe();
            target.save_schema();
        });
    };
    try {
        load();
    } catch (const Failure&) {
        progress.begin("reading");
        const bool revised = input.revise_guess();
        describe();
        if (!revised) throw;
        load();
    }
    for (const std::string& remark : input.remarks()) note(remark);
    if (quiet) return;
    note(fmt::format("imported {} into table {}", counted(imported, "row"),
                     in_quotes(args.table_name())));
}

}  // namespace pleat::cli
