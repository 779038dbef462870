// The lists and pairs that the flags of `join` take.
#include "commands/join_options.hpp"

#include <pleat/text/chars.hpp>

#include "commands/question.hpp"
#include "output/record_cells.hpp"

namespace pleat::cli {
namespace {

/// A column of FILE and its counterpart in the table, from COL or COL:STORED.
struct ColumnPair {
    explicit ColumnPair(std::string_view text)
        : asked(text.substr(0, text.find(':'))),
          stored(asked.size() < text.size() ? text.substr(asked.size() + 1) : text) {}

    std::string asked;
    std::string stored;
};

AlsoColumns also_named(std::string_view text) {
    const std::size_t equals = text.rfind('=');
    const ColumnPair columns(text.substr(0, equals));
    if (equals == std::string_view::npos || columns.asked.empty() || columns.stored.empty())
        fail<UsageError>("--also is COL=D or COL:STORED=D, such as rt=10; not {}", in_quotes(text));
    return {columns.asked, columns.stored, std::string(text.substr(equals + 1))};
}

AggregateColumn aggregate_named(std::string_view item) {
    using enum Statistic;
    std::string_view column = item;
    const std::string_view name = trim(take_until(column, ':'));
    for (const auto& [word, statistic] :
         {std::pair{"count", count}, {"sum", sum}, {"mean", mean}, {"min", min}, {"max", max}}) {
        if (name == word && (statistic == count) == column.empty())
            return {statistic, std::string(column)};
    }
    fail<UsageError>("--aggregate takes count, sum:COL, mean:COL, min:COL and max:COL; not {}",
                     in_quotes(item));
}

/// `side` picks one name of each pair. An empty name leaves the option out for that side.
void choose_side(ImportOptions& options, std::string ColumnPair::*side) {
    for (std::string& column : options.by) column = ColumnPair(column).*side;
    for (std::optional<std::string>* column : {&options.end, &options.x, &options.y}) {
        if (*column) *column = ColumnPair(**column).*side;
    }
    if (options.end == "") options.end.reset();
    options.half_open = options.half_open && options.end;
}

}  // namespace

void check_join_usage(const Arguments& args) {
    if (args.table_key_column && args.genome)
        fail<UsageError>(
            "--key does not go with --genome, which takes that from the file's format");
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

JoinOptions join_options_of(const Arguments& args, Progress& progress) {
    JoinOptions join{.file = file_options_of(args, progress)};
    check_options(join.file);
    for (const std::string& text : args.also) join.also.push_back(also_named(text));
    if (args.aggregate) {
        for (const std::string& item : items_of(*args.aggregate, "--aggregate"))
            join.aggregates.push_back(aggregate_named(item));
    }
    if (args.select) join.select = items_of(*args.select, "--select");
    join.on_warning = [](std::string_view text) { note(fmt::format("pleat: warning: {}", text)); };
    return join;
}

ImportOptions split_between_files(const Arguments& args, JoinOptions& join) {
    ImportOptions table = join.file;
    choose_side(table, &ColumnPair::stored);
    choose_side(join.file, &ColumnPair::asked);
    join.file.type.reset();
    if (args.table_key_column) table.key = args.table_key_column;
    std::vector<std::string>& needed = table.columns_if_empty.emplace(join.select);
    for (const AlsoColumns& also : join.also) needed.push_back(also.stored);
    for (const AggregateColumn& wanted : join.aggregates) {
        if (!wanted.column.empty()) needed.push_back(wanted.column);
    }
    return table;
}

}  // namespace pleat::cli
