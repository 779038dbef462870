// The minimal perfect hash function, on its own and as a dictionary.
#include <pleat/schemes/perfect.hpp>

#include "engine/schemes/compact_fks.hpp"
#include "engine/schemes/core.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class FullTable {
public:
    FullTable(Entries entries, Context& context)
        : function_(CompactFks::build(keys_of(entries), context)),
          cells_(context.allowed_cells(entries.size()), Role::home(CompactFks::tables)) {
        for (const Entry& entry : entries) cells_[function_(entry.key, context.trace)] = entry;
    }

    const Entry* find(std::uint64_t key, Trace& trace) const {
        if (cells_.size() == 0) return nullptr;
        const Entry& entry = cells_.read(function_(key, trace), trace);
        return entry.key == key ? &entry : nullptr;
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        for (std::uint64_t i = 0; i < cells_.size(); ++i) entries.push_back(cells_.read(i, trace));
    }
    std::uint64_t capacity() const noexcept { return cells_.size(); }
    std::uint64_t bytes() const noexcept { return function_.bytes() + cells_.bytes(); }

private:
    CompactFks function_;
    Array<Entry> cells_;
};

}  // namespace
}  // namespace detail

MinimalPerfectHash::MinimalPerfectHash(std::span<const std::uint64_t> keys,
                                       const Options& options) try {
    detail::Context context(options);
    detail::require_distinct(keys, context.random);
    function_ = std::make_shared<detail::CompactFks>(detail::CompactFks::build(keys, context));
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

std::uint64_t MinimalPerfectHash::operator()(std::uint64_t key, Meter* meter) const {
    detail::Trace trace(meter);
    return (*function_)(key, trace);
}

std::uint64_t MinimalPerfectHash::size() const noexcept {
    return function_->size();
}

std::uint64_t MinimalPerfectHash::bits() const noexcept {
    return 8 * function_->bytes();
}

SchmidtSiegel::SchmidtSiegel(std::span<const Entry> entries, const Options& options)
    : Scheme(detail::make_static<detail::FullTable>(entries, options)) {}

}  // namespace pleat::schemes
