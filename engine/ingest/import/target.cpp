// The rules of --append and --replace that text tables and typed ones share.
#include "engine/ingest/import/target.hpp"

#include <pleat/text/escape.hpp>

namespace pleat::ingest {

std::optional<AnyTable> Target::existing(const View* view) const {
    if (view == nullptr || replaces_table() || !view->key_type(name)) return std::nullopt;
    return AnyTable(*view, name);
}

bool Target::takes_values(const std::optional<AnyTable>& table) const {
    if (!table) return asks_for_values();
    const RowEncoding encoding = Rows::unsurveyed(*table, "").encoding();
    if (encoding == RowEncoding::typed || encoding == RowEncoding::fixed) return true;
    if (asks_for_values() && has_records(*table)) {
        fail("table {} holds {}, not typed rows; pass --replace, or leave out --typed and --column",
             in_quotes(name), encoding == RowEncoding::text ? "rows of text" : "plain values");
    }
    return asks_for_values();
}

TableForm Target::form_for(KeyType type) const {
    if (options.x) return {type, TableKind::points, false, options.sphere};
    if (options.genome) return {type, TableKind::intervals, true};
    if (!options.end) return {type};
    if (type == KeyType::bytes) {
        fail("intervals need numbers or times, and the columns {} and {} hold text",
             in_quotes(options.key.value_or("")), in_quotes(*options.end));
    }
    return {type, TableKind::intervals, options.half_open};
}

void Target::refuse_if_occupied(const AnyTable& table) const {
    if (options.append || options.replace) return;
    if (options.group ? table.group(*options.group).size() == 0 : !has_records(table)) return;
    fail("{}table {} already has records; pass --append or --replace",
         options.group ? "group " + in_quotes(*options.group) + " of " : "", in_quotes(name));
}

void Target::consult(const AnyTable& table, InputOptions& input) const {
    refuse_if_occupied(table);
    if (const TableForm& form = table.form(); form != form_for(form.type)) {
        fail("table {} holds {}; give the options that made it, --replace, or another --table",
             in_quotes(name), form.description());
    }
    const Remembered known = Remembered::by(table);
    if (known.awaits_key_type) return;
    if (input.key.type && input.key.type != table.type()) {
        fail("table {} has {} keys, not {}; pass --replace, or choose another --table",
             in_quotes(name), to_string(table.type()), to_string(*input.key.type));
    }
    input.key.type = table.type();
    known.complete(input);
    if (known.hours && !input.x_unit) input.x_unit = AngleUnit::hours;
}

void Target::check_genome(const InputTable& input, std::string_view stored) {
    if (genome_name_of(input) == stored) return;
    if (stored.empty())
        fail("the table was imported without --genome; pass --replace, or name the columns");
    fail("the table holds {} rows; append only such a file, and pass --genome", stored);
}

void Target::check_groups(std::size_t stored) const {
    const std::size_t given = group_cells_of(options);
    if (stored > 0 && given == 0 && !options.group)
        fail("table {} is split into groups; pass --by or --group", in_quotes(name));
    if (stored > 0 && given > 0 && given != stored) {
        fail("table {} is split into groups by {}; pass --by for each", in_quotes(name),
             counted(stored, "column"));
    }
}

std::string_view genome_name_of(const InputTable& input) {
    const auto format = input.genome_format();
    return input.options().genome && format ? columns_of(*format).name : "";
}

}  // namespace pleat::ingest
