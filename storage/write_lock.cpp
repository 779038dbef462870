#include "storage/write_lock.hpp"

#include "storage/linger.hpp"
#include "storage/registry.hpp"

namespace pleat::storage {

WriteLock::WriteLock(Pager& pager) : pager_(pager), incarnation_(pager.incarnation()) {
    const std::string& name = pager.name();
    if (!pager.file().writable()) {
        throw Error(ErrorCode::read_only,
                    name + (pager.options().read_only
                                ? ": the store was opened read-only"
                                : ": the store is read-only: no permission to write the file"));
    }
    const auto& timeout = pager.options().write_timeout;
    if (!timeout && Registry::instance().this_thread_writes(pager)) {
        throw Error(ErrorCode::busy, name + ": this thread already has a transaction open");
    }
    Locks::Deadline deadline;
    if (timeout) {
        constexpr std::chrono::milliseconds century = std::chrono::years(100);
        deadline = std::chrono::steady_clock::now() + std::min(*timeout, century);
    }
    const auto timed_out = [&] {
        return Error(ErrorCode::busy, name + ": timed out waiting for another writer");
    };
    {
        std::unique_lock lock(pager.mutex_);
        const auto is_free = [&] { return !pager.writing_; };
        if (!deadline) {
            pager.writer_left_.wait(lock, is_free);
        } else if (!pager.writer_left_.wait_until(lock, *deadline, is_free)) {
            throw timed_out();
        }
        pager.writing_ = true;
        pager.linger_->drop();
    }
    try {
        if (pager.sync_failed_) {
            throw Error(ErrorCode::io,
                        name + ": an earlier sync failed; open the store again to write");
        }
        if (!pager.locks_.lock_writer(deadline)) throw timed_out();
    } catch (...) {
        leave();
        throw;
    }
    pager.writer_thread_ = std::this_thread::get_id();
}

WriteLock::~WriteLock() {
    if (!is_held()) return;
    pager_.writer_thread_ = std::thread::id();
    pager_.locks_.unlock_writer();
    leave();
}

void WriteLock::leave() noexcept {
    const std::lock_guard lock(pager_.mutex_);
    pager_.writing_ = false;
    pager_.writer_left_.notify_all();
}

Version WriteLock::settle() {
    std::unique_lock lock(pager_.mutex_);
    Pager::Marks seen;
    const Newest newest = pager_.find_newest(seen);
    const Version version = pager_.admit(newest);
    const CommitSectors sectors = pager_.read_sectors();
    lock.unlock();
    if (newest.settled) return version;

    sync();  // A killed writer may have left its commit in the page cache alone.
    for (std::size_t i = 0; i < 2; ++i) {
        const auto record = decode_commit_record(sectors.bytes[i].data(), commit_pages[i]);
        if (!record || record->txn != newest.record.txn) {
            write_commit_record(pager_.file(), commit_pages[i], newest.record);
        }
    }
    sync();
    return version;
}

void WriteLock::sync() {
    if (pager_.options().sync != Sync::none) force_sync();
}

void WriteLock::force_sync() {
    // I7: the kernel may have dropped the pages, and would let a second try succeed.
    pager_.sync_failed_ = true;
    pager_.file().sync();
    pager_.sync_failed_ = false;
}

void WriteLock::publish(const CommitRecord& record, const CommitRecord& before) {
    File& file = pager_.file();
    struct Committing {
        Locks& locks;
        ~Committing() { locks.end_commit(); }
    };
    pager_.locks_.begin_commit();
    const Committing committing{pager_.locks_};
    try {
        write_commit_record(file, primary_page(record.txn), record);
        sync();
    } catch (const Error&) {
        try {
            write_commit_record(file, primary_page(record.txn), before);
            file.sync();
        } catch (const Error& error) {
            pager_.sync_failed_ = true;
            pager_.log()(LogLevel::error, "could not withdraw a failed commit: {}", error.what());
        }
        throw;
    }
    {
        const std::lock_guard lock(pager_.mutex_);
        pager_.known_txn_ = record.txn;
    }
    try {
        write_commit_record(file, copy_page(record.txn), record);
    } catch (const Error& error) {
        // The commit is durable, and counts without its copy.
        const std::lock_guard lock(pager_.mutex_);
        pager_.warn(error.what());
    }
}

bool WriteLock::wait_for_readers(std::chrono::milliseconds patience) {
    const TxnId newest = settle().record.txn;
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!pager_.locks_.pinned_before(newest).empty()) {
        if (std::chrono::steady_clock::now() >= deadline) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return true;
}

void WriteLock::trim_file() {
    const std::uint64_t size = offset_of(PageId{settle().record.page_count});
    if (pager_.file().size() <= size) return;
    sync();  // The copy too, so that no record on the disk speaks of a longer file.
    pager_.file().truncate(size);
    sync();
}

void sync_store(Pager& pager) {
    WriteLock lock(pager);
    lock.settle();
    lock.force_sync();
}

}  // namespace pleat::storage
