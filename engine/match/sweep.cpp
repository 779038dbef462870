// Copies a cursor's runs whole, which costs far less than stepping through them.
#include "engine/match/sweep.hpp"

#include <algorithm>

namespace pleat::engine {

/// Returns false at a large value: fetching one that no probe wants would cost more than is saved.
bool Sweep::append_run() {
    cursor_.check();
    const detail::Run& run = cursor_.run;
    const std::ptrdiff_t first = cursor_.slot;
    const std::ptrdiff_t count = cursor_.stop - first;
    const std::uint64_t* __restrict keys = run.keys.data() + first;
    const std::uint16_t* __restrict starts = run.starts.data() + first;
    const std::uint16_t* __restrict sizes = run.sizes.data() + first;
    const char* const values = run.values;
    const std::ptrdiff_t size = size_;
    unsigned large = 0;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        codes_.data()[size + i] = keys[i];
        values_.data()[size + i] = values + starts[i];
        sizes_.data()[size + i] = sizes[i];
        large |= sizes[i] == detail::Run::elsewhere ? 1U : 0U;
    }
    if (large != 0) return false;
    size_ += count;
    cursor_.slot = cursor_.stop - 1;
    cursor_.next();
    return true;
}

std::size_t Sweep::read(std::span<const Probe> probes, std::size_t records_a_probe) {
    // So that the first few probes, if by chance they are far apart, do not end it.
    constexpr std::size_t probes_on_trust = 8;

    line_.seek({probes.front().place, detail::last_code}, false, cursor_);
    size_ = 0;
    std::size_t passed = 0;
    while (!cursor_.done()) {
        cursor_.check();
        while (passed < probes.size() && probes[passed].place < cursor_.key()) ++passed;
        const std::size_t allowed =
            std::min(most_records, (passed + probes_on_trust) * records_a_probe);
        if (passed == probes.size() || static_cast<std::size_t>(size_) >= allowed || !append_run())
            break;
    }
    covered_ = {probes.front().place, detail::last_code};
    if (cursor_.done()) {
        passed = probes.size();
    } else {
        // Records of the next key may have been read, but not all of them.
        while (size_ > 0 && code(size_ - 1) == cursor_.key()) --size_;
        covered_.high = cursor_.key() - 1;
    }
    std::fill_n(codes_.begin() + size_, search_width, detail::last_code);
    return passed;
}

}  // namespace pleat::engine
