#include "storage/hidden_file.hpp"

#include <sys/stat.h>

#include <random>
#include <string>

namespace pleat::storage {
namespace {

constexpr std::string_view hidden_prefix = ".pleat-unfinished-";

/// The lock is on a byte below those of a store's own locks. It lasts as long as the descriptor.
bool lock_as_maker(const Descriptor& file) {
    struct flock request {};
    request.l_type = F_WRLCK;
    request.l_whence = SEEK_SET;
    request.l_start = off_t{1} << 60;
    request.l_len = 1;
    return uninterrupted([&] { return ::fcntl(file.get(), F_OFD_SETLK, &request); }) == 0;
}

void remove_abandoned_files(const std::filesystem::path& folder) {
    std::error_code error;  // A folder that cannot be listed can still be written to.
    for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
        if (!entry->path().filename().string().starts_with(hidden_prefix)) continue;
        const Descriptor file(entry->path(), O_RDWR | O_NOFOLLOW);
        if (file && lock_as_maker(file)) ::unlink(entry->path().c_str());
    }
}

}  // namespace

HiddenFile create_hidden_file(const std::filesystem::path& folder,
                              const std::filesystem::path& target, mode_t mode) {
    remove_abandoned_files(folder);
    std::random_device random;
    for (;;) {
        std::filesystem::path name =
            folder / fmt::format("{}{:08x}{:08x}", hidden_prefix, random(), random());
        Descriptor file(name, O_RDWR | O_CREAT | O_EXCL, mode);
        if (!file) fail_call(target, "create a file in its folder");
        // Until it was locked, another process may have taken it for abandoned. Where there are no
        // locks at all, none can have.
        const bool taken = !lock_as_maker(file) && (errno == EAGAIN || errno == EACCES);
        if (!taken && ::access(name.c_str(), F_OK) == 0) return {std::move(file), std::move(name)};
    }
}

}  // namespace pleat::storage
