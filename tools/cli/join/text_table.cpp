// The options for reading FILE apply to the table's file too. Where the two files call a column
// differently, COL:STORED names both.
#include "join/text_table.hpp"

#include <fcntl.h>

#include "commands/access.hpp"
#include "engine/ingest/bytes/descriptor.hpp"
#include "engine/ingest/failure.hpp"
#include "import/import.hpp"
#include "join/cell_options.hpp"
#include "store/pending_file.hpp"

namespace pleat::cli {
namespace {

/// `side` picks one name of each pair. An empty name leaves the option out for that side.
Arguments arguments_for(const Arguments& args, std::string ColumnPair::*side) {
    Arguments own = args;
    for (std::string& column : own.group_columns) column = ColumnPair(column).*side;
    for (Arguments::Text* column : {&own.end_column, &own.x_column, &own.y_column}) {
        if (*column) *column = ColumnPair(**column).*side;
    }
    if (own.end_column == "") own.end_column.reset();
    own.half_open = own.half_open && own.end_column;
    return own;
}

}  // namespace

bool names_text_table(const Arguments& args) {
    std::error_code ignored;
    if (std::filesystem::file_size(*args.store, ignored) == 0) return true;
    if (std::filesystem::is_fifo(*args.store, ignored)) return true;
    try {
        Store::open(*args.store, {.read_only = true});
        return false;
    } catch (const Error& error) {
        if (error.code() == ErrorCode::not_found && args.store == "-") return true;
        if (error.code() != ErrorCode::not_a_store) throw;
        return true;
    }
}

void join_to_text_table(const Arguments& args, Output& out,
                        const std::function<void(const Arguments&, const Snapshot&)>& join) {
    if (args.store == "-" && args.file == "-") {
        fail<UsageError>("only one of the two files can be standard input");
    }
    const PendingFile temporary(std::filesystem::temp_directory_path() / "table");
    const std::string path = temporary.path().string();
    // The rows may be private, and the folder is shared.
    if (!Descriptor(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600))) {
        fail_system("create", path);
    }
    Arguments table = arguments_for(args, &ColumnPair::stored);
    table.file = args.store;
    table.store = path;
    if (args.table_key_column) table.key_column = args.table_key_column;
    table.sync = "none";
    table.cost = false;
    warn_if_idle(args.table.has_value(), "--table", "to a text file");
    warn_if_idle(args.group.has_value(), "--group",
                 "to a text file, which has groups only by --by");
    warn_if_idle(args.x_column && args.type && args.type != "f64", "--type",
                 "to points, whose coordinates are f64");
    InputOptions options = input_options_of(table);
    options.allow_empty = true;
    options.columns_if_empty = stored_columns_named(args);
    import_file(table, options, out, /*quiet=*/true);
    resume_interrupts();

    Arguments asked = arguments_for(args, &ColumnPair::asked);
    asked.store = path;
    asked.type.reset();
    read_store(asked, out, [&](const Snapshot& snapshot) {
        ::unlink(path.c_str());  // From here on, not even a kill leaves it behind.
        join(asked, snapshot);
    });
}

}  // namespace pleat::cli
