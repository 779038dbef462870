// Detects the encoding and converts with iconv, a block at a time.
#include "engine/ingest/bytes/decoder.hpp"

#include <iconv.h>
#include <simdjson.h>

#include <pleat/text/chars.hpp>
#include <pleat/text/escape.hpp>

#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

constexpr std::size_t decode_block_bytes = std::size_t{64} << 10;

std::string detect_encoding(std::string_view head) {
    using namespace std::string_view_literals;
    if (head.starts_with("\xff\xfe\0\0"sv)) return "UTF-32LE";
    if (head.starts_with("\0\0\xfe\xff"sv)) return "UTF-32BE";
    if (head.starts_with("\xff\xfe")) return "UTF-16LE";
    if (head.starts_with("\xfe\xff")) return "UTF-16BE";
    // Digits and separators leave every other byte zero.
    head = head.substr(0, 4096);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < head.size(); ++i) zeros[i % 2] += head[i] == 0 ? 1U : 0U;
    if (zeros[1] > head.size() / 5 && zeros[0] <= zeros[1] / 8) return "UTF-16LE";
    if (zeros[0] > head.size() / 5 && zeros[1] <= zeros[0] / 8) return "UTF-16BE";
    return "UTF-8";
}

struct Census {
    std::size_t wide_characters = 0;
    std::size_t stray_bytes = 0;
};

Census take_census(std::string_view text) {
    Census census;
    while (!text.empty()) {
        const std::size_t bytes = first_code_point(text).bytes;
        if (bytes != 1) ++(bytes == 0 ? census.stray_bytes : census.wide_characters);
        text.remove_prefix(std::max<std::size_t>(bytes, 1));
    }
    return census;
}

}  // namespace

class Decoder::Converter {
public:
    explicit Converter(const std::string& from)
        : handle_(::iconv_open("UTF-8", from.c_str())),
          unit_bytes_(same_ascii(from.substr(0, 6), "UTF-16")   ? 2
                      : same_ascii(from.substr(0, 6), "UTF-32") ? 4
                                                                : 1) {
        if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
            fail<OptionError>("unknown encoding {}; `iconv -l` lists them", in_quotes(from));
        }
    }
    Converter(const Converter&) = delete;
    Converter& operator=(const Converter&) = delete;
    ~Converter() { ::iconv_close(handle_); }

    /// Moves `raw` to `out`, but for a character cut off at its end. Returns the bytes replaced.
    std::size_t convert(std::string& raw, bool last, std::string& out) {
        std::size_t replaced = 0;
        char* from = raw.data();
        std::size_t left = raw.size();
        std::array<char, 16384> block;
        while (left > 0) {
            char* to = block.data();
            std::size_t room = block.size();
            const bool stopped = ::iconv(handle_, &from, &left, &to, &room) == std::size_t(-1);
            const int reason = errno;
            out.append(block.data(), to);
            if (!stopped || reason == E2BIG) continue;
            if (reason == EINVAL && !last) break;
            const std::size_t skipped = std::min(left, unit_bytes_);
            out += "\uFFFD";
            from += skipped;
            left -= skipped;
            replaced += skipped;
        }
        raw.erase(0, raw.size() - left);
        if (last) {  // Some encodings hold a letter back, in case an accent follows it.
            char* to = block.data();
            std::size_t room = block.size();
            ::iconv(handle_, nullptr, nullptr, &to, &room);
            out.append(block.data(), to);
        }
        return replaced;
    }

private:
    iconv_t handle_;
    std::size_t unit_bytes_;
};

Decoder::Decoder(std::unique_ptr<Stream> bytes, const std::string& encoding)
    : bytes_(std::move(bytes)) {
    ended_ = !bytes_->fill(raw_, decode_block_bytes);
    encoding_ = encoding.empty() ? detect_encoding(raw_) : encoding;
    if (!encoding.empty() || encoding_ != "UTF-8") {
        converter_ = std::make_unique<Converter>(encoding_);
    } else if (raw_.starts_with("\uFEFF")) {
        raw_.erase(0, 3);
    }
}

Decoder::~Decoder() = default;

Decoder::Report Decoder::report() const {
    return {mostly_legacy_ ? "Windows-1252" : encoding_, stray_bytes_, converter_ == nullptr};
}

std::size_t Decoder::read(char* into, std::size_t size) {
    while (handed_out_ == decoded_.size()) {
        if (finished_) return 0;
        decode_block();
    }
    const std::size_t count = decoded_.copy(into, size, handed_out_);
    handed_out_ += count;
    return count;
}

void Decoder::decode_block() {
    if (!ended_) ended_ = !bytes_->fill(raw_, decode_block_bytes);
    decoded_.clear();
    handed_out_ = 0;
    if (converter_) {
        stray_bytes_ += converter_->convert(raw_, ended_, decoded_);
    } else {
        take_utf8();
    }
    finished_ = ended_;
    if (std::exchange(at_start_, false) && decoded_.starts_with("\uFEFF")) handed_out_ = 3;
}

void Decoder::take_utf8() {
    std::string_view block = raw_;
    if (!ended_) {  // Stop after a line, or failing that between characters.
        std::size_t end = block.find_last_of("\r\n") + 1;
        if (end == 0) {
            end = block.size() - 1;
            while (end > block.size() - 4 && (block[end] & 0xC0) == 0x80) --end;
        }
        block = block.substr(0, end);
    }
    if (const std::size_t size = block.size(); simdjson::validate_utf8(block)) {
        raw_.swap(decoded_);
        raw_.assign(decoded_, size);
        decoded_.resize(size);
    } else {
        mend_utf8(block);
        raw_.erase(0, block.size());
    }
}

void Decoder::mend_utf8(std::string_view block) {
    // Two Windows-1252 letters can look like one of UTF-8. So where stray bytes are the rule, a
    // line that has one is converted whole; where they are the exception, only they are.
    const Census census = take_census(block);
    const bool legacy = census.stray_bytes > census.wide_characters;
    mostly_legacy_ = mostly_legacy_ || legacy;
    for (std::string_view rest = block; !rest.empty();) {
        const auto length = std::ranges::find_if(rest, is_line_end) - rest.begin();
        std::string_view line = rest.substr(0, static_cast<std::size_t>(length) + 1);
        rest.remove_prefix(line.size());
        const bool whole = legacy && utf8_prefix(line) < line.size();
        while (!line.empty()) {
            const std::size_t good = whole ? std::size_t{(line[0] & 0x80) == 0} : utf8_prefix(line);
            decoded_ += line.substr(0, good);
            if (good == 0) append_windows_1252(line[0]);
            line.remove_prefix(std::max<std::size_t>(good, 1));
        }
    }
}

void Decoder::append_windows_1252(char byte) {
    std::string& character = windows_1252_[static_cast<std::size_t>(byte & 0x7F)];
    if (character.empty()) {
        std::string raw(1, byte);
        // Five bytes have no letter. As on the web, they stand for the control codes.
        if (Converter("WINDOWS-1252").convert(raw, true, character) > 0) character = {'\xc2', byte};
    }
    decoded_ += character;
    ++stray_bytes_;
}

}  // namespace pleat::ingest
