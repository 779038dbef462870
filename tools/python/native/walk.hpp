// An iterator that Python threads may share.
#pragma once

#include <exception>
#include <mutex>
#include <optional>

namespace pleat::python {

template <class Elements>
class Walk {
public:
    /// Calls use(element) for up to `most` further elements of the range that open() returns.
    template <class Open, class Use>
    void take(std::size_t most, Open open, Use use) {
        const std::lock_guard alone(mutex_);
        if (failure_) std::rethrow_exception(failure_);
        try {
            for (; most > 0; --most) {
                if (!at_) {
                    at_ = range_.emplace(open()).begin();
                } else if (*at_ != range_->end()) {
                    ++*at_;
                }
                if (*at_ == range_->end()) return;
                use(**at_);
            }
        } catch (...) {
            failure_ = std::current_exception();  // The iterator stopped in mid-step.
            throw;
        }
    }

private:
    std::mutex mutex_;  // A snapshot lets every thread in.
    std::optional<Elements> range_;
    /// On the element last used.
    std::optional<typename Elements::iterator> at_;
    std::exception_ptr failure_;
};

}  // namespace pleat::python
