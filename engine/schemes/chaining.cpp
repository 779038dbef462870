// Separate chaining under multiply-shift. The lists' nodes share one array.
#include <bit>

#include <pleat/schemes/probing.hpp>

#include "engine/line/hash/multiply_shift.hpp"
#include "engine/schemes/array.hpp"
#include "engine/schemes/dynamic.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class ChainTable {
public:
    /// Multiply-shift needs a power of two, so the buckets are rounded up to one.
    ChainTable(std::uint64_t least_buckets, Context& context)
        : hash_(context.random, static_cast<unsigned>(std::bit_width(least_buckets - 1))) {
        const std::uint64_t buckets = std::bit_ceil(least_buckets);
        context.require_bytes(static_cast<double>(buckets) * (sizeof(Link) + sizeof(Node)));
        heads_ = Array<Link>(buckets, Role::directory(0));
        nodes_ = Array<Node>(buckets, Role::home(1));
    }

    const Entry* find(std::uint64_t key, Trace& trace) const {
        for (Link link = heads_.read(hash_(key), trace); link != none;) {
            const Node& node = nodes_.read(link, trace);
            if (node.entry.key == key) return &node.entry;
            link = node.next;
        }
        return nullptr;
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        for (Link link = 1; link <= last_; ++link)
            entries.push_back(nodes_.read(link, trace).entry);
    }
    std::uint64_t capacity() const noexcept { return heads_.size(); }
    std::uint64_t bytes() const noexcept { return sizeof(hash_) + heads_.bytes() + nodes_.bytes(); }

    bool add(Entry entry, Context& context) {
        const std::uint64_t bucket = hash_(entry.key);
        nodes_[++last_] = {entry, heads_.read(bucket, context.trace)};
        heads_[bucket] = last_;
        return true;
    }
    /// The last node fills the gap, so that the nodes in use stay together.
    void remove(std::uint64_t key, Context& context) {
        Link& link = link_to(key, context.trace);
        const Link gap = std::exchange(link, nodes_[link].next);
        if (gap != last_) {
            link_to(nodes_[last_].entry.key, context.trace) = gap;
            nodes_[gap] = nodes_[last_];
            ++context.cost.records_moved;
        }
        --last_;
    }

private:
    /// A node's index. Node 0 is never used; there is room, as the load stays under 1.
    using Link = std::uint32_t;
    static constexpr Link none = 0;

    struct Node {
        Entry entry;
        Link next;
    };

    Link& link_to(std::uint64_t key, Trace& trace) {
        Link* link = &heads_[hash_(key)];
        while (nodes_.read(*link, trace).entry.key != key) link = &nodes_[*link].next;
        return *link;
    }

    engine::MultiplyShift hash_;
    Array<Link> heads_;
    Array<Node> nodes_;
    Link last_ = none;
};

constexpr Sizing chain_sizing{
    .thresholds = {.shrink_below = 0.125, .after_shrink = 0.5, .after_grow = 0.5, .grow_at = 1},
    .least_capacity = 8};

}  // namespace
}  // namespace detail

Chaining::Chaining(std::span<const Entry> entries, const Options& options)
    : DynamicScheme(detail::make_dynamic<detail::ChainTable>(
          entries, options, detail::chain_sizing, detail::draw_by_adding<detail::ChainTable>())) {}

}  // namespace pleat::schemes
