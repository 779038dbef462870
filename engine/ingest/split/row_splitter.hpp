// Splits lines into rows of cells. A row allocates nothing once the buffers have grown.
#pragma once

#include <memory>

#include "engine/ingest/split/dialect.hpp"

namespace pleat::ingest {

class JsonRows;

class RowSplitter {
public:
    /// Wider than most tables; see SplitRow::further_csv.
    static constexpr std::size_t usual_cell_limit = 65'536;

    /// `fields` are, for JSON Lines, the names of the columns that are known.
    explicit RowSplitter(Dialect dialect, std::size_t cell_limit = usual_cell_limit,
                         const std::vector<std::string>& fields = {});
    ~RowSplitter();

    /// `lines` are whole lines of a Lines, and the first has the number `line`. `last` says that
    /// the file ends with them.
    void start(std::string_view lines, std::uint64_t line, bool last);
    /// Passes over blank lines. False at the end, and at a quoted cell that goes on beyond it.
    bool next(SplitRow& row);

    /// What has not been split, and the number of its first line.
    std::string_view rest() const { return {at_, end_}; }
    std::uint64_t line() const { return line_; }
    /// With JSON Lines: the names of the fields met so far, which are the columns.
    const std::vector<std::string>& field_names() const;

private:
    enum class Split { done, unfinished, not_plain };

    bool is_comment(std::string_view line) const;
    Split split_whole_line(SplitRow& row);
    Split split_plain(SplitRow& row);
    Split split_any(SplitRow& row);
    Split take_quoted(const char*& at, SplitRow& row);
    Split break_at_quote(SplitRow& row, std::string_view problem);
    const char* end_of_cell(const char* at) const;
    bool ends_cell(char c) const;
    void add_cell(SplitRow& row, std::string_view cell) const;
    void end_row(SplitRow& row, const char* line_end);

    Dialect dialect_;
    std::size_t cell_limit_;
    std::unique_ptr<JsonRows> json_;
    std::string unquoted_;
    const char* at_ = nullptr;
    const char* end_ = nullptr;
    std::uint64_t line_ = 1;
    bool last_ = true;
};

}  // namespace pleat::ingest
