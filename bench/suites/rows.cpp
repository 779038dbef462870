// A number read through Row, beside the same number read from a struct in a record's raw value.
#include <fmt/format.h>

#include <cstring>
#include <random>

#include <pleat/pleat.hpp>

#include "bench/suites/suite.hpp"

namespace pleat::bench {
namespace {

struct Quote {
    double bid;
    std::int32_t size;
} __attribute__((packed));

class RowsSuite {
public:
    explicit RowsSuite(const SuiteOptions& options)
        : records_(static_cast<std::int64_t>(options.records)),
          store_(Store::temporary(options.folder)) {
        fill();
        for (const std::int64_t results : {std::int64_t{1}, std::int64_t{100}, records_}) {
            add("struct", results, [](const Snapshot& snapshot) {
                return [table = snapshot.table<std::int64_t>("structs")](auto low, auto high) {
                    double total = 0;
                    for (const auto record : table.between(low, high)) {
                        Quote quote;
                        std::memcpy(&quote, record.value.data(), sizeof quote);
                        total += quote.bid;
                    }
                    return total;
                };
            });
            add("row-by-index", results,
                through_rows([](const Row& row) { return row.get<double>(1); }));
            add("row-by-name", results,
                through_rows([](const Row& row) { return row.get<double>("bid"); }));
        }
    }

private:
    /// Quarters add up exactly, so a sum can be checked.
    static double bid_of(std::int64_t key) { return static_cast<double>(key) / 4; }

    void fill() {
        auto txn = store_.write();
        auto structs = txn.table<std::int64_t>("structs").loader();
        for (std::int64_t key = 0; key < records_; ++key) {
            const Quote quote{bid_of(key), 70'000};
            structs.add(key, {reinterpret_cast<const char*>(&quote), sizeof quote});
        }
        structs.finish();
        const RowOptions columns{.columns = {{"key", ColumnType::i64},
                                             {"bid", ColumnType::f64},
                                             {"size", ColumnType::i64}},
                                 .key = "key"};
        auto rows = txn.rows("rows", columns).loader();
        for (std::int64_t key = 0; key < records_; ++key) rows.add({key, bid_of(key), 70'000});
        rows.finish();
        txn.commit();
    }

    static constexpr auto through_rows = [](auto read) {
        return [read](const Snapshot& snapshot) {
            return [read, rows = snapshot.rows("rows")](auto low, auto high) {
                double total = 0;
                for (const Row& row : rows.between(low, high)) total += *read(row);
                return total;
            };
        };
    };

    /// An iteration is one query. `open` gives a function that sums the bids between two keys.
    template <class Open>
    void add(std::string_view way, std::int64_t results, Open open) {
        const auto name = fmt::format("read/results:{}/{}", results, way);
        benchmark::RegisterBenchmark(name.c_str(), [this, results, open](benchmark::State& state) {
            const Snapshot snapshot = store_.read();
            const auto sum = open(snapshot);
            std::mt19937_64 random(1);
            std::uniform_int_distribution<std::int64_t> starts(
                0, std::max<std::int64_t>(records_ - results, 0));
            for ([[maybe_unused]] auto iteration : state) {
                const std::int64_t low = starts(random);
                const std::int64_t high = std::min(low + results, records_) - 1;
                if (sum(low, high) != bid_of((low + high) * (high - low + 1) / 2))
                    throw std::runtime_error("a query gave a wrong sum");
            }
        });
    }

    std::int64_t records_;
    Store store_;
};

}  // namespace
}  // namespace pleat::bench

int main(int argc, char** argv) {
    using namespace pleat::bench;
    return run_suite<RowsSuite>(argc, argv, {.records = 10'000'000});
}
