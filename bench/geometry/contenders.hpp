// What is timed. Each contender answers a batch of queries one by one, through its usual calls.
#pragma once

#include <memory>

#include <pleat/store.hpp>

#include "bench/geometry/data.hpp"

namespace pleat::bench {

/// Stands for a batch's answers, so that two contenders can be compared.
struct Tally {
    std::uint64_t results = 0;
    std::uint64_t digest = 0;

    void add(std::size_t query, std::uint64_t record) {
        ++results;
        digest += (2 * query + 1) * (record + 1);
    }
    friend bool operator==(const Tally&, const Tally&) = default;
};

class PointContender {
public:
    virtual ~PointContender() = default;
    virtual Tally within(std::span<const Point> centres, double radius) = 0;
    /// Nothing if the contender has no such query.
    virtual std::optional<Tally> nearest(std::span<const Point> centres, std::size_t k) = 0;
};

class IntervalContender {
public:
    virtual ~IntervalContender() = default;
    virtual Tally overlapping(std::span<const Stretch> queries) = 0;
};

/// Makes a store with these records in table "t". Without `values`, each value is an index.
Store store_points(const std::filesystem::path& path, Surface surface,
                   std::span<const Point> points, std::span<const std::string> values = {});
Store store_intervals(const std::filesystem::path& path, std::span<const Stretch> intervals);
std::unique_ptr<PointContender> pleat_points(const Store& store);
std::unique_ptr<IntervalContender> pleat_intervals(const Store& store);

/// These build the file, unless it is there already.
std::unique_ptr<PointContender> sqlite_points(const std::filesystem::path& path,
                                              std::span<const Point> points);
std::unique_ptr<IntervalContender> sqlite_intervals(const std::filesystem::path& path,
                                                    std::span<const Stretch> intervals);
/// The points must outlive the tree.
std::unique_ptr<PointContender> nanoflann_points(std::span<const Point> points);

}  // namespace pleat::bench
