// A table's named attributes, which share one record of the catalogue. See docs/format.md.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace pleat::engine {

/// Views of names and values.
using Attributes = std::map<std::string_view, std::string_view>;

/// Nothing if the record is malformed.
std::optional<Attributes> parse_attributes(std::string_view record);
std::string attributes_record(const Attributes& attributes);

}  // namespace pleat::engine
