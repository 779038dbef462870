// From the text of cells to typed values: the survey that decides a column's type, and the parser
// that then reads its cells. Every interface uses these two.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/columns.hpp>

namespace pleat {

class AnyTable;
class AnyWriter;

inline namespace text {

/// Sees a column's cells, and finds the narrowest type that holds every one of them. A column is
/// text if reading it would destroy a cell, such as 007, or if its cells can be read in two ways.
class PLEAT_API ColumnSurvey {
public:
    /// `given` has what the user said of marks, dates and zones.
    explicit ColumnSurvey(KeyFormat given = {});

    void add(std::string_view cell);
    /// Takes in the survey of another part of the same column.
    void merge(const ColumnSurvey& other);

    /// The mark or order that alone explains the column's cells, if there is one.
    std::optional<DecimalMark> proven_mark() const;
    std::optional<DateOrder> proven_order() const;
    /// The two usual ones settle cells such as 1,250 and 01/02/2024, where the column does not.
    ColumnInfo conclude(std::string name, std::optional<DecimalMark> usual_mark,
                        std::optional<DateOrder> usual_order = {}) const;
    /// Whether conclude() gave text only because it could not choose between two readings.
    bool is_ambiguous(const ColumnInfo& concluded) const;
    /// For a caller that weighs other evidence of the decimal mark.
    const KeySurvey& first_cells() const { return first_; }

private:
    /// What the numbers need, when they are read with one of the marks.
    struct Needs {
        bool fraction = false;
        bool negative = false;
        bool past_i64 = false;
        bool past_64_bits = false;
        bool float_like = false;
        bool past_double = false;

        void add(Decimal number);
        void merge(const Needs& other);
        ColumnType type() const;
    };

    bool is_like_the_last(std::string_view cell) const;
    unsigned add_number(std::string_view cell);
    unsigned add_time(std::string_view cell);

    KeyFormat given_;
    /// Of the first cells. It says how to read a column that is not of one type throughout.
    KeySurvey first_;
    std::uint32_t first_cells_ = 0;
    /// A bit for each reading that explains every cell so far.
    unsigned readings_;
    std::array<Needs, 2> needs_{};
    std::string last_time_;
    bool has_values_ = false;
    bool has_markers_ = false;  ///< Such as NA.
    bool has_point_ = false;
    bool has_comma_ = false;
    bool needs_order_ = false;
    bool orders_differ_ = false;
    bool has_clock_ = false;
    bool names_zone_ = false;
};

/// Concludes the surveys of one file's columns together. Where a column's own cells leave its mark
/// or order open, the other columns settle it if they agree; if they say nothing, the usual do.
PLEAT_API std::vector<ColumnInfo> conclude_columns(std::span<const ColumnSurvey> surveys,
                                                   std::span<const std::string> names,
                                                   std::optional<DecimalMark> usual_mark,
                                                   std::optional<DateOrder> usual_order = {});

/// The column's spelling with its zone's rules. Throws not_found if this system has no such zone.
PLEAT_API KeyFormat spelling_of(const ColumnInfo& column);

/// Reads the cells of one column. Threads may share it.
class PLEAT_API CellParser {
public:
    /// Throws as spelling_of() does.
    explicit CellParser(const ColumnInfo& column);

    /// Returns whether the column can take the cell. Text stays a view of `cell`. For an inferred
    /// column the value may be of a wider type: a decimal for integers, or a time for dates.
    bool read(std::string_view cell, CellValue& value) const;
    /// Why read() refuses a cell.
    KeyFormat::Refusal explain(std::string_view cell) const;
    /// As read(), but throws invalid_argument, naming the column.
    CellValue value_of(std::string_view cell) const;

private:
    bool read_number(std::string_view cell, CellValue& value) const;
    bool read_instant(std::string_view cell, CellValue& value) const;

    std::string name_;
    ColumnType type_;
    Typing typing_;
    KeyFormat format_;
};

/// The columns of a text table as its cells are written, so that a key of epoch seconds is a number
/// here. A table that has not recorded them is surveyed, up to its first 2,000 records. A table
/// that `import` did not make has one column, for the whole value.
PLEAT_API std::vector<ColumnInfo> text_columns(const AnyTable& table);

/// The attribute in which a text table records its columns.
inline constexpr std::string_view text_columns_attribute = "pleat.columns";
/// Whether a survey of the table's first records finds just the columns that it has recorded. A
/// copy of such a table loses nothing without the attribute.
PLEAT_API bool records_show_columns(const AnyTable& table);

/// Records a text table's columns after rows were added. `before` is what text_columns() gave
/// earlier, and is empty for a new table. `added` are the columns of the new rows, in the table's
/// order. Returns a warning for each column that can now be read less well than before.
PLEAT_API std::vector<std::string> record_text_columns(AnyWriter& table,
                                                       std::vector<ColumnInfo> before,
                                                       std::span<const ColumnInfo> added);

}  // namespace text
}  // namespace pleat
