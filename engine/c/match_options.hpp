// From the C options of a join to the library's.
#pragma once

#include "engine/c/boundary.hpp"

namespace pleat::c {

/// The table's form decides how a tolerance's text is read.
MatchOptions match_options_from_c(const pleat_match_options& from, const TableForm& table);
Tolerance tolerance_from_c(const pleat_tolerance& from, Units units);
/// The same, but it must be set.
Tolerance also_tolerance_from_c(const pleat_tolerance& from, Units units);

/// Throws invalid_argument unless it is a type of number.
NumberType number_type_from_c(const pleat_number_type& type);

}  // namespace pleat::c
