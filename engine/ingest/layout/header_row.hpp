// Tells a header from titles and data.
#pragma once

#include <optional>

#include "engine/ingest/layout/sample.hpp"

namespace pleat::ingest {

/// The row that has the wanted names, or else looks like names. Null if there is none.
const SampleRow* find_header_row(const Sample& sample);

/// Whether the row has a number or a time in a column that is made of them.
bool looks_like_data(const Sample& sample, const SampleRow& row);
/// Whether it fills no more than half of the table's width, as titles do.
bool is_narrow(const Sample& sample, const SampleRow& row);
/// Whether most of its cells are units, types or formats.
bool holds_units(const SampleRow& row);

}  // namespace pleat::ingest
