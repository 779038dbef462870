// Every call that Pleat makes on a file. The fault and crash tests replace this layer.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace pleat::storage {

enum class LockMode { shared, exclusive };

struct ByteRange {
    std::uint64_t first;
    std::uint64_t last;
};

/// One open file description. Failures throw pleat::Error.
class File {
public:
    virtual ~File() = default;

    virtual std::uint64_t size() const = 0;
    /// Fills `into`; the bytes must exist.
    virtual void read(std::uint64_t offset, std::span<char> into) const = 0;
    /// Writes the parts one after the other.
    virtual void write(std::uint64_t offset, std::span<const std::string_view> parts) = 0;
    /// Makes the next write look up `ulimit -f` again, as one that reaches further than any before
    /// it always does.
    virtual void forget_size_limit() noexcept = 0;
    /// Starts writing to the disk, so that a later sync() has less to wait for. Promises nothing.
    virtual void start_writeback() noexcept = 0;
    virtual void sync() = 0;
    virtual void truncate(std::uint64_t size) = 0;
    /// Gives a file from create_unnamed() its name, durably. Throws exists rather than replace one.
    virtual void publish() = 0;
    /// Makes the name durable that another program has given the file.
    virtual void sync_name() = 0;

    /// Locks belong to this description, and die with it. Returns false if it would have to wait.
    virtual bool lock(std::uint64_t byte, LockMode mode, bool wait) = 0;
    virtual void unlock(std::uint64_t byte) noexcept = 0;
    /// Any one lock that another description holds in the range.
    virtual std::optional<ByteRange> find_lock(ByteRange range) const = 0;
    /// Another description of the same file.
    virtual std::unique_ptr<File> reopen() const = 0;

    /// For mapping.
    virtual int descriptor() const noexcept = 0;
    virtual bool writable() const noexcept = 0;
    /// Whether a mapping may stay behind when someone first writes to the file: overlayfs then
    /// copies it to its upper layer. read() follows the copy, and so does a mapping of reopen().
    virtual bool may_be_copied_up() const noexcept = 0;
    /// The same for all paths to one file.
    virtual std::pair<std::uint64_t, std::uint64_t> identity() const noexcept = 0;

    void write(std::uint64_t offset, std::string_view bytes) { write(offset, {&bytes, 1}); }
};

class FileSystem {
public:
    virtual ~FileSystem() = default;

    /// Null if there is no such file. Opens for reading alone if no more is allowed.
    virtual std::unique_ptr<File> open(const std::filesystem::path& path, bool writable) = 0;
    /// An empty file in the folder of `path`, which vanishes unless it is published as `path`.
    /// With a `model` it is private until then, and is published with the model's permissions.
    virtual std::unique_ptr<File> create_unnamed(const std::filesystem::path& path,
                                                 const File* model = nullptr) = 0;
    /// A private, empty file in the folder of `path`, which never gets a name.
    virtual std::unique_ptr<File> create_scratch(const std::filesystem::path& path) = 0;
};

FileSystem& posix_file_system();

}  // namespace pleat::storage
