#include "engine/line/page/search.hpp"

namespace pleat::engine {
namespace {

unsigned lower_bound_portable(const Keys& keys, std::uint64_t x) {
    return Search<PortableKernel>{keys}.lower_bound(x);
}

#ifdef __x86_64__
[[PLEAT_TARGET_AVX2, gnu::flatten]] unsigned lower_bound_avx2(const Keys& keys, std::uint64_t x) {
    return Search<Avx2Kernel>{keys}.lower_bound(x);
}
[[PLEAT_TARGET_AVX512, gnu::flatten]] unsigned lower_bound_avx512(const Keys& keys,
                                                                  std::uint64_t x) {
    return Search<Avx512Kernel>{keys}.lower_bound(x);
}
#endif

}  // namespace

LowerBound lower_bound_for([[maybe_unused]] Isa isa) noexcept {
#ifdef __x86_64__
    if (isa == Isa::avx512) return lower_bound_avx512;
    if (isa == Isa::avx2) return lower_bound_avx2;
#endif
    return lower_bound_portable;
}

}  // namespace pleat::engine
