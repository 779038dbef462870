// A key line that a snapshot or transaction has open.
#pragma once

#include <string>

#include <pleat/detail/line.hpp>

#include "engine/query/dispatch.hpp"
#include "engine/zone/directory.hpp"

namespace pleat::engine {

class Session;
struct LineState;
struct OpenTable;

/// What all the lines of one snapshot or transaction share.
struct LineContext {
    const PageReader* reader;
    const QueryFunctions* functions;
    std::uint64_t seed;
    Session* session;
    /// In a transaction, the lines that may have cursors on its page buffers.
    std::vector<detail::Line>* watched;
};

/// What tables and cursors point at. See detail::Guard.
struct Ticket : detail::Guard {
    LineState* line = nullptr;
    Ticket* next_free = nullptr;

    /// Makes every table and cursor that points here stale.
    void expire() noexcept {
        constexpr auto relaxed = std::memory_order_relaxed;
        generation.store(generation.load(relaxed) + 1, relaxed);
        epoch.store(epoch.load(relaxed) + 1, relaxed);
    }
};

struct LineState : LineContext {
    LineState(const LineContext& context, std::uint8_t owner_tag);
    LineState(const LineState&) = delete;
    LineState& operator=(const LineState&) = delete;
    /// Every table and cursor of the line becomes stale.
    ~LineState();

    LineRoot root;
    PageCosts costs;
    Ticket& ticket;
    std::uint8_t tag;
    /// A tiny group's records as one short page, in place of a directory.
    std::string packed;
    OpenTable* table = nullptr;

    // In a transaction.
    std::uint64_t changed_at = 0;  ///< The epoch of the last change.
    bool changed = false;
    bool is_group = false;
    bool awaits_packing = false;
    mutable bool is_watched = false;

    Directory directory() const noexcept { return {*reader, root}; }
    Owner owner() const noexcept { return {root.id, tag}; }
    bool has_byte_keys() const noexcept { return engine::has_byte_keys(tag); }
    bool is_catalogue() const noexcept { return engine::is_catalogue(tag); }
    detail::Line handle() const noexcept {
        return {&ticket, ticket.generation.load(std::memory_order_relaxed)};
    }

    /// Every query calls this, since a transaction has to know which lines have cursors.
    void note_cursor() const {
        if (watched == nullptr || is_watched) [[likely]]
            return;
        watched->push_back(handle());
        is_watched = true;
    }
    /// Page addresses may have changed: cursors find their place again.
    std::uint64_t note_move() noexcept {
        const std::uint64_t epoch = ticket.epoch.load(std::memory_order_relaxed) + 1;
        ticket.epoch.store(epoch, std::memory_order_relaxed);
        return epoch;
    }
    /// Records are about to change: cursors become stale.
    void note_change() noexcept {
        changed_at = note_move();
        changed = true;
    }
};

[[noreturn]] void fail_ended();

inline bool is_live(const detail::Line& line) noexcept {
    return line.guard != nullptr &&
           line.guard->generation.load(std::memory_order_relaxed) == line.generation;
}

/// Throws stale if the line's snapshot or transaction has ended.
inline LineState& state_of(const detail::Line& line) {
    if (!is_live(line)) [[unlikely]]
        fail_ended();
    return *static_cast<Ticket*>(line.guard)->line;
}

}  // namespace pleat::engine
