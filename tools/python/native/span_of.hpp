// A range of records, walked one at a time or collected.
#pragma once

#include <exception>

#include "line.hpp"

namespace pleat::python {

/// A key that can leave the session's lock.
template <TableKey Key>
auto owned(Key key) {
    if constexpr (std::same_as<Key, Time>) {
        return key.time_since_epoch().count();
    } else if constexpr (OrderedKey<Key>) {
        return key;
    } else {
        return std::string(key);
    }
}

template <TableKey Key>
class SpanOf final : public Span {
public:
    SpanOf(std::shared_ptr<Session> session, Range<Key> range)
        : session_(std::move(session)), range_(range) {}

    std::unique_ptr<Span> restart(bool reversed) const override {
        return std::make_unique<SpanOf>(session_, reversed ? range_.reversed() : range_);
    }
    py::object next() override {
        const auto record = session_->run([&] { return step(); });
        if (!record) return py::none();
        using Wire = std::conditional_t<OrderedKey<Key>, OwnedKey, py::bytes>;
        return py::make_tuple(Wire(record->first), py::bytes(record->second));
    }
    std::uint64_t count() const override {
        return session_->run([&] { return range_.count(); });
    }
    py::tuple collect(const Parts& parts) const override {
        Found found(KeyCodec<Key>::type, false, parts, 0);
        session_->run([&] {
            for (const Record<Key> record : range_) found.add(0, record);
        });
        return std::move(found).to_python();
    }

private:
    using OwnedKey = decltype(owned(Key{}));

    std::optional<std::pair<OwnedKey, std::string>> step() {
        const std::lock_guard alone(mutex_);
        if (failure_) std::rethrow_exception(failure_);
        try {
            if (!at_) {
                at_ = range_.begin();
            } else if (*at_ != range_.end()) {
                ++*at_;
            }
            if (*at_ == range_.end()) return std::nullopt;
            const Record<Key> record = **at_;
            return {{owned(record.key), std::string(record.value)}};
        } catch (...) {
            failure_ = std::current_exception();  // The iterator stopped in mid-step.
            throw;
        }
    }

    std::shared_ptr<Session> session_;
    Range<Key> range_;
    std::mutex mutex_;  // Threads may share an iterator, and a snapshot lets them all in.
    std::optional<typename Range<Key>::iterator> at_;
    std::exception_ptr failure_;
};

}  // namespace pleat::python
