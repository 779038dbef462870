#include "engine/line/query/ticket.hpp"

#include <pthread.h>

#include <deque>
#include <mutex>
#include <utility>

namespace pleat::engine {
namespace {

/// A ticket past this generation is not used again, so that no lease can make its count wrap.
constexpr std::uint64_t worn_out_generation = std::uint64_t{1} << 63;

class TicketPool {
public:
    static TicketPool& instance() {
        static auto* const pool = new TicketPool;  // Never destroyed: stale cursors may point here.
        return *pool;
    }

    Ticket& take() {
        const std::lock_guard lock(mutex_);
        return free_ != nullptr ? *std::exchange(free_, free_->next_free) : all_.emplace_back();
    }
    void give_back(Ticket& ticket) noexcept {
        const std::lock_guard lock(mutex_);
        ticket.next_free = std::exchange(free_, &ticket);
    }

private:
    TicketPool() {
        // A child holds none of its parent's pins, so what it inherits must not be read.
        pthread_atfork([] { instance().mutex_.lock(); }, [] { instance().mutex_.unlock(); },
                       [] {
                           for (Ticket& ticket : instance().all_) ticket.expire();
                           instance().mutex_.unlock();
                       });
    }

    std::mutex mutex_;
    std::deque<Ticket> all_;
    Ticket* free_ = nullptr;
};

}  // namespace

Ticket& Ticket::take() {
    return TicketPool::instance().take();
}

Ticket& Ticket::lease(LineKeeper& keeper) {
    Ticket& ticket = take();
    ticket.first_kept.store(ticket.generation.load(std::memory_order_relaxed) + 1,
                            std::memory_order_relaxed);
    ticket.is_leased = true;
    // Another thread with a stale handle that sees this keeper must also see the new first_kept.
    ticket.keeper.store(&keeper, std::memory_order_release);
    return ticket;
}

void Ticket::expire() noexcept {
    if (is_leased) {
        keeper.store(nullptr, std::memory_order_relaxed);
        return vacate();
    }
    generation.store(generation.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
    next_epoch();
}

void Ticket::give_back(std::uint64_t numbers_used) noexcept {
    expire();
    if (std::exchange(is_leased, false))
        generation.store(generation_of(numbers_used), std::memory_order_relaxed);
    if (generation.load(std::memory_order_relaxed) < worn_out_generation)
        TicketPool::instance().give_back(*this);
}

LineState& reopen_line(detail::Line line) {
    if (line.guard == nullptr) fail_ended();
    const auto& ticket = *static_cast<const Ticket*>(line.guard);
    LineKeeper* const keeper = ticket.keeper.load(std::memory_order_acquire);
    const std::uint64_t first = ticket.generation_of(0);
    if (keeper == nullptr || line.generation < first) fail_ended();
    return detail::reporting_no_memory(
        [&]() -> LineState& { return keeper->reopen(line.generation - first); });
}

void fail_ended() {
    detail::fail(ErrorCode::stale,
                 "this table or range is stale: its snapshot or transaction has ended or failed, "
                 "its table was dropped, or it was inherited through fork()");
}

}  // namespace pleat::engine
