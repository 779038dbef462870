// A flag always wins over what the table remembers.
#include "commands/settings.hpp"

#include <climits>

#include <pleat/text/escape.hpp>

#include "failure.hpp"

namespace pleat::cli {
namespace {

ImportOptions spelling_options_of(const Arguments& args) {
    ImportOptions options{.zone = args.zone, .unit = args.unit, .time_format = args.time_format};
    if (args.type) options.type = key_type_named(*args.type);
    if (args.decimal)
        options.decimal = args.decimal == "comma" ? DecimalMark::comma : DecimalMark::point;
    if (args.day_first) options.date_order = DateOrder::day_first;
    if (args.month_first) options.date_order = DateOrder::month_first;
    if (args.year_first) options.date_order = DateOrder::year_first;
    if (args.clock_change) {
        options.clock_change =
            args.clock_change == "later" ? ClockChange::later : ClockChange::earlier;
    }
    return options;
}

}  // namespace

KeyFormat key_format_of(const Arguments& args) {
    KeyFormat format = spelling_of(spelling_options_of(args));
    if (!format.order && !format.zone) return format;
    // On the command line there is no other column that these could be meant for.
    if (format.type && format.type != KeyType::time) {
        fail<UsageError>("--type {} does not go with the options for times",
                         to_string(*format.type));
    }
    format.type = KeyType::time;
    return format;
}

ImportOptions file_options_of(const Arguments& args, Progress& progress) {
    ImportOptions options = spelling_options_of(args);
    options.key = args.key_column;
    options.by = args.group_columns;
    options.end = args.end_column;
    options.x = args.x_column;
    options.y = args.y_column;
    options.group = args.group;
    options.half_open = args.half_open;
    options.sphere = args.sphere;
    options.hours = args.hours;
    options.degrees = args.degrees;
    options.genome = args.genome;
    options.separator = args.separator;
    options.encoding = args.encoding.value_or("");
    if (args.header || args.no_header) options.header = args.header;
    options.skip_lines = parse_count(args.skip_lines.value_or("0"), "--skip-lines");
    if (args.row_names || args.no_row_names) options.row_names = args.row_names;
    if (args.quotes || args.no_quotes) options.quotes = args.quotes;
    options.comments = !args.no_comments;
    options.skip_bad_rows = args.skip_bad_rows;
    options.threads = static_cast<unsigned>(
        std::min<std::uint64_t>(parse_count(args.threads.value_or("0"), "--threads"), UINT_MAX));
    options.progress = [&progress](const ImportProgress& now) {
        progress.begin(now.activity);
        progress.advance(now.rows, now.share);
    };
    options.on_note = note;
    return options;
}

TypedKeys::TypedKeys(const Arguments& args, const AnyTable& table)
    : table_(args.table_name()),
      format_(with_remembered_spelling(key_format_of(args), table)),
      codes_(table.type()) {}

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

std::optional<RecordKey> TypedKeys::exact(std::string_view text) const {
    if (format_.type == KeyType::bytes) return RecordKey{0, text};
    const auto code = codes_.code_of(position(text));
    return code ? std::optional(RecordKey{*code}) : std::nullopt;
}

}  // namespace pleat::cli
