// Reads a radius or a box from text, for the command and for Python.
#include <pleat/points.hpp>

#include <array>
#include <charconv>
#include <cmath>
#include <string>

namespace pleat {
namespace {

struct ArcUnit {
    std::string_view name;
    double degrees;
    bool is_angle;
};

constexpr std::array<ArcUnit, 6> arc_units{{{"deg", arc::degree, true},
                                            {"arcmin", arc::minute, true},
                                            {"arcsec", arc::second, true},
                                            {"mas", arc::second / 1000, true},
                                            {"km", arc::km, false},
                                            {"m", arc::metre, false}}};

struct Length {
    double amount;
    const ArcUnit* unit;  ///< Null if the text names none.
};

[[noreturn]] void refuse_tolerance(std::string_view text, std::string_view why) {
    throw Error(ErrorCode::invalid_argument, "\"" + std::string(text) + "\" " + std::string(why));
}

std::string_view without_spaces(std::string_view text) {
    while (text.starts_with(' ')) text.remove_prefix(1);
    while (text.ends_with(' ')) text.remove_suffix(1);
    return text;
}

Length read_length(std::string_view whole, std::string_view part, Surface surface) {
    part = without_spaces(part);
    double amount = 0;
    const auto [rest, error] = std::from_chars(part.data(), part.data() + part.size(), amount);
    if (error != std::errc() || !(amount >= 0))
        refuse_tolerance(whole, "is not a radius, or a box DX,DY, of zero or more");
    const std::string_view name =
        without_spaces(part.substr(static_cast<std::size_t>(rest - part.data())));
    if (surface == Surface::plane) {
        if (name.empty()) return {amount, nullptr};
        refuse_tolerance(whole,
                         "has a unit, but the table's points are in the plane; give a plain "
                         "number, or make the table on the sphere");
    }
    for (const ArcUnit& unit : arc_units) {
        if (unit.name == name) return {amount * unit.degrees, &unit};
    }
    if (name.empty() && (amount == 0 || std::isinf(amount))) return {amount, nullptr};
    refuse_tolerance(whole, "needs a unit on the sphere: deg, arcmin, arcsec, mas, km or m");
}

}  // namespace

PointTolerance parse_point_tolerance(std::string_view text, Surface surface) {
    const double usual_unit = surface == Surface::sphere ? arc::km : 1;
    const std::size_t comma = text.find(',');
    const Length x = read_length(text, text.substr(0, comma), surface);
    if (comma == std::string_view::npos)
        return {x.amount, std::nullopt, x.unit != nullptr ? x.unit->degrees : usual_unit};

    const Length y = read_length(text, text.substr(comma + 1), surface);
    double unit = usual_unit;
    for (const ArcUnit* named : {y.unit, x.unit}) {
        if (named == nullptr) continue;
        if (!named->is_angle) {
            refuse_tolerance(text,
                             "is a box of longitudes and latitudes, so it needs angles: deg, "
                             "arcmin, arcsec or mas");
        }
        unit = named->degrees;
    }
    return {x.amount, y.amount, unit};
}

}  // namespace pleat
