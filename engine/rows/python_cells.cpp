// JSON has text, integers, truth and null. Any other object is a list that starts with its type.
#include "engine/rows/python_cells.hpp"

#include <cmath>

#include <pleat/text/escape.hpp>

namespace pleat::engine {
namespace {

std::optional<KeptCell> exact_of(ColumnType type, std::optional<Decimal> number) {
    if (!number || !has_value(type, *number)) return std::nullopt;
    return CellAccess::exact(type, *number);
}

std::optional<Decimal> number_in(const Json& json) {
    return parse_number(json.is_text() ? json.text : json.source, DecimalMark::point);
}

std::optional<KeptCell> cell_of_tagged(std::string_view tag, const Json& content) {
    if (tag == "float") {
        const std::optional<Decimal> number = number_in(content);
        return number ? CellValue(number->to_double()) : CellValue();
    }
    if (tag == "Decimal") return exact_of(ColumnType::decimal, number_in(content));
    if (tag == "Timestamp") return exact_of(ColumnType::time, number_in(content));
    if (tag == "Timedelta") return exact_of(ColumnType::duration, number_in(content));
    if (tag == "date" || tag == "datetime") {
        const std::optional<Nanoseconds> time = parse_time(content.text, DateOrder::year_first);
        if (!time) return std::nullopt;
        return exact_of(tag == "date" ? ColumnType::date : ColumnType::time, Decimal{*time});
    }
    if (tag == "bytes") {
        std::string bytes;
        for (std::size_t at = 0; at + 1 < content.text.size(); at += 2) {
            bytes += static_cast<char>(hex_value(content.text[at]) * 16 +
                                       hex_value(content.text[at + 1]));
        }
        return CellValue::of_bytes(bytes);
    }
    if (tag == "UUID" || tag == "time" || tag == "complex") return CellValue(content.text);
    return std::nullopt;
}

}  // namespace

KeptCell cell_of_json(const Json& json) {
    if (json.is_text()) return CellValue(json.text);
    if (json.source == "null") return {};
    if (json.source == "true" || json.source == "false") return CellValue(json.source == "true");
    std::optional<KeptCell> cell;
    if (json.kind == Json::Kind::literal) {
        cell = exact_of(ColumnType::i64, number_in(json));
        if (!cell) cell = exact_of(ColumnType::u64, number_in(json));
    } else if (json.kind == Json::Kind::list && !json.items.empty()) {
        const std::string& tag = json.items[0].text;
        if (tag == "NA" || tag == "NaT") return {};
        if (json.items.size() > 1) cell = cell_of_tagged(tag, json.items[1]);
    }
    return cell.value_or(CellValue(json.source));
}

KeptCell text_of_json(const Json& json) {
    const KeptCell cell = cell_of_json(json);
    if (cell.view().is_missing()) return {};
    std::string text;
    append_text(text, cell.view());
    return CellValue(text);
}

std::optional<std::string> json_of_cell(const CellValue& value) {
    std::string text;
    if (value.type() == ColumnType::text) {
        if (utf8_prefix(value.text()) < value.text().size()) return std::nullopt;
        append_json_string(text, value.text());
        return text;
    }
    if (value.type() == ColumnType::bytes) {
        append_hex(text, value.text());
        return fmt::format(R"(["bytes","{}"])", text);
    }
    if (is_instant(value.type()) || value.type() == ColumnType::duration) {
        const Int128 count = value.exact().floor();
        if (!fits_i64(count) || count == INT64_MIN) return std::nullopt;
        if (is_instant(value.type())) return fmt::format(R"(["Timestamp",{},null])", count);
        return fmt::format(R"(["Timedelta",{}])", count);
    }
    append_text(text, value);
    if (value.is_real()) return fmt::format(R"(["float","{}"])", text);
    return value.type() == ColumnType::decimal ? fmt::format(R"(["Decimal","{}"])", text) : text;
}

}  // namespace pleat::engine
