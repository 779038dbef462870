// Sources of bytes: a file or pipe that can be read twice, and a string.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/ingest/bytes/descriptor.hpp"

namespace pleat::ingest {

class Stream {
public:
    Stream() = default;
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    virtual ~Stream() = default;

    /// Reads at least one byte, or returns 0 at the end.
    virtual std::size_t read(char* into, std::size_t size) = 0;
    /// Appends to `text` until it has `size` bytes, and returns false if the stream ended first.
    bool fill(std::string& text, std::size_t size);
};

/// A stream with a name and a start to go back to.
class Source : public Stream {
public:
    /// Goes to the start. `again` says whether this may be called once more.
    virtual void rewind(bool again) = 0;
    /// Nothing for a pipe, which allows no seek() either.
    virtual std::optional<std::uint64_t> size() const = 0;
    virtual void seek(std::uint64_t position) = 0;
    /// The share read so far, or 0 if the size is unknown. Any thread may ask.
    virtual double progress() const { return 0; }
    /// Makes a read that waits on another thread fail, until the next rewind().
    virtual void interrupt() {}
    virtual std::string name() const = 0;
};

class StringSource : public Source {
public:
    explicit StringSource(std::string_view text) : text_(text), rest_(text) {}
    std::size_t read(char* into, std::size_t size) override;
    void rewind(bool /*again*/) override { rest_ = text_; }
    std::optional<std::uint64_t> size() const override { return text_.size(); }
    void seek(std::uint64_t position) override { rest_ = text_.substr(position); }
    std::string name() const override { return "text"; }

private:
    std::string_view text_;
    std::string_view rest_;
};

/// A file, or standard input for "-". What comes from a pipe is kept for as long as it may be
/// wanted again: the start in memory, the rest in an unnamed file in `spool_folder`.
class FileSource : public Source {
public:
    explicit FileSource(const std::string& path, std::filesystem::path spool_folder = {});
    std::size_t read(char* into, std::size_t size) override;
    void rewind(bool again) override;
    std::optional<std::uint64_t> size() const override;
    void seek(std::uint64_t position) override { position_ = position; }
    double progress() const override;
    void interrupt() override { interrupted_ = true; }
    std::string name() const override { return name_; }

private:
    std::size_t read_pipe(char* into, std::size_t size);
    void keep(std::string_view bytes);

    std::string name_;
    Descriptor file_;
    bool seekable_ = false;
    std::uint64_t start_ = 0;
    std::uint64_t size_ = 0;
    std::atomic<std::uint64_t> position_ = 0;

    std::filesystem::path spool_folder_;
    std::string head_;
    Descriptor spool_;
    std::atomic<std::uint64_t> kept_ = 0;
    bool keeping_ = true;
    std::atomic<bool> ended_ = false;
    std::atomic<bool> interrupted_ = false;
};

}  // namespace pleat::ingest
