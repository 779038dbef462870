// What `import` keeps in a table's metadata. docs/command.md gives the layout, which is for ever.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

namespace pleat {
inline namespace text {

/// A table that has one holds rows of CSV as its values.
struct PLEAT_API Schema {
    std::size_t width = 0;
    /// Empty if the file had none.
    std::vector<std::string> header{};
    /// The key, an interval's start or a point's x. Of a key in several cells, the first.
    std::size_t key_column = 0;
    /// The first of group_columns.
    std::optional<std::size_t> group_column{};
    std::optional<Unit> unit{};
    std::optional<DateOrder> order{};
    std::string time_format{};
    std::optional<SerialDays> serial_days{};
    /// The further cells of a key such as Date+Time.
    std::vector<std::size_t> more_key_columns{};
    std::vector<std::size_t> group_columns{};
    std::optional<std::size_t> end_column{};
    std::optional<std::size_t> y_column{};
    /// The zone in which times with none were read; empty for UTC.
    std::string zone{};
    /// Whether the times were given a zone, in the file or by the user. Unset for epoch numbers.
    std::optional<bool> zoned{};
    /// Set if the file's numbers have a decimal comma.
    std::optional<DecimalMark> mark{};
    /// The file had no rows, so the table's key type is only a default until it has records.
    bool untyped = false;
    /// BED, GFF, VCF or SAM, if the rows were read as such. The keys then count as BED's do.
    std::string genome{};
    /// The further cells of a y in degrees, minutes and seconds.
    std::vector<std::size_t> more_y_columns{};
    /// The user said that x is written in hours. The keys are in degrees all the same.
    bool hours = false;

    /// Nothing if the metadata is empty, or some program's own.
    static std::optional<Schema> decode(std::string_view metadata);
    std::string encode() const;
};

}  // namespace text
}  // namespace pleat
