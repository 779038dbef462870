// A column's type is the one that the user declared, that of the table's key, or the one that its
// cells have shown.
#include "engine/ingest/import/typed_columns.hpp"

#include <numeric>
#include <set>

#include <pleat/text/escape.hpp>

#include "engine/ingest/layout/columns.hpp"

namespace pleat::ingest {
namespace {

bool holds_numbers(ColumnType type) {
    const std::optional<KeyType> keys = key_type_of(type);
    return keys && keys != KeyType::time && keys != KeyType::bytes;
}

/// A name that is missing becomes column3, and one that is repeated becomes time_2.
void give_unique_names(std::vector<ColumnInfo>& columns) {
    std::set<std::string> taken;
    for (const ColumnInfo& column : columns) taken.insert(column.name);
    std::map<std::string, std::size_t> last_number;
    for (std::size_t i = 0; i < columns.size(); ++i) {
        std::string& name = columns[i].name;
        const bool is_made = name.empty();
        if (is_made) name = fmt::format("column{}", i + 1);
        if (is_made ? taken.insert(name).second : last_number.emplace(name, 1).second) continue;
        const std::string stem = name;
        std::size_t& number = last_number.emplace(stem, 1).first->second;
        while (!taken.insert(name).second) name = fmt::format("{}_{}", stem, ++number);
    }
}

/// `written` is the type of the column's cells as they stand in the file.
ColumnInfo key_column_of(const InputTable& input, std::string name, ColumnType written) {
    const KeyFormat& keys = input.format();
    ColumnInfo column{.name = std::move(name), .spelling = keys};
    column.spelling.zone.reset();
    column.spelling.joined = false;
    if (input.type_is_default()) column.typing = Typing::inferred;
    if (keys.type == KeyType::u64) column.type = ColumnType::u64;
    if (keys.type == KeyType::i64) column.type = ColumnType::i64;
    if (keys.type == KeyType::f64) {  // An angle's minutes and seconds have no last decimal.
        const bool is_exact = holds_numbers(written) && written != ColumnType::f64;
        column.type = is_exact ? ColumnType::decimal : ColumnType::f64;
    }
    if (keys.type == KeyType::time) {
        column.type = ColumnType::time;
        column.zone = keys.zone ? keys.zone->name() : input.zoned() == true ? "UTC" : "";
    }
    return column;
}

void declare(ColumnInfo& column, const ColumnInfo& declared, const InputTable& input) {
    const KeyFormat given = input.spelling_of_cells();
    KeyFormat& spelling = column.spelling;
    column.type = declared.type;
    column.typing = Typing::declared;
    if (given.mark) spelling.mark = given.mark;
    if (key_type_of(column.type) != KeyType::time) return column.zone.clear();
    if (spelling.type != KeyType::time) {  // The cells can only be spelled as the key is.
        spelling.unit = input.format().unit;
        spelling.serial_days = input.format().serial_days;
        spelling.time_format = input.format().time_format;
    }
    if (given.order) spelling.order = given.order;
    spelling.clock_change = given.clock_change;
    if (column.zone.empty() && given.zone) column.zone = given.zone->name();
    if (!declared.zone.empty()) column.zone = declared.zone;
}

std::string note_on(const InputTable& input, const ColumnInfo& column) {
    const bool has_dates = column.spelling.type == KeyType::time;
    return fmt::format("{}: column {} stays text, because its {} can be read in two ways; pass {}",
                       input.name(), in_quotes(column.name), has_dates ? "dates" : "numbers",
                       !has_dates                    ? "--decimal point or --decimal comma"
                       : column.spelling.doubts_year ? "--day-first, --month-first or --year-first"
                                                     : "--day-first or --month-first");
}

std::string lower_case(std::string name) {
    std::ranges::transform(name, name.begin(), to_lower);
    return name;
}

ColumnType type_for_both(ColumnType a, ColumnType b) {
    if (a == b) return a;
    if (key_type_of(a) == KeyType::time && key_type_of(b) == KeyType::time) return ColumnType::time;
    if (!holds_numbers(a) || !holds_numbers(b)) return ColumnType::text;
    return a == ColumnType::f64 || b == ColumnType::f64 ? ColumnType::f64 : ColumnType::decimal;
}

}  // namespace

std::optional<KeyType> key_type_of(ColumnType type) {
    using enum ColumnType;
    if (type == u64) return KeyType::u64;
    if (type == i64) return KeyType::i64;
    if (type == f64 || type == f32 || type == decimal) return KeyType::f64;
    if (type == ColumnType::time || type == date) return KeyType::time;
    if (type == ColumnType::text || type == bytes) return KeyType::bytes;
    return std::nullopt;
}

TypedColumns::TypedColumns(const InputTable& input, const ImportOptions& options)
    : columns(input.written_columns()), by(input.group_columns()) {
    const std::size_t width = columns.size();
    for (std::size_t i = 0; i < width; ++i) {
        if (i < input.header().size()) columns[i].name = input.header()[i];
        origins.push_back({CellOrigin::Kind::cell, i});
        if (options.zone || columns[i].spelling.type != KeyType::time) continue;
        if (const auto zone = input.zone_in_name(i)) columns[i].zone = zone->name();
    }
    give_unique_names(columns);

    const auto settle = [&](const std::vector<std::size_t>& parts, CellOrigin::Kind kind) {
        std::string name;
        for (const std::size_t part : parts) name += (name.empty() ? "" : "+") + columns[part].name;
        const bool is_own = parts.size() == 1 && origins[parts[0]].kind == CellOrigin::Kind::cell;
        const std::size_t place = is_own ? parts[0] : columns.size();
        const bool is_scaled = kind == CellOrigin::Kind::key && input.options().sphere &&
                               input.options().x_unit == AngleUnit::hours;
        const ColumnType written = is_own && !is_scaled ? columns[place].type : ColumnType::text;
        columns.resize(std::max(columns.size(), place + 1));
        origins.resize(columns.size());
        columns[place] = key_column_of(input, name, written);
        origins[place] = {kind, is_own ? place : SIZE_MAX};
        return place;
    };
    if (options.genome) {  // The cells keep the positions that the file has.
        key = input.key_column();
        second = input.end_column();
        columns[key] = {columns[key].name, ColumnType::i64};
    } else {
        key = settle(input.key_columns(), CellOrigin::Kind::key);
        if (const auto end = input.end_column()) second = settle({*end}, CellOrigin::Kind::second);
        if (input.y_column()) second = settle(input.y_columns(), CellOrigin::Kind::second);
    }
    give_unique_names(columns);

    const std::vector<std::string> all = names();
    for (const ColumnInfo& declared : options.columns) {
        const std::size_t place = find_column(declared.name, all, all.size(), input.name());
        const bool is_key = place == key || (place == second && !options.genome);
        const bool is_coordinate = options.x && holds_numbers(declared.type);
        if (is_key && !is_coordinate && key_type_of(declared.type) != input.format().type) {
            fail("{}: column {} holds the table's {} keys, and so cannot be of type {}",
                 input.name(), in_quotes(all[place]), to_string(*input.format().type),
                 to_string(declared.type));
        }
        if (is_key) columns[place].type = declared.type;
        if (is_key) columns[place].typing = Typing::declared;
        if (!is_key) declare(columns[place], declared, input);
    }
    for (std::size_t i = 0; i < width; ++i) {
        if (i != key && i != second && columns[i].typing == Typing::inferred &&
            input.cell_survey().is_ambiguous(i, columns[i])) {
            notes[i] = note_on(input, columns[i]);
        }
    }
}

std::vector<std::string> TypedColumns::names() const {
    std::vector<std::string> all;
    all.reserve(columns.size());
    for (const ColumnInfo& column : columns) all.push_back(column.name);
    return all;
}

std::shared_ptr<const CellPlan> TypedColumns::plan(const std::vector<ColumnInfo>& own,
                                                   const std::vector<std::size_t>& from) const {
    auto made = std::make_shared<CellPlan>();
    for (std::size_t i = 0; i < own.size(); ++i) {
        const CellOrigin origin = from[i] < origins.size() ? origins[from[i]] : CellOrigin();
        const bool is_parsed = origin.kind == CellOrigin::Kind::cell;
        made->columns.push_back(
            {origin, own[i].type, CellParser(is_parsed ? own[i] : ColumnInfo())});
    }
    // A cell such as +7 in a column of integers belongs to the group 7.
    bool is_as_written = true;
    for (const std::size_t column : by) {
        const auto place = static_cast<std::size_t>(std::ranges::find(from, column) - from.begin());
        made->group_columns.push_back(place);
        const bool is_printed = columns[column].typing == Typing::inferred &&
                                columns[column].type == ColumnType::i64 &&
                                own[place].type == ColumnType::i64;
        is_as_written = is_as_written && (is_printed || own[place].type == ColumnType::text);
    }
    if (is_as_written) made->group_columns.clear();
    return made;
}

std::shared_ptr<const CellPlan> TypedColumns::plan() const {
    std::vector<std::size_t> from(columns.size());
    std::iota(from.begin(), from.end(), 0);
    return plan(columns, from);
}

void AgreedTypes::add(const TypedColumns& file) {
    for (const ColumnInfo& column : file.columns) {
        if (column.typing == Typing::unknown) continue;
        ColumnInfo& known = columns_.try_emplace(lower_case(column.name), column).first->second;
        known.type = type_for_both(known.type, column.type);
    }
}

void AgreedTypes::apply(ColumnInfo& column) const {
    const auto known = columns_.find(lower_case(column.name));
    if (known == columns_.end() || column.typing == Typing::declared) return;
    if (column.typing == Typing::unknown) column.zone = known->second.zone;
    column.type = known->second.type;
    column.typing = Typing::inferred;
}

}  // namespace pleat::ingest
