// A disk that loses its power, and a file in memory to hold what is left.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <random>
#include <stdexcept>
#include <utility>
#include <vector>

#include "storage/commit_record.hpp"
#include "tests/storage/watched_files.hpp"

namespace pleat::test {

/// A file that has a path, but lies on no disk.
class MemoryFile {
public:
    explicit MemoryFile(std::string_view bytes = {}) { assign(bytes); }
    MemoryFile(const MemoryFile&) = delete;
    MemoryFile& operator=(const MemoryFile&) = delete;
    ~MemoryFile() { ::close(descriptor_); }

    void assign(std::string_view bytes) const {
        const auto size = static_cast<ssize_t>(bytes.size());
        if (::ftruncate(descriptor_, size) != 0 ||
            ::pwrite(descriptor_, bytes.data(), bytes.size(), 0) != size) {
            throw std::runtime_error("cannot write a file in memory");
        }
    }
    std::filesystem::path path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

private:
    int descriptor_ = ::memfd_create("pleat-test", MFD_CLOEXEC);
};

/// What is sure to be on the disk, and the calls since the last sync, each of which a power cut
/// may keep, drop or tear.
class Disk {
public:
    struct Remains {
        std::string bytes;
        /// Whether a sector of the header or of a commit page ended up neither old nor new.
        bool garbled = false;
    };

    explicit Disk(std::string durable) : durable_(std::move(durable)) {}

    void record(const FileCall& call) {
        if (call.kind != FileCall::Kind::sync) return unsynced_.push_back(call);
        for (const FileCall& done : std::exchange(unsynced_, {})) apply(durable_, done);
    }
    /// What Linux does when a sync fails: it never writes those pages, unless they change again.
    void lose_unsynced() { unsynced_.clear(); }
    const std::string& durable() const { return durable_; }

    void cut_power(std::mt19937_64& random, Remains& left) const {
        left.bytes = durable_;
        left.garbled = false;
        // Often nearly everything arrives, which is the hard case for a record that vouches.
        const std::uint64_t odds = random() % 2 == 0 ? 4 : 4 * (unsynced_.size() + 1);
        for (const FileCall& call : unsynced_) {
            const std::uint64_t fate = random() % odds;
            if (fate > 1) apply(left.bytes, call);
            if (fate == 1) tear(call, random, left);
        }
    }

private:
    static constexpr std::size_t sector = 512;

    static void put(std::string& image, std::size_t offset, std::string_view bytes) {
        if (image.size() < offset + bytes.size()) image.resize(offset + bytes.size());
        bytes.copy(&image[offset], bytes.size());
    }
    static void apply(std::string& image, const FileCall& call) {
        if (call.kind == FileCall::Kind::truncate) return image.resize(call.offset);
        put(image, call.offset, call.bytes);
    }
    static void garble(std::size_t offset, std::size_t bytes, std::mt19937_64& random,
                       Remains& left) {
        std::string noise(bytes, '\0');
        for (std::size_t at = 0; at + 8 <= bytes; at += 8) storage::store(&noise[at], random());
        put(left.bytes, offset, noise);
        left.garbled |= offset < offset_of(storage::first_data_page);
    }
    static void tear(const FileCall& call, std::mt19937_64& random, Remains& left) {
        for (std::size_t at = 0; at < call.bytes.size(); at += sector) {
            const std::string_view part = std::string_view(call.bytes).substr(at, sector);
            const std::uint64_t fate = random() % 8;
            if (fate < 5) put(left.bytes, call.offset + at, part);
            if (fate == 0) garble(call.offset + at, part.size(), random, left);
        }
        // The kernel writes whole pages, so a record's neighbours are at risk with it.
        if (call.bytes.size() == storage::commit_record_bytes && random() % 8 == 0) {
            garble(call.offset / storage::page_bytes * storage::page_bytes,
                   storage::records_per_page * storage::commit_record_bytes, random, left);
        }
    }

    std::string durable_;
    std::vector<FileCall> unsynced_;
};

}  // namespace pleat::test
