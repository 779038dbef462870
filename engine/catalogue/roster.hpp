// Gives each table and group of a transaction one number, which its handles carry, and seats the
// open ones at leased tickets. A line can then be closed, and opened again by any of its handles.
#pragma once

#include <memory>
#include <unordered_map>
#include <vector>

#include "engine/catalogue/ledger.hpp"

namespace pleat::engine {

class Roster {
public:
    Roster(LineKeeper& keeper, Database& store, Writer& writer) noexcept
        : keeper_(keeper), store_(store), writer_(writer) {
        writer.budget().inherit_lines_peak(store.lines_peak);
    }
    Roster(const Roster&) = delete;
    Roster& operator=(const Roster&) = delete;
    /// Makes every handle stale.
    ~Roster();
    void expire() noexcept;

    /// For a line that is about to open; seat() must follow.
    Lease reserve(const LineLabel& line);
    void seat(LineState& line);
    /// Null unless it is open.
    LineState* find(std::uint32_t number) const noexcept;

    /// Remembers lines that are about to be destroyed, and frees their seats.
    void close(std::span<LineState* const> lines);
    /// The same for a line whose handles are to be stale.
    void drop(LineState& line);

    /// Null until a line has been closed.
    Ledger* ledger() const noexcept { return ledger_.get(); }

private:
    void unseat(LineState& line) noexcept;

    LineKeeper& keeper_;
    Database& store_;
    Writer& writer_;
    std::uint32_t numbers_used_ = 0;
    /// No closed line had a later epoch. A line's epochs thus rise even when it changes tickets.
    std::uint64_t latest_epoch_ = 0;
    std::vector<Ticket*> tickets_;
    Ticket* vacant_ = nullptr;
    std::unordered_map<std::uint32_t, LineState*> seated_;
    std::unique_ptr<Ledger> ledger_;
};

}  // namespace pleat::engine
