// Key sets, the list of schemes, and small checks that the tests of the schemes share.
#pragma once

#include <gtest/gtest.h>

#include <cstdio>
#include <functional>
#include <string>

#include <pleat/schemes.hpp>

#include "engine/line/hash/random.hpp"

namespace pleat::schemes::test {

using engine::Random;
using Entries = std::vector<Entry>;

constexpr std::uint64_t top_key = UINT64_MAX;

/// The keys first, first + step, ...
inline Entries spaced(std::uint64_t n, std::uint64_t step, std::uint64_t first = 0) {
    Entries entries;
    for (std::uint64_t i = 0; i < n; ++i) entries.push_back({first + i * step, ~i});
    return entries;
}

/// Random keys. They are distinct, as the generator repeats nothing within its period.
inline Entries scattered(std::uint64_t n, std::uint64_t seed) {
    Random random(~seed);
    Entries entries;
    for (std::uint64_t i = 0; i < n; ++i) entries.push_back({random.next(), i});
    return entries;
}

inline Entries both_ends(std::uint64_t n) {
    Entries entries;
    for (std::uint64_t i = 0; i < n; ++i) entries.push_back({i % 2 ? top_key - i / 2 : i / 2, i});
    return entries;
}

/// The distance after which a fold onto 0..R is heading the same way again. Multiples of it can
/// only land in R/7 of the cells.
inline std::uint64_t fold_period(std::uint64_t r) {
    return 2 * (r - 2 * (r / 7));
}

struct NamedEntries {
    std::string name;
    Entries entries;
};

/// Random keys, and sets chosen to hurt a table of this capacity.
inline std::vector<NamedEntries> key_sets(std::uint64_t n, std::uint64_t capacity) {
    return {{"random", scattered(n, n)},
            {"dense run", spaced(n, 1, 1000)},
            {"multiples of the table size", spaced(n, std::max<std::uint64_t>(capacity, 1))},
            {"multiples of the fold's period", spaced(n, fold_period(capacity + 7 * !capacity))},
            {"multiples of 2^40", spaced(n, std::uint64_t{1} << 40)},
            {"both ends", both_ends(n)}};
}

/// One kind of scheme, behind its base class.
template <class Base>
struct Kind {
    std::string name;
    std::function<Base(const Entries&, const Options&)> make;

    friend void PrintTo(const Kind& kind, std::ostream* out) { *out << kind.name; }
};

template <class Base, class S>
Kind<Base> kind(const char* name) {
    static_assert(Dictionary<S> && DynamicDictionary<S> == std::derived_from<S, DynamicScheme>);
    return {name, [](const Entries& entries, const Options& options) -> Base {
                return S(entries, options);
            }};
}

template <class Base>
std::vector<Kind<Base>> dynamic_kinds() {
    return {kind<Base, DynamicFoldTable>("DynamicFoldTable"),
            kind<Base, DynamicFoldCascade>("DynamicFoldCascade"),
            kind<Base, DynamicFks>("DynamicFks"),
            kind<Base, Chaining>("Chaining"),
            kind<Base, LinearProbing>("LinearProbing"),
            kind<Base, Cuckoo>("Cuckoo")};
}

/// Whether the call throws an Error with this code, and these words in its message.
inline testing::AssertionResult refuses(const std::function<void()>& call, ErrorCode code,
                                        const std::string& words) {
    try {
        call();
    } catch (const Error& error) {
        if (error.code() == code && std::string(error.what()).find(words) != std::string::npos) {
            return testing::AssertionSuccess();
        }
        return testing::AssertionFailure()
               << "code " << static_cast<int>(error.code()) << ": " << error.what();
    }
    return testing::AssertionFailure() << "nothing was thrown";
}

inline double ratio(std::uint64_t part, std::uint64_t whole) {
    return static_cast<double>(part) / static_cast<double>(whole);
}

/// Prints a figure that docs/schemes.md quotes, and returns it.
inline double measured(const std::string& what, double value) {
    std::printf("measured: %s: %.3f\n", what.c_str(), value);
    return value;
}

/// Probes and moves for each update, while the scheme grows to n keys, has n of them replaced, and
/// is emptied again.
template <class S>
double work_per_update(std::uint64_t n, std::uint64_t seeds) {
    std::uint64_t work = 0;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
        S scheme({}, {.seed = seed});
        const Entries entries = scattered(2 * n, seed);
        for (std::uint64_t i = 0; i < 3 * n; ++i) {
            if (i < 2 * n) scheme.insert(entries[i].key, i);
            if (i >= n) scheme.erase(entries[i - n].key);
        }
        EXPECT_TRUE(scheme.empty());
        work += scheme.update_cost().records_examined + scheme.update_cost().records_moved;
    }
    return ratio(work, 4 * n * seeds);
}

}  // namespace pleat::schemes::test
