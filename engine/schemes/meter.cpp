// Turns the reads of a scheme into a Cost, with the store's page counter.
#include <pleat/error.hpp>
#include <pleat/options.hpp>

#include "engine/schemes/trace.hpp"

namespace pleat::schemes {

struct Meter::State {
    storage::PageCounter counter;
    std::vector<Probe> probes;
};

Meter::Meter()
    : state_(pleat::detail::reporting_no_memory([] { return std::make_unique<State>(); })) {}
Meter::~Meter() = default;

Cost Meter::take() {
    state_->probes.clear();
    return state_->counter.take();
}

const std::vector<Probe>& Meter::probes() const noexcept {
    return state_->probes;
}

void detail::Trace::record(Meter& meter, Role role, const void* table, std::uint64_t index,
                           std::size_t width) try {
    Meter::State& state = *meter.state_;
    state.probes.push_back({role.table, index});
    if (role.pages != &Cost::directory_pages) state.counter.add(&Cost::records_examined, 1);
    // Pages start at the table's first byte, so that counts do not depend on the allocator. Each
    // is named by its address.
    for (const std::uint64_t offset : {index * width, (index + 1) * width - 1}) {
        const std::uint64_t page_offset = offset - offset % limits::page_bytes;
        state.counter.read(reinterpret_cast<std::uintptr_t>(table) + page_offset, role.pages);
    }
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

void detail::Trace::record_returned(Meter& meter, std::uint64_t entries) {
    meter.state_->counter.add(&Cost::records_returned, entries);
}

}  // namespace pleat::schemes
