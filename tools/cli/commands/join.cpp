// join: the work is pleat::FileJoin's. A text file in the place of STORE is imported first.
#include <pleat/ingest.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "commands/idle_options.hpp"
#include "commands/join_options.hpp"
#include "output/join_printer.hpp"

namespace pleat::cli {
namespace {

/// Whether STORE is a pipe, or a file that is not a store.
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

void print_join(const Arguments& args, const Snapshot& snapshot, const JoinOptions& options,
                Output& out) {
    const AnyTable table = existing_table(snapshot, args.table_name());
    if (args.group) warn_of_group(args, table);
    FileJoin join(snapshot, args.table_name(), *args.file, options);
    Question question = question_of(args, table.form(), join.key_format());
    question.options.keep = args.unmatched ? Keep::unmatched
                            : args.inner   ? Keep::matched
                                           : Keep::all;
    RowMatcher& matcher = join.prepare(question.options);

    RecordCells cells(table, args.select);
    JoinPrinter printer(args, join, matcher, cells, question, out);
    join.run(
        [&](const JoinedRows& rows, std::span<const Match> found) { printer.print(rows, found); });
    out.flush();
    const JoinResult result = join.finish();
    note(fmt::format("{} read, {} matched, {} unmatched", counted(result.probes, "row"),
                     result.matched, result.unmatched));
}

void join_two_files(const Arguments& args, JoinOptions options, Output& out) {
    if (args.store == "-" && args.file == "-")
        fail<UsageError>("only one of the two files can be standard input");
    warn_if_idle(args.table.has_value(), "--table", "STORE is a text file");
    warn_if_idle(args.group.has_value(), "--group", "a text file has groups only by --by");
    warn_of_type_for_points(args);
    Store store = temporary_store(args);
    Transaction txn = store.write();
    import_file(txn, args.table_name(), *args.store, split_between_files(args, options));
    txn.commit();
    use_open_store(args, out, store, [&](Store&) { print_join(args, store.read(), options, out); });
}

}  // namespace

void run_join(const Arguments& args, Output& out) {
    Progress progress("joining", true);
    const JoinOptions options = join_options_of(args, progress);
    check_join_usage(args);
    if (names_text_table(args)) return join_two_files(args, options, out);
    if (args.table_key_column || args.type) {
        fail<UsageError>("{} is for a text file in the place of STORE, and {} is a store",
                         args.type ? "--type" : "--key", *args.store);
    }
    read_store(args, out,
               [&](const Snapshot& snapshot) { print_join(args, snapshot, options, out); });
}

}  // namespace pleat::cli
