// What the user says of a file, and which of its columns a command wants.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <pleat/text/key_format.hpp>

#include "engine/ingest/input/angles.hpp"
#include "engine/ingest/layout/layout.hpp"

namespace pleat::ingest {

struct InputOptions {
    /// Also an interval's start or a point's x.
    std::string key_column;
    std::vector<std::string> group_columns{};
    /// These two are read as the key is, and count towards its type.
    std::optional<std::string> end_column{};
    std::optional<std::string> y_column{};
    /// Further columns of numbers or times, each in a format of its own. A cell may be empty.
    std::vector<std::string> value_columns{};

    std::string encoding{};
    LayoutOptions layout{};
    /// A zone or an order of dates without a type makes the keys times, if they can be.
    KeyFormat key{};
    /// The zone of times for which neither the user nor the file names one; null is UTC.
    std::shared_ptr<const TimeZone> usual_zone{};

    bool skip_bad_rows = false;
    /// Rows whose key, end or y is empty or NA are handed out, and are not bad rows.
    bool keep_empty_keys = false;
    /// Takes the key type from the first rows, which spares a pass over the file. The caller must
    /// be able to start over: see InputTable::revise_guess().
    bool guess_type = false;
    /// 0 is one for each core.
    unsigned threads = 0;

    /// The file is BED, GFF, VCF or SAM, and itself gives the key, the end and the group. The
    /// intervals are half-open and count from 0.
    bool genome = false;
    /// The key and y are coordinates on the sphere. They may be sexagesimal, and in several
    /// columns.
    bool sphere = false;
    std::optional<AngleUnit> x_unit{};
    /// A file with no header and no rows is a table with no rows, and not an error. It has the
    /// columns that are named above, and `columns_if_empty`.
    bool allow_empty = false;
    std::vector<std::string> columns_if_empty{};
};

}  // namespace pleat::ingest
