// The start of a file, from which its layout is inferred.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "engine/ingest/layout/genome.hpp"
#include "engine/ingest/split/lines.hpp"

namespace pleat::ingest {

class Head {
public:
    struct Line {
        std::uint64_t number;
        std::string_view text;
    };

    /// Reads on past a marked preamble of any length, and keeps only the end of a long one.
    Head(Stream& text, std::uint64_t skip_lines, bool comments);
    Head(const Head&) = delete;
    Head& operator=(const Head&) = delete;

    /// The marked lines above the first plain one. A header or rows of data may be among them.
    const std::vector<Line>& preamble() const { return preamble_; }
    /// The lines that are neither blank nor marked.
    const std::vector<Line>& plain_lines() const { return plain_; }
    /// All from the start of one of those lines, as RowSplitter takes it.
    std::string_view text_from(const Line& line) const;
    std::string_view text() const { return lines_.text(); }
    bool is_whole_file() const { return whole_file_; }

    /// The bytes that start comments in this file.
    const std::string& marks() const { return marks_; }
    /// Whether the file is in a format that has no quoting.
    bool is_unquoted_format() const { return unquoted_format_; }
    /// The genome format that the file's first line names.
    std::optional<GenomeFormat> declared_format() const { return declared_format_; }
    /// By that, or by the shape of its first row.
    bool is_gff() const { return is_gff_; }
    /// Makes the first plain line a part of the preamble.
    void pass_line() { plain_.erase(plain_.begin()); }

private:
    void drop_lines(std::uint64_t count);
    void sort_lines();
    bool adopt_mark();
    void shorten_preamble();

    Lines lines_;
    std::uint64_t first_line_ = 1;
    std::vector<Line> preamble_;
    std::vector<Line> plain_;
    std::string marks_;
    bool whole_file_ = false;
    bool unquoted_format_ = false;
    std::optional<GenomeFormat> declared_format_;
    bool is_gff_ = false;
};

}  // namespace pleat::ingest
