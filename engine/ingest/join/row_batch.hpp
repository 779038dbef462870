// Rows of FILE that wait for their matches: their text to print, and their keys as probes.
#pragma once

#include <string>
#include <vector>

#include <pleat/ingest_join.hpp>

#include "engine/ingest/input/input_table.hpp"

namespace pleat::ingest {

class RowBatch {
public:
    /// What a row has besides its key, its group and its text.
    struct Parts {
        bool byte_keys = false;
        bool end = false;
        bool y = false;
        std::size_t values = 0;
    };

    explicit RowBatch(Parts parts) : parts_(parts), values_(parts.values) {}

    /// Takes the input's present row. Either every row has a group, or none.
    void add(const InputTable& input, std::optional<GroupId> group);
    std::size_t size() const { return ends_.size(); }
    std::size_t text_bytes() const { return text_.size() + key_text_.size(); }
    void clear();

    /// Views that last until the batch changes.
    Probes probes();
    JoinedRows joined(const Probes& own) const { return {own, text_, ends_}; }

private:
    /// Holds numbers as 64-bit integers, a third of the size, until one comes that is not.
    class NumberColumn {
    public:
        void add(const Number& number);
        Column view() const { return numbers_.empty() ? Column(integers_) : Column(numbers_); }
        void clear();

    private:
        std::vector<std::int64_t> integers_;
        std::vector<Number> numbers_;
    };

    Parts parts_;
    std::string text_;
    std::vector<JoinedRows::Ends> ends_;
    std::vector<GroupId> groups_;
    std::vector<std::uint8_t> missing_;
    NumberColumn keys_;
    NumberColumn seconds_;
    std::vector<NumberColumn> values_;

    std::string key_text_;
    std::vector<std::size_t> key_ends_;
    std::vector<std::string_view> byte_keys_;
};

}  // namespace pleat::ingest
