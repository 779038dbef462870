#include "engine/line/query/line_state.hpp"

#include <functional>

namespace pleat::engine {

LineState::LineState(const LineContext& context, std::uint8_t owner_tag, Lease lease)
    : LineContext(context),
      ticket(lease.ticket != nullptr ? *lease.ticket : Ticket::take()),
      generation(lease.ticket != nullptr ? ticket.generation_of(lease.number)
                                         : ticket.generation.load(std::memory_order_relaxed)),
      tag(owner_tag),
      owns_ticket(lease.ticket == nullptr) {
    if (owns_ticket) ticket.line = this;
    if (is_catalogue()) costs = {&Cost::directory_pages, &Cost::directory_pages};
}

LineState::~LineState() {
    if (owns_ticket) ticket.give_back();
}

void LineState::start_watching() const {
    detail::reporting_no_memory([&] { enlist(onlookers->lines, *this); });
    is_watched = true;
    if (!is_catalogue()) onlookers->has_views = onlookers->has_queried = true;
}

void enlist(std::vector<detail::Line>& lines, const LineState& line) {
    if (lines.size() == lines.capacity()) {
        std::erase_if(lines, std::not_fn(is_live));
        lines.reserve(2 * lines.size());  // Or the next line might start another search.
    }
    lines.push_back(line.handle());
}

}  // namespace pleat::engine
