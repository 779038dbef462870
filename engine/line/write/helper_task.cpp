// std::thread cannot be given a small stack, and a usual one counts 8 MiB against `ulimit -d`.
#include "engine/line/write/helper_task.hpp"

#include <unistd.h>

#include <csignal>
#include <utility>

namespace pleat::engine {

void HelperTask::start(std::function<void()> work) {
    constexpr std::size_t stack_bytes = std::size_t{1} << 20;
    work_ = std::move(work);
    pthread_attr_t attributes;
    if (use_thread_ && ::pthread_attr_init(&attributes) == 0) {
        ::pthread_attr_setstacksize(&attributes, stack_bytes);
        // The thread inherits the mask, so that the program's handlers never run on it.
        sigset_t all;
        sigset_t usual;
        ::sigfillset(&all);
        ::pthread_sigmask(SIG_SETMASK, &all, &usual);
        if (::pthread_create(&thread_, &attributes, run, this) == 0) owner_ = ::getpid();
        ::pthread_sigmask(SIG_SETMASK, &usual, nullptr);
        ::pthread_attr_destroy(&attributes);
    }
    if (owner_ == 0) run(this);
}

void* HelperTask::run(void* task) noexcept {
    auto& self = *static_cast<HelperTask*>(task);
    try {
        self.work_();
    } catch (...) {
        self.error_ = std::current_exception();
    }
    return nullptr;
}

void HelperTask::join() noexcept {
    // A forked child has no such thread to wait for.
    if (owner_ != 0 && owner_ == ::getpid()) ::pthread_join(thread_, nullptr);
    owner_ = 0;
}

void HelperTask::wait() {
    join();
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

}  // namespace pleat::engine
