// Linial and Sasson's non-expansive hash: a walk over cells 0..R that turns at random depths near
// the two ends. docs/design.md derives the closed form.
#pragma once

#include <algorithm>
#include <cassert>
#include <limits>

#include "engine/line/hash/pairwise.hpp"

namespace pleat::engine {

/// Schemes fold whole 64-bit keys; zones fold 32-bit positions, which is cheaper.
template <std::unsigned_integral Word>
class BasicFold {
public:
    /// Where x lands, and the straight stretch of the walk that it is on.
    struct Sheet {
        Word cell;
        Word first;
        Word last;
        bool rising;
    };

    /// Draws a fold onto 0..last_cell (R) with a margin (L) of at least 1 and under R/6.
    constexpr BasicFold(Word last_cell, Word margin, Random& random) noexcept
        : last_cell_(last_cell),
          margin_(margin),
          start_(static_cast<Word>(2 * margin + random.below(last_cell - 4 * margin + 1))),
          phi_(random, margin) {
        assert(margin >= 1 && Wide<Word>{margin} * 6 < last_cell);
    }

    constexpr Word operator()(Word x) const noexcept { return sheet(x).cell; }

    constexpr Sheet sheet(Word x) const noexcept {
        // X(k) + s lies in (k + 1)·stride + (L, 3L], so x is on sheet k or the one after.
        const Word stride = last_cell_ - 2 * margin_;
        const Word strides = x / stride + (x % stride >= stride - start_ ? 1 : 0);
        Word k = strides == 0 ? 0 : strides - 1;
        if (turn(k) < x) ++k;

        const Wide<Word> end = turn(k);
        const auto ahead = static_cast<Word>(end - x);
        const bool rising = k % 2 == 0;
        const Word depth = margin_ + phi_(k) - phi_before(k);
        return {rising ? last_cell_ - depth - ahead : depth + ahead,
                k == 0 ? 0 : static_cast<Word>(turn(k - 1) + 1),
                static_cast<Word>(std::min<Wide<Word>>(end, std::numeric_limits<Word>::max())),
                rising};
    }

    constexpr Word last_cell() const noexcept { return last_cell_; }
    constexpr Word margin() const noexcept { return margin_; }
    constexpr Word start() const noexcept { return start_; }
    constexpr Word phi(Word k) const noexcept { return phi_(k); }

private:
    constexpr Word phi_before(Word k) const noexcept { return k == 0 ? margin_ : phi_(k - 1); }

    /// X(k), the x at which turn k happens. It can pass the largest Word.
    constexpr Wide<Word> turn(Word k) const noexcept {
        return Wide<Word>{k} * (last_cell_ - 2 * margin_) + last_cell_ + margin_ - phi_(k) -
               phi_before(k) - start_;
    }

    Word last_cell_;
    Word margin_;
    Word start_;
    PairwiseHash<Word> phi_;
};

using Fold = BasicFold<std::uint64_t>;

}  // namespace pleat::engine
