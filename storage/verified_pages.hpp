// Remembers which pages have passed their checks, so that each version of a page is checked once.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <new>

#include "storage/page.hpp"

namespace pleat::storage {

/// Keeps a stamp for each page: its kind, and 29 bits of the checksum that it had when it was
/// verified. A page that anyone has written since then has another checksum, because that also
/// covers the number of its commit. So a commit need not make a handle forget anything. Threads may
/// share this.
class VerifiedPages {
    using Stamp = std::atomic<std::uint32_t>;

public:
    /// A copy of the way to the stamps, which a reader can keep at hand.
    struct View {
        const Stamp* stamps;

        /// Whether the page, which is mapped at `page`, is still the one that was verified as this
        /// kind.
        bool contains(PageId id, const char* page, PageKind kind) const noexcept {
            return stamps[number(id)].load(std::memory_order_relaxed) == stamp_of(page, kind);
        }
    };

    /// calloc leaves a large block untouched, so opening does not slow down with the file's size.
    explicit VerifiedPages(std::uint64_t pages)
        : stamps_(static_cast<Stamp*>(std::calloc(pages + 1, sizeof(Stamp)))), pages_(pages) {
        if (!stamps_) throw std::bad_alloc();
    }

    View view() const noexcept { return {stamps_.get()}; }
    /// Whether some version of the page was verified. This does not touch the page.
    bool has_seen(PageId id) const noexcept {
        return stamp(id).load(std::memory_order_relaxed) != never_seen;
    }
    void add(PageId id, const char* page) noexcept {
        stamp(id).store(stamp_of(page, kind_of(page)), std::memory_order_relaxed);
    }
    void forget(PageRun run) noexcept {
        for (PageId id = run.first; id != run.end() && number(id) < pages_; id = id + 1) {
            if (has_seen(id)) stamp(id).store(never_seen, std::memory_order_relaxed);
        }
    }

private:
    struct Free {
        void operator()(void* memory) const noexcept { std::free(memory); }
    };
    static constexpr std::uint32_t never_seen = 0;

    /// The kind takes the low three bits. No kind is 0, so no stamp is never_seen.
    static std::uint32_t stamp_of(const char* page, PageKind kind) noexcept {
        return load<std::uint32_t>(page) * 8 + static_cast<std::uint32_t>(kind);
    }
    Stamp& stamp(PageId id) const noexcept { return stamps_.get()[number(id)]; }

    std::unique_ptr<Stamp, Free> stamps_;
    std::uint64_t pages_;
};

}  // namespace pleat::storage
