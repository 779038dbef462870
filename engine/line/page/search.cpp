#include "engine/line/page/search.hpp"

#include <cstdlib>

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

std::string_view to_string(Isa isa) noexcept {
    if (isa == Isa::avx512) return "avx512";
    return isa == Isa::avx2 ? "avx2" : "portable";
}

std::vector<Isa> supported_isas() {
    std::vector<Isa> isas{Isa::portable};
#ifdef __x86_64__
    __builtin_cpu_init();  // A store may be opened by a static initializer.
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        isas.push_back(Isa::avx2);
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi"))
            isas.push_back(Isa::avx512);
    }
#endif
    return isas;
}

Isa best_isa() {
    const std::vector<Isa> isas = supported_isas();
    const char* wanted = std::getenv("PLEAT_ISA");
    for (const Isa isa : isas) {
        if (wanted != nullptr && to_string(isa) == wanted) return isa;
    }
    return isas.back();
}

LowerBound lower_bound_for([[maybe_unused]] Isa isa) noexcept {
#ifdef __x86_64__
    if (isa == Isa::avx512) return lower_bound_avx512;
    if (isa == Isa::avx2) return lower_bound_avx2;
#endif
    return lower_bound_portable;
}

}  // namespace pleat::engine
