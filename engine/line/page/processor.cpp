#include "engine/line/page/processor.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>

#ifdef __x86_64__
#include <cpuid.h>
#endif

namespace pleat::engine {
namespace {

struct Extension {
    std::string_view name;
    Isa first_needed_by;
    bool is_present;
};

#ifdef __x86_64__
/// Not every compiler's __builtin_cpu_supports knows these two.
bool cpuid_has(unsigned leaf, unsigned bit_of_ecx) noexcept {
    unsigned eax = 0, ebx = 0, ecx = 0, edx = 0;
    return __get_cpuid(leaf, &eax, &ebx, &ecx, &edx) != 0 && (ecx & bit_of_ecx) != 0;
}

/// All that the targets in kernels.hpp name, and all that compilers take those to imply. A virtual
/// machine may hide any one of them.
auto probe_extensions() noexcept {
    __builtin_cpu_init();  // A store may be opened by a static initializer.
    const auto has = [](int answer) { return answer != 0; };
    return std::to_array<Extension>({
        {"sse3", Isa::avx2, has(__builtin_cpu_supports("sse3"))},
        {"ssse3", Isa::avx2, has(__builtin_cpu_supports("ssse3"))},
        {"sse4.1", Isa::avx2, has(__builtin_cpu_supports("sse4.1"))},
        {"sse4.2", Isa::avx2, has(__builtin_cpu_supports("sse4.2"))},
        {"avx", Isa::avx2, has(__builtin_cpu_supports("avx"))},
        {"avx2", Isa::avx2, has(__builtin_cpu_supports("avx2"))},
        {"bmi", Isa::avx2, has(__builtin_cpu_supports("bmi"))},
        {"bmi2", Isa::avx2, has(__builtin_cpu_supports("bmi2"))},
        {"popcnt", Isa::avx2, has(__builtin_cpu_supports("popcnt"))},
        {"lzcnt", Isa::avx2, cpuid_has(0x80000001, bit_LZCNT)},
        {"fma", Isa::avx512, has(__builtin_cpu_supports("fma"))},
        {"f16c", Isa::avx512, cpuid_has(1, bit_F16C)},
        {"avx512f", Isa::avx512, has(__builtin_cpu_supports("avx512f"))},
        {"avx512bw", Isa::avx512, has(__builtin_cpu_supports("avx512bw"))},
        // GCC 12 stores 32 bytes with an instruction of this one, although no target names it.
        {"avx512vl", Isa::avx512, has(__builtin_cpu_supports("avx512vl"))},
        {"avx512vbmi", Isa::avx512, has(__builtin_cpu_supports("avx512vbmi"))},
    });
}
#else
auto probe_extensions() noexcept {
    return std::to_array<Extension>({{"avx2", Isa::avx2, false}});
}
#endif

const auto& known_extensions() noexcept {
    static const auto extensions = probe_extensions();  // Asking is slow in a virtual machine.
    return extensions;
}

}  // namespace

std::string_view to_string(Isa isa) noexcept {
    if (isa == Isa::avx512) return "avx512";
    return isa == Isa::avx2 ? "avx2" : "portable";
}

std::vector<std::string_view> extensions_for(Isa isa) {
    std::vector<std::string_view> names;
    for (const Extension& extension : known_extensions()) {
        if (extension.first_needed_by <= isa) names.push_back(extension.name);
    }
    return names;
}

std::vector<Isa> supported_isas() {
    std::vector<Isa> isas;
    for (const Isa isa : {Isa::portable, Isa::avx2, Isa::avx512}) {
        const auto is_missing = [&](const Extension& extension) {
            return extension.first_needed_by <= isa && !extension.is_present;
        };
        if (std::ranges::none_of(known_extensions(), is_missing)) isas.push_back(isa);
    }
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

}  // namespace pleat::engine
