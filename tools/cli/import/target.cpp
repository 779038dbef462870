// --append, --replace, and the schema that a table keeps.
#include "import/target.hpp"

#include <pleat/text/escape.hpp>

#include "commands/access.hpp"
#include "engine/ingest/columns.hpp"
#include "engine/ingest/time_zones.hpp"

namespace pleat::cli {
namespace {

bool replaces_table(const Arguments& args) {
    return args.replace && !args.group;
}

TableForm form_asked(const Arguments& args, KeyType type) {
    if (args.x_column) return {type, TableKind::points, false, args.sphere};
    if (args.genome) return {type, TableKind::intervals, true};
    if (!args.end_column) return {type};
    if (type == KeyType::bytes) {
        fail("intervals need numbers or times, and the columns {} and {} hold text",
             in_quotes(*args.key_column), in_quotes(*args.end_column));
    }
    return {type, TableKind::intervals, args.half_open};
}

bool has_records(const KeyLine& table) {
    return table.size() > 0 || !table.groups().empty();
}

void refuse_if_occupied(const Arguments& args, const KeyLine& table) {
    const bool occupied = args.group ? table.group(*args.group).size() > 0 : has_records(table);
    if (occupied && !args.append && !args.replace) {
        fail("{}table {} already has records; pass --append or --replace",
             args.group ? "group " + in_quotes(*args.group) + " of " : "",
             in_quotes(args.table_name()));
    }
}

/// A table that was made from a header alone takes its key type from its first rows.
bool awaits_key_type(const KeyLine& table) {
    const std::optional<Schema> schema = Schema::decode(table.metadata());
    return schema && schema->untyped && !has_records(table);
}

std::string_view genome_name_of(const InputTable& input) {
    const auto format = input.genome_format();
    return input.options().genome && format ? columns_of(*format).name : "";
}

Schema schema_of(const InputTable& input) {
    const KeyFormat& keys = input.format();
    // Beside keys that are not times, the user's zone is that of the other columns.
    const auto& zone = keys.zone ? keys.zone : input.options().key.zone;
    const std::vector<std::size_t>& y_columns = input.y_columns();
    return {.width = input.width(),
            .header = input.header(),
            .key_column = input.key_column(),
            .unit = keys.unit,
            .order = keys.order,
            .time_format = keys.time_format,
            .serial_days = keys.serial_days,
            .more_key_columns = {input.key_columns().begin() + 1, input.key_columns().end()},
            .group_columns = input.group_columns(),
            .end_column = input.end_column(),
            .y_column = input.y_column(),
            .zone = zone && zone->name() != "UTC" ? zone->name() : "",
            .zoned = input.zoned(),
            .mark = keys.mark == DecimalMark::comma ? keys.mark : std::nullopt,
            .untyped = input.type_is_default(),
            .genome = std::string(genome_name_of(input)),
            .more_y_columns = {y_columns.begin() + (y_columns.empty() ? 0 : 1), y_columns.end()},
            .hours = input.options().sphere && input.options().x_unit == AngleUnit::hours};
}

std::vector<std::size_t> match_columns(const InputTable& input, const Schema& schema) {
    const std::string_view genome = genome_name_of(input);
    if (genome != schema.genome) {
        if (schema.genome.empty()) {
            fail("the table was imported without --genome; pass --replace, or name the columns");
        }
        fail("the table holds {} rows; append only such a file, and pass --genome", schema.genome);
    }
    std::vector<std::size_t> sources = line_up_columns(input.header(), schema.header, input.name());
    const auto check = [&](std::string_view role, std::optional<std::size_t> stored,
                           std::optional<std::size_t> given) {
        if (!stored || !given) return;
        if (!sources.empty()) {
            given = static_cast<std::size_t>(std::ranges::find(sources, *given) - sources.begin());
        }
        if (given != stored) {
            fail("{}: the table's {} is its column {}, not column {}", input.name(), role,
                 *stored + 1, *given + 1);
        }
    };
    check("key", schema.key_column, input.key_column());
    check("end", schema.end_column, input.end_column());
    check("y", schema.y_column, input.y_column());
    return sources;
}

void check_groups(const Arguments& args, const Schema& schema) {
    const std::size_t stored = schema.group_columns.size();
    if (stored > 0 && args.group_cells() == 0 && !args.group) {
        fail("table {} is split into groups; pass --by or --group", in_quotes(args.table_name()));
    }
    if (stored > 0 && args.group_cells() > 0 && args.group_cells() != stored) {
        fail("table {} is split into groups by {}; pass --by for each",
             in_quotes(args.table_name()), counted(stored, "column"));
    }
}

/// Sets `schema` to that of the table which stays.
KeyLineWriter open_table(Transaction& txn, const Arguments& args, KeyType type,
                         std::optional<Schema>& schema) {
    const std::string name = args.table_name();
    if (replaces_table(args)) txn.drop_table(name);
    if (txn.key_type(name)) {
        const KeyLine table = KeyLineWriter(txn, name).reader();
        schema = Schema::decode(table.metadata());
        if (awaits_key_type(table)) {
            txn.drop_table(name);
        } else if (schema) {
            schema->untyped = false;
        }
    }
    return {txn, name, form_asked(args, type)};
}

}  // namespace

void consult_store(const Arguments& args, InputOptions& options) {
    if (!store_exists(args)) return;
    const Snapshot snapshot = Store::open(*args.store, {.read_only = true}).read();
    if (replaces_table(args) || !snapshot.key_type(args.table_name())) return;
    const KeyLine table(snapshot, args.table_name());
    refuse_if_occupied(args, table);
    if (const TableForm form = table.form(); form != form_asked(args, form.type)) {
        fail("table {} holds {}; give the options that made it, --replace, or another --table",
             in_quotes(args.table_name()), form.description());
    }
    if (awaits_key_type(table)) return;
    KeyFormat& keys = options.key;
    if (keys.type && keys.type != table.type()) {
        fail("table {} has {} keys, not {}; pass --replace, or choose another --table",
             in_quotes(args.table_name()), to_string(table.type()), to_string(*keys.type));
    }
    keys.type = table.type();
    const std::optional<Schema> schema = Schema::decode(table.metadata());
    if (!schema) return;
    if (!keys.unit && !keys.serial_days) {
        keys.unit = schema->unit;
        keys.serial_days = schema->serial_days;
    }
    if (schema->hours && !options.x_unit) options.x_unit = AngleUnit::hours;
    if (!schema->zone.empty() && !keys.zone) options.usual_zone = time_zone_named(schema->zone);
}

ImportTarget::ImportTarget(Transaction& txn, const Arguments& args, const InputTable& input)
    : input_(input), table_(open_table(txn, args, *input.format().type, schema_)) {
    if (args.replace && args.group) table_.group(*args.group).erase(CodeRange{});
    const KeyLine stored = table_.reader();
    refuse_if_occupied(args, stored);
    foreign_ = !schema_ && (!stored.metadata().empty() || has_records(stored));
    if (!schema_) return;
    sources_ = match_columns(input, *schema_);
    check_groups(args, *schema_);
}

void ImportTarget::save_schema() {
    if (foreign_) return;
    const Schema read = schema_of(input_);
    Schema schema = schema_.value_or(read);
    if (schema.untyped) {  // Its columns stay, and the rows say how keys are spelled.
        schema.unit = read.unit;
        schema.order = read.order;
        schema.time_format = read.time_format;
        schema.serial_days = read.serial_days;
        schema.zone = read.zone;
        schema.zoned = read.zoned;
        schema.mark = read.mark;
        schema.untyped = read.untyped;
    }
    if (schema.header.empty()) schema.width = std::max(schema.width, read.width);
    if (const std::string text = schema.encode(); text != table_.reader().metadata()) {
        table_.set_metadata(text);
    }
}

}  // namespace pleat::cli
