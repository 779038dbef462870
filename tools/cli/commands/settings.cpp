// A flag always wins over what the table remembers.
#include "commands/settings.hpp"

#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"
#include "engine/ingest/time_zones.hpp"

namespace pleat::cli {
namespace {

char separator_named(std::string_view name) {
    if (name == "tab" || name == "\\t") return '\t';
    if (name == "space") return Dialect::spaces;
    if (name == "none") return Dialect::one_column;
    if (name == "json") return Dialect::json;
    if (name.size() != 1 || name == "\"" || name == "\r" || (name[0] & 0x80) != 0) {
        fail<UsageError>("--separator is one ASCII character, or tab, space, none or json; not {}",
                         in_quotes(name));
    }
    return name[0];
}

/// What each flag says by itself.
KeyFormat spelling_of(const Arguments& args) {
    KeyFormat format;
    if (args.type) format.type = key_type_named(*args.type);
    if (args.unit) format.unit = unit_named(*args.unit);
    if (args.unit) format.serial_days = serial_days_named(*args.unit);
    if (args.decimal)
        format.mark = args.decimal == "comma" ? DecimalMark::comma : DecimalMark::point;
    if (args.day_first) format.order = DateOrder::day_first;
    if (args.month_first) format.order = DateOrder::month_first;
    if (args.year_first) format.order = DateOrder::year_first;
    format.time_format = args.time_format.value_or("");
    if (const auto fault = fault_in_time_pattern(format.time_format);
        fault && !format.time_format.empty()) {
        fail<UsageError>("--time-format {}: {}", in_quotes(format.time_format), *fault);
    }
    if (args.zone) format.zone = time_zone_named(*args.zone);
    if (args.clock_change) {
        format.clock_change =
            args.clock_change == "later" ? ClockChange::later : ClockChange::earlier;
    }
    return format;
}

KeyFormat as_times(KeyFormat format) {
    if (format.type && format.type != KeyType::time) {
        fail<UsageError>("--type {} does not go with the options for times",
                         to_string(*format.type));
    }
    format.type = KeyType::time;
    return format;
}

}  // namespace

KeyFormat key_format_of(const Arguments& args) {
    const KeyFormat format = spelling_of(args);
    return args.unit || args.time_format || format.order || args.zone ? as_times(format) : format;
}

void warn_if_idle(bool idle, std::string_view flag, std::string_view reason) {
    if (idle) note(fmt::format("pleat: warning: {} does not apply {}", flag, reason));
}

InputOptions input_options_of(const Arguments& args) {
    InputOptions options{.key_column = args.key_column.value_or(args.x_column.value_or("")),
                         .group_columns = args.group_columns,
                         .end_column = args.end_column,
                         .y_column = args.y_column,
                         .encoding = args.encoding.value_or("")};
    if (args.separator) options.layout.separator = separator_named(*args.separator);
    if (args.header || args.no_header) options.layout.header = args.header;
    options.layout.skip_lines = parse_count(args.skip_lines.value_or("0"), "--skip-lines");
    if (args.row_names || args.no_row_names) options.layout.row_names = args.row_names;
    if (args.quotes || args.no_quotes) options.layout.quotes = args.quotes;
    options.layout.comments = !args.no_comments;
    // In a file, a zone or an order of dates may be meant for another column than the key.
    options.key = args.unit || args.time_format ? as_times(spelling_of(args)) : spelling_of(args);
    if (args.x_column) options.key.type = KeyType::f64;
    if (args.genome) options.key.type = KeyType::i64;
    options.genome = args.genome;
    options.sphere = args.sphere;
    if (args.hours || args.degrees)
        options.x_unit = args.hours ? AngleUnit::hours : AngleUnit::degrees;
    options.skip_bad_rows = args.skip_bad_rows;
    constexpr std::uint64_t most_threads = 256;
    options.threads = static_cast<unsigned>(
        std::min(parse_count(args.threads.value_or("0"), "--threads"), most_threads));
    return options;
}

TypedKeys::TypedKeys(const Arguments& args, KeyType type, const std::optional<Schema>& schema)
    : table_(args.table_name()), format_(key_format_of(args)), codes_(type) {
    format_.type = type;
    if (!schema) return;
    if (!format_.unit && !format_.serial_days) {
        format_.unit = schema->unit;
        format_.serial_days = schema->serial_days;
    }
    if (!format_.zone && !schema->zone.empty()) format_.zone = time_zone_named(schema->zone);
    if (!format_.order) format_.order = schema->order;
    if (format_.time_format.empty()) format_.time_format = schema->time_format;
}

Decimal TypedKeys::position(std::string_view text) const {
    if (format_.type == KeyType::bytes) {
        fail(
            "table {} has keys of type bytes, which have no order; use `pleat get`, or import it "
            "again with --type",
            in_quotes(table_));
    }
    if (const auto key = format_.read(text)) return *key;
    KeyFormat usual = format_;  // The table's own pattern need not be typed.
    usual.time_format.clear();
    if (const auto key = usual.read(text)) return *key;
    if (const auto number = parse_number(text, DecimalMark::point);
        number && number->is_infinite()) {
        return *number;
    }
    const KeyFormat::Refusal refusal = usual.explain(text);
    fail("the key {} {} (table {} has {} keys){}{}", in_quotes(text), refusal.reason,
         in_quotes(table_), to_string(*format_.type), refusal.flag.empty() ? "" : "; pass ",
         refusal.flag);
}

CodeRange TypedKeys::range(std::string_view low, std::string_view high) const {
    const Int128 first = codes_.at_least(position(low));
    return codes_.range(first, codes_.at_most(position(high)));
}

std::optional<AnyKey> TypedKeys::exact(std::string_view text) const {
    if (format_.type == KeyType::bytes) return AnyKey{0, text};
    const auto code = codes_.code_of(position(text));
    return code ? std::optional(AnyKey{*code}) : std::nullopt;
}

}  // namespace pleat::cli
