// The calls that all schemes share.
#include "engine/schemes/dynamic.hpp"

namespace pleat::schemes {
namespace {

std::vector<Entry> sorted_by_key(std::vector<Entry> entries) {
    if (!std::ranges::is_sorted(entries, {}, &Entry::key)) {
        std::ranges::sort(entries, {}, &Entry::key);
    }
    return entries;
}

std::unique_ptr<detail::Core> copy_of(const detail::Core& core) {
    return pleat::detail::reporting_no_memory([&] { return core.clone(); });
}

}  // namespace

Scheme::Scheme(std::unique_ptr<detail::Core> core) noexcept : core_(std::move(core)) {}
Scheme::Scheme(const Scheme& other) : core_(copy_of(other.core())) {}
Scheme::Scheme(Scheme&& other) noexcept = default;
Scheme& Scheme::operator=(Scheme&& other) noexcept = default;
Scheme::~Scheme() = default;

Scheme& Scheme::operator=(const Scheme& other) {
    if (this != &other) core_ = copy_of(other.core());
    return *this;
}

const detail::Core& Scheme::core() const {
    if (!core_) pleat::detail::fail(ErrorCode::stale, "this scheme was moved from");
    return *core_;
}

detail::Core& Scheme::core() {
    return const_cast<detail::Core&>(std::as_const(*this).core());
}

std::optional<std::uint64_t> Scheme::find(std::uint64_t key, Meter* meter) const {
    detail::Trace trace(meter);
    const Entry* entry = core().find(key, trace);
    if (entry == nullptr) return std::nullopt;
    trace.returned(1);
    return entry->value;
}

std::vector<Entry> Scheme::near(std::uint64_t x, std::uint64_t delta, Meter* meter) const try {
    if (delta > max_delta()) {
        throw Error(ErrorCode::too_large,
                    "delta " + std::to_string(delta) + " is past the limit of " +
                        std::to_string(max_delta()) +
                        " for a scheme that scatters keys; use one that folds, or a store");
    }
    detail::Trace trace(meter);
    std::vector<Entry> found = sorted_by_key(core().near(x, delta, trace));
    trace.returned(found.size());
    return found;
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

std::vector<Entry> Scheme::entries() const try {
    detail::Trace trace;
    return sorted_by_key(core().entries(trace));
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

std::uint64_t Scheme::max_delta() const {
    return core().max_delta();
}

std::uint64_t Scheme::size() const {
    return core().size();
}

std::uint64_t Scheme::capacity() const {
    return core().capacity();
}

std::uint64_t Scheme::bytes() const {
    return core().bytes();
}

std::uint64_t Scheme::draws() const {
    return core().context().draws;
}

Cost Scheme::update_cost() const {
    Cost cost = core().context().cost;
    cost.records_examined = core().context().trace.reads();
    return cost;
}

bool DynamicScheme::insert(std::uint64_t key, std::uint64_t value) try {
    return static_cast<detail::DynamicCore&>(core()).insert({key, value}, /*replace=*/false);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

bool DynamicScheme::put(std::uint64_t key, std::uint64_t value) try {
    return static_cast<detail::DynamicCore&>(core()).insert({key, value}, /*replace=*/true);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

bool DynamicScheme::erase(std::uint64_t key) try {
    return static_cast<detail::DynamicCore&>(core()).erase(key);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

void DynamicScheme::clear() try {
    static_cast<detail::DynamicCore&>(core()).clear();
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

}  // namespace pleat::schemes
