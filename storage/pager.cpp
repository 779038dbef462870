#include "storage/pager.hpp"

#include <algorithm>
#include <thread>

#include "storage/linger.hpp"
#include "storage/upgrade.hpp"

namespace pleat::storage {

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

Pager::Pager(std::unique_ptr<File> file, const std::filesystem::path& path, const Options& options,
             Validator validate, Strictness strictness)
    : name_(path.string()),
      options_(options),
      validator_(validate),
      strictness_(strictness),
      log_(options.log, options.log_level),
      file_(std::move(file)),
      locks_(*file_),
      may_be_copied_up_(file_->may_be_copied_up()),
      linger_(std::make_unique<Linger>()) {
    check_header();
    mapping_ = std::make_shared<Mapping>(*file_, name_,
                                         std::min(file_->size(), limits::file_bytes) / page_bytes);
    recovery_.emplace(*file_, locks_, name_, read_sectors());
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

void Pager::check_header() {
    try {
        check_file_header(*file_, name_);
    } catch (const Error& error) {
        const bool salvage = strictness_ == Strictness::salvage &&
                             error.code() == ErrorCode::damaged &&
                             file_->size() >= offset_of(first_data_page);
        if (salvage) return warn(error.what());
        if (!upgrade_was_cut_off(*file_)) throw;
        warn(name_ +
             ": an upgrade was cut off while it wrote page 0; the next commit completes it");
    }
}

std::shared_ptr<const Version> Pager::pin() {
    const std::lock_guard lock(mutex_);
    if (may_be_copied_up_) follow_copy_up();
    if (auto latest = latest_.pin.lock(); latest && latest_is_newest()) return latest;
    for (;;) {
        CommitSectors seen;
        const Newest newest = find_newest(seen);
        std::shared_ptr<const Version> pinned;
        try {
            pinned = std::make_shared<const Pin>(admit(newest), *this);
        } catch (const Damage&) {
            if (read_sectors() == seen) throw;  // Otherwise a compaction has shortened the file.
        }
        const Marks now = marks();
        if (!pinned || read_sectors() != seen) continue;  // I6
        latest_ = {pinned, now, newest.settled, newest.committing, seen};
        linger_->offer(pinned);
        return pinned;
    }
}

// A record that was being written has its checksum before it is whole. And a writer that fails or
// dies before the copy has committed, although it changes no further byte.
bool Pager::latest_is_newest() {
    if (marks() != latest_.marks) return false;
    return latest_.settled ||
           (locks_.is_committing() == latest_.committing && read_sectors() == latest_.sectors);
}

Pager::Marks Pager::marks() const noexcept {
    Marks words;
    for (std::size_t i = 0; i < words.size(); ++i) {
        const RecordPlace place{commit_pages[i / records_per_page], i % records_per_page};
        const char* record = mapping_->address(PageId{0}) + place.offset();
        words[i] =
            __atomic_load_n(reinterpret_cast<const std::uint64_t*>(record), __ATOMIC_ACQUIRE);
    }
    return words;
}

CommitSectors Pager::read_sectors() const noexcept {
    CommitSectors sectors;
    for (std::size_t i = 0; i < commit_pages.size(); ++i) {
        std::memcpy(sectors.bytes[i].data(), mapping_->address(commit_pages[i]),
                    sizeof sectors.bytes[i]);
    }
    std::atomic_signal_fence(std::memory_order_seq_cst);  // Other processes change these bytes.
    return sectors;
}

// Whatever makes the file differ from the mapping is a write, after which the file stays where it
// is.
void Pager::follow_copy_up() {
    constexpr std::size_t records_end = page_bytes + records_per_page * commit_record_bytes;
    std::array<char, records_end> bytes;
    file_->read(offset_of(commit_pages[0]), bytes);
    if (std::memcmp(bytes.data(), mapping_->address(commit_pages[0]), bytes.size()) == 0) return;
    auto copy = std::make_shared<Mapping>(*file_->reopen(), name_, file_->size() / page_bytes);
    before_copy_up_ = std::exchange(mapping_, std::move(copy));
    may_be_copied_up_ = false;
}

Newest Pager::find_newest(CommitSectors& seen) {
    // A verdict stands only if no writer touched the records while it was being reached.
    for (;;) {
        seen = read_sectors();
        try {
            Newest newest = recovery_->newest(seen);
            if (newest.settled || read_sectors() == seen) return newest;
        } catch (const Error&) {
            if (read_sectors() == seen) throw;
        }
    }
}

Version Pager::admit(const Newest& newest) {
    const CommitRecord& record = newest.record();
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
    if (mapping_->capacity() < present) {
        const std::unique_ptr<File> copy = before_copy_up_ ? file_->reopen() : nullptr;
        mapping_ = std::make_shared<Mapping>(copy ? *copy : *file_, name_, present, mapping_.get());
    }
    return {record, mapping_, present};
}

void Pager::adopt(const CommitRecord& record, const std::shared_ptr<Mapping>& mapping) noexcept {
    const std::lock_guard lock(mutex_);
    known_txn_ = record.txn;
    if (mapping_->capacity() < record.page_count) mapping_ = mapping;
}

void Pager::warn(std::string_view message) noexcept {
    if (std::find(warnings_.begin(), warnings_.end(), message) != warnings_.end()) return;
    log_(LogLevel::warning, "{}", message);
    try {
        warnings_.emplace_back(message);
    } catch (const std::bad_alloc&) {  // A warning must not fail the commit that it is about.
    }
}

void Pager::add_warning(std::string_view message) {
    const std::lock_guard lock(mutex_);
    warn(message);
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
        const auto padding = std::span(bytes).subspan(records_per_page * commit_record_bytes);
        if (std::ranges::any_of(padding, std::identity{})) return false;
        bool intact = true;
        for (std::size_t index = 0; index < records_per_page; ++index) {
            const auto record = load<RecordBytes>(&bytes[index * commit_record_bytes]);
            intact &= !is_damaged_record(record, {page, index});
        }
        if (intact || locks_.has_writer()) return true;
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
        latest_.pin.reset();
        // Threads that do not exist here may have been using these, so they are not destroyed.
        std::construct_at(&writer_left_);
        if (writing_) std::construct_at(&dirty_);
        writing_ = false;
        writer_thread_ = no_thread;
    }
    meters_->mutex().unlock();
    locks_.after_fork(in_child);
    mutex_.unlock();
}

}  // namespace pleat::storage
