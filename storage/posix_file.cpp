// The file layer on Linux.
#include <fcntl.h>
#include <linux/magic.h>
#include <spdlog/fmt/fmt.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/uio.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include <pleat/error.hpp>

#include "storage/file.hpp"
#include "storage/hidden_file.hpp"

namespace pleat::storage {
namespace {

namespace fs = std::filesystem;

fs::path folder_of(const fs::path& path) {
    return path.has_parent_path() ? path.parent_path() : ".";
}

/// Gives the file the owner, group and mode of `model`, as far as this user may. A file system
/// that has none of these refuses, and the file then stays as private as it was made.
void copy_permissions(int descriptor, const struct stat& model) {
    mode_t mode = model.st_mode & ACCESSPERMS;
    constexpr auto same_owner = static_cast<uid_t>(-1);
    if (::fchown(descriptor, model.st_uid, model.st_gid) < 0 &&
        ::fchown(descriptor, same_owner, model.st_gid) < 0) {
        // The file has another group, whose members may do only what anyone may.
        mode &= ~mode_t{S_IRWXG} | (mode & S_IRWXO) << 3;
    }
    ::fchmod(descriptor, mode);
}

class PosixFile final : public File {
public:
    /// `temporary` is the file's name until it is published, where it cannot do without one.
    /// It is published with the permissions of `model`.
    PosixFile(Descriptor fd, fs::path path, bool writable, fs::path temporary = {},
              std::optional<struct stat> model = {})
        : fd_(std::move(fd)),
          path_(std::move(path)),
          temporary_(std::move(temporary)),
          model_(model),
          writable_(writable) {
        const struct stat info = status();
        if (!S_ISREG(info.st_mode)) {
            throw Error(
                ErrorCode::not_a_store,
                fmt::format("{}: not a Pleat store: it is not a regular file", path_.string()));
        }
        identity_ = {info.st_dev, info.st_ino};
    }
    ~PosixFile() override {
        if (!temporary_.empty()) ::unlink(temporary_.c_str());
    }

    // Not fstat: once its times have been asked for, a file's next write must update its inode.
    std::uint64_t size() const override {
        const off_t end = ::lseek(fd_.get(), 0, SEEK_END);
        if (end < 0) fail_call(path_, "find its size");
        return static_cast<std::uint64_t>(end);
    }

    void read(std::uint64_t offset, std::span<char> into) const override {
        while (!into.empty()) {
            const ssize_t done = uninterrupted([&] {
                return ::pread(fd_.get(), into.data(), into.size(), static_cast<off_t>(offset));
            });
            if (done <= 0) fail_call(path_, "read", done == 0 ? ENODATA : errno);
            offset += static_cast<std::uint64_t>(done);
            into = into.subspan(static_cast<std::size_t>(done));
        }
    }

    void write(std::uint64_t offset, std::span<const std::string_view> parts) override {
        std::array<iovec, 512> vectors;
        while (!parts.empty()) {
            const std::size_t count = std::min(parts.size(), vectors.size());
            std::size_t bytes = 0;
            for (std::size_t i = 0; i < count; ++i) {
                vectors[i] = {const_cast<char*>(parts[i].data()), parts[i].size()};
                bytes += parts[i].size();
            }
            refuse_past_size_limit(offset + bytes);
            write_all(offset, {vectors.data(), count});
            offset += bytes;
            parts = parts.subspan(count);
        }
    }

    void forget_size_limit() noexcept override { size_limit_.reset(); }

    void start_writeback() noexcept override {
        ::sync_file_range(fd_.get(), 0, 0, SYNC_FILE_RANGE_WRITE);
    }

    void sync() override {
        if (uninterrupted([&] { return ::fdatasync(fd_.get()); }) < 0) fail_call(path_, "sync");
    }

    void truncate(std::uint64_t size) override {
        if (uninterrupted([&] { return ::ftruncate(fd_.get(), static_cast<off_t>(size)); }) < 0) {
            fail_call(path_, "truncate");
        }
    }

    void publish() override {
        const fs::path parent = folder_of(path_);  // Nothing may need memory after the link.
        const fs::path source = temporary_.empty() ? fd_.proc_path() : temporary_;
        int result = ::linkat(AT_FDCWD, source.c_str(), AT_FDCWD, path_.c_str(), AT_SYMLINK_FOLLOW);
        if (result < 0 && errno != EEXIST && !temporary_.empty()) {  // No hard links here.
            result =
                ::renameat2(AT_FDCWD, source.c_str(), AT_FDCWD, path_.c_str(), RENAME_NOREPLACE);
        }
        if (result < 0) fail_call(path_, "create the file");
        if (!temporary_.empty()) ::unlink(std::exchange(temporary_, {}).c_str());
        // Only after the link, which Linux may refuse for a file that its user cannot write.
        if (model_) {
            copy_permissions(fd_.get(), *model_);
            if (::fsync(fd_.get()) < 0) fail_call(path_, "sync");
        }
        sync_folder(parent);
    }

    void sync_name() override {
        std::error_code unresolved;
        const fs::path target = fs::canonical(path_, unresolved);
        sync_folder(folder_of(unresolved ? path_ : target));
    }

    /// Removes the name that the file had to be made with, if it can be opened again without one.
    void drop_name() {
        if (!temporary_.empty() && ::access(fd_.proc_path().c_str(), F_OK) == 0)
            ::unlink(std::exchange(temporary_, {}).c_str());
    }

    bool lock(std::uint64_t byte, LockMode mode, bool wait) override {
        struct flock request =
            request_for({byte, byte}, mode == LockMode::shared ? F_RDLCK : F_WRLCK);
        const int command = wait ? F_OFD_SETLKW : F_OFD_SETLK;
        if (uninterrupted([&] { return ::fcntl(fd_.get(), command, &request); }) == 0) return true;
        if (errno == EAGAIN || errno == EACCES) return false;
        if (lacks_locks()) return true;
        fail_call(path_, "lock the file");
    }

    void unlock(std::uint64_t byte) noexcept override {
        struct flock request = request_for({byte, byte}, F_UNLCK);
        ::fcntl(fd_.get(), F_OFD_SETLK, &request);
    }

    std::optional<ByteRange> find_lock(ByteRange range) const override {
        struct flock request = request_for(range, F_WRLCK);
        if (::fcntl(fd_.get(), F_OFD_GETLK, &request) < 0) {
            if (lacks_locks()) return std::nullopt;
            fail_call(path_, "list the file's locks");
        }
        if (request.l_type == F_UNLCK) return std::nullopt;
        const auto first = static_cast<std::uint64_t>(request.l_start);
        const auto last =
            request.l_len == 0 ? range.last : first + static_cast<std::uint64_t>(request.l_len) - 1;
        return ByteRange{std::max(first, range.first), std::min(last, range.last)};
    }

    std::unique_ptr<File> reopen() const override {
        const int flags = writable_ ? O_RDWR : O_RDONLY;
        Descriptor fd(fd_.proc_path(), flags);
        if (fd) return std::make_unique<PosixFile>(std::move(fd), path_, writable_);
        fd = Descriptor(temporary_.empty() ? path_ : temporary_, flags);
        if (!fd) fail_call(path_, "open");
        auto file = std::make_unique<PosixFile>(std::move(fd), path_, writable_);
        if (file->identity_ != identity_) fail_call(path_, "open the same file again", ESTALE);
        return file;
    }

    int descriptor() const noexcept override { return fd_.get(); }
    bool writable() const noexcept override { return writable_; }
    bool may_be_copied_up() const noexcept override {
        struct statfs system {};
        return !writable_ && ::fstatfs(fd_.get(), &system) == 0 &&
               system.f_type == OVERLAYFS_SUPER_MAGIC;
    }
    std::pair<std::uint64_t, std::uint64_t> identity() const noexcept override { return identity_; }

private:
    void sync_folder(const fs::path& path) const {
        // A folder may be writable but not readable, and some file systems cannot sync one.
        const Descriptor folder(path, O_RDONLY | O_DIRECTORY);
        if (::fsync(folder ? folder.get() : fd_.get()) < 0 && errno != EINVAL) {
            fail_call(path_, "sync its folder");
        }
    }

    struct stat status() const {
        struct stat info {};
        if (::fstat(fd_.get(), &info) < 0) fail_call(path_, "stat");
        return info;
    }

    /// Where nobody can lock, nobody can write either, so a reader needs no lock.
    bool lacks_locks() const { return !writable_ && (errno == ENOLCK || errno == EOPNOTSUPP); }

    static struct flock request_for(ByteRange range, short type) {
        struct flock request {};
        request.l_type = type;
        request.l_whence = SEEK_SET;
        request.l_start = static_cast<off_t>(range.first);
        request.l_len = static_cast<off_t>(range.last - range.first + 1);
        return request;
    }

    /// The kernel would answer with SIGXFSZ, which kills the process.
    void refuse_past_size_limit(std::uint64_t end) {
        if (!size_limit_ || end > furthest_write_) {
            rlimit limit{};
            size_limit_ = ::getrlimit(RLIMIT_FSIZE, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
        }
        if (end > *size_limit_)
            fail_call(path_, "write past the file-size limit (ulimit -f)", EFBIG);
        furthest_write_ = std::max(furthest_write_, end);
    }

    void write_all(std::uint64_t offset, std::span<iovec> vectors) {
        while (!vectors.empty()) {
            const ssize_t done = uninterrupted([&] {
                return ::pwritev(fd_.get(), vectors.data(), static_cast<int>(vectors.size()),
                                 static_cast<off_t>(offset));
            });
            if (done < 0) fail_call(path_, "write");
            auto left = static_cast<std::size_t>(done);
            offset += left;
            for (; !vectors.empty() && left >= vectors[0].iov_len; vectors = vectors.subspan(1)) {
                left -= vectors[0].iov_len;
            }
            if (left > 0) {
                vectors[0] = {static_cast<char*>(vectors[0].iov_base) + left,
                              vectors[0].iov_len - left};
            }
        }
    }

    Descriptor fd_;
    fs::path path_;
    fs::path temporary_;
    std::optional<struct stat> model_;
    std::optional<rlim_t> size_limit_;
    std::uint64_t furthest_write_ = 0;
    bool writable_;
    std::pair<std::uint64_t, std::uint64_t> identity_;
};

class PosixFileSystem final : public FileSystem {
public:
    std::unique_ptr<File> open(const fs::path& path, bool writable) override {
        Descriptor fd(path, writable ? O_RDWR : O_RDONLY);
        if (fd) {
            // Reading the header must not bring in the pages after it.
            ::posix_fadvise(fd.get(), 0, 0, POSIX_FADV_RANDOM);
            return std::make_unique<PosixFile>(std::move(fd), path, writable);
        }
        if (errno == ENOENT) return nullptr;
        if (writable && (errno == EACCES || errno == EROFS || errno == EPERM))
            return open(path, false);
        fail_call(path, "open");
    }

    std::unique_ptr<File> create_unnamed(const fs::path& path, const File* model) override {
        std::optional<struct stat> status;
        if (model != nullptr && ::fstat(model->descriptor(), &status.emplace()) < 0) {
            fail_call(path, "find the permissions to give it");
        }
        return create(path, model != nullptr ? private_mode : DEFFILEMODE, status);
    }

    std::unique_ptr<File> create_scratch(const fs::path& path) override {
        auto file = create(path, private_mode, std::nullopt);
        file->drop_name();
        return file;
    }

private:
    static constexpr mode_t private_mode = S_IRUSR | S_IWUSR;

    static std::unique_ptr<PosixFile> create(const fs::path& path, mode_t mode,
                                             const std::optional<struct stat>& status) {
        Descriptor fd(folder_of(path), O_RDWR | O_TMPFILE, mode);
        if (fd && ::access(fd.proc_path().c_str(), F_OK) == 0) {
            return std::make_unique<PosixFile>(std::move(fd), path, true, fs::path(), status);
        }
        HiddenFile hidden = create_hidden_file(folder_of(path), path, mode);
        return std::make_unique<PosixFile>(std::move(hidden.descriptor), path, true,
                                           std::move(hidden.name), status);
    }
};

}  // namespace

FileSystem& posix_file_system() {
    static auto* const system = new PosixFileSystem;  // Never destroyed: static stores may need it.
    return *system;
}

}  // namespace pleat::storage
