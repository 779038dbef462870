// What only the rows can show, such as groups that are spelled otherwise, is Matcher::warnings().
#include "join/suitability.hpp"

#include <pleat/text/escape.hpp>

#include "commands/question.hpp"
#include "engine/ingest/failure.hpp"
#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/layout/genome_layout.hpp"

namespace pleat::cli {
namespace {

void check_grouping(const Arguments& args, const KeyLine& table, const RecordCells& cells) {
    if (args.group) return warn_of_group(args, table);
    const std::string name = in_quotes(args.table_name());
    const std::size_t given = args.group_cells();
    if (given > 0 && table.size() > 0 && table.groups().empty()) {
        fail("table {} has no groups; import it with {}, or join without", name,
             args.genome ? "--genome" : "--by");
    }
    if (given == 0 && table.size() == 0 && !table.groups().empty()) {
        fail("the records of table {} are in groups; pass --by or --group", name);
    }
    const std::size_t needed = cells.schema() ? cells.schema()->group_columns.size() : 0;
    if (given == 0 || needed == 0 || given == needed) return;
    std::vector<std::string> columns;
    for (const std::size_t column : cells.schema()->group_columns) {
        columns.push_back(cells.all_names()[column]);
    }
    fail("table {} is grouped by {}; pass --by once for each, in that order", name,
         list_of(columns));
}

void check_kind(const Arguments& args, const TableForm& form) {
    const std::string holds =
        fmt::format("table {} holds {}", in_quotes(args.table_name()), form.description());
    const bool points = form.kind == TableKind::points;
    if (args.genome && (points || (form.type != KeyType::i64 && form.type != KeyType::u64))) {
        fail("{}, which are no positions in a genome; import it with --genome", holds);
    }
    if (points && !args.x_column) fail("{}; pass --x and --y in place of --on", holds);
    if (!points && args.x_column) fail("{}; pass --on, or import it with --x and --y", holds);
    if (args.sphere && !form.sphere) fail("{}; import it with --sphere, or join without", holds);
    if (args.end_column && form.half_open && !args.half_open) {
        note(
            fmt::format("pleat: warning: {}, but FILE's are taken to include their ends; "
                        "pass --half-open if they do not",
                        holds));
    }
}

std::optional<GenomeFormat> convention_of(const KeyLine& table, const RecordCells& cells) {
    std::optional<GenomeFormat> format;
    const std::optional<Schema>& schema = cells.schema();
    if (!schema) return format;
    const auto judge = [&](const AnyRecord& record) {
        format = convention_of_table(*schema, record.value);
    };
    for (const std::string& line : table.lines()) {
        if (table.group(line).size() == 0) continue;
        table.group(line).scan({}, judge, false, 1);
        break;
    }
    return format;
}

}  // namespace

void check_join_usage(const Arguments& args) {
    if (!args.delta && !args.direction && !args.before && !args.after) {
        fail<UsageError>(
            "join needs --delta (or --before and --after) for all matches, or --direction for one");
    }
    check_question(args);
    if (args.table_key_column && args.x_column) fail<UsageError>("--key does not go with --x");
    if (args.unmatched && args.aggregate)
        fail<UsageError>("--unmatched does not go with --aggregate");
    if (args.unmatched && args.suffix) fail<UsageError>("--unmatched does not go with --suffix");
    if ((args.unmatched || args.aggregate) && (args.select || args.distance)) {
        fail<UsageError>("{} does not go with {}", args.unmatched ? "--unmatched" : "--aggregate",
                         args.select ? "--select" : "--distance");
    }
}

void check_table_suits(const Arguments& args, const KeyLine& table, const RecordCells& cells) {
    check_kind(args, table.form());
    check_grouping(args, table, cells);
}

void check_genome_convention(const Arguments& args, const InputTable& input, const KeyLine& table,
                             const RecordCells& cells) {
    const auto asked = input.genome_format();
    if (!asked || (cells.schema() && !cells.schema()->genome.empty() && args.genome)) return;
    const auto stored = convention_of(table, cells);
    const int stored_base = stored ? columns_of(*stored).first_base : 0;
    if (args.genome) {
        if (stored && stored_base != 0) {
            fail("table {} holds {} rows, whose positions count from 1; import it with --genome",
                 in_quotes(args.table_name()), columns_of(*stored).name);
        }
        note(fmt::format(
            "pleat: warning: table {} was imported without --genome, so its positions are taken "
            "to count from 0, and {}",
            in_quotes(args.table_name()),
            table.form().half_open ? "its empty intervals match nothing"
                                   : "to include their ends"));
    } else if (stored && stored_base != columns_of(*asked).first_base && !args.offset &&
               is_position_column(*asked, input.key_column())) {
        note(fmt::format(
            "pleat: warning: {} is {}, whose positions count from {}, but the table's count from "
            "{}; pass --genome in place of the column options",
            input.name(), columns_of(*asked).name, columns_of(*asked).first_base, stored_base));
    }
}

}  // namespace pleat::cli
