// share/ holds the man page and the completions; a test keeps them in step with these tables.
#include "syntax.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "commands/commands.hpp"

namespace pleat::cli {
namespace {

using A = Arguments;

// clang-format off
constexpr auto all_options = std::to_array<OptionSyntax>({
    {"STORE", &A::store, "", "The store's file"},
    {"STORE:join", &A::store, "", "The store's file, or a text file to take as the table"},
    {"FILE", &A::file, "", "The file to read, plain or compressed; - for standard input"},
    {"FILE:import", &A::files, "", "One or more files, plain or compressed; - for standard input"},
    {"COPY", &A::file, "", "The new file"},
    {"KEY", &A::key, "", "A number, a time or a text, to suit the table; or START,END or X,Y"},
    {"LOW", &A::key, "", "The smallest key"},
    {"HIGH", &A::high, "", "The largest key"},
    {"VALUE", &A::value, "", "The record's value; for a typed table, a row of CSV"},

    {"--table", &A::table, "NAME", "The table (default: main)"},
    {"--table:only", &A::table, "NAME", "Only this table"},
    {"--table:unnamed", &A::table, "NAME", "The table for LMDB's unnamed database (default: main)"},
    {"--group", &A::group_parts, "NAME", "A group of the table; once for each --by of its import"},
    {"--cost", &A::cost, "", "Report pages and faults on standard error"},
    {"--timeout", &A::timeout, "D", "Wait no longer than this for another writer, such as 5s"},
    {"--sync", &A::sync, "full|later|none", "When the change reaches the disk (default: full)"},
    {"--threads", &A::threads, "N", "Use at most N threads (default: one for each core)"},

    {"--key", &A::key_column, "COL", "The key column: a name, a number from 1, or Date+Time"},
    {"--key:table", &A::table_key_column, "COL", "The key column of a text table (default: as --on)"},
    {"--on", &A::key_column, "COL", "FILE's key column: a name, a number from 1, or Date+Time"},
    {"--end", &A::end_column, "COL", "Rows are intervals, from the key to this column"},
    {"--half-open", &A::half_open, "", "An interval does not include its end, as in BED files"},
    {"--x", &A::x_column, "COL", "Rows are points, with this column as x or longitude"},
    {"--y", &A::y_column, "COL", "The column of y or latitude"},
    {"--sphere", &A::sphere, "", "Points are in degrees, on a sphere"},
    {"--hours", &A::hours, "", "On the sphere, x is in hours, as a right ascension is"},
    {"--degrees", &A::degrees, "", "On the sphere, an x such as 10:20:30 is in degrees"},
    {"--genome", &A::genome, "", "Files are BED, GFF, GTF, VCF or SAM, and need no column options"},
    {"--by", &A::group_columns, "COL", "A column that names each row's group; may repeat"},
    {"--type", &A::type, "u64|i64|f64|time|bytes", "The key type of a new table"},
    {"--type:table", &A::type, "u64|i64|f64|time|bytes", "The key type of a text table"},
    {"--type:integerkey", &A::type, "u64|i64|f64|time", "What LMDB's integer keys hold"},
    {"--unit", &A::unit, "s|ms|us|ns|excel|excel1904",
     "Numbers are epoch times in this unit, or a spreadsheet's serial days"},
    {"--time-format", &A::time_format, "F", "How times are written, such as '%d.%m.%Y %H:%M'"},
    {"--day-first", &A::day_first, "", "01/02/2024 is 1 February"},
    {"--month-first", &A::month_first, "", "01/02/2024 is 2 January"},
    {"--year-first", &A::year_first, "", "24/01/15 is 15 January 2024"},
    {"--zone", &A::zone, "NAME", "The zone of times that name none: Europe/Berlin, +02:00"},
    {"--clock-change", &A::clock_change, "earlier|later", "Which to take of a time that repeats or is skipped"},
    {"--decimal", &A::decimal, "point|comma", "The decimal mark"},
    {"--separator", &A::separator, "S", "A character, or tab, space, none or json"},
    {"--encoding", &A::encoding, "NAME", "FILE's encoding, as iconv names it"},
    {"--header", &A::header, "", "FILE has a header"},
    {"--no-header", &A::no_header, "", "FILE has no header"},
    {"--skip-lines", &A::skip_lines, "N", "Pass over FILE's first N lines"},
    {"--row-names", &A::row_names, "", "FILE's header has no name for its first column"},
    {"--no-row-names", &A::no_row_names, "", "FILE's header starts at its first column"},
    {"--quotes", &A::quotes, "", "Quotes in FILE enclose cells, even over several lines"},
    {"--no-quotes", &A::no_quotes, "", "Quotes in FILE are ordinary characters"},
    {"--no-comments", &A::no_comments, "", "Lines that start with # are rows"},
    {"--skip-bad-rows", &A::skip_bad_rows, "", "Count rows with no readable key, and go on"},
    {"--append", &A::append, "", "Add to the records that are there"},
    {"--replace", &A::replace, "", "Replace the records that are there"},
    {"--typed", &A::typed, "", "Store values in typed columns, not their spelling"},
    {"--column", &A::columns, "NAME:TYPE", "Declare int, float, decimal, bool, time or text; may repeat"},
    {"--new-columns", &A::new_columns, "", "With --append: FILE may have further columns, or lack some"},
    {"--dry-run", &A::dry_run, "", "Show how FILE would be read, and write nothing"},
    {"--value-file", &A::file, "FILE", "Take the value from a file; - for standard input"},

    {"--delta", &A::delta, "D", "A number, a duration (10m), a share (5ppm) or a sum (5ppm+0.001)"},
    {"--before", &A::before, "D", "Match all records from this far below the key"},
    {"--after", &A::after, "D", "Match all records up to this far above the key"},
    {"--min-delta", &A::min_delta, "D", "The least that a tolerance comes to"},
    {"--also", &A::also, "COL[:STORED]=D", "These two cells must lie within D too; may repeat"},
    {"--offset", &A::offset, "D", "Add this to FILE's keys before matching; may be negative"},
    {"--direction", &A::direction, "backward|forward|nearest", "Where to look"},
    {"--within", &A::within, "D", "Look no further than this"},
    {"--no-exact", &A::no_exact, "", "Pass over equal keys"},
    {"-k", &A::k, "N", "Print up to N records, nearest first"},
    {"--ties", &A::ties, "", "Also print all that are as near as the last"},
    {"--one-to-one", &A::one_to_one, "", "Use each record once, closest pairs first"},
    {"--unmatched", &A::unmatched, "", "Print only FILE's rows that have no match"},
    {"--aggregate", &A::aggregate, "LIST", "One line a row: count, sum:COL, mean:COL, min:COL, max:COL"},
    {"--distance", &A::distance, "", "Add a column: the record's key minus the one asked for"},
    {"--select", &A::select, "COL,...", "Print only these of the table's columns"},
    {"--suffix", &A::suffix, "S", "Add this to the table's column names that FILE has too"},
    {"--inner", &A::inner, "", "Leave out rows that have no match"},
    {"--count", &A::count, "", "Print only how many there are"},
    {"--reverse", &A::reverse, "", "Print the largest key first"},
    {"--raw", &A::raw, "", "Write just the first value, byte for byte"},
    {"--to", &A::high, "KEY", "The largest key of a range"},
    {"--format", &A::format, "csv|tsv|jsonl|spreadsheet", "How to print rows (default: csv)"},
    {"--format:dump", &A::format, "pleat|mdb|mdb-print|csv|tsv|jsonl|spreadsheet",
     "A dump for load (the default), one for mdb_load, or a table's rows"},

    {"--zones", &A::zones, "", "List the table's zones"},
    {"--page", &A::page, "N", "Describe one page"},
    {"--map", &A::map, "OUT.svg", "Draw the table; - for standard output"},
    {"--near", &A::key, "KEY", "On the map, light the pages of this query"},
    {"--from", &A::from, "KEY", "Start the map at this key"},
    {"--salvage", &A::salvage, "", "Dump all that is readable in a damaged store"},
    {"--json", &A::json, "", "Print one JSON object"},
});

#define PLEAT_KEY_OPTIONS " --unit --time-format --day-first|--month-first|--year-first" \
                          " --zone --clock-change --decimal"
#define PLEAT_FILE_OPTIONS " --separator --encoding --header|--no-header --skip-lines" \
                           " --row-names|--no-row-names --quotes|--no-quotes --no-comments" \
                           " --skip-bad-rows --threads"
#define PLEAT_WRITE_OPTIONS " --sync --timeout --cost"

constexpr auto all_commands = std::to_array<CommandSyntax>({
    {"import", run_import, "Read text files into a table, all or nothing",
     "!STORE !FILE:import !--key|--x|--genome --y --sphere --hours|--degrees --end --half-open"
     " --type --by|--group --table --typed --column"
     " --append|--replace --new-columns --dry-run" PLEAT_KEY_OPTIONS PLEAT_FILE_OPTIONS PLEAT_WRITE_OPTIONS,
     "pleat import quakes.pleat quakes.csv --key time\n"
     "pleat import quotes.pleat jan.csv feb.csv --key time --typed --column zip:text\n"
     "pleat import genes.pleat genes.gff3.gz --genome\n"
     "pleat import cities.pleat cities.tsv --x longitude --y latitude --sphere\n"
     "pleat import poses.pleat - --key timestamp --unit s --append < poses.txt"},
    {"near", run_near, "Print every record within a distance of a key",
     "!STORE !KEY --delta --before --after --min-delta --count"
     " --reverse --distance --select --table --group --format" PLEAT_KEY_OPTIONS " --cost",
     "pleat near quakes.pleat 1989-10-18T00:04:15Z --delta 10m\n"
     "pleat near masses.pleat 180.063388 --delta 5ppm --count --cost\n"
     "pleat near cities.pleat 13.4,52.5 --delta 50km --distance"},
    {"nearest", run_nearest, "Print the records nearest to a key",
     "!STORE !KEY --direction --within --min-delta --no-exact -k --ties"
     " --distance --select --table --group --format" PLEAT_KEY_OPTIONS " --cost",
     "pleat nearest quotes.pleat '2016-05-25 13:30' --group MSFT --direction backward\n"
     "pleat nearest masses.pleat 180.06 -k 5 --within 0.1%"},
    {"range", run_range, "Print the records between two keys, both included",
     "!STORE !LOW !HIGH --count --reverse --table --group --format" PLEAT_KEY_OPTIONS " --cost",
     "pleat range quakes.pleat 1989-10-01 1989-11-01\n"
     "pleat range depths.pleat -inf -2.5 --count"},
    {"join", run_join, "Print each row of a file beside its matches in a table",
     "!STORE:join !FILE !--on|--x|--genome --y --sphere --hours|--degrees --end --half-open"
     " --key:table --type:table"
     " --by|--group"
     " --delta|--direction --before --after --within --min-delta --also --offset --no-exact -k"
     " --ties --one-to-one --inner|--unmatched --aggregate --distance --select --suffix --table"
     " --format" PLEAT_KEY_OPTIONS PLEAT_FILE_OPTIONS " --cost",
     "pleat join quotes.pleat trades.csv --on time --by ticker --direction backward\n"
     "pleat join masses.pleat peaks.tsv --on mz --delta 5ppm --also rt=10 --inner\n"
     "pleat join quotes.pleat trades.csv --on time --before 5m --aggregate count,mean:bid\n"
     "pleat join genes.gff3 peaks.bed --genome --delta 0\n"
     "pleat join cities.pleat quakes.csv --x lon --y lat --direction nearest --distance"},
    {"get", run_get, "Print the records of one key",
     "!STORE !KEY --raw|--format --table --group" PLEAT_KEY_OPTIONS " --cost",
     "pleat get notes.pleat 42\n"
     "pleat get files.pleat logo --raw > logo.png"},
    {"put", run_put, "Set the value of one key",
     "!STORE !KEY VALUE|--value-file --append --type --table --group"
     PLEAT_KEY_OPTIONS PLEAT_WRITE_OPTIONS,
     "pleat put notes.pleat 42 'an answer'\n"
     "pleat put files.pleat logo --value-file logo.png"},
    {"delete", run_delete, "Erase a key's records, the first with a value, or a range",
     "!STORE !KEY VALUE|--to --table --group" PLEAT_KEY_OPTIONS PLEAT_WRITE_OPTIONS,
     "pleat delete notes.pleat 42\n"
     "pleat delete quakes.pleat 1900-01-01 --to 1989-01-01"},
    {"tables", run_tables, "List the tables", "!STORE --format --cost", "pleat tables quotes.pleat"},
    {"groups", run_groups, "List a table's groups", "!STORE --table --format --cost",
     "pleat groups quotes.pleat"},
    {"columns", run_columns, "List a table's columns, with their types",
     "!STORE --table --format --cost", "pleat columns quotes.pleat"},
    {"drop", run_drop, "Remove a table or a group", "!STORE --table --group" PLEAT_WRITE_OPTIONS,
     "pleat drop quotes.pleat --table old\n"
     "pleat drop quotes.pleat --group MSFT"},
    {"dump", run_dump, "Write out a store's records, or show how they lie",
     "!STORE --table:only --group --format:dump --zones|--page|--map|--salvage --near --delta"
     " --from --to" PLEAT_KEY_OPTIONS " --cost",
     "pleat dump quakes.pleat | gzip > quakes.dump.gz\n"
     "pleat dump quakes.pleat --format mdb | mdb_load quakes.lmdb\n"
     "pleat dump quakes.pleat --map map.svg --near 1989-10-18 --delta 1h\n"
     "pleat dump broken.pleat --salvage | pleat load rescued.pleat -"},
    {"load", run_load, "Read a dump from pleat dump or mdb_dump, all or nothing",
     "!STORE !FILE --append|--replace --table:unnamed --type:integerkey" PLEAT_WRITE_OPTIONS,
     "pleat load copy.pleat quakes.dump.gz\n"
     "mdb_dump -a data.lmdb | pleat load data.pleat -"},
    {"stat", run_stat, "Print a store's totals", "!STORE --json --table:only --cost",
     "pleat stat quakes.pleat --json"},
    {"check", run_check, "Verify every page, and list those that are damaged", "!STORE --cost",
     "pleat check quakes.pleat"},
    {"compact", run_compact, "Repack a store and give its free space back",
     "!STORE --timeout --cost", "pleat compact quakes.pleat"},
    {"backup", run_backup, "Copy a store, even while it is being written", "!STORE !COPY --cost",
     "pleat backup quakes.pleat monday.pleat"},
});
// clang-format on

#undef PLEAT_KEY_OPTIONS
#undef PLEAT_FILE_OPTIONS
#undef PLEAT_WRITE_OPTIONS

}  // namespace

const OptionSyntax& option_syntax(std::string_view id) {
    const auto* option = std::ranges::find(all_options, id, &OptionSyntax::id);
    if (option == all_options.end()) throw std::logic_error("no option " + std::string(id));
    return *option;
}

std::span<const CommandSyntax> command_syntax() {
    return all_commands;
}

}  // namespace pleat::cli
