// zstd, through libzstd: libarchive refuses the large windows of `zstd --long`.
#include <zstd.h>
#include <zstd_errors.h>

#include "engine/ingest/bytes/packing.hpp"
#include "engine/ingest/failure.hpp"

namespace pleat::ingest {
namespace {

class Unzstd : public Stream {
public:
    Unzstd(std::unique_ptr<Stream> source, std::string file)
        : source_(std::move(source)), file_(std::move(file)) {
        if (!state_) throw std::bad_alloc();
        ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax,
                               ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
    }

    std::size_t read(char* into, std::size_t size) override {
        ZSTD_outBuffer out{into, size, 0};
        while (out.pos == 0) {
            if (in_.pos == in_.size) refill();
            const bool exhausted = in_.size == 0;
            if (exhausted && !in_frame_) return 0;
            const std::size_t status = ZSTD_decompressStream(state_.get(), &out, &in_);
            if (ZSTD_isError(status) != 0) refuse(status);
            in_frame_ = status != 0;
            if (exhausted && in_frame_ && out.pos == 0) fail("{}: the zstd data is cut off", file_);
        }
        return out.pos;
    }

private:
    void refill() {
        packed_.clear();
        source_->fill(packed_, packed_block_bytes);
        in_ = {packed_.data(), packed_.size(), 0};
    }

    [[noreturn]] void refuse(std::size_t status) const {
        const ZSTD_ErrorCode code = ZSTD_getErrorCode(status);
        if (code == ZSTD_error_memory_allocation) {
            fail(
                "{}: there is not enough memory for the window of this zstd data, which may be "
                "2 GiB; unpack it with `zstd -d --long=31`",
                file_);
        }
        if (code == ZSTD_error_dictionary_wrong) {
            fail("{}: the zstd data needs a dictionary; pipe it in through `zstd -dc -D`", file_);
        }
        fail("{}: the zstd data is damaged: {}", file_, ZSTD_getErrorName(status));
    }

    std::unique_ptr<Stream> source_;
    std::string file_;
    std::string packed_;
    ZSTD_inBuffer in_{};
    bool in_frame_ = false;
    std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> state_{ZSTD_createDCtx(),
                                                                   ZSTD_freeDCtx};
};

}  // namespace

std::unique_ptr<Stream> read_zstd(std::unique_ptr<Stream> packed, const std::string& file) {
    return std::make_unique<Unzstd>(std::move(packed), file);
}

}  // namespace pleat::ingest
