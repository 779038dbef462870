// The families that evaluate a random polynomial modulo a prime p, then reduce it onto 0..range−1.
#pragma once

#include <cassert>
#include <cstdint>
#include <utility>
#include <vector>

#include "engine/line/hash/prime_field.hpp"

namespace pleat::engine {

/// Carter and Wegman's (a·x + b) mod p with a ≠ 0. Two keys collide with chance at most 1/range.
template <class Field = Mersenne89>
class CarterWegman {
public:
    using Element = typename Field::Element;

    constexpr CarterWegman(Element a, Element b, std::uint64_t range) noexcept
        : a_(a), b_(b), range_(range) {}
    constexpr CarterWegman(Random& random, std::uint64_t range) noexcept
        : a_(Field::draw(random, 1)), b_(Field::draw(random)), range_(range) {}

    constexpr std::uint64_t operator()(std::uint64_t x) const noexcept {
        return static_cast<std::uint64_t>(Field::multiply_add(a_, x, b_) % range_);
    }

private:
    Element a_;
    Element b_;
    std::uint64_t range_;
};

/// k uniform coefficients make the values at any k keys independent: exactly uniform when the
/// range is p, and within 1/p of that otherwise.
template <class Field = Mersenne89>
class PolynomialHash {
public:
    using Element = typename Field::Element;

    /// Highest power first.
    PolynomialHash(std::vector<Element> coefficients, std::uint64_t range)
        : coefficients_(std::move(coefficients)), range_(range) {
        assert(!coefficients_.empty());
    }
    PolynomialHash(Random& random, unsigned k, std::uint64_t range)
        : PolynomialHash(std::vector<Element>(k), range) {
        for (Element& coefficient : coefficients_) coefficient = Field::draw(random);
    }

    std::uint64_t operator()(std::uint64_t x) const noexcept {
        Element value = coefficients_.front();
        for (std::size_t i = 1; i < coefficients_.size(); ++i) {
            value = Field::multiply_add(value, x, coefficients_[i]);
        }
        return static_cast<std::uint64_t>(value % range_);
    }

private:
    std::vector<Element> coefficients_;
    std::uint64_t range_;
};

}  // namespace pleat::engine
