// Making and combining tolerances.
#include <algorithm>

#include <pleat/tolerance.hpp>

#include "engine/match/reach.hpp"
#include "engine/match/wording.hpp"

namespace pleat {
namespace {

Decimal checked_amount(const Number& amount) {
    if (!(amount >= 0)) engine::refuse("a distance must not be negative or NaN");
    return engine::exact_value(amount);
}

}  // namespace

Tolerance Tolerance::absolute(Number distance) {
    Tolerance tolerance;
    tolerance.before_.absolute = tolerance.after_.absolute = checked_amount(distance);
    return tolerance;
}

Tolerance Tolerance::share(Number fraction) {
    const Decimal amount = checked_amount(fraction);
    if (amount.is_infinite()) return unlimited();
    Tolerance tolerance;
    tolerance.before_.share = tolerance.after_.share = amount;
    return tolerance;
}

Tolerance Tolerance::ppm(Number parts) {
    return share(checked_amount(parts).times_ten_to(-6));
}

Tolerance Tolerance::unlimited() {
    return absolute(Decimal::infinity());
}

Tolerance Tolerance::sides(const Tolerance& before, const Tolerance& after) {
    Tolerance tolerance;
    tolerance.before_ = before.before_;
    tolerance.after_ = after.after_;
    return tolerance;
}

Tolerance Tolerance::at_least(const Tolerance& floor) const {
    if (floor.is_relative()) engine::refuse("a floor must be a plain distance, not a share");
    const auto raised = [](Side side, const Side& least) {
        side.floor = std::max({side.floor, least.floor, least.absolute});
        return side;
    };
    Tolerance tolerance;
    tolerance.before_ = raised(before_, floor.before_);
    tolerance.after_ = raised(after_, floor.after_);
    return tolerance;
}

Tolerance Tolerance::operator+(const Tolerance& other) const {
    const auto sum = [](const Side& a, const Side& b) {
        return Side{a.absolute + b.absolute, a.share + b.share, std::max(a.floor, b.floor)};
    };
    Tolerance tolerance;
    tolerance.before_ = sum(before_, other.before_);
    tolerance.after_ = sum(after_, other.after_);
    return tolerance;
}

bool Tolerance::is_zero() const noexcept {
    const auto zero = [](const Side& side) {
        return side.absolute.digits == 0 && side.floor.digits == 0;
    };
    return !is_relative() && zero(before_) && zero(after_);
}

bool Tolerance::is_relative() const noexcept {
    return before_.share.digits != 0 || after_.share.digits != 0;
}

}  // namespace pleat
