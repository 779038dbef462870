#include "engine/catalogue/roster.hpp"

namespace pleat::engine {
namespace {

/// What closing the line would free, apart from its packed page.
std::size_t closable_bytes(const LineState& line) noexcept {
    if (line.is_group) return open_bytes(true, line.name);
    return stays_open(line.table->kind) ? 0 : open_bytes(false, line.table->name);
}

}  // namespace

Roster::~Roster() {
    store_.lines_peak = writer_.budget().lines_peak();
    for (Ticket* ticket : tickets_) {
        if (ticket != nullptr) ticket->give_back(numbers_used_);
    }
}

void Roster::expire() noexcept {
    for (Ticket* ticket : tickets_) {
        if (ticket != nullptr) ticket->expire();
    }
}

Lease Roster::reserve(const LineLabel& line) {
    std::optional<std::uint32_t> number = ledger_ ? ledger_->number_of(line) : std::nullopt;
    if (!number) {
        if (numbers_used_ == LineLabel::no_table)
            detail::fail(ErrorCode::too_large, "one transaction has opened 2^32 tables and groups");
        number = numbers_used_++;
    }
    if (vacant_ != nullptr) return {std::exchange(vacant_, vacant_->next_free), *number};
    Ticket*& ticket = tickets_.emplace_back(nullptr);  // First, so that a lease is never lost.
    ticket = &Ticket::lease(keeper_);
    return {ticket, *number};
}

void Roster::seat(LineState& line) {
    constexpr auto relaxed = std::memory_order_relaxed;
    seated_.emplace(line.number(), &line);
    if (const auto entry = ledger_ ? ledger_->find(line.number()) : std::nullopt)
        line.changed_at = entry->changed_at;
    Ticket& ticket = line.ticket;
    ticket.line = &line;
    ticket.generation.store(line.generation, relaxed);
    ticket.epoch.store(std::max(ticket.epoch.load(relaxed), latest_epoch_) + 1, relaxed);
    writer_.charge_lines(closable_bytes(line) + line.packed.bytes().size());
    if (!line.packed.empty()) writer_.note_borrower(line);
}

LineState* Roster::find(std::uint32_t number) const noexcept {
    const auto found = seated_.find(number);
    return found != seated_.end() ? found->second : nullptr;
}

void Roster::close(std::span<LineState* const> lines) {
    if (lines.empty()) return;
    if (!ledger_) ledger_ = std::make_unique<Ledger>(store_);
    ledger_->enter(lines, writer_.onlookers().has_queried);
    for (LineState* line : lines) unseat(*line);
}

void Roster::drop(LineState& line) {
    // A closed group is found through its table, so it needs no forgetting.
    if (ledger_ && !line.is_group) ledger_->forget(line);
    unseat(line);
}

void Roster::unseat(LineState& line) noexcept {
    seated_.erase(line.number());
    writer_.budget().take_from_lines(closable_bytes(line) + line.packed.bytes().size());
    Ticket& ticket = line.ticket;
    ticket.vacate();
    latest_epoch_ = std::max(latest_epoch_, ticket.epoch.load(std::memory_order_relaxed));
    ticket.next_free = std::exchange(vacant_, &ticket);
}

}  // namespace pleat::engine
