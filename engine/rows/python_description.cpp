// The columns and the one layout of a table that Python made from a DataFrame or a NumPy dtype.
#include <algorithm>
#include <charconv>

#include "engine/rows/python_cells.hpp"

namespace pleat::engine {
namespace {

void expect_python(bool is_sound) {
    if (!is_sound) fail_description(python_attribute);
}

const Json& member(const Json& object, std::string_view name) {
    const Json* found = object.find(name);
    expect_python(found != nullptr);
    return *found;
}

std::uint32_t count_in(std::string_view digits) {
    std::uint32_t count = 0;
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), count);
    expect_python(error == std::errc() && end == digits.end() && count <= limits::value_bytes);
    return count;
}

CellSlot raw_slot(std::uint64_t bytes) {
    expect_python(bytes <= limits::value_bytes);
    return {.form = CellForm::raw,
            .type = ColumnType::bytes,
            .width = static_cast<std::uint32_t>(bytes)};
}

/// From one of NumPy's type strings, such as <f8 or <M8[us]. What no column type holds is bytes.
CellSlot slot_of_type_string(std::string_view dtype) {
    expect_python(dtype.size() >= 3);
    const bool is_big_endian = dtype[0] == '>';
    const char kind = dtype[1];
    dtype.remove_prefix(2);
    CellSlot slot =
        raw_slot(std::uint64_t{count_in(take_until(dtype, '['))} * (kind == 'U' ? 4 : 1));
    const auto as = [&](CellForm form, ColumnType type) {
        slot.form = form;
        slot.type = type;
        slot.is_signed = kind == 'i' || kind == 'M' || kind == 'm';
        slot.has_marker = kind == 'f' || kind == 'M' || kind == 'm';
        return slot;
    };
    const std::uint32_t width = slot.width;
    if (is_big_endian || width == 0) return slot;
    if (kind == 'S') return as(CellForm::padded, ColumnType::bytes);
    if (kind == 'U') return as(CellForm::utf32, ColumnType::text);
    if (width > 8) return slot;
    if (kind == 'b') return as(CellForm::scaled, ColumnType::boolean);
    if (kind == 'i' || kind == 'u')
        return as(CellForm::scaled, kind == 'u' && width == 8 ? ColumnType::u64 : ColumnType::i64);
    if (kind == 'f' && (width == 4 || width == 8))
        return as(CellForm::real, width == 4 ? ColumnType::f32 : ColumnType::f64);
    if (kind == 'M' && dtype == "D]") return as(CellForm::scaled, ColumnType::date);
    const std::optional<Unit> unit = unit_named(take_until(dtype, ']'));
    if ((kind != 'M' && kind != 'm') || !unit) return slot;
    slot.power = static_cast<std::int8_t>(*unit);
    return as(CellForm::scaled, kind == 'M' ? ColumnType::time : ColumnType::duration);
}

CellSlot slot_of_dtype(const Json& dtype) {
    if (dtype.is_text()) return slot_of_type_string(dtype.text);
    if (dtype.kind == Json::Kind::object)
        return raw_slot(count_in(member(dtype, "itemsize").source));
    expect_python(dtype.items.size() == 2);
    CellSlot slot = raw_slot(slot_of_dtype(dtype.items[0]).width);
    for (const Json& length : dtype.items[1].items) {
        slot = raw_slot(std::uint64_t{slot.width} * count_in(length.source));
    }
    return slot;
}

/// From pandas' name for a dtype with missing values, such as UInt16.
CellSlot nullable_slot(std::string_view name) {
    const char kind = take(name, "Int")     ? 'i'
                      : take(name, "UInt")  ? 'u'
                      : take(name, "Float") ? 'f'
                                            : 'b';
    CellSlot slot =
        slot_of_type_string(fmt::format("<{}{}", kind, kind == 'b' ? 1 : count_in(name) / 8));
    slot.has_marker = false;
    slot.has_flag = true;
    slot.flag_mask = 1;
    return slot;
}

/// Categories of one type keep it. Any others are text.
CellSlot category_slot(const Json& categories, std::vector<KeptCell>& words) {
    for (const Json& category : categories.items) words.push_back(cell_of_json(category));
    ColumnType type = words.empty() ? ColumnType::text : words[0].view().type();
    const auto differs = [&](const KeptCell& word) {
        return word.view().is_missing() || word.view().type() != type;
    };
    if (std::ranges::any_of(words, differs)) {
        type = ColumnType::text;
        std::ranges::transform(categories.items, words.begin(), text_of_json);
    }
    return {.form = CellForm::category, .type = type, .is_signed = true, .width = 4};
}

std::string zone_of(const Json* zone) {
    if (zone == nullptr) return "";
    std::string_view text = zone->is_text() ? zone->text : zone->source;
    if (zone->is_text()) return std::string(text.substr(text.starts_with("dateutil/") ? 9 : 0));
    const char sign = take(text, "-") ? '-' : '+';
    const std::uint32_t minutes = count_in(text) / 60;
    return fmt::format("{}{:02}:{:02}", sign, minutes / 60, minutes % 60);
}

void add_frame_column(Description& frame, const Json& entry, std::string_view nameless) {
    const std::size_t column = frame.columns.size();
    const std::string& form = member(entry, "form").text;
    std::vector<KeptCell>& words = frame.words.emplace_back();
    CellSlot slot{.form = CellForm::object, .width = 5};
    if (form == "fixed") slot = slot_of_type_string(member(entry, "dtype").text);
    if (form == "nullable") slot = nullable_slot(member(entry, "dtype").text);
    if (form == "category") slot = category_slot(member(entry, "categories"), words);
    if (form == "fixed" && column == frame.key) slot.form = CellForm::key;
    const bool files_rows = column == frame.key || column == frame.second;
    if (slot.form == CellForm::object) {
        expect_python(form == "object");
        if (files_rows && frame.form.type != KeyType::bytes)
            slot.type = column_type_for(frame.form.type);
    }

    RowLayout& layout = frame.layouts[0];
    slot.offset = layout.fixed_bytes;
    slot.flag_at = slot.has_flag ? slot.offset + slot.width : 0;
    layout.fixed_bytes += slot.bytes() + (slot.has_flag ? 1 : 0);
    expect_python(layout.fixed_bytes <= limits::value_bytes);
    if (slot.has_tail()) layout.tails.push_back(static_cast<std::uint32_t>(column));
    layout.slots.push_back(slot);
    const KeptCell name = text_of_json(member(entry, "name"));
    frame.columns.push_back({std::string(name.view().is_missing() ? nameless : name.view().text()),
                             slot.type, zone_of(entry.find("zone"))});
}

Description frame_description(const TableForm& form, const Json& json) {
    Description frame;
    frame.form = form;
    frame.layouts.emplace_back();
    const std::vector<Json>& keys = member(json, "keys").items;
    expect_python(keys.size() == (form.kind == TableKind::keys ? 1 : 2));
    frame.key = count_in(keys[0].source);
    if (keys.size() > 1) frame.second = count_in(keys[1].source);
    for (const Json& place : member(json, "groups").items)
        frame.by.push_back(count_in(place.source));
    for (const Json& entry : member(json, "columns").items) add_frame_column(frame, entry, "None");
    const std::vector<Json>& levels = member(json, "index").items;
    for (std::size_t i = 0; i < levels.size(); ++i) {
        add_frame_column(frame, levels[i],
                         levels.size() == 1 ? "index" : fmt::format("level_{}", i));
    }
    const auto is_column = [&](std::size_t place) { return place < frame.columns.size(); };
    expect_python(is_column(frame.key) && is_column(frame.second.value_or(0)) &&
                  std::ranges::all_of(frame.by, is_column));
    if (json.find("next_row") != nullptr) {
        frame.row_number_at = frame.layouts[0].fixed_bytes;
        frame.layouts[0].fixed_bytes += 8;
    }
    if (const ColumnInfo& key = frame.columns[frame.key]; key.type == ColumnType::time)
        frame.zones = key.zone.empty() ? Zones::without : Zones::with;
    return frame;
}

Description dtype_description(const TableForm& form, const Json& dtype) {
    Description table = plain_description(form, ColumnType::bytes);
    RowLayout& layout = table.layouts[0];
    table.columns.pop_back();
    layout.slots.pop_back();
    layout.fixed_bytes = slot_of_dtype(dtype).width;
    const std::size_t keys = table.columns.size();
    const auto add = [&](const std::string& name, CellSlot slot, std::uint32_t offset) {
        expect_python(offset + slot.width <= layout.fixed_bytes);
        slot.offset = offset;
        for (std::size_t i = 0; i < keys; ++i) {
            if (table.columns[i].name == name) table.columns[i].name += '_';
        }
        table.columns.push_back({name, slot.type});
        layout.slots.push_back(slot);
    };
    if (dtype.kind != Json::Kind::object) {
        add("value", slot_of_dtype(dtype), 0);
        return table;
    }
    const std::vector<Json>& names = member(dtype, "names").items;
    const std::vector<Json>& formats = member(dtype, "formats").items;
    const std::vector<Json>& offsets = member(dtype, "offsets").items;
    expect_python(names.size() == formats.size() && names.size() == offsets.size());
    for (std::size_t i = 0; i < names.size(); ++i) {
        add(names[i].text, slot_of_dtype(formats[i]), count_in(offsets[i].source));
    }
    return table;
}

}  // namespace

std::optional<Description> python_description(const TableForm& form, std::string_view json) {
    const std::optional<Json> recorded = Json::parse(json);
    expect_python(recorded.has_value());
    if (const Json* layout = recorded->find("layout"); layout != nullptr && layout->source != "1") {
        detail::fail(ErrorCode::newer_format,
                     "a later release of Pleat recorded this table's dtype; upgrade");
    }
    const Json* frame = recorded->find("frame");
    const Json* dtype = recorded->find("dtype");
    const Json* keys = recorded->find("keys");
    const bool has_durations = keys != nullptr && keys->text == "timedelta";
    if (frame == nullptr && dtype == nullptr && !has_durations) return std::nullopt;

    const bool is_plain = frame == nullptr && (dtype == nullptr || dtype->text == "str");
    Description table =
        is_plain ? plain_description(form, dtype != nullptr ? ColumnType::text : ColumnType::bytes)
        : frame != nullptr ? frame_description(form, *frame)
                           : dtype_description(form, *dtype);
    if (!is_plain) table.encoding = RowEncoding::fixed;
    for (const std::size_t column : {table.key, table.second.value_or(table.key)}) {
        CellSlot& slot = table.layouts[0].slots[column];
        if (has_durations && slot.type == ColumnType::i64)
            table.columns[column].type = slot.type = ColumnType::duration;
    }
    return table;
}

}  // namespace pleat::engine
