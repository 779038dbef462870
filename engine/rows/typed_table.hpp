// Making a typed table from its options, and comparing those with a table that exists.
#pragma once

#include <pleat/row_writer.hpp>

#include "engine/rows/description.hpp"

namespace pleat::engine {

/// Does nothing if the table has records or columns already. Throws invalid_argument for options
/// that describe no table.
void make_typed_table(Transaction& txn, std::string_view name, const RowOptions& options);
/// Throws wrong_key_type unless the table starts with these columns, and is filed by the same ones.
void check_typed_table(const Description& table, std::string_view name, const RowOptions& options);

}  // namespace pleat::engine
