// The columns of a text table: as it has recorded them, and as later rows change them.
#include <pleat/text/column_survey.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "engine/rows/description.hpp"

namespace pleat {
namespace engine {
namespace {

/// Enough to tell numbers from times, and nearly always the decimal mark and the order of dates. A
/// later cell that does not fit is an error when it is read, never a guess.
constexpr std::uint64_t records_surveyed = 2000;

std::string name_in(const Schema& schema, std::size_t column) {
    return schema.header.empty() ? fmt::format("column{}", column + 1) : schema.header[column];
}

/// For a table of an earlier release, which recorded how its key is spelled and no more.
std::vector<ColumnInfo> surveyed_columns(const AnyTable& table,
                                         const std::optional<Schema>& schema) {
    std::vector<ColumnSurvey> surveys(schema ? schema->width : 1);
    if (schema && !schema->time_format.empty() && schema->more_key_columns.empty())
        surveys[schema->key_column] = ColumnSurvey({.time_format = schema->time_format});
    std::uint64_t left = records_surveyed;
    std::vector<std::string> cells;
    const auto add = [&](const AnyRecord& record) {
        --left;
        if (!schema) return surveys[0].add(record.value);
        if (!count_cells(record.value)) return;
        split_cells(record.value, cells);
        for (std::size_t i = 0; i < std::min(cells.size(), surveys.size()); ++i) {
            surveys[i].add(cells[i]);
        }
    };
    table.group("").scan({}, add, false, left);
    if (left > 0) {
        for (const std::string& group : table.groups()) {
            if (left > 0) table.group(group).scan({}, add, false, left);
        }
    }
    if (!schema) return {surveys[0].conclude("value", DecimalMark::point)};

    const std::vector<std::string> names(surveys.size());
    std::vector<ColumnInfo> columns =
        conclude_columns(surveys, names, schema->mark.value_or(DecimalMark::point), schema->order);
    for (ColumnInfo& column : columns) {
        if (column.spelling.type == KeyType::time && !schema->zone.empty())
            column.zone = schema->zone;
    }
    return columns;
}

std::vector<ColumnInfo> written_columns(const AnyTable& table, const Schema& schema,
                                        std::string_view recorded, bool may_survey = true) {
    std::vector<ColumnInfo> columns;
    if (!recorded.empty()) {
        columns = parse_description(table.form(), RowEncoding::text, recorded).columns;
    } else if (may_survey) {
        columns = surveyed_columns(table, schema);
    }
    columns.resize(schema.width, {.name = "", .typing = Typing::unknown});
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i].name = name_in(schema, i);
    return columns;
}

/// A key is read from its record, so its column has the key's type, however its cell is written.
ColumnInfo key_column(std::string name, KeyType type, const Schema& schema) {
    ColumnInfo column{std::move(name),
                      type == KeyType::bytes ? ColumnType::text : column_type_for(type)};
    if (type == KeyType::time)
        column.zone = !schema.zone.empty() ? schema.zone : schema.zoned == true ? "UTC" : "";
    column.spelling = {.type = type,
                       .unit = schema.unit,
                       .mark = schema.mark,
                       .order = schema.order,
                       .time_format = schema.time_format,
                       .serial_days = schema.serial_days};
    return column;
}

std::string_view zone_in_effect(const ColumnInfo& column) {
    return column.zone.empty() ? "UTC" : std::string_view(column.zone);
}

/// Returns why the column's cells can now be read less well, if they can.
std::string_view take_in_spelling(ColumnInfo& column, const ColumnInfo& added) {
    KeyFormat& own = column.spelling;
    const KeyFormat& other = added.spelling;
    std::string_view clash;
    if (own.type == KeyType::time && other.type == KeyType::time) {
        const bool was_ambiguous = is_text(column.type) && !own.order;
        if (own.order && other.order && own.order != other.order) clash = "dates in two orders";
        if (!own.order && !was_ambiguous) own.order = other.order;
        if (!clash.empty() || (is_text(added.type) && !other.order)) own.order.reset();
        own.doubts_year |= other.doubts_year;
        if (!own.clock_change) own.clock_change = other.clock_change;
        if (zone_in_effect(column) != zone_in_effect(added)) {
            clash = "times in two zones";
            own = {.type = KeyType::bytes};
        }
        if (column.zone.empty()) column.zone = added.zone;
        return clash;
    }
    if (own.mark && other.mark && own.mark != other.mark) clash = "numbers with two decimal marks";
    own.doubts_point |= other.doubts_point || !clash.empty();
    own.mark = own.doubts_point ? std::nullopt : own.mark ? own.mark : other.mark;
    if (!own.type) own.type = other.type;
    return clash;
}

ColumnType type_of_both(ColumnType a, ColumnType b) {
    if (a == b) return a;
    if (is_instant(a) && is_instant(b)) return ColumnType::time;
    if (!is_number(a) || !is_number(b)) return ColumnType::text;
    return a == ColumnType::f64 || b == ColumnType::f64 ? ColumnType::f64 : ColumnType::decimal;
}

}  // namespace

Description text_description(const AnyTable& table, const StoredDescription& stored,
                             bool may_survey) {
    const Schema schema = *Schema::decode(stored.schema);
    Description text;
    text.encoding = RowEncoding::text;
    text.form = table.form();
    text.columns = text.written = written_columns(table, schema, stored.text, may_survey);
    text.key = schema.key_column;
    text.second = schema.end_column ? schema.end_column : schema.y_column;
    if (text.second.has_value() != (text.form.kind != TableKind::keys))
        fail_description("metadata");
    text.by = schema.group_columns;
    if (schema.zoned) text.zones = *schema.zoned ? Zones::with : Zones::without;
    text.key_rule = schema.genome;
    if (!text.key_rule.empty()) return text;

    // A key that is in no one cell is a column of its own.
    const auto settle = [&](std::size_t& place, const std::vector<std::size_t>& more) {
        std::string name = text.columns[place].name;
        for (const std::size_t part : more) name += "+" + text.columns[part].name;
        if (!more.empty()) place = text.columns.size();
        text.columns.resize(std::max(text.columns.size(), place + 1));
        text.columns[place] = key_column(std::move(name), text.form.type, schema);
    };
    if (!schema.more_key_columns.empty()) {
        text.key_parts = schema.more_key_columns;
        text.key_parts.insert(text.key_parts.begin(), text.key);
    }
    const bool has_angles =
        text.form.kind == TableKind::points &&
        (schema.hours || !text.key_parts.empty() || !schema.more_y_columns.empty());
    if (has_angles) text.key_rule = "angles";
    settle(text.key, schema.more_key_columns);
    if (text.second) settle(*text.second, schema.more_y_columns);
    return text;
}

}  // namespace engine

inline namespace text {

std::vector<ColumnInfo> text_columns(const AnyTable& table) {
    return detail::reporting_no_memory([&] {
        const auto stored = engine::StoredDescription::of(table);
        const std::optional<Schema> schema = Schema::decode(stored.schema);
        if (!schema) return engine::surveyed_columns(table, schema);
        return engine::written_columns(table, *schema, stored.text);
    });
}

bool records_show_columns(const AnyTable& table) {
    return detail::reporting_no_memory([&] {
        const auto stored = engine::StoredDescription::of(table);
        const std::optional<Schema> schema = Schema::decode(stored.schema);
        const auto read_alike = [](const ColumnInfo& a, const ColumnInfo& b) {
            const auto mark_of = [](const ColumnInfo& column) {
                return column.spelling.mark.value_or(DecimalMark::point);
            };
            ColumnInfo same_mark = b;
            same_mark.spelling.mark = a.spelling.mark;
            return a == same_mark && mark_of(a) == mark_of(b);
        };
        return schema &&
               std::ranges::equal(engine::written_columns(table, *schema, stored.text),
                                  engine::written_columns(table, *schema, ""), read_alike);
    });
}

std::vector<std::string> record_text_columns(AnyWriter& table, std::vector<ColumnInfo> before,
                                             std::span<const ColumnInfo> added) {
    return detail::reporting_no_memory([&] {
        const auto stored = engine::StoredDescription::of(table);
        const std::optional<Schema> schema = Schema::decode(stored.schema);
        if (!schema) detail::fail(ErrorCode::invalid_argument, "the table is not a text table");
        engine::Description merged;
        merged.encoding = RowEncoding::text;
        merged.written = std::move(before);
        merged.written.resize(schema->width, {.name = "", .typing = Typing::unknown});
        std::vector<std::string> warnings;
        for (std::size_t i = 0; i < std::min(added.size(), merged.written.size()); ++i) {
            ColumnInfo& column = merged.written[i];
            if (column.typing == Typing::unknown) column = added[i];
            if (added[i].typing == Typing::unknown) continue;
            const std::string_view clash = engine::take_in_spelling(column, added[i]);
            column.type =
                clash.empty() ? engine::type_of_both(column.type, added[i].type) : ColumnType::text;
            const bool is_key =
                i == schema->key_column || i == schema->end_column || i == schema->y_column;
            if (clash.empty() || is_key) continue;
            warnings.push_back(fmt::format(
                "column {} now has {}, so it counts as text; a typed table would keep its values",
                in_quotes(engine::name_in(*schema, i)), clash));
        }
        for (ColumnInfo& column : merged.written) column.name.clear();  // The schema has those.
        if (const std::string text = description_text(merged); text != stored.text)
            table.set_attribute(engine::text_attribute, text);
        return warnings;
    });
}

}  // namespace text
}  // namespace pleat
