// From the C options of a join to the library's.
#pragma once

#include <optional>

#include "engine/c/boundary.hpp"

namespace pleat::c {

/// What the options need to know of the table, which decides how a tolerance's text is read.
struct TableTraits {
    TableKind kind;
    KeyType type;
    std::optional<Surface> surface{};
};

MatchOptions match_options_from_c(const pleat_match_options& from, const TableTraits& table);

/// Throws invalid_argument unless it is a type of number.
NumberType number_type_from_c(const pleat_number_type& type);

}  // namespace pleat::c
