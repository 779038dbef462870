// One way to read a file's start, and how good a table it makes.
#pragma once

#include "engine/ingest/layout/layout.hpp"
#include "engine/ingest/layout/placement.hpp"

namespace pleat::ingest {

/// It lives no longer than its sample.
struct Reading {
    /// `shifted` says that the first column has no name in the header.
    Reading(const Sample& read, const LayoutRequest& asked, bool shifted);

    const Sample& sample;
    const LayoutRequest& request;
    bool row_names;
    Placement table;
    /// The rows of data, without the comments.
    std::vector<const SampleRow*> rows;
    /// The most and the fewest cells that those fill.
    std::size_t widest = 0;
    std::size_t narrowest = SIZE_MAX;
    /// Empty if this reading has no such column.
    std::vector<std::size_t> key_columns;
    /// See Layout::key_cells.
    std::size_t key_cells = 1;

    /// The start of the row's key, which is enough to compare and to show.
    std::string key_of(const SampleRow& row) const;
    /// Whether the header has one name fewer than every row has cells.
    bool has_short_header() const;
    /// Whether all rows have the same number of cells.
    bool is_even() const;
    Layout layout() const;

    /// The share of the rows of data of which `holds` is true.
    template <class Test>
    double share(Test holds) const {
        const auto count = std::ranges::count_if(rows, [&](auto* row) { return holds(*row); });
        return rows.empty() ? 0 : static_cast<double>(count) / static_cast<double>(rows.size());
    }

private:
    void find_key_cells();
};

/// The sum of all the evidence for the reading and against it. Only differences mean anything.
double score_of(const Reading& reading);

}  // namespace pleat::ingest
