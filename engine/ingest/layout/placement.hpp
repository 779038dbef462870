// Where in a sample the table starts, and what its columns are called.
#pragma once

#include <optional>
#include <span>

#include "engine/ingest/layout/sample.hpp"

namespace pleat::ingest {

/// Its pointers and views are into the sample.
struct Placement {
    /// The row with the names, if there is one.
    const SampleRow* header = nullptr;
    /// The rows of units, types or further names that follow it.
    std::span<const SampleRow> under_header{};
    /// The rows of data, with the comments among them.
    std::span<const SampleRow> data{};
    /// From all the header's rows.
    std::vector<std::string> names{};
    /// Rows above the table that are not comments.
    std::size_t title_rows = 0;
    /// A row that was left out as a title, but could as well be data.
    const SampleRow* doubtful_title = nullptr;
};

/// `has_header` is the user's word on that. With `row_names`, the header starts at the second cell.
Placement place_table(const Sample& sample, std::optional<bool> has_header, bool row_names);

}  // namespace pleat::ingest
