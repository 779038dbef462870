// CSV, TSV, JSON Lines, and CSV that is safe to open in a spreadsheet.
#include "output/row_printer.hpp"

#include <map>
#include <set>

#include <pleat/text/chars.hpp>
#include <pleat/text/csv.hpp>
#include <pleat/text/escape.hpp>
#include <pleat/text/number.hpp>

namespace pleat::cli {
namespace {

/// A signed number is left alone, so that it stays a number.
bool would_run_as_formula(std::string_view cell) {
    if (cell.starts_with('\t') || cell.starts_with('\r')) return true;
    cell.remove_prefix(std::min(cell.find_first_not_of(" \t\r\n"), cell.size()));
    for (const char* sign : {"=", "@", "\uFF1D", "\uFF20", "\uFF0B", "\uFF0D"}) {
        if (cell.starts_with(sign)) return true;
    }
    if (!cell.starts_with('+') && !cell.starts_with('-')) return false;
    return cell.find_first_not_of("0123456789.,eE+-") != std::string_view::npos ||
           !(parse_number(cell, DecimalMark::point) || parse_number(cell, DecimalMark::comma));
}

}  // namespace

RowPrinter::RowPrinter(Output& out, std::string_view format)
    : out_(out),
      format_(format == "tsv"           ? Format::tsv
              : format == "jsonl"       ? Format::jsonl
              : format == "spreadsheet" ? Format::spreadsheet
                                        : Format::csv) {}

void RowPrinter::header(const std::vector<std::string>& names, bool shown) {
    if (format_ != Format::jsonl) {
        if (shown) row(names);
        return;
    }
    // A JSON reader would keep only one of two fields with the same name.
    std::set<std::string> taken(names.begin(), names.end());
    std::map<std::string_view, std::size_t> last_number;
    for (const std::string& name : names) {
        std::string unique = name;
        if (const auto [last, is_first] = last_number.try_emplace(name, 1); !is_first) {
            while (!taken.insert(unique).second)
                unique = fmt::format("{}_{}", name, ++last->second);
        }
        append_json_string(json_names_.emplace_back(), unique);
    }
}

void RowPrinter::set_type(std::size_t column, Type type) {
    types_.resize(std::max(types_.size(), column + 1));
    types_[column] = type;
}

void RowPrinter::row(const std::vector<std::string>& cells) {
    begin_row() += csv_of(cells);
    end_row();
}

void RowPrinter::rewrite() {
    std::string& text = out_.text();
    split_cells(std::string_view(text).substr(start_), cells_);
    text.resize(start_);
    if (format_ == Format::jsonl) return append_json();

    for (std::size_t i = 0; i < cells_.size(); ++i) {
        std::string& cell = cells_[i];
        if (i > 0) text += format_ == Format::tsv ? '\t' : ',';
        if (format_ == Format::spreadsheet && would_run_as_formula(cell)) cell.insert(0, 1, '\'');
        if (format_ == Format::tsv) {
            append_cell(text, cell, '\t');
        } else if (cell.find_first_of(";\t") != std::string::npos) {
            append_quoted(text, cell);  // A spreadsheet may split here too, behind the guard.
        } else {
            append_cell(text, cell);
        }
    }
    if (text.size() == start_) text += "\"\"";  // An empty line would be no row at all.
}

void RowPrinter::append_json() {
    std::string& text = out_.text();
    for (std::size_t i = 0; i < cells_.size(); ++i) {
        text += i == 0 ? '{' : ',';
        if (i == json_names_.size()) json_names_.push_back(fmt::format("\"column{}\"", i + 1));
        text += json_names_[i];
        text += ':';
        const Type type = i < types_.size() ? types_[i] : Type::text;
        const bool is_value = i >= first_value_ && i - first_value_ < values_.size();
        if (is_value && !values_[i - first_value_].is_text()) {
            pleat::append_json(text, values_[i - first_value_]);
        } else if (!is_value && type != Type::text && cells_[i].empty()) {
            text += "null";
        } else if (!is_value && type == Type::number && is_digit(cells_[i].back())) {
            text += cells_[i];
        } else if (utf8_prefix(cells_[i]) == cells_[i].size()) {
            append_json_string(text, cells_[i]);
        } else {
            text += R"({"hex":")";
            append_hex(text, cells_[i]);
            text += "\"}";
        }
    }
    text += '}';
    values_.clear();
}

std::vector<std::string> numbered_names(std::size_t first, std::size_t count) {
    std::vector<std::string> names;
    for (std::size_t i = 1; i <= count; ++i) names.push_back(fmt::format("column{}", first + i));
    return names;
}

}  // namespace pleat::cli
