// Writes cells as a row of CSV, each in the spelling that its column is read with.
#include <algorithm>

#include <pleat/text/column_survey.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/schema.hpp>

#include "engine/rows/encoder.hpp"

namespace pleat::engine {
namespace {

void append_spelled(std::string& out, const KeyFormat& spelling, const CellValue& cell) {
    const bool is_epoch_number = is_instant(cell.type()) && spelling.unit;
    const std::size_t start = out.size();
    append_text(
        out, is_epoch_number ? cell.exact().times_ten_to(-static_cast<int>(*spelling.unit)) : cell);
    if (spelling.mark == DecimalMark::comma && (is_epoch_number || is_number(cell.type())))
        std::replace(out.begin() + static_cast<std::ptrdiff_t>(start), out.end(), '.', ',');
}

class TextEncoder final : public Encoder {
public:
    using Encoder::Encoder;

    void encode(const RecordKey& /*key*/, const GroupName& /*group*/,
                std::span<const CellValue> cells, std::string& value) override {
        value.clear();
        for (std::size_t i = 0; i < cells.size(); ++i) {
            if (i > 0) value += ',';
            const ColumnInfo& column = table_.columns[i];
            if (cells[i].is_text() && cells[i].text().empty() && column.role != ColumnRole::key)
                refuse_cell(column, cells[i], "would read as a missing cell in a text table");
            text_.clear();
            append_spelled(text_, column.spelling, cells[i]);
            append_cell(value, text_);
        }
        for (std::size_t i = 0; i < cells.size(); ++i) note_cell(i, cells[i]);
    }

    void add_column(const ColumnInfo& column) override {
        const auto width = static_cast<std::ptrdiff_t>(table_.width());
        check_column(column, 0);
        table_.written.push_back(column);
        table_.columns.insert(table_.columns.begin() + width, column);
        if (table_.key + 1 >= table_.written.size()) ++table_.key;
        unsaved_ = Unsaved::before_the_row;
    }

private:
    /// Widens what is recorded of a column, so that it can read this cell back.
    void note_cell(std::size_t place, const CellValue& cell) {
        ColumnInfo& written = table_.written[place];
        ColumnInfo& column = table_.columns[place];
        if (cell.is_missing()) return;
        const bool files_rows = place == table_.key || place == table_.second;
        const bool is_first = written.typing == Typing::unknown;
        const bool gets_mark = is_number(cell.type()) && cell.type() != ColumnType::i64 &&
                               cell.type() != ColumnType::u64 && !written.spelling.mark &&
                               !written.spelling.doubts_point;
        if (!is_first && !gets_mark && (files_rows || cell.type() == written.type)) return;
        if (is_first || !files_rows)
            written.type = files_rows && column.spelling.unit ? ColumnType::decimal : cell.type();
        if (is_first) {
            written.typing = Typing::inferred;
            written.spelling.type = key_type_for(written.type);
        }
        if (gets_mark) written.spelling.mark = column.spelling.mark.value_or(DecimalMark::point);
        if (!files_rows) {
            written.role = column.role;
            column = written;
        }
        unsaved_ = Unsaved::before_the_row;
    }

    void write_description(AnyWriter& table, StoredDescription& stored) override {
        Schema schema = *Schema::decode(stored.schema);
        if (schema.width < table_.width()) {
            schema.width = table_.width();
            schema.header.clear();
            for (const ColumnInfo& column : table_.written) schema.header.push_back(column.name);
            table.set_metadata(stored.schema = schema.encode());
        }
        Description nameless = table_;
        for (ColumnInfo& column : nameless.written) column.name.clear();  // The schema has those.
        table.set_attribute(text_attribute, stored.text = description_text(nameless));
    }

    std::string text_;
};

}  // namespace

std::unique_ptr<Encoder> text_encoder(Description description) {
    return std::make_unique<TextEncoder>(std::move(description));
}

}  // namespace pleat::engine
