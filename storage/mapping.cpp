#include "storage/mapping.hpp"

#include <spdlog/fmt/fmt.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <boost/interprocess/mapped_region.hpp>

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

constexpr std::uint64_t least_capacity = (std::uint64_t{256} << 20) / page_bytes;

}  // namespace

Mapping::Mapping(const File& file, const std::string& name, std::uint64_t pages_needed) {
    // Address space may be rationed (ulimit -v), so fall back to less room for growth.
    const std::uint64_t modest = pages_needed + pages_needed / 4;
    for (capacity_ = std::max(8 * pages_needed, least_capacity); !region_;) {
        try {
            region_ = std::make_unique<ipc::mapped_region>(
                Mappable{file.descriptor()}, ipc::read_only, 0, capacity_ * page_bytes);
        } catch (const ipc::interprocess_exception& error) {
            if (capacity_ == modest) {
                throw Error(ErrorCode::io, fmt::format("{}: cannot map: {}", name, error.what()));
            }
            capacity_ = modest;
        }
    }
    region_->advise(ipc::mapped_region::advice_random);
    base_ = static_cast<const char*>(region_->get_address());
    verified_.emplace(capacity_);
}

Mapping::~Mapping() = default;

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
