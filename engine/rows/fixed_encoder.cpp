// Writes rows in the one layout that Python recorded, or as the bare value of a plain table. Such a
// layout cannot grow, so a value that does not fit is refused.
#include <algorithm>
#include <cmath>
#include <map>

#include <pleat/name_map.hpp>
#include <pleat/text/escape.hpp>

#include "engine/rows/encoder.hpp"
#include "engine/rows/python_cells.hpp"

namespace pleat::engine {
namespace {

class FixedEncoder final : public Encoder {
public:
    FixedEncoder(Description description, std::string json)
        : Encoder(std::move(description)), json_(std::move(json)) {
        const std::optional<Json> recorded = Json::parse(json_);
        const Json* frame = recorded ? recorded->find("frame") : nullptr;
        if (frame == nullptr) return;
        if (const Json* next = frame->find("next_row")) {
            const std::optional<std::int64_t> number =
                cell_of_json(*next).view().get<std::int64_t>();
            next_row_ = number.value_or(0);
        }
        for_each_category(*frame, [&](std::size_t column, const Json& entry) {
            Categories& own = categories_[column];
            const Json* ordered = entry.find("ordered");
            const ColumnType type = table_.columns[column].type;
            own.may_grow = (ordered == nullptr || ordered->source != "true") && !is_instant(type);
            for (const Json& category : entry.find("categories")->items) {
                own.may_grow = own.may_grow && cell_of_json(category).view().type() == type;
            }
            for (const KeptCell& word : table_.words[column]) {
                const std::string name = name_of(word.view());
                if (own.places.find(name) == nullptr) own.places.add(name, own.count);
                ++own.count;
            }
        });
    }

    void encode(const RecordKey& /*key*/, const GroupName& /*group*/,
                std::span<const CellValue> cells, std::string& value) override {
        const RowLayout& layout = table_.layouts[0];
        value.assign(layout.fixed_bytes, '\0');
        new_categories_.clear();
        for (std::size_t i = 0; i < cells.size(); ++i) {
            cells[i].is_missing() ? put_missing(layout.slots[i], i, value)
                                  : put(layout.slots[i], i, cells[i], value);
        }
        for (const std::size_t column : new_categories_) {
            Categories& own = categories_[column];
            own.unsaved += (own.count > 0 ? "," : "") + *json_of_cell(cells[column]);
            own.places.add(name_of(cells[column]), own.count++);
        }
        if (table_.row_number_at)
            store_integer(value.data() + *table_.row_number_at, 8, next_row_++);
        if (table_.row_number_at || !new_categories_.empty()) unsaved_ = Unsaved::by_the_end;
    }

private:
    struct Categories {
        NameMap<std::int32_t> places;
        std::int32_t count = 0;
        bool may_grow = false;
        /// JSON to put at the end of the recorded list.
        std::string unsaved;
    };

    static std::string name_of(const CellValue& value) {
        std::string name;
        append_text(name, value);
        return name;
    }

    template <class Use>
    void for_each_category(const Json& frame, Use use) const {
        std::size_t column = 0;
        for (const std::string_view list : {"columns", "index"}) {
            for (const Json& entry : frame.find(list)->items) {
                if (table_.layouts[0].slots[column].form == CellForm::category) use(column, entry);
                ++column;
            }
        }
    }

    void write_description(AnyWriter& table, StoredDescription& stored) override {
        const Json recorded = *Json::parse(json_);
        const Json& frame = *recorded.find("frame");
        // By their place in the text, so that they can be made from its end backwards.
        std::map<std::size_t, std::pair<std::size_t, std::string>, std::greater<>> edits;
        const auto place_of = [&](const char* at) {
            return static_cast<std::size_t>(at - json_.data());
        };
        if (const Json* next = frame.find("next_row"))
            edits[place_of(next->source.data())] = {next->source.size(), std::to_string(next_row_)};
        for_each_category(frame, [&](std::size_t column, const Json& entry) {
            edits[place_of(&entry.find("categories")->source.back())] = {
                0, categories_[column].unsaved};
        });
        std::string edited = json_;
        for (const auto& [at, edit] : edits) edited.replace(at, edit.first, edit.second);
        table.set_attribute(python_attribute, edited);
        stored.python = json_ = std::move(edited);
        for (auto& [column, own] : categories_) own.unsaved.clear();
    }

    [[noreturn]] void refuse(std::size_t column, const CellValue& cell) const {
        refuse_cell(table_.columns[column], cell,
                    table_.encoding == RowEncoding::plain
                        ? "cannot be stored in a table that has only keys and values"
                        : "does not fit the dtype that Python gave the column");
    }

    void put_missing(const CellSlot& slot, std::size_t column, std::string& value) const {
        char* field = value.data() + slot.offset;
        if (slot.has_flag) {
            value[slot.flag_at] = static_cast<char>(slot.flag_mask);
        } else if (slot.form == CellForm::category) {
            store_integer(field, slot.width, -1);
        } else if (slot.has_marker && slot.form == CellForm::real) {
            put_number(slot, NAN, value.data());
        } else if (slot.has_marker && slot.form == CellForm::scaled) {
            field[slot.width - 1] = static_cast<char>(0x80);
        } else if (slot.form != CellForm::object) {
            refuse(column, {});
        }
    }

    void put(const CellSlot& slot, std::size_t column, const CellValue& cell, std::string& value) {
        bool fits = true;
        if (slot.form == CellForm::key || slot.form == CellForm::second) {
            // Python reads the key back as this dtype.
            const bool is_narrower = slot.width > 0 && !cell.is_real() && !cell.is_text();
            const std::optional<Int128> units = is_narrower ? units_of(slot, cell) : 0;
            fits = units && fits_width(*units, slot.width, slot.is_signed);
        } else if (slot.form == CellForm::scaled || slot.form == CellForm::real) {
            fits = put_number(slot, cell, value.data());
        } else if (slot.form == CellForm::category) {
            store_integer(value.data() + slot.offset, slot.width, category_of(column, cell));
        } else if (slot.form == CellForm::object) {
            fits = put_object(slot, cell, value);
        } else if (slot.form == CellForm::rest) {
            value = cell.text();
        } else {
            fits = put_text(slot, cell.text(), value.data() + slot.offset);
        }
        if (!fits) refuse(column, cell);
    }

    std::int32_t category_of(std::size_t column, const CellValue& cell) {
        const Categories& own = categories_[column];
        if (const std::int32_t* place = own.places.find(name_of(cell))) return *place;
        if (!own.may_grow || !json_of_cell(cell) || (cell.is_real() && std::isnan(cell.real())))
            refuse_cell(table_.columns[column], cell, "is not one of the column's categories");
        new_categories_.push_back(column);
        return own.count;
    }

    static bool put_object(const CellSlot& slot, const CellValue& cell, std::string& value) {
        const std::optional<std::string> json = cell.is_text() ? "" : json_of_cell(cell);
        if (!json) return false;
        const std::string_view bytes = cell.is_text() ? cell.text() : *json;
        const ObjectKind kind = !cell.is_text()                      ? ObjectKind::json
                                : utf8_prefix(bytes) == bytes.size() ? ObjectKind::text
                                                                     : ObjectKind::bytes;
        value[slot.offset] = static_cast<char>(kind);
        store_integer(value.data() + slot.offset + 1, 4, bytes.size());
        value += bytes;
        return true;
    }

    static bool put_text(const CellSlot& slot, std::string_view text, char* field) {
        if (slot.form == CellForm::raw ? text.size() != slot.width : text.ends_with('\0'))
            return false;
        if (slot.form != CellForm::utf32) {
            if (text.size() <= slot.width) std::ranges::copy(text, field);
            return text.size() <= slot.width;
        }
        for (std::uint32_t at = 0; !text.empty(); at += 4) {
            const CodePoint point = first_code_point(text);
            if (point.bytes == 0 || at + 4 > slot.width) return false;
            store_integer(field + at, 4, point.value);
            text.remove_prefix(point.bytes);
        }
        return true;
    }

    std::string json_;
    std::int64_t next_row_ = 0;
    std::map<std::size_t, Categories> categories_;
    /// The columns in which the present row has one.
    std::vector<std::size_t> new_categories_;
};

}  // namespace

void Encoder::add_column(const ColumnInfo& column) {
    fail_with(ErrorCode::invalid_argument,
              "cannot add the column {}: only typed tables and text tables take new columns",
              in_quotes(column.name));
}

std::unique_ptr<Encoder> fixed_encoder(Description description, std::string json) {
    return std::make_unique<FixedEncoder>(std::move(description), std::move(json));
}

}  // namespace pleat::engine
