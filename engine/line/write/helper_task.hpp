// One piece of work at a time on a second thread.
#pragma once

#include <pthread.h>
#include <sys/types.h>

#include <exception>
#include <functional>

namespace pleat::engine {

class HelperTask {
public:
    /// Without `use_thread`, or if the system gives none, start() does the work itself.
    explicit HelperTask(bool use_thread) noexcept : use_thread_(use_thread) {}
    HelperTask(const HelperTask&) = delete;
    HelperTask& operator=(const HelperTask&) = delete;
    ~HelperTask() { join(); }

    /// The work before must have been waited for.
    void start(std::function<void()> work);
    /// Throws what the work threw.
    void wait();

private:
    static void* run(void* task) noexcept;
    void join() noexcept;

    bool use_thread_;
    std::function<void()> work_;
    std::exception_ptr error_;
    pthread_t thread_{};
    /// The process in which the thread runs; 0 if there is no thread.
    pid_t owner_ = 0;
};

}  // namespace pleat::engine
