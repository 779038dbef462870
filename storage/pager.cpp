#include "storage/pager.hpp"

#include <algorithm>
#include <random>

#include "storage/linger.hpp"
#include "storage/registry.hpp"

namespace pleat::storage {
namespace {

std::uint64_t seed_for(const Options& options) {
    if (options.seed) return *options.seed;
    std::random_device device;
    return std::uint64_t{device()} << 32 | device();
}

/// An empty file, such as mktemp leaves, becomes a store where it is.
void format_if_empty(File& file, const Options& options) {
    if (file.size() >= offset_of(first_data_page)) return;
    Locks locks(file);
    locks.lock_writer(std::nullopt);
    if (file.size() == 0) format_file(file, seed_for(options));
}

}  // namespace

struct Pager::Pin : Version {
    Pin(const Version& version, Pager& owner)
        : Version(version), pager(owner), incarnation(owner.incarnation_) {
        if (!pager.locks_.pin(record.txn)) {
            throw Error(ErrorCode::busy, pager.name_ + ": another program has locked the file");
        }
    }
    ~Pin() {
        if (incarnation == pager.incarnation_) pager.locks_.unpin(record.txn);
    }

    Pager& pager;
    std::uint64_t incarnation;
};

std::unique_ptr<File> Pager::open_file(FileSystem& system, const std::filesystem::path& path,
                                       const Options& options) {
    const bool create = options.create && !options.read_only;
    auto file = system.open(path, !options.read_only);
    if (!file && create && !path.empty()) {
        // It gets its name only when it is whole, so no crash or other process finds half a store.
        const auto fresh = system.create_unnamed(path);
        format_file(*fresh, seed_for(options));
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

Pager::Pager(std::unique_ptr<File> file, const std::filesystem::path& path, const Options& options,
             Validator validate, Strictness strictness)
    : name_(path.string()),
      options_(options),
      validator_(validate),
      strictness_(strictness),
      log_(options.log, options.log_level),
      file_(std::move(file)),
      locks_(*file_),
      linger_(std::make_unique<Linger>()) {
    try {
        check_file_header(*file_, name_);
    } catch (const Damage& damage) {
        if (strictness != Strictness::salvage || file_->size() < offset_of(first_data_page)) throw;
        warn(damage.what());
    }
    mapping_for(std::min(file_->size(), limits::file_bytes) / page_bytes);
    Registry::instance().add(*this);
    try {
        pin();
    } catch (...) {
        Registry::instance().remove(*this);
        throw;
    }
}

Pager::~Pager() {
    Registry::instance().remove(*this);
}

std::shared_ptr<const Version> Pager::pin() {
    const std::lock_guard lock(mutex_);
    if (auto latest = latest_.lock(); latest && marks() == latest_marks_) return latest;
    for (;;) {
        Marks seen;
        const Newest newest = find_newest(seen);
        std::shared_ptr<const Version> pinned;
        try {
            pinned = std::make_shared<const Pin>(admit(newest), *this);
        } catch (const Damage&) {
            if (marks() == seen) throw;  // Otherwise a compaction has just shortened the file.
        }
        if (!pinned || marks() != seen) continue;  // I6
        latest_ = pinned;
        latest_marks_ = seen;
        linger_->offer(pinned);
        return pinned;
    }
}

Pager::Marks Pager::marks() const noexcept {
    const auto mark = [&](PageId page) {
        const auto* word = reinterpret_cast<const std::uint64_t*>(mappings_.back()->address(page));
        return __atomic_load_n(word, __ATOMIC_ACQUIRE);
    };
    return {mark(commit_pages[0]), mark(commit_pages[1])};
}

CommitSectors Pager::read_sectors() const noexcept {
    CommitSectors sectors;
    for (std::size_t i = 0; i < 2; ++i) {
        std::memcpy(sectors.bytes[i].data(), mappings_.back()->address(commit_pages[i]),
                    sizeof(CommitRecord));
    }
    std::atomic_signal_fence(std::memory_order_seq_cst);  // Other processes change these bytes.
    return sectors;
}

Newest Pager::find_newest(Marks& seen) {
    for (;;) {
        const CommitSectors sectors = read_sectors();
        seen = {load<std::uint64_t>(sectors.bytes[0].data()),
                load<std::uint64_t>(sectors.bytes[1].data())};
        if (auto newest = settled_commit(sectors)) return *newest;

        // A verdict stands only if no writer touched the records while it was being reached.
        try {
            Newest newest = unsettled_commit(sectors, locks_.is_committing(), *file_, name_);
            if (read_sectors() == sectors) return newest;
        } catch (const Error&) {
            if (read_sectors() == sectors) throw;
        }
    }
}

Version Pager::admit(const Newest& newest) {
    const CommitRecord& record = newest.record;
    std::uint32_t present = record.page_count;
    if (known_txn_ != record.txn || strictness_ == Strictness::salvage) {
        if (const std::uint64_t size = file_->size(); size < offset_of(PageId{present})) {
            if (strictness_ != Strictness::salvage) throw cut_short(name_, size, present);
            warn(cut_short(name_, size, present).what());
            present = static_cast<std::uint32_t>(size / page_bytes);
        }
        known_txn_ = record.txn;
    }
    if (!newest.warning.empty()) warn(newest.warning);
    return {record, &mapping_for(present), present};
}

Mapping& Pager::mapping_for(std::uint64_t pages) {
    if (mappings_.empty() || mappings_.back()->capacity() < pages) {
        mappings_.push_back(std::make_unique<Mapping>(*file_, name_, pages));
    }
    return *mappings_.back();
}

void Pager::warn(const std::string& message) {
    if (std::find(warnings_.begin(), warnings_.end(), message) != warnings_.end()) return;
    warnings_.push_back(message);
    log_(LogLevel::warning, "{}", message);
}

std::vector<std::string> Pager::warnings() const {
    const std::lock_guard lock(mutex_);
    return warnings_;
}

bool Pager::commit_page_is_intact(PageId page) {
    std::array<char, page_bytes> bytes;
    std::array<char, page_bytes> again;
    for (;; std::this_thread::yield()) {
        file_->read(offset_of(page), bytes);
        if (std::any_of(bytes.begin() + sizeof(CommitRecord), bytes.end(), std::identity{}))
            return false;
        if (decode_commit_record(bytes.data(), page) || locks_.is_committing()) return true;
        file_->read(offset_of(page), again);
        if (again == bytes) return false;
    }
}

void Pager::before_fork() {
    mutex_.lock();
    linger_->drop();  // The child would have no thread to do it.
    locks_.before_fork();
    meters_->mutex().lock();
}

void Pager::after_fork(bool in_child) noexcept {
    if (in_child) {
        ++incarnation_;
        latest_.reset();
        // Threads that do not exist here may have been using these, so they are not destroyed.
        std::construct_at(&writer_left_);
        if (writing_) std::construct_at(&dirty_);
        writing_ = false;
        writer_thread_ = std::thread::id();
    }
    meters_->mutex().unlock();
    locks_.after_fork(in_child);
    mutex_.unlock();
}

}  // namespace pleat::storage
