// The files of one import, opened one at a time and read with the same options.
#pragma once

#include <filesystem>
#include <span>

#include "engine/ingest/import/target.hpp"
#include "engine/ingest/import/typed_columns.hpp"

namespace pleat::ingest {

class ImportFiles {
public:
    /// Opens the first file. If several are to make a new table, it first surveys them all, so that
    /// the table's types suit each of them.
    ImportFiles(const View* store, const Target& target,
                std::span<const std::filesystem::path> paths);

    std::size_t size() const { return paths_.size(); }
    const AgreedTypes& agreed() const { return agreed_; }
    /// Closes the file that was open before. `table` is the one that the rows will be added to.
    InputTable& open(std::size_t file, const std::optional<AnyTable>& table);
    /// The same for a dry run, in which the table stays as the first file found it.
    InputTable& open_like_first(std::size_t file);
    /// Tells the caller's `progress` of a new activity.
    void begin(const char* activity);

private:
    void agree_on_types(const std::optional<AnyTable>& table);
    void start(std::size_t file, const InputOptions& options);

    const Target& target_;
    std::vector<std::filesystem::path> paths_;
    InputOptions given_;
    /// What the first file was opened with.
    InputOptions first_options_;
    CellUse first_use_ = CellUse::text;
    AgreedTypes agreed_;
    const char* activity_ = "reading";
    /// A pipe stays open, since it keeps what has been read from it.
    std::vector<std::unique_ptr<FileSource>> sources_;
    std::size_t open_file_ = SIZE_MAX;
    std::optional<InputTable> input_;
};

}  // namespace pleat::ingest
