// What a table may need of the release that opens it. Its entry names each feature, so a release
// that lacks one refuses that table alone, and a new feature needs no new format version.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace pleat::engine {

/// To add a feature, add its enumerator here and its name below. Only the name is stored.
enum class Feature : std::uint8_t {
    typed_rows,  ///< Needed exactly when the table has the attribute `rows_attribute`.
    guides,      ///< A group of intervals or points has had a guide or a pile.
};

/// In the order of the enumerators. A name has 1 to 255 bytes, and never changes.
inline constexpr auto feature_names = std::to_array<std::string_view>({
    "typed-rows",
    "guides",
});

constexpr std::optional<Feature> feature_named(std::string_view name) noexcept {
    for (std::size_t i = 0; i < feature_names.size(); ++i) {
        if (feature_names[i] == name) return static_cast<Feature>(i);
    }
    return std::nullopt;
}

class FeatureSet {
public:
    constexpr bool has(Feature feature) const noexcept { return (bits_ & bit(feature)) != 0; }
    constexpr void add(Feature feature) noexcept { bits_ |= bit(feature); }
    constexpr void add(FeatureSet others) noexcept { bits_ |= others.bits_; }
    constexpr void remove(Feature feature) noexcept { bits_ &= ~bit(feature); }

    friend constexpr bool operator==(FeatureSet, FeatureSet) = default;

private:
    static_assert(feature_names.size() <= 32);
    static constexpr std::uint32_t bit(Feature feature) noexcept {
        return std::uint32_t{1} << static_cast<unsigned>(feature);
    }

    std::uint32_t bits_ = 0;
};

}  // namespace pleat::engine
