// A read-only mapping of the file, and which of its pages have passed their checks.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "storage/file.hpp"
#include "storage/verified_pages.hpp"

namespace boost::interprocess {
class mapped_region;
}

namespace pleat::storage {

/// Reaches past the end of the file, so that the file can grow for a while without a new mapping.
/// Whoever has pointers into it shares its ownership.
class Mapping {
public:
    /// Continues `outgrown` where it lies, if the addresses after it are free.
    Mapping(const File& file, const std::string& name, std::uint64_t pages_needed,
            const Mapping* outgrown = nullptr);
    ~Mapping();

    std::uint64_t capacity() const noexcept { return capacity_; }
    const char* address(PageId id) const noexcept { return base_ + offset_of(id); }

    VerifiedPages& verified() noexcept { return *verified_; }

    /// Asks the kernel to start reading these pages. Otherwise a fault reads its own page alone.
    [[gnu::noinline]] void announce(PageRun pages) const noexcept;
    /// Takes these pages out of the process's resident memory. They stay cached and readable.
    void unload(PageRun pages) const noexcept;

private:
    /// Maps the pages up to `capacity` that are not mapped yet, at `at` or if that is null
    /// anywhere. Returns 0 or the error's number.
    int extend(const File& file, std::uint64_t capacity, const char* at);

    const char* base_ = nullptr;
    std::optional<VerifiedPages> verified_;
    std::uint64_t capacity_ = 0;
    std::vector<std::shared_ptr<boost::interprocess::mapped_region>> regions_;
};

}  // namespace pleat::storage
