// join: streams a file past a table, a batch of rows at a time.
#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "commands/commands.hpp"
#include "engine/ingest/failure.hpp"
#include "engine/ingest/time_zones.hpp"
#include "join/join_printer.hpp"
#include "join/suitability.hpp"
#include "join/text_table.hpp"

namespace pleat::cli {
namespace {

/// The first batch is small, so that output starts at once. Later ones are large, since the more
/// probes are sorted together, the more of them share a page.
struct BatchSize {
    std::size_t first_rows = std::size_t{1} << 14;
    std::size_t rows = std::size_t{1} << 19;
    std::size_t text_bytes = std::size_t{24} << 20;
};
/// Wide windows make every batch read most of the table's cells, so aggregates take few batches.
constexpr BatchSize aggregate_batch{std::size_t{1} << 20, std::size_t{1} << 20,
                                    std::size_t{48} << 20};

InputOptions join_input_options(const Arguments& args, const KeyLine& table,
                                const std::optional<Schema>& schema) {
    InputOptions options = input_options_of(args);
    options.keep_empty_keys = !args.skip_bad_rows;
    options.allow_empty = true;
    options.sphere = table.form().sphere;
    options.value_columns = also_columns(args);
    if (schema && schema->untyped && table.size() == 0 && table.groups().empty()) return options;
    options.key.type = table.type();
    if (!schema) return options;
    if (!options.key.unit && !options.key.serial_days) {
        options.key.unit = schema->unit;
        options.key.serial_days = schema->serial_days;
    }
    if (!schema->zone.empty()) options.usual_zone = time_zone_named(schema->zone);
    return options;
}

Question join_question(const Arguments& args, const KeyLine& table, const KeyFormat& keys) {
    Question question = question_of(args, table.form(), keys);
    MatchOptions& options = question.options;
    options.keep = args.unmatched ? Keep::unmatched : args.inner ? Keep::matched : Keep::all;
    if (keys.type == KeyType::bytes && (args.direction || !options.within->is_zero())) {
        fail("table {} has keys of type bytes, which have no order; only --delta 0 can match them",
             in_quotes(args.table_name()));
    }
    return question;
}

Zones zones_of(std::optional<bool> zoned) {
    return !zoned ? Zones::unknown : *zoned ? Zones::with : Zones::without;
}

void report_join(const InputTable& input, const Matcher& matcher,
                 const std::optional<Schema>& schema) {
    for (const std::string& remark : input.remarks()) note(remark);
    const MatchCounts counts = matcher.counts();
    if (counts.without_key > 0) {
        note(fmt::format("took {} with an empty key as unmatched",
                         counted(counts.without_key, "row")));
    }
    const Zones stored = zones_of(schema ? schema->zoned : std::nullopt);
    for (const std::string& warning : matcher.warnings(zones_of(input.zoned()), stored)) {
        note("pleat: warning: " + warning);
    }
    note(fmt::format("{} read, {} matched, {} unmatched", counted(counts.probes, "row"),
                     counts.matched, counts.unmatched));
}

/// The matcher would refuse such a probe too, but could not name its line.
bool admit_shape(const TableForm& table, InputTable& input) {
    if (input.end_column()) {
        if (!(input.end() < input.key())) return true;
        input.refuse_row("the interval ends before it starts");
        return false;
    }
    try {
        check_point(table.sphere ? Surface::sphere : Surface::plane,
                    {input.key().to_double(), input.y().to_double()});
        return true;
    } catch (const Error& error) {
        input.refuse_row(error.what());
        return false;
    }
}

void match_rows(const Arguments& args, const TableForm& table, InputTable& input, Matcher& matcher,
                JoinPrinter& printer) {
    // A table that has never had a row has a default type, and matches nothing of any type.
    RowBatch batch({.byte_keys = table.type == KeyType::bytes,
                    .end = args.has_intervals(),
                    .y = args.y_column.has_value(),
                    .values = args.also.size()});
    const auto match_batch = [&] {
        const Probes probes = batch.probes();
        matcher.match(
            probes, [&](std::span<const Match> matches) { printer.print(batch, probes, matches); });
        batch.clear();
    };
    const bool grouped = args.group_cells() > 0;
    const bool shaped = args.has_intervals() || args.y_column;
    const BatchSize size = args.aggregate ? aggregate_batch : BatchSize{};
    std::size_t most_rows = size.first_rows;
    for (input.start(); input.next();) {
        if (shaped && input.has_key() && !admit_shape(table, input)) continue;
        batch.add(input,
                  grouped ? std::optional(matcher.group_id(input.group_cell())) : std::nullopt);
        // Any later row may be closer to a record, so one-to-one must see them all together.
        if (args.one_to_one) continue;
        if (batch.size() < most_rows && batch.text_bytes() < size.text_bytes) continue;
        match_batch();
        most_rows = size.rows;
    }
    if (batch.size() > 0) match_batch();
}

void join_file(const Arguments& args, const Snapshot& snapshot, Output& out) {
    const KeyLine table(snapshot, args.table_name());
    RecordCells cells(table);
    if (args.select) cells.select(*args.select);
    check_table_suits(args, table, cells);
    const AggregateCells aggregates(args, table, cells);

    FileSource file(*args.file);
    Progress progress("joining", true);
    InputTable input(file, join_input_options(args, table, cells.schema()),
                     [&](std::uint64_t rows) { progress.advance(rows, file.progress()); });
    Question question = join_question(args, table, input.format());
    question.options.also = also_of(args, input, table, cells);
    question.options.aggregates = aggregates.aggregates();
    Matcher matcher = matcher_of(args.group ? table.group(*args.group) : table, question.options);
    note(input.describe());
    check_genome_convention(args, input, table, cells);

    MatchCells matches(cells, question, matcher);
    JoinPrinter printer(args, matches, aggregates, out);
    printer.print_header(input, cells.has_header());
    match_rows(args, table.form(), input, matcher, printer);
    out.flush();
    input.require_readable_row(matcher.counts().probes, /*only_warn=*/true);
    report_join(input, matcher, cells.schema());
}

}  // namespace

void run_join(const Arguments& args, Output& out) {
    check_join_usage(args);
    if (names_text_table(args)) {
        return join_to_text_table(args, out, [&](const Arguments& asked, const Snapshot& snapshot) {
            join_file(asked, snapshot, out);
        });
    }
    if (args.table_key_column || args.type) {
        fail<UsageError>("{} is for a text file in the place of STORE, and {} is a store",
                         args.type ? "--type" : "--key", *args.store);
    }
    read_store(args, out, [&](const Snapshot& snapshot) { join_file(args, snapshot, out); });
}

}  // namespace pleat::cli
