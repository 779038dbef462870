// What tables and cursors point at, so that they can find their line or learn that it has gone.
//
// A handle is a ticket and a generation, and is copied without anyone's knowledge. So that a
// session may close a line whose handles still exist, it can lease a ticket: each generation from
// `first_kept` on then stands for one of its lines, which it opens again on demand.
#pragma once

#include <atomic>
#include <cstdint>

#include <pleat/detail/line.hpp>

namespace pleat::engine {

struct LineState;

/// Holds a lease.
class LineKeeper {
public:
    virtual ~LineKeeper() = default;
    /// The line with this number. Throws stale if its table was dropped.
    virtual LineState& reopen(std::uint64_t number) = 0;
};

struct Ticket : detail::Guard {
    /// The line whose handles have the ticket's present generation.
    LineState* line = nullptr;
    Ticket* next_free = nullptr;
    std::atomic<LineKeeper*> keeper{nullptr};
    std::atomic<std::uint64_t> first_kept{0};
    bool is_leased = false;

    /// Tickets are recycled but never freed, since stale handles may still point at them.
    static Ticket& take();
    static Ticket& lease(LineKeeper& keeper);
    /// Makes every handle stale. A leased ticket must be told how many numbers its keeper gave out.
    void give_back(std::uint64_t numbers_used = 0) noexcept;

    /// Makes every handle stale, and keeps the ticket.
    void expire() noexcept;

    // For a leased ticket.
    std::uint64_t generation_of(std::uint64_t number) const noexcept {
        return first_kept.load(std::memory_order_relaxed) + number;
    }
    /// Sends every handle and cursor to the keeper. No handle has the generation that this sets.
    void vacate() noexcept {
        generation.store(generation_of(0) - 1, std::memory_order_relaxed);
        next_epoch();
    }

    std::uint64_t next_epoch() noexcept {
        const std::uint64_t next = epoch.load(std::memory_order_relaxed) + 1;
        epoch.store(next, std::memory_order_relaxed);
        return next;
    }
};

[[noreturn]] void fail_ended();

/// Whether the handle's ticket leads straight to its line.
inline bool is_live(const detail::Line& line) noexcept {
    return line.guard != nullptr &&
           line.guard->generation.load(std::memory_order_relaxed) == line.generation;
}

/// The line of a handle that is not live. Throws stale unless a keeper knows it.
[[gnu::cold, gnu::noinline]] LineState& reopen_line(detail::Line line);

/// Throws stale if the line's snapshot or transaction has ended. The reference lasts until the
/// session opens another line, or a change to it ends.
inline LineState& state_of(const detail::Line& line) {
    if (!is_live(line)) [[unlikely]]
        return reopen_line(line);
    return *static_cast<Ticket*>(line.guard)->line;
}

}  // namespace pleat::engine
