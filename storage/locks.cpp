#include "storage/locks.hpp"

#include <algorithm>
#include <thread>

namespace pleat::storage {
namespace {

// Not neighbours: the kernel would merge the locks.
constexpr std::uint64_t writer_byte = std::uint64_t{1} << 61;
constexpr std::uint64_t committing_byte = writer_byte + 2;
constexpr std::uint64_t first_reader_byte = std::uint64_t{1} << 62;

}  // namespace

Locks::Locks(const File& file)
    : file_(file), readers_(file.reopen()), writer_(file.writable() ? file.reopen() : nullptr) {}

File& Locks::readers() {
    if (!readers_) readers_ = file_.reopen();
    return *readers_;
}

bool Locks::pin(TxnId txn) {
    const std::lock_guard lock(mutex_);
    if (const auto pin = pins_.find(txn); pin != pins_.end()) {
        ++pin->second;
        return true;
    }
    // The entry is made first, so that running out of memory cannot leave the lock behind.
    decltype(pins_) entry{{txn, 1}};
    if (!readers().lock(first_reader_byte + number(txn), LockMode::shared, false)) return false;
    pins_.merge(entry);
    return true;
}

void Locks::unpin(TxnId txn) noexcept {
    const std::lock_guard lock(mutex_);
    const auto pin = pins_.find(txn);
    if (--pin->second > 0) return;
    pins_.erase(pin);
    readers_->unlock(first_reader_byte + number(txn));
}

bool Locks::is_locked(std::uint64_t byte) {
    const std::lock_guard lock(mutex_);
    // Another program's lock on the whole file starts earlier, and does not count.
    const auto found = readers().find_lock({byte - 1, byte});
    return found && found->first == byte;
}

bool Locks::is_committing() {
    return is_locked(committing_byte);
}

bool Locks::has_writer() {
    return is_locked(writer_byte);
}

bool Locks::lock_writer(Deadline deadline) {
    if (const std::lock_guard lock(mutex_); !writer_) writer_ = file_.reopen();
    // The kernel has no timed wait for a lock.
    std::chrono::microseconds pause(100);
    while (!writer_->lock(writer_byte, LockMode::exclusive, !deadline)) {
        const auto now = std::chrono::steady_clock::now();
        if (!deadline || now >= *deadline) return false;
        std::this_thread::sleep_until(std::min(*deadline, now + pause));
        pause = std::min(2 * pause, std::chrono::microseconds(5000));
    }
    return true;
}

void Locks::unlock_writer() noexcept {
    writer_->unlock(writer_byte);
}

void Locks::begin_commit() {
    writer_->lock(committing_byte, LockMode::exclusive, true);
}

void Locks::end_commit() noexcept {
    writer_->unlock(committing_byte);
}

std::vector<TxnId> Locks::pinned_before(TxnId txn) {
    std::vector<TxnId> pinned;
    std::vector<ByteRange> unsearched{{first_reader_byte, first_reader_byte + number(txn) - 1}};
    while (!unsearched.empty()) {
        const ByteRange range = unsearched.back();
        unsearched.pop_back();
        const auto found = range.first <= range.last ? writer_->find_lock(range) : std::nullopt;
        if (!found) continue;
        for (std::uint64_t byte = found->first; byte <= found->last; ++byte) {
            pinned.push_back(TxnId{byte - first_reader_byte});
        }
        unsearched.push_back({range.first, found->first - 1});
        unsearched.push_back({found->last + 1, range.last});
    }
    std::sort(pinned.begin(), pinned.end());
    return pinned;
}

void Locks::after_fork(bool in_child) noexcept {
    if (in_child) {
        readers_.reset();
        writer_.reset();
        pins_.clear();
        // At once, since the child may be about to give up the right to open the file.
        try {
            readers_ = file_.reopen();
            if (file_.writable()) writer_ = file_.reopen();
        } catch (const std::exception&) {  // Their first use tries again, and can report the cause.
        }
    }
    mutex_.unlock();
}

}  // namespace pleat::storage
