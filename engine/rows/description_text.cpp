// A version line, then a "name value" line for each fact. docs/format.md lists them.
#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include <pleat/text/escape.hpp>

#include "engine/rows/description.hpp"

namespace pleat::engine {
namespace {

constexpr std::array<std::string_view, 8> cell_form_names{"absent", "key",      "second", "group",
                                                          "scaled", "floating", "real",   "text"};
constexpr std::array<std::string_view, 3> typing_names{"declared", "inferred", "unknown"};

void add_line(std::string& text, std::string_view name, std::string_view value) {
    text.append(name).append(1, ' ');
    append_escaped(text, value);
    text += '\n';
}

void add_column_lines(std::string& text, const ColumnInfo& column) {
    const KeyFormat& spelling = column.spelling;
    add_line(text, "column", column.name);
    add_line(text, "type", to_string(column.type));
    if (column.typing != Typing::declared)
        add_line(text, "typing", typing_names[static_cast<std::size_t>(column.typing)]);
    if (!column.zone.empty()) add_line(text, "zone", column.zone);
    if (spelling.type) add_line(text, "mostly", to_string(*spelling.type));
    if (spelling.mark)
        add_line(text, "decimal", spelling.mark == DecimalMark::comma ? "comma" : "point");
    if (spelling.doubts_point) add_line(text, "doubts", "point");
    if (spelling.doubts_year) add_line(text, "doubts", "year");
    if (spelling.order) add_line(text, "dates", name_of(*spelling.order));
    if (spelling.unit) add_line(text, "unit", name_of(*spelling.unit));
    if (spelling.serial_days) add_line(text, "unit", name_of(*spelling.serial_days));
    if (!spelling.time_format.empty()) add_line(text, "time-format", spelling.time_format);
    if (spelling.clock_change)
        add_line(text, "clock-change",
                 spelling.clock_change == ClockChange::later ? "later" : "earlier");
}

/// A layout lists only the slots in which it differs from the one before.
void add_layout_line(std::string& text, const RowLayout& layout, const RowLayout* before) {
    text += "layout";
    for (std::size_t i = 0; i < layout.slots.size(); ++i) {
        const CellSlot& slot = layout.slots[i];
        if (before != nullptr && i < before->slots.size() && slot.is_like(before->slots[i]))
            continue;
        fmt::format_to(std::back_inserter(text), " {}:{}:{}:{}:{}:{}{}", i + 1,
                       cell_form_names[static_cast<std::size_t>(slot.form)], to_string(slot.type),
                       slot.width, slot.power, slot.is_signed ? "s" : "", slot.has_flag ? "m" : "");
    }
    text += '\n';
}

class DescriptionParser {
public:
    explicit DescriptionParser(Description& description) : own_(description) {}

    void take_line(std::string_view name, const std::string& value) {
        if (name == "column") {
            expect(own_.layouts.empty());
            own_.columns.push_back({value});
            own_.words.emplace_back();
        } else if (name == "key") {
            own_.key = column_at(value);
        } else if (name == "second") {
            own_.second = column_at(value);
        } else if (name == "by") {
            own_.by.push_back(column_at(value));
        } else if (name == "key-rule") {
            own_.key_rule = value;
        } else if (name == "layout") {
            take_layout(value);
        } else {
            expect(!own_.columns.empty());
            take_fact(own_.columns.back(), name, value);
        }
    }

    void expect(bool is_sound) const {
        if (!is_sound)
            fail_description(own_.encoding == RowEncoding::typed ? rows_attribute : text_attribute);
    }

private:
    template <class T>
    T needed(std::optional<T> value) const {
        expect(value.has_value());
        return *value;
    }
    template <class T>
    T number(std::string_view digits) const {
        T value{};
        const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value);
        expect(error == std::errc() && end == digits.end());
        return value;
    }
    template <class Enum>
    Enum named(std::span<const std::string_view> names, std::string_view name) const {
        const auto found = std::ranges::find(names, name);
        expect(found != names.end());
        return static_cast<Enum>(found - names.begin());
    }
    std::size_t column_at(std::string_view digits) const {
        const auto column = number<std::size_t>(digits);
        expect(column >= 1 && column <= own_.columns.size());
        return column - 1;
    }

    void take_fact(ColumnInfo& column, std::string_view name, const std::string& value) {
        KeyFormat& spelling = column.spelling;
        if (name == "word") own_.words.back().emplace_back(CellValue(value));
        if (name == "type") column.type = needed(column_type_named(value));
        if (name == "typing") column.typing = named<Typing>(typing_names, value);
        if (name == "zone") column.zone = value;
        if (name == "mostly") spelling.type = needed(key_type_named(value));
        if (name == "decimal")
            spelling.mark = value == "comma" ? DecimalMark::comma : DecimalMark::point;
        if (name == "doubts")
            (value == "point" ? spelling.doubts_point : spelling.doubts_year) = true;
        if (name == "dates") spelling.order = needed(date_order_named(value));
        if (name == "time-format") spelling.time_format = value;
        if (name == "clock-change")
            spelling.clock_change = value == "later" ? ClockChange::later : ClockChange::earlier;
        if (name == "unit") {
            spelling.unit = unit_named(value);
            spelling.serial_days = serial_days_named(value);
            expect(spelling.unit || spelling.serial_days);
        }
    }

    bool is_sound(const CellSlot& slot, std::size_t column) const {
        const bool is_real = slot.type == ColumnType::f64 || slot.type == ColumnType::f32;
        if (slot.form <= CellForm::group) {
            return slot.width == 0 && !slot.has_flag &&
                   (slot.form != CellForm::key || column == own_.key) &&
                   (slot.form != CellForm::second || column == own_.second) &&
                   (slot.form != CellForm::group || std::ranges::count(own_.by, column) > 0);
        }
        if (slot.form == CellForm::text) return is_text(slot.type) && slot.width <= 4;
        if (slot.form == CellForm::real)
            return is_real && slot.width == (slot.type == ColumnType::f64 ? 8 : 4);
        return !is_real && !is_text(slot.type) && slot.width <= widest_integer &&
               (slot.form == CellForm::scaled || slot.type == ColumnType::decimal);
    }

    void take_layout(std::string_view changes) {
        const std::size_t count = own_.layouts.size();
        expect(count < most_layouts && (count + 1) * own_.columns.size() <= most_slots);
        std::vector<CellSlot> slots =
            count > 0 ? own_.layouts.back().slots : std::vector<CellSlot>();
        while (!changes.empty()) {
            std::string_view parts = take_until(changes, ' ');
            const std::size_t column = column_at(take_until(parts, ':'));
            CellSlot slot{.form = named<CellForm>(cell_form_names, take_until(parts, ':')),
                          .type = needed(column_type_named(take_until(parts, ':')))};
            slot.width = number<std::uint32_t>(take_until(parts, ':'));
            slot.power = number<std::int8_t>(take_until(parts, ':'));
            slot.is_signed = take(parts, "s");
            slot.has_flag = take(parts, "m");
            expect(parts.empty() && is_sound(slot, column));
            slots.resize(std::max(slots.size(), column + 1));
            slots[column] = slot;
        }
        own_.layouts.push_back(typed_layout(count, std::move(slots)));
    }

    Description& own_;
};

}  // namespace

std::string description_text(const Description& description) {
    std::string text = "pleat-columns 1\n";
    if (description.encoding == RowEncoding::text) {
        for (const ColumnInfo& column : description.written) add_column_lines(text, column);
        return text;
    }
    for (std::size_t i = 0; i < description.columns.size(); ++i) {
        add_column_lines(text, description.columns[i]);
        for (const KeptCell& word : description.words[i])
            add_line(text, "word", word.view().text());
    }
    add_line(text, "key", std::to_string(description.key + 1));
    if (description.second) add_line(text, "second", std::to_string(*description.second + 1));
    for (const std::size_t column : description.by)
        add_line(text, "by", std::to_string(column + 1));
    if (!description.key_rule.empty()) add_line(text, "key-rule", description.key_rule);
    const RowLayout* before = nullptr;
    for (const RowLayout& layout : description.layouts) {
        add_layout_line(text, layout, std::exchange(before, &layout));
    }
    return text;
}

Description parse_description(const TableForm& form, RowEncoding encoding, std::string_view text) {
    Description description;
    description.encoding = encoding;
    description.form = form;
    DescriptionParser parser(description);
    parser.expect(take(text, "pleat-columns "));
    if (const std::string_view version = take_until(text, '\n'); version != "1") {
        fail_with(ErrorCode::newer_format,
                  "the table's columns are in layout {}, and this release reads layout 1; upgrade "
                  "Pleat",
                  in_quotes(version));
    }
    for (std::string value; !text.empty();) {
        std::string_view line = take_until(text, '\n');
        const std::string_view name = take_until(line, ' ');
        parser.expect(unescape(line, value));
        parser.take_line(name, value);
    }
    parser.expect(!description.columns.empty());
    if (encoding == RowEncoding::text) return description;

    parser.expect(description.second.has_value() == (form.kind != TableKind::keys));
    const ColumnInfo& key = description.columns[description.key];
    if (key.type == ColumnType::time && !key.spelling.unit) {
        description.zones = !key.zone.empty()                ? Zones::with
                            : key.typing != Typing::declared ? Zones::without
                                                             : Zones::unknown;
    }
    return description;
}

}  // namespace pleat::engine
