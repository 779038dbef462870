// A table records how its key is spelled, but not its other columns. Their spelling is inferred
// from the first records, as that of a file's column is.
#include "join/cell_options.hpp"

#include <pleat/text/cell_field.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/time_zones.hpp"

namespace pleat::cli {
namespace {

/// Enough to tell numbers from times, and nearly always the decimal mark and the order of dates. A
/// later cell that this leaves in doubt is an error, never a guess.
constexpr std::uint64_t records_surveyed = 2000;

struct StoredColumn {
    Field field;
    bool times = false;
    /// No cell was found that could show whether it holds times.
    bool empty = false;
};

/// Nothing if every cell that was seen is empty.
std::optional<KeyFormat> survey_column(const KeyLine& table, const std::optional<Schema>& schema,
                                       std::size_t column) {
    KeySurvey survey({});
    std::uint64_t left = records_surveyed;
    std::vector<std::string> cells;
    const auto add = [&](const AnyRecord& record) {
        --left;
        std::string_view cell = record.value;
        if (schema) {
            if (!count_cells(record.value)) return;
            split_cells(record.value, cells);
            cell = column < cells.size() ? cells[column] : std::string_view();
        }
        survey.add(cell);
    };
    for (const std::string& group : table.lines()) {
        if (left == 0) break;
        table.group(group).scan({}, add, false, left);
    }
    if (!survey.saw_keys()) return std::nullopt;
    return survey.conclude(schema && schema->mark ? schema->mark : DecimalMark::point);
}

StoredColumn stored_column(const Arguments& args, const KeyLine& table, const RecordCells& cells,
                           std::size_t column) {
    const std::optional<Schema>& schema = cells.schema();
    const std::string& name = cells.all_names()[column];
    if (!schema && column == 0 && table.type() != KeyType::bytes) {
        return {Field(), table.type() == KeyType::time};
    }
    if (!schema && name != "value") {
        fail("the column {} of a table that was not imported cannot be read as a number",
             in_quotes(name));
    }
    // The key's spelling is the best guess at that of other times in the same rows.
    const KeyFormat keys = TypedKeys(args, table.type(), schema).format();
    const bool is_patterned_key = schema && column == schema->key_column &&
                                  schema->more_key_columns.empty() && !schema->time_format.empty();
    KeyFormat format = keys;
    bool empty = false;
    if (is_patterned_key) {
        format.time_format = schema->time_format;
    } else {
        const std::optional<KeyFormat> found = survey_column(table, schema, column);
        empty = !found;
        format = found.value_or(KeyFormat{.type = KeyType::f64});
        if (!format.order) format.order = keys.order;
        // A --zone of the join describes FILE, where the table has a zone of its own.
        format.zone = schema && !schema->zone.empty() ? time_zone_named(schema->zone) : keys.zone;
        format.clock_change = keys.clock_change;
    }
    if (format.type == KeyType::bytes) {
        fail("the table's column {} holds text, not numbers or times", in_quotes(name));
    }
    const bool times = format.type == KeyType::time;
    if (schema) return {cell_field(column, format, name), times, empty};
    return {Field([format](std::string_view value) { return cell_number(value, format, "value"); }),
            times, empty};
}

struct AlsoText {
    ColumnPair columns;
    std::string_view distance;
};

AlsoText split_also(std::string_view text) {
    const std::size_t equals = text.rfind('=');
    if (equals != std::string_view::npos) {
        AlsoText also{ColumnPair(text.substr(0, equals)), text.substr(equals + 1)};
        if (!also.columns.asked.empty() && !also.columns.stored.empty()) return also;
    }
    fail<UsageError>("--also is COL=D or COL:STORED=D, such as rt=10; not {}", in_quotes(text));
}

std::optional<Statistic> statistic_named(std::string_view name) {
    using enum Statistic;
    for (const auto& [word, statistic] :
         {std::pair{"count", count}, {"sum", sum}, {"mean", mean}, {"min", min}, {"max", max}}) {
        if (name == word) return statistic;
    }
    return std::nullopt;
}

/// A mean has no last digit. It gets those of a double, or all its whole ones if they are more.
Number shortened_mean(const Number& mean) {
    constexpr double whole_digits_fill_a_double = 1e15;
    const double real = mean.to_double();
    if (std::abs(real) < whole_digits_fill_a_double || !mean.is_exact() || !std::isfinite(real)) {
        return real;
    }
    return mean.to_decimal().is_whole() ? mean : Decimal{mean.to_decimal().round()};
}

}  // namespace

ColumnPair::ColumnPair(std::string_view text)
    : asked(text.substr(0, text.find(':'))),
      stored(asked.size() < text.size() ? text.substr(asked.size() + 1) : text) {}

std::vector<std::string> also_columns(const Arguments& args) {
    std::vector<std::string> columns;
    for (const std::string& text : args.also) columns.push_back(split_also(text).columns.asked);
    return columns;
}

std::vector<std::string> stored_columns_named(const Arguments& args) {
    std::vector<std::string> columns;
    if (args.select) columns = items_of(*args.select, "--select");
    for (const std::string& text : args.also) columns.push_back(split_also(text).columns.stored);
    if (!args.aggregate) return columns;
    for (const std::string& item : items_of(*args.aggregate, "--aggregate")) {
        if (const auto colon = item.find(':'); colon != std::string::npos) {
            columns.push_back(item.substr(colon + 1));
        }
    }
    return columns;
}

std::vector<Also> also_of(const Arguments& args, const InputTable& input, const KeyLine& table,
                          const RecordCells& cells) {
    std::vector<Also> all;
    for (std::size_t i = 0; i < args.also.size(); ++i) {
        const auto [columns, distance] = split_also(args.also[i]);
        const StoredColumn stored = stored_column(args, table, cells, cells.find(columns.stored));
        const KeyFormat& asked = input.value_format(i);
        if (asked.type == KeyType::bytes) {
            fail("{}: the column {} holds text, not numbers or times", input.name(),
                 in_quotes(columns.asked));
        }
        const bool times = asked.type == KeyType::time;
        if (!stored.empty && stored.times != times) {
            fail("--also {}: only {} column holds times", in_quotes(args.also[i]),
                 stored.times ? "the table's" : "FILE's");
        }
        if (!times && parse_duration(distance)) {
            fail<UsageError>("--also {}: the cells are numbers, so give a number in their own unit",
                             in_quotes(args.also[i]));
        }
        all.push_back({stored.field, tolerance_of(distance, asked, "--also")});
    }
    return all;
}

AggregateCells::AggregateCells(const Arguments& args, const KeyLine& table,
                               const RecordCells& cells) {
    if (!args.aggregate) return;
    for (const std::string& item : items_of(*args.aggregate, "--aggregate")) {
        std::string_view wanted = item;
        const std::string_view word = trim(take_until(wanted, ':'));
        const auto statistic = statistic_named(word);
        if (!statistic || (statistic == Statistic::count) != wanted.empty()) {
            fail<UsageError>(
                "--aggregate takes count, sum:COL, mean:COL, min:COL and max:COL; not {}",
                in_quotes(item));
        }
        StoredColumn stored;
        std::string field_name;
        names_.emplace_back(word);
        if (statistic != Statistic::count) {
            const std::size_t column = cells.find(wanted);
            stored = stored_column(args, table, cells, column);
            field_name = std::to_string(column);
            names_.back() +=
                fmt::format("_{}", cells.is_numbered() ? wanted : cells.all_names()[column]);
        }
        if (stored.times && statistic == Statistic::sum) {
            fail<UsageError>("--aggregate {}: times have no sum", in_quotes(item));
        }
        aggregates_.push_back({*statistic, stored.field, field_name});
        is_time_.push_back(stored.times);
    }
}

void AggregateCells::append(std::string& out, std::span<const Number> values) const {
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (i > 0) out += ',';
        if (values[i].is_missing()) continue;
        if (is_time_[i]) {
            const Int128 time = values[i].to_decimal().round();
            if (time < INT64_MIN || time > INT64_MAX) {
                fail("{} {}", names_[i], why_not_a_key(KeyType::time, {time}));
            }
            append_time(out, static_cast<std::int64_t>(time));
        } else {
            const bool is_mean = aggregates_[i].statistic == Statistic::mean;
            append_number(out, is_mean ? shortened_mean(values[i]) : values[i]);
        }
    }
}

}  // namespace pleat::cli
