// Between cells and the JSON in which the Python module keeps objects; see docs/pandas.md.
#pragma once

#include "engine/rows/description.hpp"
#include "engine/rows/json.hpp"

namespace pleat::engine {

/// An object that no column type holds, such as a list, is the text of its JSON.
KeptCell cell_of_json(const Json& json);
/// The same, as text whatever its type.
KeptCell text_of_json(const Json& json);
/// Nothing if Python could not read it back, as with text that is not UTF-8.
std::optional<std::string> json_of_cell(const CellValue& value);

}  // namespace pleat::engine
