// This program's operator new can be measured and made to fail. Its operator delete overwrites what
// it frees, so that a view of freed memory shows as a wrong value.
#pragma once

#include <cstddef>
#include <cstdint>

namespace pleat::test {

/// While it lives, this thread's allocation with the given index, counted from 0, fails.
class FailingHeap {
public:
    enum class Then { recovers, keeps_failing };

    FailingHeap(std::uint64_t index, Then then) noexcept;
    FailingHeap(const FailingHeap&) = delete;
    FailingHeap& operator=(const FailingHeap&) = delete;
    ~FailingHeap();

    /// Whether an allocation has failed since the last FailingHeap was made.
    static bool has_struck() noexcept;
};

/// Measures the most that the heap has grown by since it was made. One at a time.
class HeapPeak {
public:
    HeapPeak() noexcept;
    std::size_t bytes() const noexcept;

private:
    std::size_t start_;
};

}  // namespace pleat::test
