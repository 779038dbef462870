// One-level perfect hashing: with n² cells, over half of the draws have no collision.
#include <optional>

#include <pleat/schemes/perfect.hpp>

#include "engine/line/hash/polynomial.hpp"
#include "engine/schemes/cells.hpp"
#include "engine/schemes/core.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class QuadraticCells {
public:
    QuadraticCells(Entries entries, Context& context)
        : QuadraticCells(context.draw_until([&] { return draw(entries, context); })) {}

    const Entry* find(std::uint64_t key, Trace& trace) const {
        return table_.cells().match(hash_(key), key, trace);
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        table_.collect(entries, trace);
    }
    std::uint64_t capacity() const noexcept { return table_.cells().size(); }
    std::uint64_t bytes() const noexcept { return sizeof(hash_) + table_.bytes(); }

private:
    QuadraticCells(std::uint64_t cells, engine::Random& random)
        : hash_(random, cells), table_(cells, Role::home(0)) {}

    static std::optional<QuadraticCells> draw(Entries entries, Context& context) {
        const std::uint64_t cells = std::max<std::uint64_t>(entries.size() * entries.size(), 1);
        QuadraticCells drawn(context.allowed_cells(cells), context.random);
        for (const Entry& entry : entries) {
            if (!drawn.table_.try_set(drawn.hash_(entry.key), entry, context.trace)) return {};
        }
        return drawn;
    }

    engine::CarterWegman<> hash_;
    SparseCells table_;
};

}  // namespace
}  // namespace detail

QuadraticTable::QuadraticTable(std::span<const Entry> entries, const Options& options)
    : Scheme(detail::make_static<detail::QuadraticCells>(entries, options)) {}

}  // namespace pleat::schemes
