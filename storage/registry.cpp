#include "storage/registry.hpp"

#include <pthread.h>

#include <algorithm>

#include "storage/pager.hpp"

namespace pleat::storage {

std::uint64_t this_thread_number() noexcept {
    static std::atomic<std::uint64_t> last{no_thread};
    thread_local const std::uint64_t number = ++last;
    return number;
}

Registry& Registry::instance() {
    static auto* const registry = new Registry;  // Never destroyed: static stores may need it.
    return *registry;
}

Registry::Registry() {
    pthread_atfork(
        [] {
            instance().mutex_.lock();
            for (Pager* pager : instance().pagers_) pager->before_fork();
        },
        [] { instance().after_fork(false); }, [] { instance().after_fork(true); });
}

void Registry::after_fork(bool in_child) noexcept {
    for (Pager* pager : pagers_) pager->after_fork(in_child);
    mutex_.unlock();
}

void Registry::add(Pager& pager) {
    const std::lock_guard lock(mutex_);
    pagers_.push_back(&pager);
}

void Registry::remove(Pager& pager) {
    const std::lock_guard lock(mutex_);
    std::erase(pagers_, &pager);
}

bool Registry::this_thread_writes(const Pager& pager) {
    const std::lock_guard lock(mutex_);
    return std::any_of(pagers_.begin(), pagers_.end(), [&](const Pager* other) {
        return other->writer_thread_ == this_thread_number() &&
               other->file().identity() == pager.file().identity();
    });
}

}  // namespace pleat::storage
