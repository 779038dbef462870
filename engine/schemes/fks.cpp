// Two-level perfect hashing, static and dynamic. The buckets' tables share one array of cells.
#include <pleat/schemes/perfect.hpp>

#include "engine/line/hash/pairwise.hpp"
#include "engine/line/hash/polynomial.hpp"
#include "engine/schemes/buckets.hpp"
#include "engine/schemes/cells.hpp"
#include "engine/schemes/dynamic.hpp"

namespace pleat::schemes {
namespace detail {
namespace {

class FksTable {
public:
    /// The static form: n buckets, and no cell to spare.
    FksTable(Entries entries, Context& context)
        : FksTable(context.draw_until([&] {
              const std::uint64_t n = entries.size();
              return draw(entries, std::max<std::uint64_t>(n, 1), context, bound * n, 0);
          })) {}

    /// The dynamic form starts well inside the bound, and has spare cells for buckets that outgrow
    /// their tables. Using up either margin takes Θ(n) updates, which pay for the rehash.
    static std::optional<FksTable> draw_with_room(Entries entries, std::uint64_t buckets,
                                                  Context& context) {
        return draw(entries, buckets, context, (bound - 1) * entries.size(), bound * buckets);
    }

    const Entry* find(std::uint64_t key, Trace& trace) const {
        const Bucket& bucket = buckets_.read(hash_(key), trace);
        return bucket.keys == 0 ? nullptr : cells_.match(cell_of(key, bucket), key, trace);
    }
    void collect(std::vector<Entry>& entries, Trace& trace) const {
        cells_.collect(0, used_cells_, entries, trace);
    }
    std::uint64_t capacity() const noexcept { return buckets_.size(); }
    std::uint64_t bytes() const noexcept {
        return sizeof(hash_) + buckets_.bytes() + cells_.bytes();
    }

    bool add(Entry entry, Context& context) {
        const std::uint64_t index = hash_(entry.key);
        Bucket bucket = buckets_.read(index, context.trace);
        const std::uint64_t squares = squares_ + 2 * std::uint64_t{bucket.keys} + 1;
        if (squares > bound * (keys_ + 1)) return false;

        if (bucket.keys < bucket.room && try_set(entry, bucket, context)) {
            ++bucket.keys;
        } else if (!rebuild_bucket_with(entry, bucket, context)) {
            return false;
        }
        buckets_[index] = bucket;
        squares_ = squares;
        ++keys_;
        return true;
    }
    bool can_remove(std::uint64_t key, Context& context) const {
        const std::uint64_t keys = buckets_.read(hash_(key), context.trace).keys;
        return squares_ - (2 * keys - 1) <= bound * (keys_ - 1);
    }
    void remove(std::uint64_t key, Context& /*context*/) {
        Bucket& bucket = buckets_[hash_(key)];
        cells_.clear(cell_of(key, bucket));
        squares_ -= 2 * std::uint64_t{--bucket.keys} + 1;
        --keys_;
    }

private:
    /// Σb² ≤ bound·n. So b ≤ 2√n, which fits 16 bits up to max_keys.
    static constexpr std::uint64_t bound = 4;

    struct Bucket {
        std::uint64_t first_cell;
        std::uint32_t seed;  ///< Names its function, which then needs no probe of its own.
        std::uint16_t keys;
        std::uint16_t room;  ///< The keys that it is sized for.

        std::uint64_t cells() const noexcept { return std::uint64_t{room} * room; }
    };

    FksTable(const engine::CarterWegman<>& hash, std::uint64_t buckets, std::uint64_t cells)
        : hash_(hash), buckets_(buckets, Role::directory(0)), cells_(cells, Role::home(1)) {}

    static std::optional<FksTable> draw(Entries entries, std::uint64_t buckets, Context& context,
                                        std::uint64_t most_squares, std::uint64_t least_cells) {
        const engine::CarterWegman<> hash(context.random, buckets);
        const Buckets<Entry> groups(entries, buckets, [&](Entry entry) { return hash(entry.key); });
        if (groups.squares() > most_squares) return std::nullopt;

        const std::uint64_t cells = std::max(groups.squares(), least_cells);
        context.require_bytes(
            static_cast<double>(buckets * sizeof(Bucket) + cells * sizeof(Entry)));
        FksTable table(hash, buckets, cells);
        for (std::uint64_t index = 0; index < buckets; ++index) {
            Bucket& bucket = table.buckets_[index];
            table.give_room(bucket, groups[index].size());
            table.place(groups[index], bucket, context);
        }
        table.keys_ = entries.size();
        table.squares_ = groups.squares();
        return table;
    }

    static std::uint64_t cell_of(std::uint64_t key, const Bucket& bucket) noexcept {
        if (bucket.room == 1) return bucket.first_cell;
        engine::Random random(bucket.seed);
        return bucket.first_cell + engine::PairwiseHash<std::uint64_t>(random, bucket.cells())(key);
    }

    void give_room(Bucket& bucket, std::uint64_t keys) noexcept {
        bucket.room = static_cast<std::uint16_t>(keys);
        bucket.first_cell = std::exchange(used_cells_, used_cells_ + bucket.cells());
    }

    bool try_set(Entry entry, const Bucket& bucket, Context& context) {
        const std::uint64_t cell = cell_of(entry.key, bucket);
        if (cells_.at(cell, context.trace) != nullptr) return false;
        cells_.set(cell, entry);
        return true;
    }

    void take_out(Entries entries, const Bucket& bucket) noexcept {
        for (const Entry& entry : entries) cells_.clear(cell_of(entry.key, bucket));
    }

    /// Draws functions for an empty bucket until one is one-to-one on the entries.
    void place(Entries entries, Bucket& bucket, Context& context) {
        bucket.keys = static_cast<std::uint16_t>(entries.size());
        for (;;) {
            bucket.seed = static_cast<std::uint32_t>(context.random.next());
            if (entries.size() > 1) ++context.bucket_draws;
            std::size_t placed = 0;
            while (placed < entries.size() && try_set(entries[placed], bucket, context)) ++placed;
            if (placed == entries.size()) return;
            take_out(entries.first(placed), bucket);
        }
    }

    /// Doubles the bucket's room if it is full. Returns false if the spare cells have run out.
    bool rebuild_bucket_with(Entry entry, Bucket& bucket, Context& context) {
        const bool full = bucket.keys == bucket.room;
        const auto room = std::clamp<std::uint64_t>(2 * std::uint64_t{bucket.room}, 1, UINT16_MAX);
        if (full && used_cells_ + room * room > cells_.size()) return false;

        std::vector<Entry> entries;
        entries.reserve(bucket.keys + std::size_t{1});  // So that nothing throws from here on.
        cells_.collect(bucket.first_cell, bucket.cells(), entries, context.trace);
        take_out(entries, bucket);
        context.cost.records_moved += entries.size();
        entries.push_back(entry);
        if (full) give_room(bucket, room);
        place(entries, bucket, context);
        return true;
    }

    engine::CarterWegman<> hash_;
    Array<Bucket> buckets_;
    Cells cells_;
    std::uint64_t used_cells_ = 0;
    std::uint64_t keys_ = 0;
    std::uint64_t squares_ = 0;
};

constexpr Sizing fks_sizing{
    .thresholds = {.shrink_below = 0.25, .after_shrink = 0.5, .after_grow = 0.5, .grow_at = 1},
    .least_capacity = 8};

}  // namespace
}  // namespace detail

Fks::Fks(std::span<const Entry> entries, const Options& options)
    : Scheme(detail::make_static<detail::FksTable>(entries, options)) {}

std::uint64_t Fks::bucket_draws() const {
    return core().context().bucket_draws;
}

DynamicFks::DynamicFks(std::span<const Entry> entries, const Options& options)
    : DynamicScheme(detail::make_dynamic<detail::FksTable>(entries, options, detail::fks_sizing,
                                                           detail::FksTable::draw_with_room)) {}

}  // namespace pleat::schemes
