// Compiles the read path once for each instruction set. Each entry point is flattened into one
// function with that set's target, so a query pays for the choice with one indirect call.
#include "engine/line/query/batch.hpp"

namespace pleat::engine {
namespace {

// A target attribute cannot depend on a template parameter, so this has to be a macro.
#define PLEAT_ENTRY_POINTS(Name, Kernel, ...)                                                 \
    template <bool Backward>                                                                  \
    struct Name {                                                                             \
        [[__VA_ARGS__]] static void seek(const LineState& line, std::uint64_t low,            \
                                         std::uint64_t high, Cursor& cursor) {                \
            Walk<Kernel, Backward>(line, cursor).seek({low, high});                           \
        }                                                                                     \
        [[__VA_ARGS__]] static void advance(const LineState& line, Cursor& cursor) {          \
            Walk<Kernel, Backward>(line, cursor).advance();                                   \
        }                                                                                     \
        [[__VA_ARGS__]] static void seek_many(const LineState& line,                          \
                                              std::span<const Window> windows, Cursor* out) { \
            Batch<Kernel, Backward>(line, windows, out).run();                                \
        }                                                                                     \
    }

PLEAT_ENTRY_POINTS(PortableEntryPoints, PortableKernel, gnu::flatten);
#ifdef __x86_64__
PLEAT_ENTRY_POINTS(Avx2EntryPoints, Avx2Kernel, PLEAT_TARGET_AVX2, gnu::flatten);
PLEAT_ENTRY_POINTS(Avx512EntryPoints, Avx512Kernel, PLEAT_TARGET_AVX512, gnu::flatten);
#endif

template <template <bool> class EntryPoints>
const QueryFunctions& functions_of(Isa isa) noexcept {
    using Forward = EntryPoints<false>;
    using Backward = EntryPoints<true>;
    static const QueryFunctions functions{{Forward::seek, Backward::seek},
                                          {Forward::advance, Backward::advance},
                                          {Forward::seek_many, Backward::seek_many},
                                          lower_bound_for(isa)};
    return functions;
}

}  // namespace

const QueryFunctions& query_functions(Isa isa) noexcept {
#ifdef __x86_64__
    if (isa == Isa::avx512) return functions_of<Avx512EntryPoints>(isa);
    if (isa == Isa::avx2) return functions_of<Avx2EntryPoints>(isa);
#endif
    return functions_of<PortableEntryPoints>(isa);
}

}  // namespace pleat::engine
