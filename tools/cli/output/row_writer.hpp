// Prints rows in the format that the user chose.
#pragma once

#include <string>
#include <vector>

#include "output/output.hpp"

namespace pleat::cli {

/// A row is built as CSV right in the output buffer, and rewritten only for another format.
class RowWriter {
public:
    /// `format` is csv, tsv, jsonl or spreadsheet; csv if empty.
    RowWriter(Output& out, std::string_view format);

    /// JSON Lines takes the names for its fields; the other formats print them, if `shown`.
    void header(const std::vector<std::string>& names, bool shown);
    std::string& begin_row() {
        start_ = out_.text().size();
        return out_.text();
    }
    void end_row() {
        if (format_ != Format::csv || out_.text().size() == start_) rewrite();
        out_.text() += '\n';
        out_.settle();
    }
    void row(const std::vector<std::string>& cells);

private:
    enum class Format { csv, tsv, jsonl, spreadsheet };

    void rewrite();
    void append_json();

    Output& out_;
    Format format_;
    std::size_t start_ = 0;
    std::vector<std::string> cells_;
    std::vector<std::string> json_names_;
};

/// "column1", "column2" and so on, from `first` + 1.
std::vector<std::string> numbered_names(std::size_t first, std::size_t count);

}  // namespace pleat::cli
