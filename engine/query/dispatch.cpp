// Compiles the read path once for each instruction set.
#include "engine/query/batch.hpp"

namespace pleat::engine {
namespace {

template <class Kernel, bool Backward>
void walk_on(const LineState& line, Cursor& cursor, bool from_start) {
    using Steps = Walk<Kernel, Backward>;
    const bool found = from_start ? Steps::enter(line, cursor) : Steps::move_on(line, cursor);
    found ? Steps::fill(line, cursor) : cursor.finish();
}

// A target attribute cannot depend on a template parameter.
#define PLEAT_QUERY_FUNCTIONS(Name, Kernel, ...)                                                   \
    struct Name {                                                                                  \
        [[__VA_ARGS__]] static void seek_many(const LineState& line,                               \
                                              std::span<const Window> windows, bool backward,      \
                                              Cursor* cursors) {                                   \
            backward ? Batch<Kernel, true>(line, windows, cursors).run()                           \
                     : Batch<Kernel, false>(line, windows, cursors).run();                         \
        }                                                                                          \
        [[__VA_ARGS__]] static void walk(const LineState& line, Cursor& cursor, bool from_start) { \
            cursor.step < 0 ? walk_on<Kernel, true>(line, cursor, from_start)                      \
                            : walk_on<Kernel, false>(line, cursor, from_start);                    \
        }                                                                                          \
    }

PLEAT_QUERY_FUNCTIONS(PortableQueries, PortableKernel, gnu::flatten);
#ifdef __x86_64__
PLEAT_QUERY_FUNCTIONS(Avx2Queries, Avx2Kernel, PLEAT_TARGET_AVX2, gnu::flatten);
PLEAT_QUERY_FUNCTIONS(Avx512Queries, Avx512Kernel, PLEAT_TARGET_AVX512, gnu::flatten);
#endif

template <class Queries>
const QueryFunctions& functions_of(Isa isa) noexcept {
    static const QueryFunctions functions{Queries::seek_many, Queries::walk, lower_bound_for(isa)};
    return functions;
}

}  // namespace

const QueryFunctions& query_functions(Isa isa) noexcept {
#ifdef __x86_64__
    if (isa == Isa::avx512) return functions_of<Avx512Queries>(isa);
    if (isa == Isa::avx2) return functions_of<Avx2Queries>(isa);
#endif
    return functions_of<PortableQueries>(isa);
}

}  // namespace pleat::engine
