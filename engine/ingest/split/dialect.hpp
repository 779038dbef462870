// How a file spells its rows, and one row as it was read.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace pleat::ingest {

inline constexpr std::size_t max_row_bytes = std::size_t{16} << 20;

struct Dialect {
    static constexpr char one_column = '\n';
    static constexpr char spaces = ' ';  ///< Any run of spaces and tabs.
    static constexpr char json = '{';

    char separator = ',';
    bool quotes = true;
    /// The bytes that may start a comment.
    std::string marks = "#";
    /// Of the table. A line like "#1,a" is a comment only if it has fewer cells.
    std::size_t width = 2;
    /// A time that the separator cuts is one cell: "2024-01-31 10:00", or "10:00:00,123".
    bool joins_times = false;
    /// Each row starts and ends with a separator, as in Markdown.
    bool bordered = false;
    /// With spaces: where aligned columns start, to place empty cells and cells of several words.
    std::vector<std::size_t> starts{};
    /// A line that starts with a mark is a comment, however many cells it has.
    bool marks_only_comments = false;
    /// A cell such as 10h20m30s is a number, which tells a row of data from a header.
    bool has_angles = false;

    /// Such as "comma-separated".
    std::string name() const;
};

/// Its views last until the next row is read.
struct SplitRow {
    enum class Kind {
        cells,
        comment,
        empty,      ///< Nothing but separators.
        malformed,  ///< The rows after it can still be read.
        broken,     ///< Nothing after it can be read.
    };

    Kind kind = Kind::cells;
    std::uint64_t line = 0;
    /// The row as it stands in the file, less its line end.
    std::string_view text;
    /// What is wrong with a malformed or broken row.
    std::string_view problem;

    /// Without quotes, and without the spaces round them.
    std::vector<std::string_view> cells;
    /// A view takes more room than a short cell. So the cells of a very wide row that are beyond
    /// the splitter's limit are kept as CSV, each after a comma.
    std::string further_csv;
    std::size_t further_cells = 0;
    /// In JSON Lines, the columns whose cells are strings.
    std::vector<std::size_t> json_strings;

    /// Whether `text` is just what append_cells() would write.
    bool is_plain_csv = false;
    /// Whether quotes hid a separator or a line end, and whether a quote was doubled.
    bool quotes_hide = false;
    bool doubles_quote = false;
    std::uint64_t inner_lines = 0;

    std::size_t width() const { return cells.size() + further_cells; }
    std::string_view cell(std::size_t column) const {
        return column < cells.size() ? cells[column] : std::string_view();
    }
};

}  // namespace pleat::ingest
