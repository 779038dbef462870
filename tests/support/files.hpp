// Scratch folders, and the way to the real data files.
#pragma once

#include <gtest/gtest.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <string_view>

namespace pleat::test {

/// A new folder, removed with all in it at the end of the scope.
class TempDir {
public:
    explicit TempDir(const std::filesystem::path& parent = std::filesystem::temp_directory_path()) {
        std::string pattern = parent / "pleat-test-XXXXXX";
        if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
        path_ = pattern;
    }
    TempDir(const TempDir&) = delete;
    TempDir& operator=(const TempDir&) = delete;
    ~TempDir() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    const std::filesystem::path& path() const { return path_; }
    std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

private:
    std::filesystem::path path_;
};

/// Throws if it cannot, or two missing files would compare equal.
inline std::string read_file(const std::filesystem::path& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path.string());
    std::ostringstream bytes;
    bytes << file.rdbuf();
    return std::move(bytes).str();
}

inline void write_file(const std::filesystem::path& path, std::string_view bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
}

/// Whether the folder's files exist only in the system's cache, and so can never be evicted.
inline bool is_in_memory(const std::filesystem::path& folder) {
    struct statfs system {};
    return ::statfs(folder.c_str(), &system) == 0 && system.f_type == TMPFS_MAGIC;
}

/// Public data sets that are not part of the project: $PLEAT_DATA, or ../shared/data.
inline std::filesystem::path data_dir() {
    const char* chosen = std::getenv("PLEAT_DATA");
    return chosen != nullptr ? chosen : PLEAT_SOURCE_DIR "/../shared/data";
}

}  // namespace pleat::test

#define PLEAT_NEEDS_DATA()                                   \
    if (!std::filesystem::exists(::pleat::test::data_dir())) \
    GTEST_SKIP() << "no real data in " << ::pleat::test::data_dir() << "; set PLEAT_DATA"
