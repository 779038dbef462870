// Finds a value by a group's name, for programs that do so once for each row of an import or a
// join.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

namespace pleat {

/// Most names are short, such as a ticker or a chromosome. Such a name fits in its slot, so finding
/// it follows no pointer and compares no string, as std::unordered_map would.
template <class Value>
class NameMap {
public:
    /// Null if there is none. The pointer lasts until the next add().
    const Value* find(std::string_view name) const noexcept {
        const std::uint64_t word = word_of(name);
        for (std::size_t at = first_slot(word); slots_[at].number != 0; at = next_slot(at)) {
            const Slot& slot = slots_[at];
            if (slot.word == word && slot.size == name.size() &&
                (name.size() <= sizeof word || names_[slot.number - 1] == name)) {
                return &values_[slot.number - 1];
            }
        }
        return nullptr;
    }

    /// The name must be new. Returns the map's own copy of it, which lasts as long as the map.
    std::string_view add(std::string_view name, const Value& value) {
        if (slots_per_name * (values_.size() + 1) > slots_.size()) grow();
        names_.resize(values_.size());  // In case the last add() ran out of memory halfway.
        names_.emplace_back(name);
        values_.push_back(value);
        place({word_of(name), static_cast<std::uint32_t>(name.size()),
               static_cast<std::uint32_t>(values_.size())});
        return names_.back();
    }

private:
    struct Slot {
        std::uint64_t word = 0;
        std::uint32_t size = 0;
        std::uint32_t number = 0;  ///< From 1; 0 in an empty slot.
    };
    /// So that a search seldom takes a second step, which the processor would not predict.
    static constexpr std::size_t slots_per_name = 4;

    /// Every byte of a name of up to eight, and a hash of a longer one.
    static std::uint64_t word_of(std::string_view name) noexcept {
        if (name.size() > sizeof(std::uint64_t)) return std::hash<std::string_view>()(name);
        if (name.empty()) return 0;
        std::uint32_t head = 0;
        std::uint32_t tail = 0;
        if (name.size() >= sizeof head) {
            std::memcpy(&head, name.data(), sizeof head);
            std::memcpy(&tail, name.data() + name.size() - sizeof tail, sizeof tail);
        } else {
            const auto byte = [&](std::size_t at) { return static_cast<unsigned char>(name[at]); };
            head = std::uint32_t{byte(0)} << 8 | byte(name.size() / 2);
            tail = byte(name.size() - 1);
        }
        return std::uint64_t{head} << 32 | tail;
    }
    std::size_t first_slot(std::uint64_t word) const noexcept {
        constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
        word *= golden_ratio;
        return (word ^ word >> 32) * golden_ratio >> 32 & (slots_.size() - 1);
    }
    std::size_t next_slot(std::size_t at) const noexcept { return (at + 1) & (slots_.size() - 1); }

    void place(const Slot& slot) noexcept {
        std::size_t at = first_slot(slot.word);
        while (slots_[at].number != 0) at = next_slot(at);
        slots_[at] = slot;
    }
    void grow() {
        std::vector<Slot> other(2 * slots_.size());
        other.swap(slots_);
        for (const Slot& slot : other) {
            if (slot.number != 0) place(slot);
        }
    }

    std::vector<Slot> slots_ = std::vector<Slot>(2 * slots_per_name);
    std::deque<std::string> names_;
    std::vector<Value> values_;
};

}  // namespace pleat
