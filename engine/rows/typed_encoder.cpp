// Writes each row in the table's usual layout. A row that does not fit gets a layout in which slots
// have grown, so no row is ever rewritten. That layout becomes the usual one only if such rows are
// common, since one outlier would otherwise widen every later row.
#include <algorithm>
#include <cmath>
#include <cstring>

#include <pleat/text/escape.hpp>

#include "engine/rows/encoder.hpp"
#include "engine/rows/word_lists.hpp"

namespace pleat::engine {
namespace {

std::uint32_t width_for(Int128 number, bool is_signed, std::uint32_t at_least) {
    while (!fits_width(number, at_least, is_signed)) ++at_least;
    return at_least;
}

/// A slot of the value's type that holds it, and is no narrower than `slot`.
CellSlot grown_number(CellSlot slot, const CellValue& value, bool is_new) {
    constexpr int most_decimals = 30;
    constexpr int seconds = 9;
    if (value.is_real()) {
        slot.form = CellForm::real;
        slot.width = value.type() == ColumnType::f32 ? 4 : 8;
        return slot;
    }
    const Decimal own = without_zeros(value.exact());
    const bool counts_time = slot.type == ColumnType::time || slot.type == ColumnType::duration;
    if (is_new) {
        slot.form = CellForm::scaled;
        slot.power = counts_time ? seconds : 0;
    }
    if (own.digits < 0 && !std::exchange(slot.is_signed, true))
        slot.width = std::max(slot.width, 1U);
    if (slot.form == CellForm::scaled && own.digits != 0 && own.exponent >= -most_decimals)
        slot.power = static_cast<std::int8_t>(std::min<int>(slot.power, own.exponent));
    std::optional<Int128> units =
        slot.form == CellForm::scaled ? units_of(slot, value) : std::nullopt;
    if (!units) {
        slot.form = CellForm::floating;
        slot.power = 0;
        units = own.digits;
    }
    slot.width = width_for(*units, slot.is_signed, slot.width);
    return slot;
}

/// A slot that holds any value of its type.
CellSlot widest(CellSlot slot) {
    if (slot.form > CellForm::absent && slot.form <= CellForm::group) return slot;
    using enum ColumnType;
    slot = {.form = CellForm::scaled, .type = slot.type, .is_signed = true, .has_flag = true};
    slot.width = slot.type == i64 || slot.type == f64 ? 8
                 : slot.type == boolean               ? 1
                                                      : widest_integer;
    if (slot.type == f32 || slot.type == date || is_text(slot.type)) slot.width = 4;
    if (slot.type == f32 || slot.type == f64) slot.form = CellForm::real;
    if (slot.type == decimal) slot.form = CellForm::floating;
    if (is_text(slot.type)) slot.form = CellForm::text;
    slot.is_signed = slot.form == CellForm::scaled || slot.form == CellForm::floating;
    return slot;
}

class TypedEncoder final : public Encoder {
public:
    TypedEncoder(Description description, std::size_t stored_bytes)
        : Encoder(std::move(description)), words_(table_.words, stored_bytes) {
        if (!table_.layouts.empty()) usual_ = table_.layouts.size() - 1;
    }

    void encode(const RecordKey& key, const GroupName& group, std::span<const CellValue> cells,
                std::string& value) override {
        const Place place{key, group};
        if (usual_ && write(*usual_, place, cells, value)) [[likely]] {
            pressure_ -= pressure_ > 0 ? 1 : 0;
        } else if (rows_ < rows_to_settle || pressure_ >= most_pressure) {
            usual_ = add_layout(usual_, place, cells, value);
            pressure_ = 0;
        } else {
            if (!unusual_ || !write(*unusual_, place, cells, value))
                unusual_ = add_layout(unusual_ ? unusual_ : usual_, place, cells, value);
            pressure_ += pressure_of_a_misfit;
        }
        ++rows_;
        if (words_.must_list()) {
            words_.list_waiting(table_.words);
            unsaved_ = Unsaved::before_the_row;
        }
    }

    void encode_wider(const RecordKey& key, const GroupName& group,
                      std::span<const CellValue> cells, std::string& value) override {
        check_room_for_layout(cells.size());
        for (std::size_t i = 0; i < cells.size(); ++i) {
            ColumnInfo& column = table_.columns[i];
            if (cells[i].is_missing()) continue;
            column.type = cells[i].type();
            if (column.typing == Typing::unknown) column.typing = Typing::inferred;
        }
        unsaved_ = Unsaved::before_the_row;
        encode(key, group, cells, value);
    }

    void add_column(const ColumnInfo& column) override {
        check_column(column, table_.columns.size());
        check_room_for_layout(table_.columns.size() + 1);
        table_.columns.push_back(column);
        table_.columns.back().role = ColumnRole::none;
        table_.words.resize(table_.columns.size());
        unsaved_ = Unsaved::before_the_row;
    }

private:
    /// The usual layout grows for any of a writer's first rows, and later once about one row in 32
    /// has not fitted it for a while.
    static constexpr std::uint64_t rows_to_settle = 64;
    static constexpr unsigned pressure_of_a_misfit = 32;
    static constexpr unsigned most_pressure = 8 * pressure_of_a_misfit;

    struct Place {
        const RecordKey& key;
        const GroupName& group;
    };

    void write_description(AnyWriter& table, StoredDescription& stored) override {
        std::string text = description_text(table_);
        table.set_attribute(rows_attribute, text);
        words_.set_description_bytes(text.size());
        stored.typed = std::move(text);
    }

    /// Whether the cell reads back from the key or the group's name, and so needs no bytes.
    [[gnu::always_inline]] bool is_implied(CellForm form, std::size_t column, const Place& place,
                                           const CellValue& value) {
        if (form == CellForm::group) {
            const auto at = std::ranges::find(table_.by, column) - table_.by.begin();
            const std::optional<std::string_view> part =
                place.group.part(static_cast<std::size_t>(at));
            if (!part || part->empty()) return part && value.is_missing();
            if (value.is_text()) {
                const std::string_view text = value.text();
                return text.data() == part->data() ? text.size() == part->size() : text == *part;
            }
            if (value.type() != ColumnType::i64 && value.type() != ColumnType::u64) return false;
            digits_.clear();
            append_text(digits_, value);
            return digits_ == *part;
        }
        if (form == CellForm::absent || value.is_missing())
            return value.is_missing() && form == CellForm::absent;
        const std::uint64_t code = form == CellForm::key ? place.key.code : place.key.second;
        const KeyType type = table_.form.type;
        if (type == KeyType::bytes) return value.is_text() && value.text() == place.key.bytes;
        if (value.type() == ColumnType::decimal && type == KeyType::f64) {
            return survives_as_double(value.exact()) &&
                   KeyCodec<double>::encode(value.exact().to_double()) == code;
        }
        if (key_type_for(value.type()) == type && type != KeyType::f64 &&
            value.exact().exponent == 0)
            return value.exact().digits + (type == KeyType::u64 ? 0 : detail::sign_bit) == code;
        return cell_of_key(type, code, {}, value.type()) == value;
    }

    /// What a text slot holds for this text.
    std::uint64_t code_of(std::size_t column, std::string_view text) {
        const std::optional<std::uint32_t> word = words_.place_of(column, text);
        return word ? 2 * std::uint64_t{*word} + 1 : 2 * std::uint64_t{text.size()};
    }

    /// Writes one cell, if the slot can hold it. Text that is not listed goes to `tail_`.
    [[gnu::always_inline]] bool put(const CellSlot& slot, std::size_t column, const Place& place,
                                    const CellValue& cell, char* row) {
        if (!cell.is_missing() && cell.type() != slot.type) return false;
        if (slot.form <= CellForm::group) return is_implied(slot.form, column, place, cell);
        if (cell.is_missing()) {
            row[slot.flag_at] = static_cast<char>(row[slot.flag_at] | slot.flag_mask);
            return slot.has_flag;
        }
        if (slot.form != CellForm::text) return put_number(slot, cell, row);
        const std::uint64_t code = code_of(column, cell.text());
        if (!fits_width(code, slot.width, false)) return false;
        store_integer(row + slot.offset, slot.width, code);
        if (code % 2 == 0) tail_ += cell.text();
        return true;
    }

    bool write(std::size_t number, const Place& place, std::span<const CellValue> cells,
               std::string& value) {
        const RowLayout& layout = table_.layouts[number];
        if (value.size() != layout.fixed_bytes) value.resize(layout.fixed_bytes);
        char* row = value.data();
        std::memset(row, 0, layout.fixed_bytes);
        tail_.clear();
        put_layout_number(row, number);
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (i < layout.slots.size() ? !put(layout.slots[i], i, place, cells[i], row)
                                        : !cells[i].is_missing()) {
                return false;
            }
        }
        if (!tail_.empty()) value += tail_;
        return true;
    }

    CellSlot first_slot(std::size_t column) const {
        const ColumnRole role = table_.columns[column].role;
        return {.form = column == table_.key        ? CellForm::key
                        : column == table_.second   ? CellForm::second
                        : role == ColumnRole::group ? CellForm::group
                                                    : CellForm::absent};
    }

    CellSlot grown(CellSlot slot, std::size_t column, const Place& place, const CellValue& cell) {
        const ColumnType type = table_.columns[column].type;
        const bool is_new = slot.form <= CellForm::group || slot.type != type;
        if (slot.form <= CellForm::group && is_implied(slot.form, column, place, cell))
            return {.form = slot.form, .type = type};
        if (is_new) slot = {.type = type, .has_flag = slot.has_flag};
        slot.has_flag |= cell.is_missing();
        if (is_text(type)) {
            const std::string_view text = cell.is_missing() ? "" : cell.text();
            const std::uint64_t code = text.empty() ? 0 : code_of(column, text);
            slot.form = CellForm::text;
            slot.width = width_for(code, false, slot.width);
            return slot;
        }
        if (!cell.is_missing()) return grown_number(slot, cell, is_new);
        const CellValue zero =
            is_number(type) ? *CellValue(0).cast(type) : CellAccess::exact(type, {});
        return is_new ? grown_number(slot, zero, true) : slot;
    }

    void check_room_for_layout(std::size_t columns) const {
        const std::size_t layouts = table_.layouts.size() + 1;
        if (layouts <= most_layouts && layouts * columns <= most_slots) return;
        fail_with(ErrorCode::too_large,
                  "the table's {} have changed their types or number {} times, which is the limit; "
                  "declare them all in a new table",
                  counted(columns, "column"), table_.layouts.size());
    }

    /// Writes the row in a new layout that is no narrower than `base`, and returns its number.
    std::size_t add_layout(std::optional<std::size_t> base, const Place& place,
                           std::span<const CellValue> cells, std::string& value) {
        check_room_for_layout(cells.size());
        // Half of the room is kept for added columns and new types, which no slot can allow for.
        const bool is_crowded = 2 * table_.layouts.size() * cells.size() > most_slots ||
                                2 * table_.layouts.size() > most_layouts;
        std::vector<CellSlot> slots;
        if (base) slots = table_.layouts[*base].slots;
        while (slots.size() < cells.size()) slots.push_back(first_slot(slots.size()));
        unsaved_ = Unsaved::before_the_row;
        const std::size_t number = table_.layouts.size();
        table_.layouts.emplace_back();
        // A word that waited may be listed between the two steps, and then needs a second round.
        do {
            for (std::size_t i = 0; i < cells.size(); ++i) {
                slots[i] = grown(slots[i], i, place, cells[i]);
                if (is_crowded && table_.columns[i].typing != Typing::unknown)
                    slots[i] = widest(slots[i]);
            }
            table_.layouts.back() = typed_layout(number, slots);
        } while (!write(number, place, cells, value));
        return number;
    }

    WordLists words_;
    std::string digits_;
    std::string tail_;
    std::optional<std::size_t> usual_;
    std::optional<std::size_t> unusual_;
    std::uint64_t rows_ = 0;
    unsigned pressure_ = 0;
};

}  // namespace

void check_column(const ColumnInfo& column, std::size_t place) {
    if (place >= limits::columns) {
        fail_with(ErrorCode::too_large, "a typed table may have up to {} columns", limits::columns);
    }
    if (to_string(column.type).empty() || column.typing > Typing::unknown) {
        fail_with(ErrorCode::invalid_argument, "column {} has no known type",
                  in_quotes(column.name));
    }
}

std::unique_ptr<Encoder> typed_encoder(Description description, std::size_t stored_bytes) {
    return std::make_unique<TypedEncoder>(std::move(description), stored_bytes);
}

}  // namespace pleat::engine
