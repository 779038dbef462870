#include "tests/memory/heap.hpp"

#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <cstring>
#include <new>

namespace pleat::test {
namespace {

struct Fault {
    bool armed = false;
    bool persists = false;
    bool has_struck = false;
    std::uint64_t countdown = 0;
};
thread_local Fault fault;
std::atomic<std::size_t> bytes_in_use{0};
std::atomic<std::size_t> most_in_use{0};

void* allocate_or_null(std::size_t bytes, std::align_val_t alignment) noexcept {
    if (fault.armed && fault.countdown == 0) {
        fault.has_struck = true;
        fault.armed = fault.persists;
        return nullptr;
    }
    --fault.countdown;
    void* block = nullptr;
    if (::posix_memalign(&block, std::max(static_cast<std::size_t>(alignment), sizeof block),
                         std::max<std::size_t>(bytes, 1)) != 0) {
        return nullptr;
    }
    const std::size_t now = bytes_in_use += ::malloc_usable_size(block);
    if (now > most_in_use) most_in_use = now;
    return block;
}

void* allocate(std::size_t bytes, std::align_val_t alignment) {
    void* block = allocate_or_null(bytes, alignment);
    if (block == nullptr) throw std::bad_alloc();
    return block;
}

void release(void* block) noexcept {
    if (block == nullptr) return;
    const std::size_t bytes = ::malloc_usable_size(block);
    bytes_in_use -= bytes;
    ::explicit_bzero(block, std::min<std::size_t>(bytes, 4096));
    std::free(block);
}

constexpr std::align_val_t plain{alignof(std::max_align_t)};

}  // namespace

FailingHeap::FailingHeap(std::uint64_t index, Then then) noexcept {
    fault = {.armed = true, .persists = then == Then::keeps_failing, .countdown = index};
}

FailingHeap::~FailingHeap() {
    fault.armed = false;
}

bool FailingHeap::has_struck() noexcept {
    return fault.has_struck;
}

HeapPeak::HeapPeak() noexcept : start_(bytes_in_use) {
    most_in_use = start_;
}

std::size_t HeapPeak::bytes() const noexcept {
    return most_in_use - start_;
}

}  // namespace pleat::test

// Every form is replaced, since a sanitizer brings its own of each.
using pleat::test::allocate;
using pleat::test::allocate_or_null;
using pleat::test::plain;
using pleat::test::release;
using std::align_val_t;
using std::nothrow_t;
using std::size_t;

// clang-format off
void* operator new(size_t bytes) { return allocate(bytes, plain); }
void* operator new[](size_t bytes) { return allocate(bytes, plain); }
void* operator new(size_t bytes, align_val_t to) { return allocate(bytes, to); }
void* operator new[](size_t bytes, align_val_t to) { return allocate(bytes, to); }
void* operator new(size_t bytes, const nothrow_t&) noexcept { return allocate_or_null(bytes, plain); }
void* operator new[](size_t bytes, const nothrow_t&) noexcept { return allocate_or_null(bytes, plain); }
void* operator new(size_t bytes, align_val_t to, const nothrow_t&) noexcept { return allocate_or_null(bytes, to); }
void* operator new[](size_t bytes, align_val_t to, const nothrow_t&) noexcept { return allocate_or_null(bytes, to); }
void operator delete(void* block) noexcept { release(block); }
void operator delete[](void* block) noexcept { release(block); }
void operator delete(void* block, size_t) noexcept { release(block); }
void operator delete[](void* block, size_t) noexcept { release(block); }
void operator delete(void* block, align_val_t) noexcept { release(block); }
void operator delete[](void* block, align_val_t) noexcept { release(block); }
void operator delete(void* block, size_t, align_val_t) noexcept { release(block); }
void operator delete[](void* block, size_t, align_val_t) noexcept { release(block); }
// clang-format on
