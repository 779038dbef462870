// The first rows of a file as one dialect splits them, and what their columns hold.
#pragma once

#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "engine/ingest/layout/head.hpp"
#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

struct SampleRow {
    std::uint64_t line = 0;
    /// The row's last line, or that of a rule right under it.
    std::uint64_t last_line = 0;
    std::string_view text{};
    /// A comment counts as a row, less its mark, because it may be the header.
    bool comment = false;
    /// A comment that calls itself the header, as "#Fields:" does.
    bool labelled = false;
    bool above_rule = false;
    /// Up to the last that is not empty.
    std::vector<std::string_view> cells{};
    /// For each cell, whether it is a number or a time.
    std::vector<bool> typed{};
    /// With the empty cells at the end.
    std::size_t full_width = 0;

    std::string_view cell(std::size_t i) const { return i < cells.size() ? cells[i] : ""; }
    bool is_typed(std::size_t i) const { return i < typed.size() && typed[i]; }
    bool has_typed_cell() const;
    std::size_t filled_cells() const;
    bool is_marked() const { return comment || cell(0).starts_with('#'); }
};

/// Whether some spelling of numbers or times fits the cell.
bool is_number_or_time(std::string_view cell);

/// Its views point into the head.
class Sample {
public:
    /// `wanted` are the columns that the user named, the key first.
    Sample(const Head& head, const Dialect& dialect, const std::vector<std::string>& wanted,
           std::size_t cell_limit);
    Sample(const Sample&) = delete;
    Sample& operator=(const Sample&) = delete;

    const Dialect& dialect() const { return dialect_; }
    const std::vector<std::string>& wanted() const { return wanted_; }
    const std::vector<SampleRow>& rows() const { return rows_; }
    /// The most common number of cells, with and without the empty ones at a row's end.
    std::size_t full_width() const { return full_width_; }
    std::size_t width() const { return width_; }
    /// Those that mostly hold numbers or times.
    const std::vector<std::size_t>& typed_columns() const { return typed_columns_; }
    bool is_typed_column(std::size_t column) const;
    /// Whether the row has each wanted column that is not given by number, and there is one.
    bool has_wanted_names(const SampleRow& row) const;

    /// Whether a row had more cells than the limit.
    bool is_cut() const { return cut_; }
    /// Whether a quote was opened and not closed.
    bool has_open_quote() const { return open_quote_; }
    /// Whether some row makes sense only if quotes enclose cells.
    bool shows_quoting() const;

private:
    void read_rows(const Head& head, const Head::Line& first);
    void add_preamble(const Head& head);
    SampleRow keep(const SplitRow& row);
    SampleRow split_line(std::string_view line, Dialect dialect);
    SampleRow split_comment(const Head::Line& line);
    void find_widths();
    void find_typed_columns();
    std::size_t likely_start() const;

    Dialect dialect_;
    const std::vector<std::string>& wanted_;
    std::size_t cell_limit_;
    std::vector<SampleRow> rows_;
    /// Text that is not in the head as it stands.
    std::deque<Lines> texts_;
    std::size_t full_width_ = 0;
    std::size_t width_ = 0;
    std::vector<std::size_t> typed_columns_;
    std::vector<std::size_t> quoted_widths_;
    bool cut_ = false;
    bool open_quote_ = false;
};

}  // namespace pleat::ingest
