// Keeps the command working under `ulimit -v` and `ulimit -d`, so that more room never fails it.
#pragma once

#include <malloc.h>
#include <sys/resource.h>

#include <algorithm>
#include <cstddef>

namespace pleat::cli {

/// Three quarters of a limit are left for the program, its input and the store's mapping.
inline std::size_t budget_within_limits(std::size_t budget) {
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        rlimit limit{};
        if (::getrlimit(resource, &limit) == 0)
            budget = std::min<std::size_t>(budget, limit.rlim_cur / 4);
    }
    return budget;
}

/// glibc reserves 64 MiB for each thread's heap, but only if that much is free. Under a higher
/// limit, less could then be left for the work. So under any limit the threads share one heap.
inline void spare_address_space() {
#ifdef M_ARENA_MAX
    rlimit limit{};
    if (::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        ::mallopt(M_ARENA_MAX, 1);
#endif
}

}  // namespace pleat::cli
