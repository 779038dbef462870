// An array that is used again by each batch, and never initialized.
#pragma once

#include <span>
#include <type_traits>

#include "storage/large_buffer.hpp"

namespace pleat::engine {

template <class T>
class Scratch {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    /// What it held before is lost. Room that is never touched takes no memory.
    std::span<T> take(std::size_t size) {
        if (size > capacity_) {
            capacity_ = 0;
            buffer_.reset();
            buffer_ = storage::large_buffer(size * sizeof(T));
            capacity_ = size;
        }
        return {reinterpret_cast<T*>(buffer_.get()), size};
    }

private:
    storage::LargeBuffer buffer_;
    std::size_t capacity_ = 0;
};

}  // namespace pleat::engine
