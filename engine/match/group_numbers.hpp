// The groups that a matcher's probes have named, and the number that its source has for each.
#pragma once

#include <pleat/name_map.hpp>
#include <pleat/options.hpp>

#include "engine/match/source.hpp"

namespace pleat::engine {

class GroupNumbers {
public:
    explicit GroupNumbers(MatchSource& source) : source_(source) {}

    GroupId find(std::string_view name) {
        const GroupId* known = ids_.find(name);
        return known != nullptr ? *known : learn(name);
    }
    /// All numbers so far are below this.
    std::size_t count() const noexcept { return count_; }
    /// The first names that the table was found to lack, in the order in which they came.
    const std::vector<std::string_view>& unknown() const noexcept { return unknown_; }

private:
    /// Any further ones are looked up in the table each time.
    static constexpr std::size_t most_unknown_kept = 10'000;

    GroupId learn(std::string_view name) {
        if (name.size() > limits::name_bytes) return GroupId::unknown;
        if (const auto number = source_.open_group(name)) {
            count_ = std::max(count_, std::size_t{*number} + 1);
            ids_.add(name, GroupId{*number});
            return GroupId{*number};
        }
        if (unknown_.size() < most_unknown_kept)
            unknown_.push_back(ids_.add(name, GroupId::unknown));
        return GroupId::unknown;
    }

    MatchSource& source_;
    NameMap<GroupId> ids_;
    std::vector<std::string_view> unknown_;
    std::size_t count_ = 1;
};

}  // namespace pleat::engine
