// Every open handle of the process, so that fork() can be made safe for all of them.
#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

namespace pleat::storage {

class Pager;

/// Unlike a std::thread::id, this number is not given to another thread when its own has ended.
std::uint64_t this_thread_number() noexcept;
inline constexpr std::uint64_t no_thread = 0;

class Registry {
public:
    static Registry& instance();

    void add(Pager& pager);
    void remove(Pager& pager);
    /// Whether the calling thread holds the write lock of this file, through any handle.
    bool this_thread_writes(const Pager& pager);

private:
    Registry();
    void after_fork(bool in_child) noexcept;

    std::mutex mutex_;
    std::vector<Pager*> pagers_;
};

}  // namespace pleat::storage
