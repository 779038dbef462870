// The paper's resize rule, shared by zones and the in-memory schemes: hold the load between two
// thresholds, and rebuild to a load between them when one is crossed.
#pragma once

namespace pleat::engine {

enum class Resize { none, grow, shrink };

struct Thresholds {
    double shrink_below;
    double after_shrink;
    double after_grow;
    double grow_at;

    constexpr Resize after_insert(double load) const noexcept {
        return load >= grow_at ? Resize::grow : Resize::none;
    }
    constexpr Resize after_erase(double load) const noexcept {
        return load < shrink_below ? Resize::shrink : Resize::none;
    }
    /// The load to rebuild at.
    constexpr double target(Resize resize) const noexcept {
        return resize == Resize::shrink ? after_shrink : after_grow;
    }
};

}  // namespace pleat::engine
