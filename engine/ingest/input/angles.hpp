// Coordinates on the sphere as astronomers and navigators write them.
#pragma once

#include <optional>
#include <string_view>

#include <pleat/text/key_format.hpp>

namespace pleat::ingest {

enum class AngleUnit { degrees, hours };

/// How one of a point's two coordinates is read.
struct AngleFormat {
    bool is_y = false;
    /// The user's word on x. It holds for plain numbers too, but a cell's own marks win.
    std::optional<AngleUnit> given{};
    /// What the column's name suggests. It holds only for cells that have minutes.
    std::optional<AngleUnit> named{};

    /// In degrees, from a number or from 10:20:30.5, 10 20 30.5, 10h20m30.5s or 10°20′30″W.
    std::optional<Decimal> read(std::string_view cell, const KeyFormat& numbers) const;
    KeyFormat::Refusal explain(std::string_view cell, const KeyFormat& numbers) const;
};

/// Hours for a name such as "ra" or "RAJ2000", and degrees for one such as "lon" or "ra (deg)".
std::optional<AngleUnit> angle_unit_of_name(std::string_view name);
/// Whether the cell is written as an angle, in any unit.
bool is_angle(std::string_view cell);

}  // namespace pleat::ingest
