// gzip, through zlib: libarchive does not verify its checksums.
#include <zlib.h>

#include <algorithm>
#include <array>

#include "engine/ingest/bytes/packing.hpp"
#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

class Gunzip : public Stream {
public:
    Gunzip(std::unique_ptr<Stream> source, std::string file)
        : source_(std::move(source)), file_(std::move(file)) {
        if (inflateInit2(&state_, MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
        watch_header();
    }
    ~Gunzip() override { inflateEnd(&state_); }

    std::size_t read(char* into, std::size_t size) override {
        const auto room = static_cast<uInt>(std::min<std::size_t>(size, 1U << 30));
        state_.next_out = reinterpret_cast<Bytef*>(into);
        state_.avail_out = room;
        while (state_.avail_out == room) {
            if (state_.avail_in == 0) refill();
            if (between_members_) {  // bgzip and `cat a.gz b.gz` make several; tapes pad with 0.
                if (state_.avail_in == 0) return end();
                if (*state_.next_in == 0) {
                    ++state_.next_in;
                    --state_.avail_in;
                    continue;
                }
                inflateReset(&state_);
                watch_header();
            }
            const int status = inflate(&state_, Z_NO_FLUSH);
            between_members_ = status == Z_STREAM_END;
            if (status == Z_BUF_ERROR) fail("{}: the gzip data is cut off", file_);
            if (status != Z_OK && !between_members_) {
                fail("{}: the gzip data is damaged: {}", file_,
                     state_.msg != nullptr ? state_.msg : zError(status));
            }
        }
        return room - state_.avail_out;
    }

private:
    void refill() {
        packed_.clear();
        source_->fill(packed_, packed_block_bytes);
        state_.next_in = reinterpret_cast<Bytef*>(packed_.data());
        state_.avail_in = static_cast<uInt>(packed_.size());
    }

    void watch_header() {
        header_ = {};
        extra_ = {};
        header_.extra = extra_.data();
        header_.extra_max = static_cast<uInt>(extra_.size());
        inflateGetHeader(&state_, &header_);
    }

    /// BGZF is a row of small members, and is sound gzip even if cut between two. So its last
    /// member is an empty one.
    std::size_t end() const {
        if (extra_[0] == 'B' && extra_[1] == 'C' && state_.total_out > 0) {
            fail(
                "{}: the BGZF data lacks its end marker, and is probably cut off; to read what is "
                "there, pipe it in through zcat",
                file_);
        }
        return 0;
    }

    std::unique_ptr<Stream> source_;
    std::string file_;
    std::string packed_;
    z_stream state_{};
    gz_header header_{};
    std::array<Bytef, 2> extra_{};
    bool between_members_ = false;
};

}  // namespace

std::unique_ptr<Stream> read_gzip(std::unique_ptr<Stream> packed, const std::string& file) {
    return std::make_unique<Gunzip>(std::move(packed), file);
}

}  // namespace pleat::ingest
