// The public face of the hash families.
#include <pleat/schemes/hash.hpp>

#include "engine/line/hash/multiply_shift.hpp"
#include "engine/line/hash/polynomial.hpp"
#include "engine/line/hash/tabulation.hpp"
#include "engine/schemes/context.hpp"
#include "engine/schemes/paper_fold.hpp"

namespace pleat::schemes {
namespace {

void require_hash_range(std::uint64_t range) {
    detail::require_argument(range >= 1, "range", static_cast<double>(range), "at least 1");
}

void require_hash_bits(unsigned bits) {
    detail::require_argument(bits >= 1 && bits <= 64, "bits", bits, "from 1 to 64");
}

}  // namespace

HashFunction draw_carter_wegman(std::uint64_t range, std::uint64_t seed) try {
    require_hash_range(range);
    engine::Random random(seed);
    return engine::CarterWegman<>(random, range);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

HashFunction draw_multiply_shift(unsigned bits, std::uint64_t seed) try {
    require_hash_bits(bits);
    engine::Random random(seed);
    return engine::MultiplyShift(random, bits);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

HashFunction draw_tabulation(unsigned bits, std::uint64_t seed) try {
    require_hash_bits(bits);
    engine::Random random(seed);
    return [hash = engine::Tabulation(random), bits](std::uint64_t key) {
        return hash(key) >> (64 - bits);
    };
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

HashFunction draw_polynomial(unsigned k, std::uint64_t range, std::uint64_t seed) try {
    detail::require_argument(k >= 2 && k <= 1024, "k", k, "from 2 to 1024");
    require_hash_range(range);
    engine::Random random(seed);
    return engine::PolynomialHash<>(random, k, range);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

HashFunction draw_fold(std::uint64_t last_cell, std::uint64_t seed) try {
    detail::require_argument(last_cell >= 7, "last_cell", static_cast<double>(last_cell),
                             "at least 7");
    engine::Random random(seed);
    return detail::draw_paper_fold(last_cell, random);
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

}  // namespace pleat::schemes
