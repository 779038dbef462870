#include "storage/file_header.hpp"

#include <spdlog/fmt/fmt.h>

#include <algorithm>
#include <random>

#include "storage/commit_record.hpp"

namespace pleat::storage {
namespace {

// The line ends and the high byte catch a transfer in text mode.
constexpr std::string_view magic{"\x89PLEAT\r\n", 8};
constexpr std::size_t version_at = 8;
constexpr std::size_t page_size_at = 12;
constexpr std::size_t header_checksum_at = 16;

using PageBuffer = std::array<char, page_bytes>;

std::uint64_t header_checksum(PageBuffer header) {
    store(&header[header_checksum_at], std::uint64_t{0});
    return hash_bytes({header.data(), header.size()}, 0);
}

bool header_is_intact(const PageBuffer& header) {
    return load<std::uint64_t>(&header[header_checksum_at]) == header_checksum(header);
}

std::string new_header() {
    PageBuffer header{};
    magic.copy(header.data(), magic.size());
    store(&header[version_at], format_version);
    store(&header[page_size_at], static_cast<std::uint32_t>(page_bytes));
    store(&header[header_checksum_at], header_checksum(header));
    return {header.data(), header.size()};
}

}  // namespace

std::uint64_t seed_for(const Options& options) {
    if (options.seed) return *options.seed;
    std::random_device device;
    return std::uint64_t{device()} << 32 | device();
}

void format_file(File& file, std::uint64_t seed) {
    std::string pages = new_header();
    pages.resize(offset_of(first_data_page));
    for (const PageId page : commit_pages) {
        store(&pages[offset_of(page)], encode_commit_record({.seed = seed}, page));
    }
    file.write(0, pages);
}

void write_file_header(File& file) {
    file.write(0, new_header());
}

void check_file_header(const File& file, const std::string& name) {
    const std::uint64_t size = file.size();
    PageBuffer header{};
    file.read(0, {header.data(), std::min<std::size_t>(size, page_bytes)});

    if (std::string_view(header.data(), magic.size()) != magic) {
        PageBuffer second{};
        if (size >= offset_of(first_data_page)) file.read(page_bytes, second);
        if (decode_commit_record(second.data(), commit_pages[0])) {
            throw Damage(name, PageId{0}, "the file's header is overwritten");
        }
        throw Error(ErrorCode::not_a_store,
                    fmt::format("{}: not a Pleat store{}", name, size == 0 ? ": it is empty" : ""));
    }
    // A later format may check its header in another way, so the version is judged first.
    const auto version = load<std::uint32_t>(&header[version_at]);
    if (version > format_version) {
        throw Error(ErrorCode::newer_format,
                    fmt::format("{}: format version {} is newer than this release reads ({}); "
                                "upgrade Pleat{}",
                                name, version, format_version,
                                header_is_intact(header) ? "" : " (or page 0 is damaged)"));
    }
    if (size < offset_of(first_data_page)) throw cut_short(name, size, number(first_data_page));
    if (!header_is_intact(header)) throw Damage(name, PageId{0}, "its checksum does not match");
}

Damage cut_short(const std::string& name, std::uint64_t file_bytes, std::uint32_t page_count) {
    return {name, PageId{static_cast<std::uint32_t>(file_bytes / page_bytes)},
            fmt::format("the file is truncated: it has {} of {} bytes; was a copy cut short?",
                        file_bytes, offset_of(PageId{page_count}))};
}

}  // namespace pleat::storage
