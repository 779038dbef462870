#include "engine/catalogue/database.hpp"

#include "engine/catalogue/session.hpp"

namespace pleat::engine {

Database::~Database() {
    delete spare_snapshot.load();
}

std::unique_ptr<storage::File> Database::scratch_file() const {
    try {
        return files.create_unnamed(absolute_path, &pager.file());
    } catch (const Error& error) {
        // A store may be writable in a folder that is not.
        std::error_code none;
        const std::filesystem::path folder = std::filesystem::temp_directory_path(none);
        if (none || error.code() == ErrorCode::no_space) throw;
        return files.create_unnamed(folder / absolute_path.filename(), &pager.file());
    }
}

}  // namespace pleat::engine
