// The table that a file is imported into: whether it takes the rows, and what it has settled.
#pragma once

#include <pleat/rows.hpp>

#include "engine/ingest/options.hpp"

namespace pleat::ingest {

struct Target {
    /// Whether --replace drops the whole table, rather than one group of it.
    bool replaces_table() const { return options.replace && !options.group; }
    bool asks_for_values() const { return options.typed || !options.columns.empty(); }
    /// The table, if there is one that stays.
    std::optional<AnyTable> existing(const View* view) const;
    /// Whether the rows will be stored as values. Fails if `table` cannot take such rows.
    bool takes_values(const std::optional<AnyTable>& table) const;

    TableForm form_for(KeyType type) const;
    /// Fails if the table has records and the options do not say what becomes of them, or if it is
    /// of another form. Else fills in what the table has settled, such as its key type.
    void consult(const AnyTable& table, InputOptions& input) const;
    void refuse_if_occupied(const AnyTable& table) const;
    /// Fails unless the file is of the table's genome format, or neither has one.
    static void check_genome(const InputTable& input, std::string_view stored);
    /// `stored` is the number of columns that name the table's groups.
    void check_groups(std::size_t stored) const;

    std::string name;
    ImportOptions options;
};

/// Empty unless the file is read as a genome file.
std::string_view genome_name_of(const InputTable& input);

}  // namespace pleat::ingest
