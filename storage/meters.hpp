// The counters that watch one handle.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <vector>

#include "storage/page.hpp"
#include "storage/page_counter.hpp"

namespace pleat::storage {

/// Names one snapshot or transaction of a handle.
enum class Scope : std::uint64_t { whole_handle = 0 };

class Meters {
public:
    bool active() const noexcept { return active_.load(std::memory_order_relaxed); }

    void attach(Scope scope, PageCounter& counter) {
        const std::lock_guard lock(mutex_);
        watchers_.push_back({scope, &counter});
        active_ = true;
    }
    void detach(const PageCounter& counter) {
        const std::lock_guard lock(mutex_);
        std::erase_if(watchers_, [&](const Watcher& w) { return w.counter == &counter; });
        active_ = !watchers_.empty();
    }
    /// Must be held to look at an attached counter.
    std::mutex& mutex() noexcept { return mutex_; }

    [[gnu::cold, gnu::noinline]] void read(Scope scope, PageRun pages, CostField kind) {
        each(scope, [&](PageCounter& counter) {
            for (std::uint32_t i = 0; i < pages.count; ++i)
                counter.read(number(pages.first + i), kind);
        });
    }
    [[gnu::cold, gnu::noinline]] void add(Scope scope, CostField field, std::uint64_t amount) {
        each(scope, [&](PageCounter& counter) { counter.add(field, amount); });
    }

private:
    struct Watcher {
        Scope scope;
        PageCounter* counter;
    };

    template <class Count>
    void each(Scope scope, Count count) {
        const std::lock_guard lock(mutex_);
        detail::reporting_no_memory([&] {
            for (const Watcher& watcher : watchers_) {
                if (watcher.scope == scope || watcher.scope == Scope::whole_handle)
                    count(*watcher.counter);
            }
        });
    }

    std::atomic<bool> active_{false};
    std::mutex mutex_;
    std::vector<Watcher> watchers_;
};

}  // namespace pleat::storage
