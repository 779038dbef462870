// Putting a query's results in order.
#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "engine/kinds/insertion_sort.hpp"

namespace pleat::engine {

/// No value of a list this short has far to move in an insertion sort.
inline constexpr std::size_t most_for_insertion_sort = 32;

/// A stable sort that allocates nothing for the few results that most queries have.
template <class T, class Before>
void sort_results(std::vector<T>& results, Before before) {
    if (results.size() <= most_for_insertion_sort) return insertion_sort<T>(results, before);
    std::stable_sort(results.begin(), results.end(), before);
}

/// Keeps the first k of the values that it is offered, in a vector of the caller's. k is not 0.
template <class T, class Before>
class FirstK {
public:
    FirstK(std::size_t k, std::vector<T>& kept, Before before)
        : k_(k), kept_(kept), before_(before) {
        kept_.clear();
    }

    bool full() const noexcept { return kept_.size() == k_; }
    /// The k-th so far. Only if full().
    const T& last() const noexcept { return kept_.front(); }

    /// Returns whether the value was kept.
    bool offer(const T& value) {
        if (full()) {
            if (!before_(value, last())) return false;
            std::pop_heap(kept_.begin(), kept_.end(), before_);
            kept_.pop_back();
        }
        kept_.push_back(value);
        std::push_heap(kept_.begin(), kept_.end(), before_);
        return true;
    }
    /// Puts the vector in order. Nothing may be offered afterwards.
    void finish() { std::sort_heap(kept_.begin(), kept_.end(), before_); }

private:
    std::size_t k_;
    std::vector<T>& kept_;
    Before before_;
};

}  // namespace pleat::engine
