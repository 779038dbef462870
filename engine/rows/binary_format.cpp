// Reading the cells of binary rows. Every length and place in a row is checked before it is used.
#include <algorithm>

#include <pleat/text/column_survey.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/rows/python_cells.hpp"
#include "engine/rows/row_format.hpp"
#include "engine/rows/utf8.hpp"

namespace pleat::engine {
namespace {

[[noreturn]] void fail_no_row(std::string_view value) {
    fail_with(ErrorCode::damaged, "a value of {} is not a row of the table's columns: {}",
              counted(value.size(), "byte"), in_quotes(value));
}

CellValue text_cell(ColumnType type, std::string_view text) noexcept {
    return type == ColumnType::bytes ? CellValue::of_bytes(text) : CellValue(text);
}

/// Whether the lengths in the row's fixed part, which must be whole, account for the rest of it.
bool has_whole_tail(const Description& description, const RowLayout& layout,
                    std::string_view value) noexcept {
    std::size_t bytes = layout.fixed_bytes;
    for (const std::uint32_t column : layout.tails) {
        const CellSlot& slot = layout.slots[column];
        const bool is_object = slot.form == CellForm::object;
        const Int128 code =
            load_integer(value.data() + slot.offset, is_object ? 1 : slot.width, false);
        if (is_object && code > static_cast<int>(ObjectKind::json)) return false;
        if (!is_object && code % 2 == 1 && code / 2 >= Int128{description.words[column].size()})
            return false;
        bytes += tail_bytes(slot, value.data());
    }
    return bytes == value.size();
}

class BinaryFormat final : public RowFormat {
public:
    BinaryFormat(Description own, StoredDescription from)
        : RowFormat(std::move(own), std::move(from)) {
        const std::vector<ColumnInfo>& columns = description().columns;
        for (const RowLayout& layout : description().layouts) {
            std::vector<detail::QuickCell>& cells = quick_.emplace_back();
            for (std::size_t i = 0; i < layout.slots.size(); ++i) {
                cells.push_back(quick_cell(layout.slots[i], columns[i].type));
                const std::uint64_t name = detail::short_name(columns[i].name);
                if (i < detail::most_short_names && name != 0) cells.back().name = name;
            }
        }
    }

    CellValue cell(const RowBytes& row, std::size_t column) const override {
        const RowLayout& layout = sound_layout(row.record.value);
        if (column >= layout.slots.size()) return {};
        std::size_t tail_at = layout.fixed_bytes;
        if (layout.slots[column].has_tail()) {
            for (const std::uint32_t earlier : layout.tails) {
                if (earlier == column) break;
                tail_at += tail_bytes(layout.slots[earlier], row.record.value.data());
            }
        }
        return read(row, layout.slots[column], column, tail_at);
    }

    void cells(const RowBytes& row, std::span<CellValue> all) const override {
        for_each_cell(row,
                      [&](std::size_t column, const CellValue& value) { all[column] = value; });
    }

    void append_text(const RowBytes& row, std::size_t column, std::string& out) const override {
        pleat::append_text(out, cell(row, column));
    }

    std::size_t append_csv(const RowBytes& row, std::span<const std::size_t> chosen,
                           std::string& out) const override {
        const auto append = [&](std::size_t /*column*/, const CellValue& value) {
            value.is_text() ? append_cell(out, value.text()) : pleat::append_text(out, value);
            out += ',';
        };
        if (chosen.empty()) for_each_cell(row, append);
        for (const std::size_t column : chosen) append(column, cell(row, column));
        out.pop_back();
        return out.size();
    }

    Field field(const AnyTable& table, std::size_t column) const override {
        const ColumnInfo& info = description().columns[column];
        if (description().encoding == RowEncoding::plain && info.role == ColumnRole::none) {
            ColumnInfo written = text_columns(table)[0];
            return written_field(written, std::nullopt);
        }
        if (is_text(info.type) && info.typing != Typing::unknown) refuse_field(info);
        const auto has_form = [&](CellForm form) {
            return [=](const RowLayout& layout) {
                return column < layout.slots.size() && layout.slots[column].form == form;
            };
        };
        if (std::ranges::any_of(description().layouts, has_form(CellForm::group))) {
            fail_with(ErrorCode::invalid_argument,
                      "the table's column {} names its groups, and is the same in all the matches "
                      "of a row; join by it instead",
                      in_quotes(info.name));
        }
        if (column == description().key && info.type != ColumnType::decimal &&
            std::ranges::all_of(description().layouts, has_form(CellForm::key))) {
            return {};
        }
        return Field::of_record(
            [this, kept = shared_from_this(), column, shortcuts = shortcuts_to(column)](
                std::uint64_t code, std::uint64_t second, std::string_view value) -> Number {
                const std::size_t place =
                    value.empty() ? SIZE_MAX : static_cast<unsigned char>(value[0]);
                if (place >= shortcuts.size() ||
                    !shortcuts[place].row.suits(value.data(), value.size()))
                    return number(column, code, second, value);
                const auto& [row, quick, power] = shortcuts[place];
                if (quick.is_missing(value.data())) return {};
                if (quick.kind == detail::QuickCell::Kind::real)
                    return quick.read<double>(value.data());
                return Decimal{quick.read<std::int64_t>(value.data()), power};
            });
    }

    detail::QuickRow quick_row(std::string_view value) const noexcept override {
        const RowLayout* layout = layout_of(description(), value);
        if (layout == nullptr) return {};
        return quick_row_of(static_cast<std::size_t>(layout - description().layouts.data()));
    }

private:
    /// How to read a column's number in the typed rows of one layout.
    struct Shortcut {
        detail::QuickRow row;
        detail::QuickCell cell;
        int power = 0;
    };

    detail::QuickRow quick_row_of(std::size_t place) const noexcept {
        using detail::QuickRow;
        const RowLayout& layout = description().layouts[place];
        const bool is_fixed = description().encoding == RowEncoding::fixed;
        // Any other row has to come through layout_of().
        const bool stands_for_others = place < 0x80 && layout.fixed_bytes <= QuickRow::most_bytes &&
                                       (!is_fixed || layout.tails.empty());
        return {.cells = quick_[place].data(),
                .count = quick_[place].size(),
                .least_bytes = stands_for_others ? std::max<std::size_t>(layout.fixed_bytes, 1)
                                                 : QuickRow::no_row,
                .spare_bytes = is_fixed ? 0 : QuickRow::most_bytes,
                .number_mask = description().encoding == RowEncoding::typed ? 0xFF : 0,
                .number = static_cast<int>(place)};
    }

    /// By a row's first byte. Where there is no shortcut, its `row` suits none.
    std::vector<Shortcut> shortcuts_to(std::size_t column) const {
        if (description().encoding != RowEncoding::typed) return {};
        std::vector<Shortcut> all(std::min<std::size_t>(quick_.size(), 0x80));
        for (std::size_t place = 0; place < all.size(); ++place) {
            if (column >= quick_[place].size() || !quick_[place][column].gives<double>()) continue;
            const CellSlot& slot = description().layouts[place].slots[column];
            if (slot.form == CellForm::real && slot.type != description().columns[column].type)
                continue;
            all[place] = {quick_row_of(place), quick_[place][column], slot.power};
        }
        return all;
    }

    const RowLayout& sound_layout(std::string_view value) const {
        const RowLayout* layout = layout_of(description(), value);
        if (layout == nullptr) fail_no_row(value);
        return *layout;
    }

    template <class Use>
    void for_each_cell(const RowBytes& row, Use use) const {
        const RowLayout& layout = sound_layout(row.record.value);
        std::size_t tail_at = layout.fixed_bytes;
        for (std::size_t column = 0; column < layout.slots.size(); ++column) {
            const CellSlot& slot = layout.slots[column];
            use(column, read(row, slot, column, tail_at));
            if (slot.has_tail()) tail_at += tail_bytes(slot, row.record.value.data());
        }
        for (std::size_t later = layout.slots.size(); later < description().columns.size();
             ++later) {
            use(later, CellValue());
        }
    }

    [[gnu::noinline]] Number number(std::size_t column, std::uint64_t code, std::uint64_t second,
                                    std::string_view value) const {
        static const GroupName no_group;
        const AnyRecord record{{code, {}, second}, value};
        std::shared_ptr<RowScratch> scratch;
        return cell({record, no_group, scratch}, column).number();
    }

    CellValue read(const RowBytes& row, const CellSlot& slot, std::size_t column,
                   std::size_t tail_at) const {
        const std::string_view value = row.record.value;
        if (slot.has_flag && (value[slot.flag_at] & slot.flag_mask) != 0) return {};
        CellValue found;
        if (slot.form < CellForm::scaled || slot.form > CellForm::real) {
            found = read_other(row, slot, column, tail_at);
        } else if (!get_number(slot, value.data(), found)) {
            fail_no_row(value);
        }
        const ColumnType type = description().columns[column].type;
        return found.type() == type ? found : found.cast(type).value_or(found);
    }

    CellValue read_other(const RowBytes& row, const CellSlot& slot, std::size_t column,
                         std::size_t tail_at) const {
        const auto& [key, value] = row.record;
        const Description& table = description();
        // Python's objects that a row is filed by are read from the key, which has their type.
        const bool is_in_key = slot.form == CellForm::object && !is_text(slot.type);
        if (slot.form == CellForm::key || slot.form == CellForm::second || is_in_key) {
            return cell_of_key(table.form.type, column == table.key ? key.code : key.second,
                               key.bytes, slot.type);
        }
        if (slot.form == CellForm::absent) return {};
        if (slot.form == CellForm::group) return group_cell(row, slot, column);
        if (slot.form == CellForm::rest) return text_cell(slot.type, value);
        const std::string_view field = value.substr(slot.offset, slot.width);
        if (slot.form == CellForm::raw) return CellValue::of_bytes(field);
        if (slot.form == CellForm::padded)
            return CellValue::of_bytes(field.substr(0, field.find_last_not_of('\0') + 1));
        if (slot.form == CellForm::utf32) return row.keep(column, text_of_utf32(field));

        const Int128 code = load_integer(field.data(), std::min(slot.width, 4U), slot.is_signed);
        if (slot.form == CellForm::category)
            return code == -1 ? CellValue() : word(value, column, code);
        if (slot.form == CellForm::text && code % 2 == 1) return word(value, column, code / 2);
        const std::size_t bytes = tail_bytes(slot, value.data());
        if (tail_at > value.size() || bytes > value.size() - tail_at) fail_no_row(value);
        const std::string_view tail = value.substr(tail_at, bytes);
        if (slot.form == CellForm::text) return text_cell(slot.type, tail);
        return object_cell(row, column, static_cast<ObjectKind>(field[0]), tail);
    }

    CellValue word(std::string_view value, std::size_t column, Int128 place) const {
        const std::vector<KeptCell>& words = description().words[column];
        if (place < 0 || place >= Int128{words.size()}) fail_no_row(value);
        return words[static_cast<std::size_t>(place)].view();
    }

    CellValue group_cell(const RowBytes& row, const CellSlot& slot, std::size_t column) const {
        const std::vector<std::size_t>& by = description().by;
        const auto place = static_cast<std::size_t>(std::ranges::find(by, column) - by.begin());
        if (const std::optional<std::string_view> part = row.group.part(place)) {
            if (part->empty()) return {};
            if (is_text(slot.type)) return text_cell(slot.type, *part);
            const std::optional<Decimal> whole = parse_number(*part, DecimalMark::point);
            if (whole && has_value(slot.type, *whole)) return CellAccess::exact(slot.type, *whole);
        }
        fail_with(ErrorCode::damaged, "the name of the group {} has no cell for column {}",
                  in_quotes(row.group.name()), in_quotes(description().columns[column].name));
    }

    static CellValue object_cell(const RowBytes& row, std::size_t column, ObjectKind kind,
                                 std::string_view bytes) {
        if (kind == ObjectKind::none || kind == ObjectKind::nan) return {};
        if (kind == ObjectKind::text || kind == ObjectKind::bytes) return bytes;
        if (kind != ObjectKind::json) fail_no_row(row.record.value);
        const std::optional<Json> json = Json::parse(bytes);
        if (!json) return bytes;
        const KeptCell text = text_of_json(*json);
        if (text.view().is_missing()) return {};
        return row.keep(column, std::string(text.view().text()));
    }

    /// For each layout.
    std::vector<std::vector<detail::QuickCell>> quick_;
};

}  // namespace

const RowLayout* layout_of(const Description& description, std::string_view value) noexcept {
    const bool is_typed = description.encoding == RowEncoding::typed;
    const std::size_t number = is_typed ? layout_number(value) : 0;
    if (number >= description.layouts.size()) return nullptr;
    const RowLayout& layout = description.layouts[number];
    if (description.encoding == RowEncoding::plain) return &layout;
    if (layout.tails.empty()) return value.size() == layout.fixed_bytes ? &layout : nullptr;
    if (value.size() < layout.fixed_bytes) return nullptr;
    // A typed row was tested when it was written. An earlier release let anything into the others.
    return is_typed || has_whole_tail(description, layout, value) ? &layout : nullptr;
}

bool is_binary_row(const Description& description, std::string_view value) noexcept {
    const RowLayout* layout = layout_of(description, value);
    return layout != nullptr &&
           (layout->tails.empty() || has_whole_tail(description, *layout, value));
}

std::shared_ptr<const RowFormat> binary_format(Description description, StoredDescription stored) {
    return std::make_shared<BinaryFormat>(std::move(description), std::move(stored));
}

}  // namespace pleat::engine
