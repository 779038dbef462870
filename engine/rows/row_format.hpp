// "Give me column c of this record", for both encodings: binary rows, and rows of CSV.
#pragma once

#include <deque>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engine/rows/description.hpp"

namespace pleat::engine {

/// The name of a group, and the cells that it was made of.
class GroupName {
public:
    GroupName() = default;
    GroupName(const GroupName&) = delete;
    GroupName& operator=(const GroupName&) = delete;

    /// Keeps a view of the name, until own() copies it.
    void borrow(std::string_view name, std::size_t parts) {
        is_whole_ = parts <= 1;
        name_ = name;
        if (!is_whole_) split(parts);
    }
    void own() { name_ = copy_ = name_; }
    void assign(std::string_view name, std::size_t parts) {
        borrow(name, parts);
        own();
    }

    std::string_view name() const noexcept { return name_; }
    /// Nothing if the name is not made of as many parts as the table has columns for.
    std::optional<std::string_view> part(std::size_t index) const noexcept {
        if (is_whole_) return name_;
        return index < parts_.size() ? std::optional<std::string_view>(parts_[index])
                                     : std::nullopt;
    }

private:
    void split(std::size_t parts);

    std::string_view name_;
    std::string copy_;
    bool is_whole_ = true;
    std::vector<std::string> parts_;
};

/// Text that is not in a record as it stands. It belongs to the value that it was made from.
struct RowScratch {
    const char* value = nullptr;
    std::deque<std::pair<std::size_t, std::string>> texts;
};

/// One record, with what else its cells are read from.
struct RowBytes {
    /// Returns a copy of a column's text, which lives as long as the row.
    std::string_view keep(std::size_t column, std::string text) const;

    const AnyRecord& record;
    const GroupName& group;
    std::shared_ptr<RowScratch>& scratch;
};

/// It never changes, so threads may share it. Its calls throw damaged for a value that is no row.
class RowFormat : public std::enable_shared_from_this<RowFormat> {
public:
    static std::shared_ptr<const RowFormat> of(const AnyTable& table, StoredDescription stored,
                                               bool may_survey = true);

    RowFormat(Description description, StoredDescription stored)
        : description_(std::move(description)), stored_(std::move(stored)) {}
    virtual ~RowFormat() = default;

    const Description& description() const noexcept { return description_; }
    const StoredDescription& stored() const noexcept { return stored_; }

    virtual CellValue cell(const RowBytes& row, std::size_t column) const = 0;
    /// `all` has room for every column.
    virtual void cells(const RowBytes& row, std::span<CellValue> all) const = 0;
    /// Appends a cell as it is printed, with no quotes.
    virtual void append_text(const RowBytes& row, std::size_t column, std::string& out) const = 0;
    /// As Row::append_csv(), of the chosen columns, or of all if there are none.
    virtual std::size_t append_csv(const RowBytes& row, std::span<const std::size_t> chosen,
                                   std::string& out) const = 0;
    virtual Field field(const AnyTable& table, std::size_t column) const = 0;
    /// How to read the numbers of this value, and of others like it.
    virtual detail::QuickRow quick_row(std::string_view value) const noexcept = 0;

private:
    Description description_;
    StoredDescription stored_;
};

std::shared_ptr<const RowFormat> binary_format(Description description, StoredDescription stored);
std::shared_ptr<const RowFormat> text_format(Description description, StoredDescription stored);

/// The layout of a binary row. Null if the value has none, or does not have its length.
const RowLayout* layout_of(const Description& description, std::string_view value) noexcept;
/// Whether the value has just the bytes that its layout and its own lengths call for.
bool is_binary_row(const Description& description, std::string_view value) noexcept;
/// Reads a cell of a column as it is written, in a text table or a value that is one cell.
Field written_field(const ColumnInfo& written, std::optional<std::size_t> column);
[[noreturn]] void refuse_field(const ColumnInfo& column);

}  // namespace pleat::engine
