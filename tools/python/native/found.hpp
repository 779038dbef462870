// Records on their way out to Python, as columns. They are added inside Session::run(); the
// constructor, to_python() and the destructor need the GIL.
#pragma once

#include "cells_out.hpp"

namespace pleat::python {

/// Which parts of each value Python wants. A value has a head of fixed width, and then a tail.
struct Parts {
    /// A stretch of the head, which becomes a column: its offset, and its bytes for no record.
    using Slice = std::pair<std::size_t, std::string>;

    std::size_t head_bytes = 0;
    bool has_tail = true;
    std::vector<Slice> slices{};
    bool wants_tail = true;
    /// For a table whose values the library reads.
    std::optional<WantedCells> cells{};
};

/// Records, each with the place of the query that found it.
class Found {
public:
    /// The records are of `group`, unless name_groups() says otherwise.
    Found(const TableForm& form, std::string group, Parts parts, std::size_t expected);

    /// Query i is of the group names[places[i]], or with no places of names[i]. These are views.
    void name_groups(std::span<const std::string> names,
                     std::span<const std::uint32_t> places = {});

    /// A match that is not `found` gives a row of blanks.
    void add(std::span<const Match> matches, const Column& probes);
    void add(std::size_t query, const AnyRecord& record) {
        if (key_type_ == KeyType::bytes) byte_keys_.add(record.key.bytes);
        if (cells_) add_cells(query, record);
        waiting_.push_back({query, true, record.key.code, record.key.second, record.value});
        if (waiting_.size() == most_waiting) flush();
    }
    /// The views of the records that were added must last until this is called.
    void flush() {
        add_values(waiting_);
        waiting_.clear();
    }
    /// Rows that name only their query, as those of aggregates do.
    void add_queries(std::span<const Match> matches);
    /// Must follow the last add(), while its views last.
    void finish();
    /// (queries, whether found, keys, second keys, byte keys, slices, tails, cells)
    py::tuple to_python() &&;

private:
    /// Filling a column at a time is quicker, so single records are gathered first.
    static constexpr std::size_t most_waiting = 64;

    void add_values(std::span<const Match> matches);
    void add_keys(Buffer& keys, std::span<const Match> matches, std::uint64_t Match::*code) const;
    void add_cells(std::size_t query, const AnyRecord& record);

    KeyType key_type_;
    bool two_keys_;
    std::string own_group_;
    Parts parts_;
    Buffer queries_;
    Buffer found_;
    Buffer keys_;
    Buffer second_keys_;
    StringsOut byte_keys_;
    std::vector<Buffer> slices_;
    StringsOut tails_;
    std::vector<Match> waiting_;

    std::optional<CellsOut> cells_;
    std::span<const std::string> group_names_;
    std::span<const std::uint32_t> group_places_;
    /// A typed row takes some of its cells from the name of its group.
    std::vector<std::unique_ptr<Rows>> rows_by_place_;
};

}  // namespace pleat::python
