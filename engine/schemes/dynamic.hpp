// Updates, for every scheme that takes them: resize when the load crosses a threshold, and rehash
// when the table has no room for a key.
#pragma once

#include <cmath>
#include <functional>
#include <optional>

#include "engine/line/thresholds.hpp"
#include "engine/schemes/core.hpp"

namespace pleat::schemes::detail {

template <class T>
concept DynamicTable = Table<T> && requires(T& table, Entry entry, Context& context) {
    // For a new key. On false the entries are as they were, and the table needs new functions.
    { table.add(entry, context) } -> std::same_as<bool>;
    // For a key that is there.
    table.remove(entry.key, context);
};

/// The load of n keys is scale·n^exponent / capacity.
struct Sizing {
    engine::Thresholds thresholds;
    std::uint64_t least_capacity;
    double scale = 1;
    double exponent = 1;

    double weight(std::uint64_t keys) const {
        const auto n = static_cast<double>(keys);
        return scale * (exponent == 1 ? n : std::pow(n, exponent));
    }
    double load(std::uint64_t keys, std::uint64_t capacity) const {
        return weight(keys) / static_cast<double>(capacity);
    }
    std::uint64_t capacity(std::uint64_t keys, engine::Resize resize) const {
        return std::max(least_capacity, whole_cells(weight(keys) / thresholds.target(resize)));
    }
};

class DynamicCore : public Core {
public:
    /// Returns whether the key is new; if not, `replace` says whether it takes the value.
    virtual bool insert(Entry entry, bool replace) = 0;
    virtual bool erase(std::uint64_t key) = 0;
    virtual void clear() = 0;

protected:
    using Core::Core;
};

template <DynamicTable T>
class ResizingCore final : public TableCore<T, DynamicCore> {
public:
    /// One draw: a table of this capacity that holds the entries, or nothing.
    using Draw = std::function<std::optional<T>(Entries, std::uint64_t capacity, Context&)>;

    ResizingCore(Entries entries, const Options& options, const Sizing& sizing, Draw draw)
        : Base(entries, options,
               [&](Context& context) {
                   const auto capacity = sizing.capacity(entries.size(), engine::Resize::grow);
                   return context.draw_until([&] { return draw(entries, capacity, context); });
               }),
          sizing_(sizing),
          draw_(std::move(draw)) {}

    std::unique_ptr<Core> clone() const override { return std::make_unique<ResizingCore>(*this); }

    bool insert(Entry entry, bool replace) override {
        if (const Entry* held = table_.find(entry.key, context_.trace)) {
            if (replace) const_cast<Entry*>(held)->value = entry.value;
            return false;
        }
        require_key_count(size_ + 1);
        const auto resize =
            sizing_.thresholds.after_insert(sizing_.load(size_ + 1, table_.capacity()));
        if (resize == engine::Resize::none && table_.add(entry, context_)) {
            ++size_;
            return true;
        }
        std::vector<Entry> all = this->entries(context_.trace);
        all.push_back(entry);
        rebuild(all, resize);
        return true;
    }

    bool erase(std::uint64_t key) override {
        if (table_.find(key, context_.trace) == nullptr) return false;
        const auto resize =
            table_.capacity() == sizing_.least_capacity
                ? engine::Resize::none
                : sizing_.thresholds.after_erase(sizing_.load(size_ - 1, table_.capacity()));
        if (resize == engine::Resize::none && can_remove(key)) {
            table_.remove(key, context_);
            --size_;
            return true;
        }
        std::vector<Entry> rest = this->entries(context_.trace);
        std::erase_if(rest, [&](const Entry& entry) { return entry.key == key; });
        rebuild(rest, resize);
        return true;
    }

    void clear() override { rebuild({}, engine::Resize::shrink); }

private:
    using Base = TableCore<T, DynamicCore>;
    using Base::context_;
    using Base::size_;
    using Base::table_;

    /// A table may have a bound of its own that an erasure would break.
    bool can_remove([[maybe_unused]] std::uint64_t key) {
        if constexpr (requires { &T::can_remove; }) return table_.can_remove(key, context_);
        return true;
    }

    /// The old table stands until the new one is whole, so a throw loses nothing.
    void rebuild(Entries all, engine::Resize resize) {
        const bool resizing = resize != engine::Resize::none;
        const auto capacity = resizing ? sizing_.capacity(all.size(), resize) : table_.capacity();
        table_ = context_.draw_until([&] { return draw_(all, capacity, context_); });
        size_ = all.size();

        Cost& cost = context_.cost;
        cost.records_moved += size_;
        ++(resizing ? cost.resizes : cost.rehashes);
        if (resizing) ++(resize == engine::Resize::grow ? cost.grows : cost.shrinks);
    }

    Sizing sizing_;
    Draw draw_;
};

/// A Draw for tables that start empty as T(capacity, context, arguments...).
template <DynamicTable T, class... Arguments>
typename ResizingCore<T>::Draw draw_by_adding(Arguments... arguments) {
    return [=](Entries entries, std::uint64_t capacity, Context& context) -> std::optional<T> {
        T table(capacity, context, arguments...);
        for (const Entry& entry : entries) {
            if (!table.add(entry, context)) return std::nullopt;
        }
        return table;
    };
}

template <DynamicTable T>
std::unique_ptr<Core> make_dynamic(Entries entries, const Options& options, const Sizing& sizing,
                                   typename ResizingCore<T>::Draw draw) try {
    return std::make_unique<ResizingCore<T>>(entries, options, sizing, std::move(draw));
} catch (const std::bad_alloc&) {
    pleat::detail::fail_no_memory();
}

}  // namespace pleat::schemes::detail
