// An option always wins over what the table remembers.
#include "engine/ingest/options.hpp"

#include <pleat/ingest_support.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "engine/ingest/layout/columns.hpp"
#include "engine/ingest/time_zones.hpp"

namespace pleat {

using ingest::fail;

void check_options(const ImportOptions& options) {
    for (const auto& [flag, given] : {std::pair{"--end", options.end.has_value()},
                                      {"--half-open", options.half_open},
                                      {"--by", !options.by.empty()},
                                      {"--group", options.group.has_value()},
                                      {"--key", options.key.has_value()},
                                      {"--x", options.x.has_value()},
                                      {"--type", options.type.has_value()}}) {
        if (!options.genome || !given) continue;
        fail<OptionError>("{} does not go with --genome, which takes that from the file's format",
                          flag);
    }
    for (const auto& [broken, rule] :
         {std::pair{options.x.has_value() != options.y.has_value(), "--x and --y go together"},
          {options.x && options.end, "--end is for intervals, and does not go with --x and --y"},
          {options.sphere && !options.x, "--sphere needs --x and --y"},
          {options.half_open && !options.end, "--half-open needs --end"},
          {options.key && options.x, "--key does not go with --x"},
          {!options.key && !options.x && !options.genome, "--key, --x or --genome is required"},
          {options.group && !options.by.empty(), "--by does not go with --group"},
          {options.hours && options.degrees, "--hours does not go with --degrees"},
          {options.append && options.replace, "--append does not go with --replace"}}) {
        if (broken) fail<OptionError>("{}", rule);
    }
}

KeyFormat spelling_of(const ImportOptions& options) {
    KeyFormat format{.type = options.type,
                     .mark = options.decimal,
                     .order = options.date_order,
                     .time_format = options.time_format.value_or(""),
                     .clock_change = options.clock_change};
    if (options.unit) {
        format.unit = unit_named(*options.unit);
        format.serial_days = serial_days_named(*options.unit);
        if (!format.unit && !format.serial_days) {
            fail<OptionError>("--unit is s, ms, us, ns, excel or excel1904, not {}",
                              in_quotes(*options.unit));
        }
    }
    if (const auto fault = fault_in_time_pattern(format.time_format);
        fault && !format.time_format.empty()) {
        fail<OptionError>("--time-format {}: {}", in_quotes(format.time_format), *fault);
    }
    if (options.zone) format.zone = ingest::time_zone_named(*options.zone);
    // In a file, a zone or an order of dates may be meant for another column than the key.
    if (!options.unit && !options.time_format) return format;
    if (format.type && format.type != KeyType::time) {
        fail<OptionError>("--type {} does not go with the options for times",
                          to_string(*format.type));
    }
    format.type = KeyType::time;
    return format;
}

namespace ingest {
namespace {

char separator_named(std::string_view name) {
    if (name == "tab" || name == "\\t") return '\t';
    if (name == "space") return Dialect::spaces;
    if (name == "none") return Dialect::one_column;
    if (name == "json") return Dialect::json;
    if (name.size() != 1 || name == "\"" || name == "\r" || (name[0] & 0x80) != 0) {
        fail<OptionError>("--separator is one ASCII character, or tab, space, none or json; not {}",
                          in_quotes(name));
    }
    return name[0];
}

}  // namespace

InputOptions input_options_of(const ImportOptions& options) {
    constexpr unsigned most_threads = 256;
    InputOptions input{.key_column = options.key.value_or(options.x.value_or("")),
                       .group_columns = options.by,
                       .end_column = options.end,
                       .y_column = options.y,
                       .encoding = options.encoding,
                       .layout = {.header = options.header,
                                  .skip_lines = options.skip_lines,
                                  .quotes = options.quotes,
                                  .comments = options.comments,
                                  .row_names = options.row_names},
                       .key = spelling_of(options),
                       .skip_bad_rows = options.skip_bad_rows,
                       .threads = std::min(options.threads, most_threads),
                       .genome = options.genome,
                       .sphere = options.sphere,
                       .allow_empty = options.columns_if_empty.has_value()};
    if (options.columns_if_empty) input.columns_if_empty = *options.columns_if_empty;
    if (options.separator) input.layout.separator = separator_named(*options.separator);
    if (options.x) input.key.type = KeyType::f64;
    if (options.genome) input.key.type = KeyType::i64;
    if (options.hours) input.x_unit = AngleUnit::hours;
    if (options.degrees) input.x_unit = AngleUnit::degrees;
    return input;
}

Remembered Remembered::by(const AnyTable& table) {
    if (const std::optional<Schema> schema = Schema::decode(table.metadata())) {
        return {.keys = {.unit = schema->unit,
                         .order = schema->order,
                         .time_format = schema->time_format,
                         .serial_days = schema->serial_days},
                .zone = schema->zone,
                .genome = schema->genome,
                .hours = schema->hours,
                .awaits_key_type = schema->untyped && !has_records(table)};
    }
    const Rows rows = Rows::unsurveyed(table, "");
    Remembered known{.genome = rows.key_rule()};
    for (const ColumnInfo& column : rows.columns()) {
        const bool is_key = column.role == ColumnRole::key || column.role == ColumnRole::start;
        // Beside keys that are not times, the zone is that of the other columns.
        const bool has_time_keys = table.type() == KeyType::time;
        if (has_time_keys ? is_key : known.zone.empty())
            known.zone = column.zone == "UTC" ? "" : column.zone;
        if (!is_key) continue;
        if (has_time_keys) known.keys = column.spelling;
        known.awaits_key_type = rows.encoding() == RowEncoding::typed &&
                                column.typing != Typing::declared && !has_records(table);
    }
    known.hours = table.form().sphere && table.attribute(hours_attribute);
    return known;
}

void Remembered::complete(InputOptions& options) const {
    if (!options.key.unit && !options.key.serial_days) {
        options.key.unit = keys.unit;
        options.key.serial_days = keys.serial_days;
    }
    if (!zone.empty() && !options.key.zone) options.usual_zone = time_zone_named(zone);
}

void Reporter::describe(const InputTable& input) {
    const std::string line = input.describe();
    report.description.append(report.description.empty() ? "" : "\n").append(line);
    if (options.on_note) options.on_note(line);
}

void Reporter::remark(const std::string& line) {
    std::string_view text = line;
    const bool is_warning = take(text, "warning: ");
    (is_warning ? report.warnings : report.notes).emplace_back(text);
    if (options.on_note) options.on_note(line);
}

}  // namespace ingest
}  // namespace pleat
