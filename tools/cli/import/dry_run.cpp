// The rows go to standard output as CSV, and all else to standard error as in a real import.
#include "import/dry_run.hpp"

#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "commands/settings.hpp"
#include "import/row_keys.hpp"
#include "import/target.hpp"
#include "output/progress.hpp"
#include "output/row_writer.hpp"

namespace pleat::cli {
namespace {

constexpr std::uint64_t rows_shown = 10;

std::vector<std::string> shown_names(const InputTable& input) {
    std::vector<std::string> names{"line", "key"};
    if (input.end_column()) names = {"line", "start", "end"};
    if (input.y_column()) names = {"line", "x", "y"};
    for (auto& name : input.header().empty() ? numbered_names(0, input.width()) : input.header()) {
        names.push_back(name);
    }
    return names;
}

void show_row(const InputTable& input, const AnyKey& key, RowWriter& rows) {
    const KeyType type = *input.format().type;
    std::string key_as_read;
    append_key(key_as_read, type, key);
    std::string& text = rows.begin_row();
    text += fmt::format("{},", input.line());
    append_cell(text, key_as_read);
    if (input.end_column() || input.y_column()) text.append(",").append(key_text(type, key.second));
    text.append(",").append(input.csv());
    rows.end_row();
}

}  // namespace

void dry_run_import(const Arguments& args, Output& out) {
    InputOptions options = input_options_of(args);
    FileSource file(*args.file);
    consult_store(args, options);
    Progress progress("reading", true);
    InputTable input(file, options,
                     [&](std::uint64_t rows) { progress.advance(rows, file.progress()); });
    note(input.describe());

    RowWriter rows(out, "csv");
    rows.header(shown_names(input), true);
    out.flush();
    const RowKeys keys(input);
    std::uint64_t count = 0;
    AnyKey key;
    for (input.start(); input.next();) {
        if (!keys.read(key) || ++count > rows_shown) continue;
        show_row(input, key, rows);
        out.flush();  // A later row may fail.
    }
    input.require_readable_row(count, args.append);
    for (const std::string& remark : input.remarks()) note(remark);
    note(fmt::format("would import {} into table {}; nothing was written", counted(count, "row"),
                     in_quotes(args.table_name())));
}

}  // namespace pleat::cli
