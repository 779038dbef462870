// Turns text in any encoding into UTF-8.
#pragma once

#include <array>
#include <memory>
#include <string>

#include "engine/ingest/bytes/stream.hpp"

namespace pleat::ingest {

/// Without a named encoding it knows UTF-16 and UTF-32 by their marks or zero bytes, and takes all
/// else as UTF-8 in which bytes that do not fit are Windows-1252. No byte is an error.
class Decoder : public Stream {
public:
    Decoder(std::unique_ptr<Stream> bytes, const std::string& encoding);
    ~Decoder() override;
    std::size_t read(char* into, std::size_t size) override;

    struct Report {
        /// What the text was in.
        std::string name;
        /// Bytes that did not belong to the encoding.
        std::uint64_t stray_bytes = 0;
        /// Whether those were taken as Windows-1252, rather than replaced by U+FFFD.
        bool guesses = true;
    };
    /// On the text read so far.
    Report report() const;

private:
    class Converter;

    void decode_block();
    void take_utf8();
    void mend_utf8(std::string_view block);
    void append_windows_1252(char byte);

    std::unique_ptr<Stream> bytes_;
    std::string encoding_;
    std::unique_ptr<Converter> converter_;
    std::string raw_;
    bool ended_ = false;
    bool finished_ = false;
    bool at_start_ = true;
    std::string decoded_;
    std::size_t handed_out_ = 0;
    std::uint64_t stray_bytes_ = 0;
    bool mostly_legacy_ = false;
    std::array<std::string, 128> windows_1252_;
};

}  // namespace pleat::ingest
