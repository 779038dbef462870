// A join from start to end: the file streams past the table, a batch of rows at a time.
#include <pleat/ingest_join.hpp>
#include <pleat/ingest_support.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/join/row_batch.hpp"
#include "engine/ingest/join/stored_columns.hpp"
#include "engine/ingest/join/suitability.hpp"

namespace pleat {
namespace ingest {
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

InputOptions join_input_options(const JoinOptions& join, const AnyTable& table) {
    InputOptions options = input_options_of(join.file);
    options.keep_empty_keys = !options.skip_bad_rows;
    options.allow_empty = true;
    options.sphere = table.form().sphere;
    for (const AlsoColumns& also : join.also) options.value_columns.push_back(also.asked);
    const Remembered known = Remembered::by(table);
    if (known.awaits_key_type) return options;
    options.key.type = table.type();
    known.complete(options);
    return options;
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

}  // namespace
}  // namespace ingest

using ingest::BatchSize;
using ingest::fail;
using ingest::FileSource;
using ingest::InputTable;
using ingest::Reporter;
using ingest::RowBatch;
using ingest::StoredColumns;

struct FileJoin::State {
    State(const View& view, std::string_view table, const std::filesystem::path& path,
          const JoinOptions& given)
        : name(table),
          options(given),
          rows(Rows::unsurveyed(AnyTable(view, table), "")),
          stored(rows, spelling_of(given.file)) {
        for (const std::string& column : options.select) selected.push_back(stored.find(column));
        warn(ingest::check_table_suits(options.file, name, rows));
        for (const AggregateColumn& wanted : options.aggregates)
            aggregates.push_back(stored.aggregate_for(wanted, aggregate_columns.emplace_back()));
        source.emplace(path.string(), options.file.spool_folder);
        input.emplace(*source, ingest::join_input_options(options, rows.table()),
                      [this](std::uint64_t n) {
                          if (options.file.progress)
                              options.file.progress({"joining", n, source->progress()});
                      });
    }

    void warn(const std::string& warning) {
        if (warning.empty()) return;
        result.warnings.push_back(warning);
        if (options.on_warning) options.on_warning(warning);
    }
    RowMatcher& prepared() {
        if (!matcher) fail<OptionError>("the join has not been prepared");
        return *matcher;
    }
    void prepare(MatchOptions asked);
    void run(const Visit& visit);

    std::string name;
    JoinOptions options;
    JoinResult result;
    Reporter reporter{options.file, result};
    /// The table's own records, with all their columns.
    Rows rows;
    StoredColumns stored;
    std::vector<std::size_t> selected;
    std::vector<Aggregate> aggregates;
    std::vector<ColumnInfo> aggregate_columns;
    std::optional<FileSource> source;
    std::optional<InputTable> input;
    std::optional<RowMatcher> matcher;
    bool is_one_to_one = false;
};

void FileJoin::State::prepare(MatchOptions asked) {
    const bool is_exact = !asked.direction && (!asked.within || asked.within->is_zero());
    if (input->format().type == KeyType::bytes && !is_exact) {
        fail("table {} has keys of type bytes, which have no order; only --delta 0 can match them",
             in_quotes(name));
    }
    asked.also.clear();
    for (std::size_t i = 0; i < options.also.size(); ++i)
        asked.also.push_back(
            stored.also_for(options.also[i], input->value_format(i), input->name()));
    asked.aggregates = aggregates;
    if (input->end_column()) asked.half_open = options.file.half_open || options.file.genome;
    is_one_to_one = asked.one_to_one;
    const std::optional<std::string>& group = options.file.group;
    const Rows chosen = group ? Rows::unsurveyed(rows.table().group(*group), *group) : rows;
    try {
        matcher.emplace(chosen.select(selected), asked);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::invalid_argument) throw;
        throw OptionError(error.what());
    }
    reporter.describe(*input);
    warn(ingest::check_genome_convention(*input, asked.offset.to_double() != 0, name, rows));
}

void FileJoin::State::run(const Visit& visit) {
    RowMatcher& join = prepared();
    InputTable& file = *input;
    const TableForm form = rows.table().form();
    // A table that has never had a row has a default type, and matches nothing of any type.
    RowBatch batch({.byte_keys = form.type == KeyType::bytes,
                    .end = file.end_column().has_value(),
                    .y = file.y_column().has_value(),
                    .values = options.also.size()});
    const auto match_batch = [&] {
        const Probes probes = batch.probes();
        const JoinedRows joined = batch.joined(probes);
        join.match(probes, [&](std::span<const Match> matches) { visit(joined, matches); });
        batch.clear();
    };
    const bool is_grouped = !file.group_columns().empty();
    const bool is_shaped = file.end_column() || file.y_column();
    const BatchSize size = aggregates.empty() ? BatchSize{} : ingest::aggregate_batch;
    std::size_t most_rows = size.first_rows;
    for (file.start(); file.next();) {
        if (is_shaped && file.has_key() && !ingest::admit_shape(form, file)) continue;
        batch.add(file,
                  is_grouped ? std::optional(join.group_id(file.group_cell())) : std::nullopt);
        // Any later row may be closer to a record, so one-to-one must see them all together.
        if (is_one_to_one) continue;
        if (batch.size() < most_rows && batch.text_bytes() < size.text_bytes) continue;
        match_batch();
        most_rows = size.rows;
    }
    if (batch.size() > 0) match_batch();
}

FileJoin::FileJoin(const View& view, std::string_view table, const std::filesystem::path& path,
                   const JoinOptions& options)
    : state_(detail::reporting_no_memory([&] {
          check_options(options.file);
          return std::make_unique<State>(view, table, path, options);
      })) {}

FileJoin::~FileJoin() = default;

const KeyFormat& FileJoin::key_format() const {
    return state_->input->format();
}

const std::vector<std::string>& FileJoin::header() const {
    return state_->input->header();
}

std::size_t FileJoin::width() const {
    return state_->input->width();
}

const std::vector<ColumnInfo>& FileJoin::aggregate_columns() const {
    return state_->aggregate_columns;
}

RowMatcher& FileJoin::prepare(MatchOptions options) {
    detail::reporting_no_memory([&] { state_->prepare(std::move(options)); });
    return state_->prepared();
}

void FileJoin::run(const Visit& visit) {
    detail::reporting_no_memory([&] { state_->run(visit); });
}

JoinResult FileJoin::finish() {
    return detail::reporting_no_memory([&] {
        State& join = *state_;
        const Matcher& matcher = join.prepared().matcher();
        MatchCounts& counts = join.result;
        counts = matcher.counts();
        join.input->require_readable_row(counts.probes, /*only_warn=*/true);
        for (const std::string& remark : join.input->remarks()) join.reporter.remark(remark);
        if (counts.without_key > 0) {
            join.reporter.remark(fmt::format("took {} with an empty key as unmatched",
                                             counted(counts.without_key, "row")));
        }
        const std::optional<bool> zoned = join.input->zoned();
        const Zones asked = !zoned ? Zones::unknown : *zoned ? Zones::with : Zones::without;
        for (const std::string& warning : matcher.warnings(asked, join.rows.zones()))
            join.warn(warning);
        return join.result;
    });
}

}  // namespace pleat
