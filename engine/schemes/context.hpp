// What a scheme carries from one table to the next: its random numbers, memory limit and counts.
#pragma once

#include <span>
#include <string>
#include <vector>

#include <pleat/schemes/scheme.hpp>

#include "engine/line/hash/random.hpp"
#include "engine/schemes/trace.hpp"

namespace pleat::schemes::detail {

using Entries = std::span<const Entry>;

class Context {
public:
    explicit Context(const Options& options);

    /// Throws too_large unless tables of this many bytes are allowed. A double cannot overflow.
    void require_bytes(double bytes) const;
    void require_cells(double cells) const { require_bytes(cells * sizeof(Entry)); }
    /// The same, for use in an initializer: returns its argument.
    std::uint64_t allowed_cells(std::uint64_t cells) const {
        require_cells(static_cast<double>(cells));
        return cells;
    }

    /// Calls attempt() until it gives a result. Each call is one draw of the hash functions, and
    /// must succeed with a chance that is bounded away from zero.
    template <class Attempt>
    auto draw_until(Attempt attempt) {
        for (;; ++cost.rehashes) {
            ++draws;
            if (auto result = attempt()) return *std::move(result);
        }
    }

    engine::Random random;
    Trace trace;  ///< Of building and updates.
    Cost cost;
    std::uint64_t draws = 0;
    std::uint64_t bucket_draws = 0;

private:
    std::uint64_t max_bytes_;
};

/// Rounds a table size up. It saturates at a size that no Context allows.
std::uint64_t whole_cells(double cells) noexcept;

/// Throws too_large past max_keys.
void require_key_count(std::uint64_t keys);
/// The same, and invalid_argument if a key comes twice. Takes O(n) time.
void require_distinct(std::span<const std::uint64_t> keys, engine::Random& random);
std::vector<std::uint64_t> keys_of(Entries entries);

/// Throws invalid_argument, saying "<name> is <value>, but must be <rule>", unless it `holds`.
void require_argument(bool holds, const char* name, double value, const char* rule);

}  // namespace pleat::schemes::detail
