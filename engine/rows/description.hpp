// All that is known of a table's rows, whichever interface recorded it and wherever it is kept.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <pleat/rows.hpp>
#include <pleat/text/column_survey.hpp>

#include "engine/rows/layout.hpp"

namespace pleat::engine {

/// Beside rows_attribute, these describe the columns of text tables and of Python's.
inline constexpr std::string_view text_attribute = text_columns_attribute;
inline constexpr std::string_view python_attribute = "pleat.python";

/// A cell that owns its text.
class KeptCell {
public:
    KeptCell(const CellValue& value = {})
        : value_(value), text_(value.is_text() ? value.text() : std::string_view()) {}
    CellValue view() const noexcept {
        if (!value_.is_text()) return value_;
        return value_.type() == ColumnType::text ? CellValue(text_) : CellValue::of_bytes(text_);
    }

private:
    CellValue value_;
    std::string text_;
};

struct Description {
    RowEncoding encoding = RowEncoding::plain;
    TableForm form;
    std::vector<ColumnInfo> columns;
    /// The columns of the key, start or x; of the end or y; and of the group's name.
    std::size_t key = 0;
    std::optional<std::size_t> second;
    std::vector<std::size_t> by;
    std::string key_rule;
    Zones zones = Zones::unknown;

    // Of binary rows.
    std::vector<RowLayout> layouts;
    /// For each column, the values that rows hold by their place.
    std::vector<std::vector<KeptCell>> words;
    /// Where a frame's rows have their number, in 8 bytes.
    std::optional<std::uint32_t> row_number_at;

    // Of text rows.
    /// The columns as their cells are written; see text_columns().
    std::vector<ColumnInfo> written;
    /// The cells of a key that is in several.
    std::vector<std::size_t> key_parts;

    std::size_t width() const noexcept {
        return encoding == RowEncoding::text ? written.size() : columns.size();
    }
    /// Fills in each column's role.
    void assign_roles();
};

/// Copies of the metadata and attributes that a Description is made from.
struct StoredDescription {
    /// Reads them without counting as a view of the transaction, which would hold a load back.
    static StoredDescription of(const AnyTable& table);
    /// In a transaction, a number that changes whenever they may have. It is 0 in a snapshot.
    static std::uint64_t stamp(const AnyTable& table);

    std::string typed, text, python, schema;

    friend bool operator==(const StoredDescription&, const StoredDescription&) = default;
};

/// Throws damaged or newer_format if what is stored cannot be read.
Description describe(const AnyTable& table, const StoredDescription& stored,
                     bool may_survey = true);
/// Of a table with just its key and the bytes or text of its value.
Description plain_description(const TableForm& form, ColumnType value_type);
/// Nothing if Python has recorded no dtype and no frame.
std::optional<Description> python_description(const TableForm& form, std::string_view json);
Description text_description(const AnyTable& table, const StoredDescription& stored,
                             bool may_survey);

/// The text of rows_attribute and of text_attribute. The second has only columns.
std::string description_text(const Description& description);
Description parse_description(const TableForm& form, RowEncoding encoding, std::string_view text);

/// A key of the table as a cell. Unless `type` can hold it, it has the key's own type.
CellValue cell_of_key(KeyType key_type, std::uint64_t code, std::string_view bytes,
                      ColumnType type);
ColumnType column_type_for(KeyType type) noexcept;
[[noreturn]] void fail_description(std::string_view attribute);

}  // namespace pleat::engine
