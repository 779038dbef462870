// How to read a file, and what to do with its rows. Each option is the flag of `pleat import` that
// has its name, and messages call it by that flag. docs/input.md describes them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <pleat/columns.hpp>

namespace pleat {

/// The options are at fault, rather than the file or the table. Its code is invalid_argument.
class PLEAT_API OptionError : public Error {
public:
    explicit OptionError(const std::string& message)
        : Error(ErrorCode::invalid_argument, message) {}
};

struct ImportProgress {
    /// "reading", "importing", "sorting" or "joining". The count starts again with each pass.
    const char* activity = "";
    std::uint64_t rows = 0;
    /// Of the file's bytes, from 0 to 1. It is 0 if the size is unknown.
    double share = 0;
};

/// A column is given by its name in any letter case, or by its number from 1. What is left unset is
/// inferred from the file.
struct ImportOptions {
    // What the rows are filed by: `key`, `key` and `end`, `x` and `y`, or `genome`.

    /// May be several columns, as in "Date+Time".
    std::optional<std::string> key{};
    std::vector<std::string> by{};
    std::optional<std::string> end{};
    std::optional<std::string> x{};
    std::optional<std::string> y{};

    // How they are stored.

    /// Stores values, not their spelling. A table that is appended to stays of its own kind.
    bool typed = false;
    /// Declares types, as in {{"zip", ColumnType::text}}, and implies `typed`.
    std::vector<ColumnInfo> columns{};
    bool append = false;
    /// With `append`: the file may have further columns, or lack some.
    bool new_columns = false;
    bool replace = false;

    // How keys and cells are spelled.

    /// Of times that name none, such as "Europe/Berlin" or "+02:00".
    std::optional<std::string> zone{};
    std::optional<KeyType> type{};
    /// "s", "ms", "us", "ns", "excel" or "excel1904".
    std::optional<std::string> unit{};
    std::optional<std::string> time_format{};
    std::optional<DateOrder> date_order{};
    std::optional<ClockChange> clock_change{};
    std::optional<DecimalMark> decimal{};

    // More on what the rows are filed by.

    /// One group for all the rows, in place of `by`.
    std::optional<std::string> group{};
    bool half_open = false;
    bool sphere = false;
    bool hours = false;
    bool degrees = false;
    bool genome = false;

    // How the file is laid out.

    /// A character, or "tab", "space", "none" or "json".
    std::optional<std::string> separator{};
    std::string encoding{};
    std::optional<bool> header{};
    std::uint64_t skip_lines = 0;
    std::optional<bool> row_names{};
    std::optional<bool> quotes{};
    bool comments = true;
    bool skip_bad_rows = false;
    /// If this is set, a file with no header and no rows is not an error. It makes a table with no
    /// rows, which has the columns that are named above and these.
    std::optional<std::vector<std::string>> columns_if_empty{};

    // How the work is done.

    /// 0 is one for each core.
    unsigned threads = 0;
    /// Where piped input is kept while it may be read again. By default, the temporary folder.
    std::filesystem::path spool_folder{};
    /// Both are called on the caller's thread. What they throw ends the work, and is passed on.
    std::function<void(const ImportProgress&)> progress{};
    /// Gets each line of the FileReport as soon as it is known, with "warning: " before a warning.
    std::function<void(std::string_view)> on_note{};
};

/// What was found out about the files.
struct FileReport {
    /// A line for each file, on what was inferred.
    std::string description;
    /// What was left out or guessed.
    std::vector<std::string> notes;
    std::vector<std::string> warnings;
};

/// Throws OptionError, naming two options, if they do not go together.
PLEAT_API void check_options(const ImportOptions& options);
/// What the options say of the spelling of keys, and no more. Throws OptionError.
PLEAT_API KeyFormat spelling_of(const ImportOptions& options);

}  // namespace pleat
