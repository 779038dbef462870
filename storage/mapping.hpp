// A read-only mapping of the file, and which of its pages have passed their checks.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "storage/file.hpp"
#include "storage/verified_pages.hpp"

namespace boost::interprocess {
class mapped_region;
}

namespace pleat::storage {

/// Reaches well past the end of the file, so that the file can grow without a new mapping.
class Mapping {
public:
    Mapping(const File& file, const std::string& name, std::uint64_t pages_needed);
    ~Mapping();

    std::uint64_t capacity() const noexcept { return capacity_; }
    const char* address(PageId id) const noexcept { return base_ + offset_of(id); }

    VerifiedPages& verified() noexcept { return *verified_; }

    /// Asks the kernel to start reading these pages. Otherwise a fault reads its own page alone.
    [[gnu::noinline]] void announce(PageRun pages) const noexcept;

private:
    const char* base_ = nullptr;
    std::optional<VerifiedPages> verified_;
    std::uint64_t capacity_ = 0;
    std::unique_ptr<boost::interprocess::mapped_region> region_;
};

}  // namespace pleat::storage
