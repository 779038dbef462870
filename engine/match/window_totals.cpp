// No total is ever subtracted from another, so minima work, and a huge value that has left the
// window leaves no rounding error behind.
#include "engine/match/window_totals.hpp"

#include <algorithm>
#include <array>

namespace pleat::engine {

void WindowTotals::cut(std::span<const CodeRange> windows) {
    lows_.clear();
    highs_.clear();
    for (const CodeRange window : windows) {
        if (window.empty()) continue;
        lows_.push_back(window.low);
        highs_.push_back(window.high);
    }
    for (std::vector<std::uint64_t>* ends : {&lows_, &highs_}) {
        if (!std::ranges::is_sorted(*ends)) std::ranges::sort(*ends);
    }
    pieces_.clear();
    std::size_t opened = 0;
    std::size_t closed = 0;
    for (std::uint64_t low = 0; closed < highs_.size();) {
        if (opened == closed) low = lows_[opened];  // No window covers the gap.
        while (opened < lows_.size() && lows_[opened] == low) ++opened;
        std::uint64_t high = highs_[closed];
        if (opened < lows_.size()) high = std::min(high, lows_[opened] - 1);
        pieces_.push_back({low, high});
        while (closed < highs_.size() && highs_[closed] == high) ++closed;
        low = high + 1;
    }
}

void WindowTotals::total(const detail::Line& line, std::size_t piece, detail::Cursor& cursor) {
    // Past about this many records, the directory counts more quickly than a walk.
    constexpr std::uint64_t most_walked = 512;
    const Aggregator::Row totals = row(totals_, piece);
    Candidate record;
    for (; !cursor.done(); cursor.next()) {
        if (width_ == 1 && totals[0].count == most_walked) {
            totals[0].count = line.count(pieces_[piece]);
            return;
        }
        if (width_ > 1) {
            cursor.check();
            record.code = cursor.key();
            record.value = cursor.value();
        }
        aggregator_.add(totals, record);
    }
}

void WindowTotals::read(const detail::Line& line, std::span<const CodeRange> windows) {
    cut(windows);
    totals_.assign(pieces_.size() * width_, {});
    suffixes_.resize(totals_.size());
    prefix_.assign(width_, {});
    first_ = pivot_ = end_ = 0;
    std::array<detail::Cursor, detail::Line::batch> cursors;
    for (std::size_t first = 0; first < pieces_.size(); first += cursors.size()) {
        const std::size_t count = std::min(cursors.size(), pieces_.size() - first);
        line.seek_many({&pieces_[first], count}, false, cursors.data());
        for (std::size_t i = 0; i < count; ++i) total(line, first + i, cursors[i]);
    }
}

std::span<const Totals> WindowTotals::next(CodeRange window) {
    result_.assign(width_, {});
    if (window.empty()) return result_;
    const bool slides =
        pieces_[first_].low <= window.low && (end_ == 0 || pieces_[end_ - 1].high <= window.high);
    if (!slides) {
        const auto start = std::ranges::lower_bound(pieces_, window.low, {}, &detail::Window::low);
        first_ = pivot_ = end_ = static_cast<std::size_t>(start - pieces_.begin());
    }
    while (pieces_[first_].low < window.low) ++first_;
    const bool past_pivot = first_ >= pivot_;
    for (end_ = std::max(end_, first_); end_ < pieces_.size() && pieces_[end_].high <= window.high;
         ++end_) {
        if (!past_pivot) aggregator_.merge(prefix_, row(totals_, end_));
    }
    if (past_pivot) {
        pivot_ = end_;
        prefix_.assign(width_, {});
        for (std::size_t piece = pivot_; piece-- > first_;) {
            std::ranges::copy(row(totals_, piece), row(suffixes_, piece).begin());
            if (piece + 1 < pivot_)
                aggregator_.merge(row(suffixes_, piece), row(suffixes_, piece + 1));
        }
    }
    std::ranges::copy(row(suffixes_, first_), result_.begin());
    aggregator_.merge(result_, prefix_);
    return result_;
}

}  // namespace pleat::engine
