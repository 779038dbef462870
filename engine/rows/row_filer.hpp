// From a row's cells to a record: its key, its group and its value. All the writers and loaders
// that come from one RowWriter share one.
#pragma once

#include <pleat/row_writer.hpp>
#include <pleat/text/column_survey.hpp>

#include "engine/rows/encoder.hpp"

namespace pleat::engine {

class RowFiler {
public:
    /// Views that last until the next call.
    struct Filed {
        RecordKey key;
        std::string_view group;
        std::string_view value;
    };

    RowFiler(AnyWriter table, const RowFormat& format);

    /// Rows may end after this many cells, as a program wrote them before columns were added.
    void allow_width(std::size_t width) noexcept { known_width_ = width; }
    const Description& description();

    /// `one_group` is set if the writer takes the rows of just that group.
    RowPlace place_of(std::span<const CellValue> cells, std::optional<std::string_view> one_group);
    /// Saves what the table must know to read the record.
    Filed file(std::span<const CellValue> cells, std::optional<std::string_view> one_group);
    Filed file(const RecordKey& key, std::string_view group, std::span<const CellValue> cells);
    /// Saves the rest of what has changed.
    void save();

    std::vector<CellValue> parse(Cells texts);
    void add_column(const ColumnInfo& column);

private:
    void start(const RowFormat& format);
    void refresh();
    /// The cells, each cast to its column's type, or to a wider one if `widens_` is then set.
    std::span<const CellValue> fit(std::span<const CellValue> cells);
    RecordKey key_of(std::span<const CellValue> cells);
    std::string_view group_of(std::span<const CellValue> cells,
                              std::optional<std::string_view> one_group);
    Filed encode(RecordKey key, std::string_view group, std::span<const CellValue> cells);

    AnyWriter table_;
    std::unique_ptr<Encoder> encoder_;
    StoredDescription stored_;
    std::uint64_t stamp_ = 0;
    /// An error has left the encoder ahead of the table.
    bool is_ahead_ = false;
    std::size_t known_width_ = 0;

    std::vector<CellValue> fitted_;
    bool widens_ = false;
    std::string key_bytes_;
    std::string group_text_;
    std::string part_;
    GroupName group_;
    std::string value_;
};

/// The key of a table as a cell gives it; nothing if the table can hold no such key. Throws
/// wrong_key_type if the cell is not even of the kind, such as text for a time.
std::optional<RecordKey> exact_key(const Description& table, const CellValue& key);
/// A key or bound as a number. Throws likewise.
Number bound_of(const Description& table, const CellValue& bound);

}  // namespace pleat::engine
