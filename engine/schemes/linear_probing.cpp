// Linear probing under a five-wise independent polynomial, which gives expected O(1) probes on
// every set of keys. Pairwise independence does not.
#include <pleat/schemes/probing.hpp>

#include "engine/line/hash/polynomial.hpp"
#include "engine/schemes/cells.hpp"
#include "engine/schemes/dynamic.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class LinearTable {
public:
    LinearTable(std::uint64_t cells, Context& context)
        : hash_(context.random, independence, cells),
          cells_(context.allowed_cells(cells), Role::home(0)) {}

    const Entry* find(std::uint64_t key, Trace& trace) const { return seek(key, trace).second; }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        cells_.collect(0, cells_.size(), entries, trace);
    }
    std::uint64_t capacity() const noexcept { return cells_.size(); }
    std::uint64_t bytes() const noexcept {
        return independence * sizeof(engine::Mersenne89::Element) + cells_.bytes();
    }

    bool add(Entry entry, Context& context) {
        cells_.set(seek(entry.key, context.trace).first, entry);
        return true;
    }
    /// Later keys of the run move back over the gap, so no tombstones build up.
    void remove(std::uint64_t key, Context& context) {
        std::uint64_t gap = seek(key, context.trace).first;
        for (std::uint64_t cell = after(gap);; cell = after(cell)) {
            const Entry* entry = cells_.at(cell, context.trace);
            if (entry == nullptr) break;
            if (steps(hash_(entry->key), cell) < steps(gap, cell)) continue;
            cells_.set(std::exchange(gap, cell), *entry);
            ++context.cost.records_moved;
        }
        cells_.clear(gap);
    }

private:
    static constexpr unsigned independence = 5;

    /// The cell that holds the key, or else the empty cell that ends its run.
    std::pair<std::uint64_t, const Entry*> seek(std::uint64_t key, Trace& trace) const {
        for (std::uint64_t cell = hash_(key);; cell = after(cell)) {
            const Entry* entry = cells_.at(cell, trace);
            if (entry == nullptr || entry->key == key) return {cell, entry};
        }
    }
    std::uint64_t after(std::uint64_t cell) const noexcept {
        return cell + 1 == cells_.size() ? 0 : cell + 1;
    }
    std::uint64_t steps(std::uint64_t from, std::uint64_t to) const noexcept {
        return to >= from ? to - from : to + cells_.size() - from;
    }

    engine::PolynomialHash<> hash_;
    Cells cells_;
};

constexpr Sizing linear_sizing{
    .thresholds = {.shrink_below = 0.2, .after_shrink = 0.5, .after_grow = 0.5, .grow_at = 0.8},
    .least_capacity = 8};

}  // namespace
}  // namespace detail

LinearProbing::LinearProbing(std::span<const Entry> entries, const Options& options)
    : DynamicScheme(detail::make_dynamic<detail::LinearTable>(
          entries, options, detail::linear_sizing, detail::draw_by_adding<detail::LinearTable>())) {
}

}  // namespace pleat::schemes
