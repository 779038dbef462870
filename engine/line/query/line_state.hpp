// A key line that a snapshot or transaction has open.
#pragma once

#include <string>
#include <vector>

#include "engine/line/query/dispatch.hpp"
#include "engine/line/query/ticket.hpp"
#include "engine/line/zone/directory.hpp"

namespace pleat::engine {

class Session;
struct OpenTable;

/// Who may be looking at a transaction's memory.
struct Onlookers {
    /// The lines that may have cursors on its page buffers.
    std::vector<detail::Line> lines;
    /// Whether the program may hold views that a change would end.
    bool has_views = false;
    /// Whether the program has queried any table in this transaction.
    bool has_queried = false;
};

/// What all the lines of one snapshot or transaction share.
struct LineContext {
    const PageReader* reader;
    const QueryFunctions* functions;
    std::uint64_t seed;
    Session* session;
    Onlookers* onlookers;  ///< Null in a snapshot.
};

/// A tiny group's records as one short page, in place of a directory.
class PackedPage {
public:
    PackedPage() = default;
    PackedPage(const PackedPage&) = delete;
    PackedPage& operator=(const PackedPage&) = delete;

    bool empty() const noexcept { return bytes_.empty(); }
    const char* data() const noexcept { return bytes_.data(); }
    std::string_view bytes() const noexcept { return bytes_; }
    bool is_copy() const noexcept { return !copy_.empty(); }

    /// Views the catalogue's own bytes, so that values outlive the line.
    void borrow(std::string_view bytes) noexcept { bytes_ = bytes; }
    void keep(std::string page) noexcept { bytes_ = copy_ = std::move(page); }
    /// Leaves it empty.
    std::string take() {
        std::string page = is_copy() ? std::exchange(copy_, {}) : std::string(bytes_);
        bytes_ = {};
        return page;
    }

private:
    std::string_view bytes_;
    std::string copy_;
};

/// A leased ticket, and a line's number with the ticket's keeper. With none, a line takes its own.
struct Lease {
    Ticket* ticket = nullptr;
    std::uint64_t number = 0;
};

struct LineState : LineContext {
    LineState(const LineContext& context, std::uint8_t owner_tag, Lease lease = {});
    LineState(const LineState&) = delete;
    LineState& operator=(const LineState&) = delete;
    /// If the ticket is its own, every table and cursor of the line becomes stale.
    ~LineState();

    LineRoot root;
    PageCosts costs;
    Ticket& ticket;
    std::uint64_t generation;  ///< That of its handles.
    std::uint8_t tag;
    PackedPage packed;
    OpenTable* table = nullptr;
    std::string_view name;  ///< A group's; empty for a table's own line.
    bool owns_ticket;
    /// A query of intervals or points reads a wide window of each line, which a fold would scatter.
    bool has_wide_queries = false;

    // In a transaction.
    bool changed = false;
    bool is_group = false;
    bool awaits_packing = false;
    mutable bool is_watched = false;
    std::uint64_t changed_at = 0;  ///< The epoch of the last change.

    Directory directory() const noexcept { return {*reader, root}; }
    Owner owner() const noexcept { return {root.id, tag}; }
    bool has_byte_keys() const noexcept { return engine::has_byte_keys(tag); }
    bool is_catalogue() const noexcept { return engine::is_catalogue(tag); }
    detail::Line handle() const noexcept { return {&ticket, generation}; }
    /// In a transaction, each table and group has one number throughout.
    std::uint32_t number() const noexcept {
        return static_cast<std::uint32_t>(generation - ticket.generation_of(0));
    }

    /// Makes the present handles stale. The ticket must be the line's own.
    void renew() noexcept {
        ticket.expire();
        generation = ticket.generation.load(std::memory_order_relaxed);
    }
    /// Every query calls this, since a transaction has to know which lines have cursors.
    void note_cursor() const {
        if (onlookers == nullptr || is_watched) [[likely]]
            return;
        start_watching();
    }
    /// Page addresses may have changed: cursors find their place again.
    std::uint64_t note_move() noexcept { return ticket.next_epoch(); }
    /// Records are about to change: cursors become stale.
    void note_change() noexcept {
        changed_at = note_move();
        changed = true;
    }

private:
    [[gnu::cold, gnu::noinline]] void start_watching() const;
};

/// Adds a line to a list of open lines. Those that have closed make room, so the list stays short.
void enlist(std::vector<detail::Line>& lines, const LineState& line);

}  // namespace pleat::engine
