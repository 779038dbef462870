// From cells to the value of a record, in each of the encodings.
#pragma once

#include <memory>
#include <span>
#include <string>

#include "engine/rows/row_format.hpp"

namespace pleat::engine {

/// It starts from a copy of the table's description, and changes that as rows need it to.
class Encoder {
public:
    /// Whether the description has changes that the table lacks.
    enum class Unsaved {
        nothing,
        /// The table takes the rows without them, but they must be saved before a commit.
        by_the_end,
        before_the_row,
    };

    explicit Encoder(Description description) : table_(std::move(description)) {}
    virtual ~Encoder() = default;

    const Description& description() const noexcept { return table_; }
    Unsaved unsaved() const noexcept { return unsaved_; }

    /// Each cell is missing or of its column's type. If this throws, nothing has changed.
    virtual void encode(const RecordKey& key, const GroupName& group,
                        std::span<const CellValue> cells, std::string& value) = 0;
    /// The same for a row in which some cells have a wider type, which their columns then take.
    virtual void encode_wider(const RecordKey& key, const GroupName& group,
                              std::span<const CellValue> cells, std::string& value) {
        encode(key, group, cells, value);
    }
    virtual void add_column(const ColumnInfo& column);
    /// Writes the description to the table, and updates the copy of what is stored.
    void save(AnyWriter& table, StoredDescription& stored) {
        write_description(table, stored);
        unsaved_ = Unsaved::nothing;
    }

protected:
    virtual void write_description(AnyWriter& table, StoredDescription& stored) = 0;

    Description table_;
    Unsaved unsaved_ = Unsaved::nothing;
};

std::unique_ptr<Encoder> typed_encoder(Description description, std::size_t stored_bytes);
/// For Python's tables and for plain ones.
std::unique_ptr<Encoder> fixed_encoder(Description description, std::string json);
std::unique_ptr<Encoder> text_encoder(Description description);

/// Throws invalid_argument or too_large if a typed table could not have such a column.
void check_column(const ColumnInfo& column, std::size_t place);

}  // namespace pleat::engine
