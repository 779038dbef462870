// A file layer that shows every change to a test before it happens, and lets the test refuse it.
#pragma once

#include <functional>
#include <string>

#include "storage/file.hpp"

namespace pleat::test {

struct FileCall {
    enum class Kind { write, sync, truncate } kind;
    std::uint64_t offset = 0;  ///< Of a write; the new size of a truncation.
    std::string bytes{};
};

/// Syncs go no further: the test stands in for the disk.
class WatchedFiles final : public storage::FileSystem {
public:
    /// May throw. It gets the real file, to leave part of a write behind.
    std::function<void(const FileCall&, storage::File&)> before = [](const FileCall&,
                                                                     storage::File&) {};
    /// Is called before a file's name is made durable.
    std::function<void()> before_naming = [] {};

    std::unique_ptr<storage::File> open(const std::filesystem::path& path, bool writable) override {
        auto file = storage::posix_file_system().open(path, writable);
        return file ? std::make_unique<Watched>(std::move(file), *this) : nullptr;
    }
    std::unique_ptr<storage::File> create_unnamed(const std::filesystem::path& path,
                                                  const storage::File* model) override {
        return std::make_unique<Watched>(storage::posix_file_system().create_unnamed(path, model),
                                         *this);
    }
    std::unique_ptr<storage::File> create_scratch(const std::filesystem::path& path) override {
        return std::make_unique<Watched>(storage::posix_file_system().create_scratch(path), *this);
    }

private:
    class Watched final : public storage::File {
    public:
        Watched(std::unique_ptr<File> real, WatchedFiles& owner)
            : real_(std::move(real)), owner_(owner) {}

        void write(std::uint64_t offset, std::span<const std::string_view> parts) override {
            FileCall call{FileCall::Kind::write, offset};
            for (const std::string_view part : parts) call.bytes += part;
            owner_.before(call, *real_);
            real_->write(offset, parts);
        }
        void sync() override { owner_.before({FileCall::Kind::sync}, *real_); }
        void truncate(std::uint64_t size) override {
            owner_.before({FileCall::Kind::truncate, size}, *real_);
            real_->truncate(size);
        }
        void forget_size_limit() noexcept override { real_->forget_size_limit(); }
        void start_writeback() noexcept override {}

        std::uint64_t size() const override { return real_->size(); }
        void read(std::uint64_t offset, std::span<char> into) const override {
            real_->read(offset, into);
        }
        void publish() override {
            owner_.before_naming();
            real_->publish();
        }
        void sync_name() override {
            owner_.before_naming();
            real_->sync_name();
        }
        bool lock(std::uint64_t byte, storage::LockMode mode, bool wait) override {
            return real_->lock(byte, mode, wait);
        }
        void unlock(std::uint64_t byte) noexcept override { real_->unlock(byte); }
        std::optional<storage::ByteRange> find_lock(storage::ByteRange range) const override {
            return real_->find_lock(range);
        }
        std::unique_ptr<File> reopen() const override { return real_->reopen(); }
        int descriptor() const noexcept override { return real_->descriptor(); }
        bool writable() const noexcept override { return real_->writable(); }
        bool may_be_copied_up() const noexcept override { return real_->may_be_copied_up(); }
        std::pair<std::uint64_t, std::uint64_t> identity() const noexcept override {
            return real_->identity();
        }

    private:
        std::unique_ptr<File> real_;
        WatchedFiles& owner_;
    };
};

}  // namespace pleat::test
