// Importing files, as `pleat import` does. A program that includes this links pleat::ingest.
//
//     auto txn = store.write();
//     pleat::import_file(txn, "quotes", "quotes.csv", {.key = "time", .typed = true});
//     txn.commit();
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include <pleat/any_table.hpp>
#include <pleat/ingest_options.hpp>

namespace pleat {

struct ImportResult : FileReport {
    std::uint64_t rows = 0;
};

/// Reads a file, plain or compressed, into a table. The path "-" is standard input. Memory does not
/// grow with the file.
///
/// Throws pleat::Error: not_found or io for a file that cannot be read, and invalid_argument, with
/// the file and line, for one that is refused. A failure after the first rows have been surveyed
/// rolls the whole transaction back, so that no part of a file can be committed.
PLEAT_API ImportResult import_file(Transaction& txn, std::string_view table,
                                   const std::filesystem::path& path, const ImportOptions& options);
/// The same for several files, whose columns are matched by name. A new table gets the types that
/// hold the cells of them all.
PLEAT_API ImportResult import_files(Transaction& txn, std::string_view table,
                                    std::span<const std::filesystem::path> paths,
                                    const ImportOptions& options);

/// A row that an import would store. Its views last only for the visit.
struct PreviewRow {
    std::uint64_t line = 0;
    RecordKey key;
    /// As they would be printed from the table.
    std::string_view cells;
};

/// What a dry run shows. Both are called for each file.
struct Preview {
    std::function<void(const TableForm& form, const std::vector<std::string>& names)> begin;
    std::function<void(const PreviewRow& row)> row;
    /// How many rows of each file are shown.
    std::uint64_t rows = 10;
};

/// An import in two steps, so that other writers need not wait while a slow pipe is surveyed.
class PLEAT_API FileImport {
public:
    /// Reads as much as it needs to infer the rest of the options, and refuses at once what the
    /// table would refuse later. `store` is null if there is none yet, and is not kept.
    FileImport(const View* store, std::string_view table,
               std::span<const std::filesystem::path> paths, const ImportOptions& options);
    FileImport(const FileImport&) = delete;
    FileImport& operator=(const FileImport&) = delete;
    ~FileImport();

    /// As import_files(). It may be called again for another transaction, unless a file is a pipe.
    ImportResult write(Transaction& txn);
    /// Reads all the rows as write() would, and stores none.
    ImportResult dry_run(const Preview& preview);

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace pleat
