// Joins a Table, which is one layout of keys at one size, to the public Scheme.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <utility>

#include "engine/schemes/context.hpp"

namespace pleat::schemes::detail {

template <class T>
concept Table = std::copy_constructible<T> && requires(const T& table, std::uint64_t key,
                                                       std::vector<Entry>& entries, Trace& trace) {
    { table.find(key, trace) } -> std::same_as<const Entry*>;
    table.collect(entries, trace);  // Appends every entry.
    { table.capacity() } -> std::same_as<std::uint64_t>;
    { table.bytes() } -> std::same_as<std::uint64_t>;
};

/// The keys within Δ of x.
struct Neighbourhood {
    Neighbourhood(std::uint64_t x, std::uint64_t delta,
                  std::uint64_t last = std::numeric_limits<std::uint64_t>::max()) noexcept
        : low(x - std::min(x, delta)), high(x + std::min(last - x, delta)) {}

    std::uint64_t low;
    std::uint64_t high;
};

class Core {
public:
    virtual ~Core() = default;
    Core& operator=(const Core&) = delete;

    virtual std::unique_ptr<Core> clone() const = 0;
    virtual const Entry* find(std::uint64_t key, Trace& trace) const = 0;
    /// Both in any order.
    virtual std::vector<Entry> near(std::uint64_t x, std::uint64_t delta, Trace& trace) const = 0;
    virtual std::vector<Entry> entries(Trace& trace) const = 0;
    virtual std::uint64_t max_delta() const = 0;
    virtual std::uint64_t capacity() const = 0;
    virtual std::uint64_t bytes() const = 0;

    std::uint64_t size() const noexcept { return size_; }
    const Context& context() const noexcept { return context_; }

protected:
    Core(Entries entries, const Options& options) : context_(options), size_(entries.size()) {
        require_distinct(keys_of(entries), context_.random);
    }
    Core(const Core&) = default;

    Context context_;
    std::uint64_t size_;
};

/// The queries, over a Table. Base is Core or a class derived from it.
template <Table T, class Base>
class TableCore : public Base {
public:
    /// build(context) makes the table.
    template <class Build>
    TableCore(Entries entries, const Options& options, const Build& build)
        : Base(entries, options), table_(build(this->context_)) {
        this->context_.cost.records_moved += entries.size();
    }

    const Entry* find(std::uint64_t key, Trace& trace) const final {
        return table_.find(key, trace);
    }
    std::vector<Entry> near(std::uint64_t x, std::uint64_t delta, Trace& trace) const final {
        if constexpr (keeps_neighbours) {
            return table_.near(x, delta, trace);
        } else {
            std::vector<Entry> found;
            const Neighbourhood keys(x, delta);
            for (std::uint64_t step = 0; step <= keys.high - keys.low; ++step) {
                if (const Entry* entry = find(keys.low + step, trace)) found.push_back(*entry);
            }
            return found;
        }
    }
    std::vector<Entry> entries(Trace& trace) const final {
        std::vector<Entry> all;
        all.reserve(this->size_ + 1);
        table_.collect(all, trace);
        return all;
    }
    std::uint64_t max_delta() const final {
        return keeps_neighbours ? std::numeric_limits<std::uint64_t>::max() : max_scattered_delta;
    }
    std::uint64_t capacity() const final { return table_.capacity(); }
    std::uint64_t bytes() const final { return table_.bytes(); }

    const T& table() const noexcept { return table_; }

protected:
    T table_;

private:
    static constexpr bool keeps_neighbours = requires { &T::near; };
};

template <Table T>
class StaticCore final : public TableCore<T, Core> {
public:
    using TableCore<T, Core>::TableCore;

    std::unique_ptr<Core> clone() const override { return std::make_unique<StaticCore>(*this); }
};

/// The core of a scheme whose table is built by T(entries, context, arguments...).
template <Table T, class... Arguments>
std::unique_ptr<Core> make_static(Entries entries, const Options& options,
                                  const Arguments&... arguments) try {
    return std::make_unique<StaticCore<T>>(
        entries, options, [&](Context& context) { return T(entries, context, arguments...); });
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

}  // namespace pleat::schemes::detail
