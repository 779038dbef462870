#include "engine/catalogue/database.hpp"

#include "engine/catalogue/session.hpp"

namespace pleat::engine {
namespace {

std::filesystem::path temporary_folder() {
    std::error_code error;
    std::filesystem::path folder = std::filesystem::temp_directory_path(error);
    if (error) throw Error(ErrorCode::io, "no temporary folder (TMPDIR): " + error.message());
    return folder;
}

}  // namespace

void check_options(const Options& options) {
    if (options.max_sheets < 1 || options.max_sheets > limits::sheets) {
        throw Error(ErrorCode::invalid_argument,
                    fmt::format("max_sheets must be from 1 to {}", limits::sheets));
    }
}

std::shared_ptr<Database> Database::unpublished(storage::FileSystem& system,
                                                const std::filesystem::path& file_path,
                                                Options options, const storage::File* model) {
    check_options(options);
    if (file_path.empty()) detail::fail(ErrorCode::not_found, "the new store's path is empty");
    if (std::error_code ignored; std::filesystem::exists(file_path, ignored)) {
        throw Error(ErrorCode::exists,
                    file_path.string() + ": the file exists; remove it or choose another name");
    }
    options.read_only = false;
    auto file = system.create_unnamed(file_path, model);
    storage::format_file(*file, storage::seed_for(options));
    return std::make_shared<Database>(system, std::move(file), file_path, options);
}

void Database::publish() {
    if (pager.options().sync != Sync::none) storage::sync_store(pager);
    pager.file().publish();
}

std::shared_ptr<Database> Database::temporary(storage::FileSystem& system,
                                              std::filesystem::path folder, Options options) {
    check_options(options);
    if (folder.empty()) folder = temporary_folder();
    options.read_only = false;
    options.sync = Sync::none;
    const std::filesystem::path name = folder / "(temporary store)";
    auto file = system.create_scratch(name);
    storage::format_file(*file, storage::seed_for(options));
    return std::make_shared<Database>(system, std::move(file), name, options);
}

Database::~Database() {
    delete spare_snapshot.load();
}

std::unique_ptr<storage::File> Database::scratch_file() const {
    try {
        return files.create_scratch(absolute_path);
    } catch (const Error& error) {
        // A store may be writable in a folder that is not.
        if (error.code() == ErrorCode::no_space) throw;
        return files.create_scratch(temporary_folder() / absolute_path.filename());
    }
}

}  // namespace pleat::engine
