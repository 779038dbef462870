#include <sys/resource.h>

#include <pleat/cost.hpp>

#include "engine/catalogue/session.hpp"

namespace pleat {

struct CostMeter::State {
    State(std::shared_ptr<storage::Meters> watched, storage::Scope scope)
        : meters(std::move(watched)) {
        meters->attach(scope, counter);
        ::getrusage(RUSAGE_SELF, &usage);
    }
    ~State() { meters->detach(counter); }

    std::shared_ptr<storage::Meters> meters;
    storage::PageCounter counter;
    rusage usage{};
};

CostMeter::CostMeter(const View& view) {
    const storage::PageReader& reader = *engine::Access::session(view).context().reader;
    state_ = detail::reporting_no_memory(
        [&] { return std::make_unique<State>(reader.pager().meters(), reader.scope()); });
}

CostMeter::CostMeter(const Store& store)
    : state_(detail::reporting_no_memory([&] {
          return std::make_unique<State>(engine::Access::database(store).pager.meters(),
                                         storage::Scope::whole_handle);
      })) {}

CostMeter::CostMeter(CostMeter&& other) noexcept = default;
CostMeter& CostMeter::operator=(CostMeter&& other) noexcept = default;
CostMeter::~CostMeter() = default;

Cost CostMeter::take() {
    if (!state_) return {};
    const std::lock_guard lock(state_->meters->mutex());
    const rusage before = state_->usage;
    ::getrusage(RUSAGE_SELF, &state_->usage);
    Cost cost = state_->counter.take();
    cost.minor_faults = static_cast<std::uint64_t>(state_->usage.ru_minflt - before.ru_minflt);
    cost.major_faults = static_cast<std::uint64_t>(state_->usage.ru_majflt - before.ru_majflt);
    return cost;
}

std::vector<std::uint64_t> CostMeter::pages() const {
    if (!state_) return {};
    const std::lock_guard lock(state_->meters->mutex());
    return detail::reporting_no_memory([&] { return state_->counter.pages(); });
}

}  // namespace pleat
