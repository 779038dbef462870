// Point sets that are hard for bands, and distances worked out in another way than the library's.
#pragma once

#include <cmath>
#include <functional>

#include "tests/support/stores.hpp"

namespace pleat::test {

using Random = std::mt19937_64;

inline double uniform(Random& random, double low = 0, double high = 1) {
    return std::uniform_real_distribution(low, high)(random);
}

/// Mostly a few bytes; now and then none, or about as many as make a value large.
inline std::string some_value(Random& random, U64 serial) {
    const std::string text = std::to_string(serial);
    const U64 draw = random() % 200;
    if (draw == 0) return text + std::string(1970 + random() % 40, 'v');
    if (draw == 1) return text + std::string(9000, 'w');
    return draw == 2 ? "" : text;
}

/// The angle between two unit vectors, from their cross and dot products in long doubles.
inline double reference_distance(Surface surface, Point a, Point b) {
    using Wide = long double;
    if (surface == Surface::plane)
        return static_cast<double>(std::hypot(Wide{a.x} - b.x, Wide{a.y} - b.y));
    constexpr Wide radians = std::numbers::pi_v<Wide> / 180;
    const auto vector_of = [](Point p) {
        return std::array{std::cos(p.y * radians) * std::cos(p.x * radians),
                          std::cos(p.y * radians) * std::sin(p.x * radians),
                          std::sin(p.y * radians)};
    };
    const auto u = vector_of(a);
    const auto v = vector_of(b);
    const Wide cross =
        std::hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]);
    return static_cast<double>(std::atan2(cross, u[0] * v[0] + u[1] * v[1] + u[2] * v[2]) /
                               radians);
}

struct Cloud {
    const char* name;
    Surface surface;
    Point (*draw)(Random& random, U64 serial);

    friend void PrintTo(const Cloud& cloud, std::ostream* out) { *out << cloud.name; }
};

inline const std::vector<Cloud> clouds{
    {"Even", Surface::plane,
     [](Random& r, U64) {
         return Point{uniform(r, -1), uniform(r, -1)};
     }},
    {"Lattice", Surface::plane,
     [](Random& r, U64) {
         return Point{double(r() % 41) - 20, double(r() % 41) - 20};
     }},
    {"RisingY", Surface::plane,
     [](Random& r, U64 i) {
         return Point{uniform(r), double(i) / 5000};
     }},
    {"FallingY", Surface::plane,
     [](Random& r, U64 i) {
         return Point{uniform(r), double(i) / -5000};
     }},
    {"Upright", Surface::plane,
     [](Random& r, U64) {
         return Point{3, uniform(r)};
     }},
    {"Level", Surface::plane,
     [](Random& r, U64) {
         return Point{uniform(r), 3};
     }},
    {"Copies", Surface::plane,
     [](Random& r, U64) {
         if (r() % 3 == 0) return Point{uniform(r), r() % 20 == 0 ? 0.5 : uniform(r)};
         return Point{r() % 8 == 0 ? 0.25 : 0.5, 0.5};
     }},
    {"AllScales", Surface::plane,
     [](Random& r, U64) {
         const double scale = std::ldexp(1, int(r() % 2090) - 1066);
         return Point{uniform(r, -1) * scale, uniform(r, -1) * scale};
     }},
    {"Globe", Surface::sphere,
     [](Random& r, U64) {
         return Point{uniform(r, -180, 360), std::asin(uniform(r, -1)) * 180 / std::numbers::pi};
     }},
    {"Graticule", Surface::sphere,
     [](Random& r, U64) {
         return Point{double(r() % 37) * 15 - 180, double(r() % 13) * 15 - 90};
     }},
    {"PolesAndSeams", Surface::sphere,
     [](Random& r, U64) {
         const double small = std::pow(10, uniform(r, -7, 1));
         if (r() % 2 == 0) return Point{uniform(r, -180, 360), r() % 2 ? 90 - small : small - 90};
         const std::array seams{small - 180, 180 - small, 180 + small, -small, small, 360 - small};
         return Point{seams[r() % seams.size()], 40 + small * uniform(r, -1)};
     }},
};

inline U64 record_pages(const Cost& cost) {
    return cost.home_pages + cost.cascade_pages;
}

inline void load_points(Store& store, Surface surface, U64 count,
                        const std::function<Point(U64)>& point_at) {
    auto txn = store.write();
    auto loader = txn.points("t", surface).loader();
    for (U64 i = 0; i < count; ++i) loader.add(point_at(i), bytes8(i));
    loader.finish();
    txn.commit();
}

}  // namespace pleat::test
