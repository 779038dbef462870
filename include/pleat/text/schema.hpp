// What `import` keeps in a table's metadata. docs/command.md gives the layout, which is for ever.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

namespace pleat::inline text {

/// A table that has one holds rows of CSV as its values.
struct PLEAT_API Schema {
    std::size_t width = 0;
    /// Empty if the file had none.
    std::vector<std::string> header{};
    std::size_t key_column = 0;
    std::optional<std::size_t> group_column{};
    std::optional<Unit> unit{};
    std::optional<DateOrder> order{};
    std::string time_format{};

    /// Nothing if the metadata is empty, or some program's own.
    static std::optional<Schema> decode(std::string_view metadata);
    std::string encode() const;
};

}  // namespace pleat::inline text
