// What a Store and its sessions share.
#pragma once

#include <filesystem>
#include <memory>

#include <pleat/store.hpp>

#include "engine/line/query/line_state.hpp"

namespace pleat::engine {

/// Throws invalid_argument.
void check_options(const Options& options);

class Database {
public:
    Database(storage::FileSystem& system, std::unique_ptr<storage::File> file,
             const std::filesystem::path& file_path, const Options& options,
             storage::Pager::Strictness strictness = storage::Pager::Strictness::refuse_damage)
        : files(system),
          path(file_path),
          absolute_path(std::filesystem::absolute(file_path)),
          pager(std::move(file), file_path, options, validate_page, strictness) {}

    ~Database();

    /// An empty store that has no name until publish(). With a `model` it gets that file's
    /// permissions. Throws exists.
    static std::shared_ptr<Database> unpublished(storage::FileSystem& system,
                                                 const std::filesystem::path& file_path,
                                                 Options options,
                                                 const storage::File* model = nullptr);
    /// Makes all its commits durable, unless it has Sync::none, and then gives it its name. Throws
    /// exists.
    void publish();
    /// See Store::temporary().
    static std::shared_ptr<Database> temporary(storage::FileSystem& system,
                                               std::filesystem::path folder, Options options);

    /// A file with no name: beside the store or, failing that, in the temporary folder.
    std::unique_ptr<storage::File> scratch_file() const;

    storage::FileSystem& files;
    const std::filesystem::path path;
    /// Scratch files go beside the store, even if the program has changed its folder.
    const std::filesystem::path absolute_path;
    storage::Pager pager;
    const QueryFunctions* functions = &query_functions(best_isa());
    /// See Budget::lines_peak(). Only the holder of the write lock uses it.
    std::size_t lines_peak = 0;
    /// Owned. It has ended, so it pins no commit and does not keep this object alive.
    std::atomic<Session*> spare_snapshot{nullptr};
};

/// The way in to the public classes, for the engine and its tests.
struct Access {
    /// Store::open on another file layer.
    static Store open(storage::FileSystem& system, const std::filesystem::path& path,
                      const Options& options);
    static Store create(storage::FileSystem& system, const std::filesystem::path& path,
                        const std::function<void(Store&)>& fill, const Options& options);
    static Session& session(const View& view) { return view.session(); }
    static Database& database(const Store& store) { return store.database(); }
};

}  // namespace pleat::engine
