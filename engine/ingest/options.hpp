// From the public options, and what a table remembers, to those that InputTable takes.
#pragma once

#include <pleat/any_table.hpp>
#include <pleat/ingest_options.hpp>

#include "engine/ingest/input/input_table.hpp"

namespace pleat::ingest {

InputOptions input_options_of(const ImportOptions& options);

/// How many of a row's cells name its group.
inline std::size_t group_cells_of(const ImportOptions& options) {
    return options.genome ? 1 : options.by.size();
}

/// A typed table has this attribute if its x was written in hours.
inline constexpr std::string_view hours_attribute = "pleat.hours";

/// What a table remembers of the files that it was made from.
struct Remembered {
    static Remembered by(const AnyTable& table);
    /// Fills in the unit and the zone, where the user gave none.
    void complete(InputOptions& options) const;

    KeyFormat keys{};
    /// Empty for UTC.
    std::string zone{};
    /// BED, GFF, VCF or SAM.
    std::string genome{};
    bool hours = false;
    /// It was made from a header alone, so its key type is only a default until it has records.
    bool awaits_key_type = false;
};

inline bool has_records(const AnyTable& table) {
    return table.size() > 0 || !table.groups().empty();
}

/// Collects what is to be told, and passes each line on at once if the caller asked for that.
struct Reporter {
    void describe(const InputTable& input);
    /// A line that starts with "warning: " is a warning.
    void remark(const std::string& line);

    const ImportOptions& options;
    FileReport& report;
};

}  // namespace pleat::ingest
