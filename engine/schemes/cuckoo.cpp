// Cuckoo hashing under tabulation. A new key pushes the one in its cell to the other table.
#include <array>
#include <bit>

#include <pleat/schemes/probing.hpp>

#include "engine/line/hash/tabulation.hpp"
#include "engine/schemes/cells.hpp"
#include "engine/schemes/dynamic.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class CuckooTable {
public:
    CuckooTable(std::uint64_t cells, Context& context)
        : hash_(context.random),
          half_(context.allowed_cells(cells + cells % 2) / 2),
          sides_{Cells(half_, Role::level(0)), Cells(half_, Role::level(1))} {}

    const Entry* find(std::uint64_t key, Trace& trace) const {
        const std::uint64_t hash = hash_(key);
        const Entry* entry = sides_[0].match(cell_of(hash, 0), key, trace);
        return entry != nullptr ? entry : sides_[1].match(cell_of(hash, 1), key, trace);
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        for (const Cells& side : sides_) side.collect(0, half_, entries, trace);
    }
    std::uint64_t capacity() const noexcept { return 2 * half_; }
    std::uint64_t bytes() const noexcept {
        return engine::Tabulation::table_bytes + 2 * sides_[0].bytes();
    }

    bool add(Entry entry, Context& context) {
        // At a load of 0.45, a walk this long has all but surely met a second cycle.
        const unsigned most_pushes = 20 * static_cast<unsigned>(std::bit_width(half_));
        for (unsigned push = 0; push < most_pushes; ++push) {
            if (!push_into(push % 2, entry, context)) return true;
        }
        // The same walk backwards puts every key back where it was.
        for (unsigned push = most_pushes; push-- > 0;) push_into(push % 2, entry, context);
        return false;
    }
    void remove(std::uint64_t key, Context& context) {
        const std::uint64_t hash = hash_(key);
        const unsigned side = sides_[0].match(cell_of(hash, 0), key, context.trace) ? 0 : 1;
        sides_[side].clear(cell_of(hash, side));
    }

private:
    /// The two halves of a tabulated word are independent functions.
    std::uint64_t cell_of(std::uint64_t hash, unsigned side) const noexcept {
        return ((hash >> (32 * side)) & UINT32_MAX) * half_ >> 32;
    }

    /// Puts the entry in its cell. If that pushes another out, it becomes `entry`.
    bool push_into(unsigned side, Entry& entry, Context& context) {
        const std::uint64_t cell = cell_of(hash_(entry.key), side);
        const Entry* held = sides_[side].at(cell, context.trace);
        sides_[side].set(cell, held != nullptr ? std::exchange(entry, *held) : entry);
        if (held != nullptr) ++context.cost.records_moved;
        return held != nullptr;
    }

    engine::Tabulation hash_;
    std::uint64_t half_;
    std::array<Cells, 2> sides_;
};

constexpr Sizing cuckoo_sizing{
    .thresholds = {.shrink_below = 0.125, .after_shrink = 0.3, .after_grow = 0.3, .grow_at = 0.45},
    .least_capacity = 16};

}  // namespace
}  // namespace detail

Cuckoo::Cuckoo(std::span<const Entry> entries, const Options& options)
    : DynamicScheme(detail::make_dynamic<detail::CuckooTable>(
          entries, options, detail::cuckoo_sizing, detail::draw_by_adding<detail::CuckooTable>())) {
}

}  // namespace pleat::schemes
