// What a Row reads its cells through: the table's format, the columns chosen, and the row's group.
#pragma once

#include <unordered_map>

#include "engine/rows/row_format.hpp"

namespace pleat::engine {

/// The columns that some Rows show.
class ColumnChoice {
public:
    /// With none chosen, all are shown.
    ColumnChoice(std::shared_ptr<const RowFormat> format, std::vector<std::size_t> chosen);

    const RowFormat& format() const noexcept { return *format_; }
    const std::shared_ptr<const RowFormat>& shared_format() const noexcept { return format_; }
    const std::vector<std::size_t>& chosen() const noexcept { return chosen_; }
    std::size_t size() const noexcept {
        return chosen_.empty() ? format_->description().columns.size() : chosen_.size();
    }
    /// From a column that is shown to its place in the table. Throws not_found.
    std::size_t place(std::size_t index) const {
        if (index >= size()) fail_no_column(index);
        return chosen_.empty() ? index : chosen_[index];
    }
    const ColumnInfo& column(std::size_t index) const {
        return format_->description().columns[place(index)];
    }
    std::size_t index_of(std::string_view name) const;

private:
    [[noreturn]] void fail_no_column(std::size_t index) const;

    std::shared_ptr<const RowFormat> format_;
    std::vector<std::size_t> chosen_;
    /// SIZE_MAX for a name that two columns have.
    std::unordered_map<std::string_view, std::size_t> indices_;
};

struct RowSource {
    static std::shared_ptr<const RowSource> of(std::shared_ptr<const ColumnChoice> columns,
                                               std::string_view group);
    std::shared_ptr<const RowSource> in_group(std::string_view name) const {
        return of(columns, name);
    }
    const Description& description() const noexcept { return columns->format().description(); }

    /// Makes `row` show a record, which must be a view of the store.
    static void show(Row& row, const std::shared_ptr<const RowSource>& source,
                     const AnyRecord& record) {
        if (row.source_ != source) {
            if (!row.source_ || row.source_->columns != source->columns) row.quick_ = {};
            row.source_ = source;
        }
        row.record_.key = record.key;
        row.show(record.value);
    }
    static Row row_of(const std::shared_ptr<const RowSource>& source, const AnyRecord& record) {
        Row row;
        show(row, source, record);
        return row;
    }
    /// The same for a record that may lie anywhere. Its cells are all read out of line.
    static Row row_of_any(std::shared_ptr<const RowSource> source,
                          const AnyRecord& record) noexcept {
        Row row;
        row.source_ = std::move(source);
        row.record_ = record;
        return row;
    }

    /// The same for a record that is about to go. The row keeps a copy of its value.
    static Row row_of_copy(std::shared_ptr<const RowSource> source, const AnyRecord& record) {
        auto scratch = std::make_shared<RowScratch>();
        const std::string& copy = scratch->texts.emplace_back(SIZE_MAX, record.value).second;
        scratch->value = copy.data();
        Row row = row_of_any(std::move(source), {record.key, copy});
        row.scratch_ = std::move(scratch);
        return row;
    }

    std::shared_ptr<const ColumnChoice> columns;
    GroupName group;
};

}  // namespace pleat::engine
