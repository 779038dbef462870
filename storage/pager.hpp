// One handle on the file: it finds the newest commit, pins it for readers, and admits one writer.
//
// The invariants behind docs/durability.md:
// I1. A page that the newest commit, the newest durable commit or a pinned commit uses is never
//     changed, and nor is a page that the newest commit vouches for.
// I2. One of the two commit pages always holds the newest durable commit, and is not the one being
//     written.
// I3. A commit record counts only if its pages were synced before it, or it vouches for them.
// I4. A record is copied to the other commit page only once it is durable, and while its writer
//     lives, readers take it only then.
// I5. A writer that finds the two pages unequal makes them equal and durable before anything else.
// I6. A reader pins a commit, then confirms that it is still the newest.
// I7. After a failed sync the handle writes no more.
// I8. A page is trusted only once its checksum, number, commit and layout have been checked.
#pragma once

#include <condition_variable>
#include <filesystem>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "storage/dirty_pages.hpp"
#include "storage/locks.hpp"
#include "storage/log.hpp"
#include "storage/mapping.hpp"
#include "storage/meters.hpp"
#include "storage/recovery.hpp"
#include "storage/registry.hpp"

namespace pleat::storage {

class Linger;

/// Says what is wrong with the layout of an engine's page, or returns null.
using Validator = const char* (*)(const char* page);

/// A commit and the mapping that reaches its pages.
struct Version {
    CommitRecord record;
    std::shared_ptr<Mapping> mapping;
    std::uint32_t pages_present;  ///< record.page_count, unless a cut-off file is being salvaged.
};

class Pager {
public:
    enum class Strictness { refuse_damage, salvage };

    /// Opens the file at `path`, making it if the options say so.
    static std::unique_ptr<File> open_file(FileSystem& system, const std::filesystem::path& path,
                                           const Options& options);

    Pager(std::unique_ptr<File> file, const std::filesystem::path& path, const Options& options,
          Validator validate, Strictness strictness = Strictness::refuse_damage);
    ~Pager();

    /// The newest commit. Its pages stay as they are while the pointer lives.
    std::shared_ptr<const Version> pin();

    const std::string& name() const noexcept { return name_; }
    const Options& options() const noexcept { return options_; }
    Validator validator() const noexcept { return validator_; }
    const Log& log() const noexcept { return log_; }
    const std::shared_ptr<Meters>& meters() const noexcept { return meters_; }
    File& file() const noexcept { return *file_; }
    Scope new_scope() noexcept { return Scope{scopes_.fetch_add(1, std::memory_order_relaxed)}; }
    /// Changes in a forked child, where the parent's pins and write lock are void.
    std::uint64_t incarnation() const noexcept { return incarnation_; }
    std::vector<std::string> warnings() const;
    void add_warning(std::string_view message);
    /// Whether the commit records on that page, and the padding after them, are intact.
    bool commit_page_is_intact(PageId page);

private:
    friend class PageWriter;
    friend class WriteLock;
    friend class Registry;
    struct Pin;

    /// The records' checksums: equal marks mean that nothing was committed.
    using Marks = std::array<std::uint64_t, commit_pages.size() * records_per_page>;

    /// The pin that new snapshots share, and what it was chosen from.
    struct Latest {
        std::weak_ptr<const Version> pin;
        Marks marks{};
        bool settled = true;
        bool committing = false;
        CommitSectors sectors{};
    };

    void check_header();
    /// Takes over what this handle's writer knows of the commit that it has just made.
    void adopt(const CommitRecord& record, const std::shared_ptr<Mapping>& mapping) noexcept;

    // These need mutex_.
    Marks marks() const noexcept;
    CommitSectors read_sectors() const noexcept;
    bool latest_is_newest();
    void follow_copy_up();
    Newest find_newest(CommitSectors& seen);
    Version admit(const Newest& newest);
    void warn(std::string_view message) noexcept;

    void before_fork();
    void after_fork(bool in_child) noexcept;

    std::string name_;
    Options options_;
    Validator validator_;
    Strictness strictness_;
    Log log_;
    std::unique_ptr<File> file_;
    Locks locks_;
    std::shared_ptr<Meters> meters_ = std::make_shared<Meters>();
    std::atomic<std::uint64_t> scopes_{1};
    std::uint64_t incarnation_ = 0;

    mutable std::mutex mutex_;  // Never held across a write or a sync.
    // Replaced only for a new commit, so that all snapshots of a commit have it at one address.
    std::shared_ptr<Mapping> mapping_;
    bool may_be_copied_up_;
    std::shared_ptr<Mapping> before_copy_up_;
    std::optional<Recovery> recovery_;
    // The last commit that the file was seen to be long enough for.
    std::optional<TxnId> known_txn_;
    Latest latest_;
    std::unique_ptr<Linger> linger_;
    std::vector<std::string> warnings_;

    std::condition_variable writer_left_;
    bool writing_ = false;
    std::atomic<std::uint64_t> writer_thread_{no_thread};
    bool sync_failed_ = false;
    DirtyPages dirty_;
};

}  // namespace pleat::storage
