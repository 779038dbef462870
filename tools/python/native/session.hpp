// A snapshot or transaction that any Python thread may use, or end, at any time.
//
// One rule keeps this free of deadlock: a session's lock is taken only without the GIL, and no
// Python object is touched while it is held. So results leave the lock as copies.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <shared_mutex>
#include <variant>

#include <pleat/pleat.hpp>

namespace pleat::python {

namespace py = pybind11;

/// Releases the GIL while it lives.
class WithoutGil {
public:
    WithoutGil() : thread_(PyEval_SaveThread()) {}
    WithoutGil(const WithoutGil&) = delete;
    WithoutGil& operator=(const WithoutGil&) = delete;
    ~WithoutGil();

private:
    PyThreadState* thread_;
};

class Session {
public:
    explicit Session(std::variant<Snapshot, Transaction> view);

    /// Runs `work` without the GIL: beside other threads' on a snapshot, alone on a transaction.
    template <class Work>
    auto run(Work work) {
        const WithoutGil released;
        check_open();  // Also before the lock, so that a stream of readers cannot starve end().
        std::shared_lock shared(mutex_, std::defer_lock);
        std::unique_lock alone(mutex_, std::defer_lock);
        writable() ? alone.lock() : shared.lock();
        check_open();
        return work();
    }

    void commit();
    /// Waits for running calls, then closes the snapshot or rolls back. May be repeated.
    void end();
    bool ended() const noexcept { return ended_ || inherited(); }
    bool writable() const noexcept { return std::holds_alternative<Transaction>(view_); }

    // For use inside run().
    const View& view() const;
    const Snapshot& snapshot() const { return std::get<Snapshot>(view_); }
    Transaction& transaction() { return std::get<Transaction>(view_); }

private:
    void check_open() const;
    /// Whether this is a forked child, where the lock may belong to a thread that is not there.
    bool inherited() const noexcept;

    std::variant<Snapshot, Transaction> view_;
    std::shared_mutex mutex_;
    std::atomic<bool> ended_{false};
    unsigned forks_;
};

using SessionPtr = std::shared_ptr<Session>;

}  // namespace pleat::python
