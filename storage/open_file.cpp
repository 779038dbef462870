// Opens a store's file, or makes it.
#include "storage/pager.hpp"

namespace pleat::storage {
namespace {

/// An empty file, such as mktemp leaves, becomes a store where it is.
void format_if_empty(File& file, const Options& options) {
    if (file.size() >= offset_of(first_data_page)) return;
    Locks locks(file);
    locks.lock_writer(std::nullopt);
    if (file.size() > 0) return;
    // The name comes first. Once the file has pages, nobody would know that its name may be lost.
    file.sync_name();
    format_file(file, seed_for(options));
    file.sync();
}

}  // namespace

std::unique_ptr<File> Pager::open_file(FileSystem& system, const std::filesystem::path& path,
                                       const Options& options) {
    const bool create = options.create && !options.read_only;
    auto file = system.open(path, !options.read_only);
    if (!file && create && !path.empty()) {
        // It gets its name only when it is whole, so no crash or other process finds half a store.
        const auto fresh = system.create_unnamed(path);
        format_file(*fresh, seed_for(options));
        fresh->sync();
        try {
            fresh->publish();
        } catch (const Error& error) {
            if (error.code() != ErrorCode::exists) throw;
        }
        file = system.open(path, true);
    }
    if (!file) throw Error(ErrorCode::not_found, path.string() + ": no such file");
    if (create && file->writable()) format_if_empty(*file, options);
    return file;
}

}  // namespace pleat::storage
