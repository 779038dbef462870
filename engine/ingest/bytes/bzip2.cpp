// bzip2, through libbz2: libarchive takes a later stream that is cut short for the end of the file.
#include <bzlib.h>

#include <algorithm>

#include "engine/ingest/bytes/packing.hpp"
#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

class Bunzip : public Stream {
public:
    Bunzip(std::unique_ptr<Stream> source, std::string file)
        : source_(std::move(source)), file_(std::move(file)) {}
    ~Bunzip() override { end_stream(); }

    std::size_t read(char* into, std::size_t size) override {
        const auto room = static_cast<unsigned>(std::min<std::size_t>(size, 1U << 30));
        state_.next_out = into;
        state_.avail_out = room;
        while (state_.avail_out == room) {
            if (state_.avail_in == 0) refill();
            const bool exhausted = state_.avail_in == 0;
            if (!in_stream_) {  // pbzip2 and `cat a.bz2 b.bz2` make several; tapes pad with 0.
                if (exhausted) return 0;
                if (*state_.next_in == 0) {
                    ++state_.next_in;
                    --state_.avail_in;
                    continue;
                }
                if (BZ2_bzDecompressInit(&state_, 0, 0) != BZ_OK) throw std::bad_alloc();
                in_stream_ = true;
            }
            const int status = BZ2_bzDecompress(&state_);
            if (status == BZ_MEM_ERROR) throw std::bad_alloc();
            if (status == BZ_STREAM_END) {
                end_stream();
            } else if (status != BZ_OK) {
                fail("{}: the bzip2 data is damaged", file_);
            } else if (exhausted && state_.avail_out == room) {
                fail("{}: the bzip2 data is cut off", file_);
            }
        }
        return room - state_.avail_out;
    }

private:
    void refill() {
        packed_.clear();
        source_->fill(packed_, packed_block_bytes);
        state_.next_in = packed_.data();
        state_.avail_in = static_cast<unsigned>(packed_.size());
    }

    void end_stream() {
        if (std::exchange(in_stream_, false)) BZ2_bzDecompressEnd(&state_);
    }

    std::unique_ptr<Stream> source_;
    std::string file_;
    std::string packed_;
    bz_stream state_{};
    bool in_stream_ = false;
};

}  // namespace

std::unique_ptr<Stream> read_bzip2(std::unique_ptr<Stream> packed, const std::string& file) {
    return std::make_unique<Bunzip>(std::move(packed), file);
}

}  // namespace pleat::ingest
