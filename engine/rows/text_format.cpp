// Reading the cells of rows of CSV, by the columns that their table has recorded.
#include <exception>
#include <variant>

#include <pleat/text/cell_field.hpp>
#include <pleat/text/column_survey.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>

#include "engine/rows/csv_row.hpp"
#include "engine/rows/row_format.hpp"

namespace pleat::engine {
namespace {

/// The text of a cell from take_written_cell().
std::string_view unquoted(const RowBytes& row, std::size_t column, std::string_view cell) {
    if (!cell.starts_with('"')) return cell;
    const std::string_view inner = cell.substr(1, cell.size() - 2);
    if (inner.find('"') == std::string_view::npos) return inner;
    std::vector<std::string> cells;
    split_cells(cell, cells);
    return row.keep(column, std::move(cells[0]));
}

/// A value that some program added later may be anything. It is then one cell.
std::string_view written_cell(const RowBytes& row, std::size_t column) {
    std::string_view rest = row.record.value;
    if (!count_cells(rest)) return column == 0 ? rest : std::string_view();
    for (std::size_t i = 0; i < column && !rest.empty(); ++i) take_written_cell(rest);
    return unquoted(row, column, take_written_cell(rest));
}

class TextFormat final : public RowFormat {
public:
    TextFormat(Description own, StoredDescription from)
        : RowFormat(std::move(own), std::move(from)) {
        for (const ColumnInfo& column : description().columns) {
            try {
                parsers_.emplace_back(CellParser(column));
            } catch (const Error& error) {  // A zone that is lacking matters only to its column.
                parsers_.emplace_back(error);
            }
        }
    }

    CellValue cell(const RowBytes& row, std::size_t column) const override {
        return is_in_key(column) ? key_cell(row, column) : parse(column, written_cell(row, column));
    }

    void cells(const RowBytes& row, std::span<CellValue> all) const override {
        std::string_view rest = row.record.value;
        const bool is_row = count_cells(rest).has_value();
        for (std::size_t column = 0; column < all.size(); ++column) {
            const std::string_view text =
                is_row ? unquoted(row, column, take_written_cell(rest)) : std::exchange(rest, {});
            all[column] = is_in_key(column) ? key_cell(row, column) : parse(column, text);
        }
    }

    void append_text(const RowBytes& row, std::size_t column, std::string& out) const override {
        if (column >= description().width()) return pleat::append_text(out, key_cell(row, column));
        out += written_cell(row, column);
    }

    std::size_t append_csv(const RowBytes& row, std::span<const std::size_t> chosen,
                           std::string& out) const override {
        if (chosen.empty()) return append_whole(row.record.value, out);
        const std::optional<std::size_t> count = count_cells(row.record.value);
        thread_local std::vector<std::string_view> written;
        written.clear();
        for (std::string_view rest = row.record.value; written.size() < count.value_or(0);) {
            written.push_back(take_written_cell(rest));
        }
        for (const std::size_t column : chosen) {
            if (count && column < description().width()) {
                if (column < written.size()) out += written[column];
            } else {
                std::string text;
                append_text(row, column, text);
                append_cell(out, text);
            }
            out += ',';
        }
        out.pop_back();
        return out.size();
    }

    Field field(const AnyTable& /*table*/, std::size_t column) const override {
        const Description& table = description();
        if (is_in_key(column) && table.form.type == KeyType::bytes)
            refuse_field(table.columns[column]);
        // A number's cell may have more digits than the double that it is filed under.
        const bool is_exact_in_cell = table.form.type == KeyType::f64 && column < table.width() &&
                                      is_number(table.written[column].type) &&
                                      table.key_rule.empty() && table.key_parts.empty();
        if (!is_in_key(column) || is_exact_in_cell)
            return written_field(table.written[column], column);
        if (column == table.key) return {};
        return Field::of_record([codes = KeyCodes(table.form.type)](
                                    std::uint64_t, std::uint64_t second, std::string_view) {
            return codes.value_of(second);
        });
    }

    detail::QuickRow quick_row(std::string_view /*value*/) const noexcept override {
        return {.least_bytes = 1};
    }

private:
    bool is_in_key(std::size_t column) const noexcept {
        const Description& table = description();
        return (column == table.key || column == table.second) &&
               (table.key_rule.empty() || table.form.kind != TableKind::intervals);
    }

    CellValue key_cell(const RowBytes& row, std::size_t column) const {
        const RecordKey& key = row.record.key;
        return cell_of_key(description().form.type,
                           column == description().key ? key.code : key.second, key.bytes,
                           description().columns[column].type);
    }

    CellValue parse(std::size_t column, std::string_view text) const {
        if (const auto* error = std::get_if<Error>(&parsers_[column])) throw Error(*error);
        const CellValue value = std::get<CellParser>(parsers_[column]).value_of(text);
        return value.cast(description().columns[column].type).value_or(value);
    }

    std::size_t append_whole(std::string_view value, std::string& out) const {
        const std::size_t width = description().width();
        const std::optional<std::size_t> count = count_cells(value);
        count ? void(out += value) : append_cell(out, value);
        if (count.value_or(1) <= width) return out.append(width - count.value_or(1), ',').size();
        std::size_t own_bytes = width - 1;
        std::string_view rest = value;
        for (std::size_t i = 0; i < width; ++i) own_bytes += take_written_cell(rest).size();
        return out.size() - value.size() + own_bytes;
    }

    std::vector<std::variant<CellParser, Error>> parsers_;
};

}  // namespace

Field written_field(const ColumnInfo& written, std::optional<std::size_t> column) {
    // A column that has a few cells of text is still read, so far as its other cells are matched.
    if (written.type == ColumnType::boolean || written.spelling.type == KeyType::bytes)
        refuse_field(written);
    const KeyFormat format = spelling_of(written);
    if (column) return cell_field(*column, format, written.name);
    return Field([format, name = written.name](std::string_view value) {
        return cell_number(value, format, name);
    });
}

std::shared_ptr<const RowFormat> text_format(Description description, StoredDescription stored) {
    return std::make_shared<TextFormat>(std::move(description), std::move(stored));
}

}  // namespace pleat::engine
