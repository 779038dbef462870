#include "storage/mapping.hpp"

#include <spdlog/fmt/fmt.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <boost/interprocess/mapped_region.hpp>
#include <system_error>

#include "storage/large_buffer.hpp"

namespace pleat::storage {
namespace {

namespace ipc = boost::interprocess;

/// Boost's file_mapping opens by name and without O_CLOEXEC, so it gets our descriptor instead.
struct Mappable {
    int descriptor;
    ipc::mapping_handle_t get_mapping_handle() const {
        return ipc::ipcdetail::mapping_handle_from_file_handle(descriptor);
    }
};

/// Under `ulimit -v`, what a mapping reserves is lost to the rest of the program. How much it takes
/// must not depend on the limit either, or a program could fail for having been given more.
bool address_space_is_rationed() {
    rlimit limit{};
    return ::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

std::uint64_t in_whole_huge_pages(std::uint64_t pages) {
    constexpr std::uint64_t unit = huge_page_bytes / page_bytes;
    return (pages / unit + 1) * unit;
}

std::uint64_t ample_capacity(std::uint64_t pages) {
    constexpr std::uint64_t least = (std::uint64_t{16} << 20) / page_bytes;
    return in_whole_huge_pages(std::max(8 * pages, least - 1));
}

std::uint64_t modest_capacity(std::uint64_t pages) {
    return in_whole_huge_pages(pages + pages / 8);
}

/// An address that is likely to have nothing after it, so that a mapping there can grow in place.
/// Linux fills the address space down from the stack, and puts the heap above its middle or at its
/// bottom. So its second quarter is empty, and mappings take places in it in turn.
const char* remote_address() {
    constexpr std::uintptr_t places = 256;
    static std::atomic<std::uintptr_t> taken{0};
    const std::uintptr_t quarter =
        std::bit_ceil(reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0))) / 4;
    return std::bit_cast<const char*>(quarter + taken++ % places * (quarter / places));
}

}  // namespace

Mapping::Mapping(const File& file, const std::string& name, std::uint64_t pages_needed,
                 const Mapping* outgrown) {
    const auto mapped = [&](std::uint64_t capacity, const char* at) {
        return extend(file, capacity, at) == 0;
    };
    const std::uint64_t modest = modest_capacity(pages_needed);
    bool done = !address_space_is_rationed() && mapped(ample_capacity(pages_needed), nullptr);
    if (!done && outgrown != nullptr) {
        regions_ = outgrown->regions_;
        capacity_ = outgrown->capacity_;
        done = mapped(modest, outgrown->base_ + capacity_ * page_bytes);
    }
    if (!done) {
        regions_.clear();
        capacity_ = 0;
        const int error = mapped(modest, remote_address()) ? 0 : extend(file, modest, nullptr);
        if (error != 0) {
            throw Error(error == ENOMEM ? ErrorCode::no_memory : ErrorCode::io,
                        fmt::format("{}: cannot map {} MiB: {}", name, modest * page_bytes >> 20,
                                    std::generic_category().message(error)));
        }
    }
    base_ = static_cast<const char*>(regions_.front()->get_address());
    verified_.emplace(capacity_);
}

int Mapping::extend(const File& file, std::uint64_t capacity, const char* at) {
    try {
        regions_.push_back(
            std::make_shared<ipc::mapped_region>(Mappable{file.descriptor()}, ipc::read_only,
                                                 static_cast<ipc::offset_t>(capacity_ * page_bytes),
                                                 (capacity - capacity_) * page_bytes, at));
    } catch (const ipc::interprocess_exception& error) {
        return error.get_native_error() != 0 ? error.get_native_error() : EEXIST;
    }
    regions_.back()->advise(ipc::mapped_region::advice_random);
    capacity_ = capacity;
    return 0;
}

Mapping::~Mapping() = default;

void Mapping::unload(PageRun pages) const noexcept {
    static const auto system_page = static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
    const std::uint64_t first = offset_of(pages.first) / system_page * system_page;
    ::madvise(const_cast<char*>(base_) + first, offset_of(pages.end()) - first, MADV_DONTNEED);
}

void Mapping::announce(PageRun pages) const noexcept {
    static const auto system_page = static_cast<std::uint64_t>(::sysconf(_SC_PAGESIZE));
    // The kernel cuts each request down to the device's read-ahead size, which may be this small.
    constexpr std::uint64_t piece = std::uint64_t{128} << 10;
    const std::uint64_t end = offset_of(pages.end());
    for (std::uint64_t at = offset_of(pages.first) / system_page * system_page; at < end;
         at += piece) {
        ::madvise(const_cast<char*>(base_) + at, std::min(piece, end - at), MADV_WILLNEED);
    }
}

}  // namespace pleat::storage
