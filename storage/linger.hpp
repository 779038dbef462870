// Keeps a reader's pin for a moment after its snapshot ends. Taking and dropping the kernel lock
// costs more than a query, so a program that opens snapshots in a tight loop shares one pin. A
// short-lived thread lets go of it, so that an idle handle pins nothing.
#pragma once

#include <pthread.h>

#include <chrono>
#include <condition_variable>
#include <csignal>
#include <memory>
#include <mutex>
#include <thread>

namespace pleat::storage {

class Linger {
public:
    static constexpr std::chrono::milliseconds duration{20};

    ~Linger() { drop(); }

    /// Reports a newly taken pin, and keeps it if pins are being taken in quick succession.
    void offer(const std::shared_ptr<const void>& pin) {
        const auto now = std::chrono::steady_clock::now();
        streak_ = now - last_offer_ < std::chrono::microseconds(50) ? streak_ + 1 : 0;
        last_offer_ = now;
        if (streak_ < 16) return;
        streak_ = 0;

        drop();
        dropped_ = false;
        // The thread inherits the mask, and must not take the application's signals.
        sigset_t all;
        sigset_t before;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &before);
        try {
            thread_ = std::thread([this, held = pin]() mutable {
                std::unique_lock lock(mutex_);
                wake_.wait_for(lock, duration, [&] { return dropped_; });
                held.reset();
            });
        } catch (const std::exception&) {  // Without a thread, snapshots are only slower.
        }
        pthread_sigmask(SIG_SETMASK, &before, nullptr);
    }

    void drop() {
        if (!thread_.joinable()) return;
        {
            const std::lock_guard lock(mutex_);
            dropped_ = true;
        }
        wake_.notify_one();
        thread_.join();
    }

private:
    std::chrono::steady_clock::time_point last_offer_;
    unsigned streak_ = 0;
    std::mutex mutex_;
    std::condition_variable wake_;
    bool dropped_ = false;
    std::thread thread_;
};

}  // namespace pleat::storage
