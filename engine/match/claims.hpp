// Which probe holds which record, while one-to-one matching goes on.
#pragma once

#include <bit>
#include <vector>

#include "engine/match/source.hpp"

namespace pleat::engine {

/// A record, told from others with the same key by its place among them.
struct Claim {
    Candidate record;
    std::uint64_t ordinal = 0;

    bool has_key_of(const Candidate& other) const {
        return record.code == other.code && record.second_code == other.second_code;
    }
};

/// Probes are known here by their position among those that are being paired.
class Claims {
public:
    static constexpr std::uint32_t nobody = UINT32_MAX;

    explicit Claims(std::size_t probes)
        : claims_(probes), holders_(std::bit_ceil(2 * probes), nobody) {}

    /// A probe's latest claim, which it may since have lost. It must not change while it is held.
    Claim& operator[](std::uint32_t probe) { return claims_[probe]; }

    /// Open addressing, in a table that is never more than half full.
    std::uint32_t& holder_of(const Claim& wanted) {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        std::uint64_t hash = 0;
        for (const std::uint64_t word :
             {wanted.record.code, wanted.record.second_code, wanted.ordinal}) {
            hash = (hash ^ word) * golden_ratio;
            hash ^= hash >> 32;
        }
        for (;; ++hash) {
            std::uint32_t& holder = holders_[hash & (holders_.size() - 1)];
            if (holder == nobody) return holder;
            const Claim& held = claims_[holder];
            if (held.ordinal == wanted.ordinal && held.has_key_of(wanted.record)) return holder;
        }
    }

private:
    std::vector<Claim> claims_;
    std::vector<std::uint32_t> holders_;
};

}  // namespace pleat::engine
