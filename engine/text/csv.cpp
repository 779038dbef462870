// Writing rows, and reading back what was written.
#include <pleat/text/csv.hpp>

#include <pleat/text/chars.hpp>

namespace pleat {
inline namespace text {
namespace {

/// The length of the cell that `row` starts with, quotes included; npos if it is malformed.
std::size_t cell_length(std::string_view row) {
    std::size_t at = 0;
    if (row.starts_with('"')) {
        do {
            at = row.find('"', at + 1);
            if (at++ == std::string_view::npos) return std::string_view::npos;
        } while (at < row.size() && row[at] == '"');
    } else {
        while (at < row.size() && row[at] != ',' && row[at] != '"' && !is_line_end(row[at])) ++at;
    }
    return at == row.size() || row[at] == ',' ? at : std::string_view::npos;
}

}  // namespace

void append_cell(std::string& out, std::string_view cell, char separator) {
    const auto is_special = [&](char c) { return c == separator || c == '"' || is_line_end(c); };
    if (trim(cell).size() == cell.size() && std::ranges::none_of(cell, is_special)) {
        out += cell;
    } else {
        append_quoted(out, cell);
    }
}

void append_quoted(std::string& out, std::string_view cell) {
    out += '"';
    for (const char c : cell) {
        if (c == '"') out += '"';
        out += c;
    }
    out += '"';
}

void append_cells(std::string& out, Cells cells) {
    for (std::size_t i = 0; i < cells.size(); ++i) {
        if (i > 0) out += ',';
        append_cell(out, cells[i]);
    }
}

std::string csv_of(const std::vector<std::string>& cells) {
    std::string row;
    append_cells(row, std::vector<std::string_view>(cells.begin(), cells.end()));
    return row;
}

std::optional<std::size_t> count_cells(std::string_view row) {
    std::size_t count = 1;
    if (row.size() >= 8) {  // Most rows have no quotes, and then the commas tell.
        std::uint64_t odd = 0;
        for (std::size_t at = 0; at < row.size(); at += 8) {
            const std::size_t from = std::min(at, row.size() - 8);
            const Word word(&row[from]);
            odd |= word.equal('"') | word.low();
            count += Word::count(word.equal(',') >> 8 * (at - from));
        }
        if (odd == 0) return count;
    }
    for (count = 1;; ++count) {
        const std::size_t length = cell_length(row);
        if (length == std::string_view::npos) return std::nullopt;
        if (length == row.size()) return count;
        row.remove_prefix(length + 1);
    }
}

void split_cells(std::string_view row, std::vector<std::string>& cells) {
    for (std::size_t count = 1;; ++count) {
        if (cells.size() < count) cells.emplace_back();
        std::string& cell = cells[count - 1];
        const std::string_view text = row.substr(0, cell_length(row));
        if (text.starts_with('"')) {
            cell.clear();
            for (std::size_t i = 1; i + 1 < text.size(); i += text[i] == '"' ? 2U : 1U) {
                cell += text[i];
            }
        } else {
            cell = text;
        }
        if (text.size() == row.size()) return cells.resize(count);
        row.remove_prefix(text.size() + 1);
    }
}

}  // namespace text
}  // namespace pleat
