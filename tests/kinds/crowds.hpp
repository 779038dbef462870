// Sets of intervals that defeat a search by start alone.
#pragma once

#include "tests/kinds/support.hpp"

namespace pleat::test {

/// The i-th of `count` half-open intervals, and a key that few of them reach, but many lie near.
struct Crowd {
    const char* name;
    Interval<U64> (*draw)(Random& random, U64 i, U64 count);
    U64 (*hard_key)(U64 count);

    friend void PrintTo(const Crowd& crowd, std::ostream* out) { *out << crowd.name; }
};

/// The least length of a class, which goes up to 16 times as much.
inline constexpr U64 mebi = U64{1} << 20;

inline const std::vector<Crowd> crowds{
    {"OneLong",
     [](Random&, U64 i, U64) {
         return Interval<U64>{i, i + (i == 0 ? 15 * mebi : mebi)};
     },
     [](U64) { return 10 * mebi; }},
    {"AFewLong",
     [](Random& r, U64 i, U64 count) {
         const U64 start = r() % (2 * mebi);
         return Interval<U64>{start, start + (i % (count / 3) == 0 ? 15 : 1) * mebi + r() % 999};
     },
     [](U64) { return 10 * mebi; }},
    {"Nested",
     [](Random&, U64 i, U64) {
         return Interval<U64>{i, 4 * mebi - i};
     },
     [](U64) { return 4 * mebi - 2; }},
    {"OneStart",
     [](Random&, U64 i, U64 count) {
         return Interval<U64>{7, 2 * mebi + i * 7919 % count};
     },
     [](U64 count) { return 2 * mebi + count - 3; }},
    {"OneEnd",
     [](Random&, U64 i, U64) {
         return Interval<U64>{i, 4 * mebi};
     },
     [](U64) { return 4 * mebi; }},
    {"Equal",
     [](Random&, U64, U64) {
         return Interval<U64>{7, 2 * mebi};
     },
     [](U64) { return 2 * mebi; }},
    {"FewKinds",
     [](Random& r, U64, U64) {
         return Interval<U64>{7 + r() % 2, 2 * mebi + r() % 3};
     },
     [](U64) { return 2 * mebi + 2; }},
    {"Empty",
     [](Random&, U64 i, U64 count) {
         return Interval<U64>{100 * i, 100 * i + (i == 0 || i == count - 1 ? 1 : 0)};
     },
     [](U64 count) { return 50 * count; }},
    {"EmptyAtOnePlace",
     [](Random&, U64 i, U64) {
         return Interval<U64>{500, i % 2000 == 1999 ? 503U : 500U};
     },
     [](U64) { return U64{503}; }},
};

}  // namespace pleat::test
