// Pleat as a contender: default options, one snapshot, and the public interface.
#include <cstring>

#include "bench/geometry/contenders.hpp"

namespace pleat::bench {
namespace {

std::string_view index_bytes(const std::uint64_t& index) {
    return {reinterpret_cast<const char*>(&index), sizeof index};
}

template <class Records>
void add_results(Tally& tally, std::size_t query, const Records& records) {
    for (const auto& record : records) {
        std::uint64_t index = 0;
        std::memcpy(&index, record.value.data(), sizeof index);
        tally.add(query, index);
    }
}

class PleatPoints final : public PointContender {
public:
    explicit PleatPoints(const Store& store) : view_(store.read()), table_(view_.points("t")) {}

    Tally within(std::span<const Point> centres, double radius) override {
        Tally tally;
        std::vector<Neighbour> found;
        for (std::size_t i = 0; i < centres.size(); ++i) {
            table_.near(centres[i], radius, found);
            add_results(tally, i, found);
        }
        return tally;
    }
    std::optional<Tally> nearest(std::span<const Point> centres, std::size_t k) override {
        Tally tally;
        for (std::size_t i = 0; i < centres.size(); ++i)
            add_results(tally, i, table_.k_nearest(centres[i], k));
        return tally;
    }

private:
    Snapshot view_;
    PointTable table_;
};

class PleatIntervals final : public IntervalContender {
public:
    explicit PleatIntervals(const Store& store)
        : view_(store.read()), table_(view_.intervals<std::int64_t>("t")) {}

    Tally overlapping(std::span<const Stretch> queries) override {
        Tally tally;
        std::vector<IntervalRecord<std::int64_t>> found;
        for (std::size_t i = 0; i < queries.size(); ++i) {
            table_.overlapping(queries[i], found);
            add_results(tally, i, found);
        }
        return tally;
    }

private:
    Snapshot view_;
    IntervalTable<std::int64_t> table_;
};

}  // namespace

Store store_points(const std::filesystem::path& path, Surface surface,
                   std::span<const Point> points, std::span<const std::string> values) {
    Store store = Store::open(path);
    Transaction transaction = store.write();
    PointLoader loader = transaction.points("t", surface).loader();
    for (std::uint64_t i = 0; i < points.size(); ++i)
        loader.add(points[i], values.empty() ? index_bytes(i) : values[i]);
    loader.finish();
    transaction.commit();
    return store;
}

Store store_intervals(const std::filesystem::path& path, std::span<const Stretch> intervals) {
    Store store = Store::open(path);
    Transaction transaction = store.write();
    auto loader = transaction.intervals<std::int64_t>("t").loader();
    for (std::uint64_t i = 0; i < intervals.size(); ++i) loader.add(intervals[i], index_bytes(i));
    loader.finish();
    transaction.commit();
    return store;
}

std::unique_ptr<PointContender> pleat_points(const Store& store) {
    return std::make_unique<PleatPoints>(store);
}

std::unique_ptr<IntervalContender> pleat_intervals(const Store& store) {
    return std::make_unique<PleatIntervals>(store);
}

}  // namespace pleat::bench
