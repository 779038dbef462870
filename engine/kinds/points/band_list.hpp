// How points are stored. Each band is a key line, keyed by x. A record's stored value is its y,
// followed by the user's bytes. A large value lies in the table's own line instead, under a serial
// number, so that neither a search nor the cutting of a band has to read it.
#pragma once

#include <cmath>

#include <pleat/points.hpp>

#include "engine/kinds/geometry/group.hpp"

namespace pleat::engine {

struct BandSummary {
    /// Holds all the band's points. No two bands of a group have a y in common.
    Box bounds;
    /// The band's records when its shape was last looked at.
    std::uint64_t reviewed_records;
    /// 1 if the band takes points of one y only, because it holds very many of them; else 0.
    std::uint64_t isolated;

    double rank() const noexcept { return bounds.low.y; }
    bool is_flat() const noexcept { return bounds.low.y == bounds.high.y; }
    bool is_sound() const noexcept {
        return bounds.low.x <= bounds.high.x && bounds.low.y <= bounds.high.y &&
               isolated <= (is_flat() ? 1U : 0U);
    }
    friend bool operator==(const BandSummary& a, const BandSummary& b) noexcept {
        return bytes_of(a) == bytes_of(b);
    }
};
static_assert(sizeof(BandSummary) == 48);

inline void widen(Box& box, Point point) noexcept {
    box.low = {std::min(box.low.x, point.x), std::min(box.low.y, point.y)};
    box.high = {std::max(box.high.x, point.x), std::max(box.high.y, point.y)};
}

// The pile is sorted by y, and then by x.
inline Rank rank_of(Point point) {
    return {KeyCodec<double>::encode(point.y), KeyCodec<double>::encode(point.x)};
}
inline Point point_at(Rank rank) noexcept {
    return {KeyCodec<double>::decode(rank.second), KeyCodec<double>::decode(rank.first)};
}
inline Box box_of(const Block& block) noexcept {
    return {point_at({block.low.first, block.least}), point_at({block.high, block.greatest})};
}

/// The stored value of a point whose own value is large.
struct LargeReference {
    std::uint64_t marker = UINT64_MAX;  ///< A NaN, in the place where other records have their y.
    double y = 0;
    std::uint64_t serial = 0;  ///< The value's key code in the table's own line.
};

class BandList final : public PartList<BandSummary> {
public:
    using PartList::PartList;

    Surface surface() const noexcept { return setting() ? Surface::sphere : Surface::plane; }

    /// The index of the first band that reaches up to y, or the number of bands.
    std::size_t first_reaching(double y) const noexcept {
        // Without branches, since the processor could not predict them.
        const std::span<const Part> bands = parts();
        if (bands.empty()) return 0;
        std::size_t first = 0;
        for (std::size_t count = bands.size(); count > 1; count -= count / 2)
            first += bands[first + count / 2 - 1].bounds.high.y < y ? count / 2 : 0;
        return first + (bands[first].bounds.high.y < y ? 1 : 0);
    }

    // These three take a record's stored value.
    double y_of(std::string_view stored) const {
        if (stored.size() < sizeof(double)) [[unlikely]]
            fail_damaged("a point has no y");
        const auto y = load<double>(stored.data());
        return std::isnan(y) ? reference_in(stored).y : y;
    }
    /// The serial number of the record's value, if that is large.
    std::optional<std::uint64_t> serial_of(std::string_view stored) const {
        if (stored.size() >= sizeof(double) && !std::isnan(load<double>(stored.data())))
            return std::nullopt;
        return reference_in(stored).serial;
    }
    std::string_view value_of(std::string_view stored) const {
        if (const auto serial = serial_of(stored)) [[unlikely]]
            return large_value(*serial);
        return {stored.data() + sizeof(double), stored.size() - sizeof(double)};
    }

    /// While a load sorts, a value travels with both its coordinates.
    static bool is_large(std::string_view value) noexcept {
        return value.size() > max_inline_bytes - 2 * sizeof(double);
    }
    bool can_match(std::uint64_t /*y*/, std::uint64_t /*x*/) const noexcept override {
        return true;
    }

private:
    [[gnu::cold]] LargeReference reference_in(std::string_view stored) const;
    void clear_parts() override;
    std::size_t verify_parts(std::vector<std::uint64_t>& serials) const override;
    void relist_part(std::uint32_t id, std::vector<std::uint64_t>& serials) override;
};

/// The point as it is stored. Throws invalid_argument if it is not on the surface.
inline Point checked_point(Surface surface, Point point) {
    check_point(surface, point);
    return {point.x + 0.0, point.y + 0.0};  // Adding zero turns −0.0 into 0.0.
}

}  // namespace pleat::engine
