// The cells that near, nearest and join print for a match: the record's, and then its distance.
#pragma once

#include "commands/question.hpp"
#include "output/record_cells.hpp"

namespace pleat::cli {

class MatchCells {
public:
    /// All three must outlive this.
    MatchCells(RecordCells& record, const Question& question, const Matcher& matcher)
        : record_(record), question_(question), matcher_(matcher) {}

    /// Columns that have only numbers are counted on from `columns_before`, if there are any.
    std::vector<std::string> names(std::size_t columns_before = 0) const;
    /// The cells are empty if there is no row.
    void append(std::string& out, const Probes& probes, const Match& match, const Row* row);

private:
    void append_distances(std::string& out, const Probes& probes, const Match& match) const;

    RecordCells& record_;
    const Question& question_;
    const Matcher& matcher_;
};

}  // namespace pleat::cli
