// Shares numbered tasks among a few threads.
#pragma once

#include <atomic>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace pleat::engine {

/// Each thread, the caller's among them, calls make_worker() once, and then worker(task) for some
/// of the tasks. If any throw, the exception of the lowest task is rethrown, as on one thread.
template <class MakeWorker>
void run_tasks(std::size_t tasks, unsigned threads, const MakeWorker& make_worker) {
    std::atomic<std::size_t> next{0};
    std::mutex mutex;
    std::exception_ptr failure;
    std::size_t failed_task = 0;
    const auto work = [&]() noexcept {
        std::size_t task = 0;
        try {
            auto worker = make_worker();
            while ((task = next.fetch_add(1, std::memory_order_relaxed)) < tasks) worker(task);
        } catch (...) {
            next.store(tasks, std::memory_order_relaxed);
            const std::lock_guard lock(mutex);
            if (!failure || task < failed_task) {
                failure = std::current_exception();
                failed_task = task;
            }
        }
    };
    {
        std::vector<std::jthread> helpers;
        try {
            while (helpers.size() + 1 < std::min<std::size_t>(threads, tasks))
                helpers.emplace_back(work);
        } catch (const std::system_error&) {
            // The threads that did start take the whole work.
        }
        work();
    }
    if (failure) std::rethrow_exception(failure);
}

}  // namespace pleat::engine
