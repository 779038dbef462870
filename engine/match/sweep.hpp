// The records that lie among a run of sorted probes. Where probes are only a few records apart,
// reading straight through is several times as quick as seeking for each.
#pragma once

#include <array>

#include "engine/match/source.hpp"

namespace pleat::engine {

class Sweep {
public:
    explicit Sweep(const detail::Line& line) : line_(line) { cursor_.finish(); }

    /// Reads the records from the first probe's place on, and returns how many of the probes lie
    /// among them. It gives up once they come to more than `records_a_probe`.
    std::size_t read(std::span<const Probe> probes, std::size_t records_a_probe);

    /// Every record with a code in this range was read.
    CodeRange covered() const noexcept { return covered_; }
    /// The position of the first record whose code is `code` or more, which is not before `from`.
    std::ptrdiff_t first_from(std::ptrdiff_t from, std::uint64_t code) const noexcept {
        const std::uint64_t* at = codes_.data() + from;
        while (at[search_width - 1] < code) at += search_width;
        // Two rounds of counting, which have no branch to mispredict.
        std::size_t less = 0;
        for (std::size_t i = step - 1; i < search_width - 1; i += step) less += at[i] < code;
        at += less * step;
        less = 0;
        for (std::size_t i = 0; i < step - 1; ++i) less += at[i] < code;
        return at + less - codes_.data();
    }
    std::ptrdiff_t size() const noexcept { return size_; }
    std::uint64_t code(std::ptrdiff_t at) const noexcept { return codes_.data()[at]; }
    std::string_view value(std::ptrdiff_t at) const noexcept {
        return {values_.data()[at], sizes_.data()[at]};
    }
    const detail::Line& line() const noexcept { return line_; }

private:
    static constexpr std::size_t most_records = 2048;  // They stay in the second-level cache.
    static constexpr std::size_t step = 6;
    static constexpr std::size_t search_width = step * step;
    static constexpr std::size_t room = most_records + detail::Run::capacity + search_width;

    bool append_run();

    const detail::Line& line_;
    detail::Cursor cursor_;
    CodeRange covered_;
    std::ptrdiff_t size_ = 0;
    std::array<std::uint64_t, room> codes_;  ///< After the records come codes that end any search.
    std::array<const char*, room> values_;
    std::array<std::uint16_t, room> sizes_;
};

/// Walks a window as a Cursor does, from a position in a Sweep. If the window reaches beyond what
/// was read, a real cursor takes over there.
template <bool Backward>
class SweepWalk {
public:
    SweepWalk(const Sweep& sweep, detail::Window window, std::ptrdiff_t first,
              detail::Cursor& spare)
        : sweep_(sweep), window_(window), at_(first), spare_(spare) {
        if (window.low <= window.high) settle();
    }

    bool done() const noexcept { return done_; }
    void check() const noexcept {}
    std::uint64_t key() const noexcept { return key_; }
    std::string_view value() const {
        if (beyond_) [[unlikely]]
            return spare_.value();
        return sweep_.value(at_);
    }
    void next() {
        if (beyond_) [[unlikely]] {
            spare_.next();
            return follow_spare();
        }
        at_ += Backward ? -1 : 1;
        settle();
    }

private:
    void settle() {
        if (Backward ? at_ >= 0 : at_ < sweep_.size()) [[likely]] {
            key_ = sweep_.code(at_);
            done_ = Backward ? key_ < window_.low : key_ > window_.high;
            return;
        }
        const CodeRange read = sweep_.covered();
        done_ = Backward ? window_.low >= read.low : window_.high <= read.high;
        if (done_) return;
        sweep_.line().seek(Backward ? detail::Window{window_.low, read.low - 1}
                                    : detail::Window{read.high + 1, window_.high},
                           Backward, spare_);
        beyond_ = true;
        follow_spare();
    }
    void follow_spare() {
        done_ = spare_.done();
        if (done_) return;
        spare_.check();
        key_ = spare_.key();
    }

    const Sweep& sweep_;
    detail::Window window_;
    std::ptrdiff_t at_;
    detail::Cursor& spare_;
    std::uint64_t key_ = 0;
    bool done_ = true;
    bool beyond_ = false;
};

}  // namespace pleat::engine
