// The table that a file is imported into: whether it takes the rows, and how their columns line up.
#pragma once

#include <pleat/text/schema.hpp>

#include "arguments.hpp"
#include "engine/ingest/input_table.hpp"
#include "store/key_line_writer.hpp"

namespace pleat::cli {

/// Refuses at once what would be refused after reading a long file, and fills in what the table
/// has settled, such as its key type.
void consult_store(const Arguments& args, InputOptions& options);

class ImportTarget {
public:
    /// Creates, empties or checks the table, as the arguments ask.
    ImportTarget(Transaction& txn, const Arguments& args, const InputTable& input);

    const KeyLineWriter& table() const { return table_; }
    /// For each column of the table, the file's column that fills it. Empty if they line up
    /// already.
    const std::vector<std::size_t>& sources() const { return sources_; }
    /// Call this after the last row, which may have widened a table with no header.
    void save_schema();

private:
    const InputTable& input_;
    /// Of the table as it was, if `import` made it.
    std::optional<Schema> schema_;
    KeyLineWriter table_;
    /// It has records or metadata that `import` did not write, and must not be taken for rows.
    bool foreign_ = false;
    std::vector<std::size_t> sources_;
};

}  // namespace pleat::cli
