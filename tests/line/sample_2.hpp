// What the sample store of format 2 holds besides the tables of support/sample_store.hpp: all that
// format 1 could not. Each release is held to these contents, so they must never change.
#pragma once

#include "tests/support/stores.hpp"

namespace pleat::test {

struct Sample2 {
    using Span = IntervalRecord<std::int64_t>;

    Sample2() {
        std::mt19937_64 random(2);
        U64 time = 0;
        for (U64 i = 0; i < 1500; ++i) {  // Bursts, for a searched zone.
            time += 1 + random() % (i % 70 == 0 ? U64{1} << 33 : 1000);
            bursts.emplace_back(time, bytes8(i) + std::string(16, 'b'));
        }
        for (U64 i = 0; i < 4000; ++i) {  // Waves, for a folded zone with packed keys.
            const U64 draw = random();
            waves.emplace_back((draw % 19 * 8 + draw / 19 % 4) << 20 | draw >> 44,
                               bytes8(i) + std::string(32, 'w'));
        }
        std::ranges::stable_sort(waves, {}, &Rows::value_type::first);
        for (unsigned bytes = 1; bytes <= 8; ++bytes) {  // A page for each size of key.
            Rows& rows = widths.emplace_back();
            for (U64 i = 0; i < 100; ++i)
                rows.emplace_back(i * (~U64{0} >> (64 - 8 * bytes) >> 7), bytes8(i));
        }
        for (std::int64_t i = 0; i < 600; ++i) {
            const auto start = static_cast<std::int64_t>(random() % 100'000) - 50'000;
            spans.push_back({start, start + (std::int64_t{1} << i % 20), "gene"});
        }
        for (int i = 0; i < 2500; ++i) {
            const auto x = static_cast<double>(random() % 36'000) / 100 - 180;
            places.push_back({x, static_cast<double>(random() % 18'000) / 100 - 90});
        }
    }

    /// Leaves a commit pending, if the store was opened with Sync::later.
    void write(Store& store) const {
        auto txn = store.write();
        txn.table<U64>("bursts").bulk_load(bursts);
        txn.table<U64>("waves").bulk_load(waves);
        for (std::size_t i = 0; i < widths.size(); ++i)
            txn.table<U64>("widths").group(std::to_string(i + 1)).bulk_load(widths[i]);
        auto genes = txn.intervals<std::int64_t>("genes", Ends::half_open).group("chr1");
        for (const Span& span : spans) genes.insert({span.start, span.end}, span.value);
        auto sphere = txn.points("places", Surface::sphere);
        for (const Point point : places) sphere.insert(point, "place");
        txn.commit();
        store.sync();
        txn = store.write();
        txn.table<U64>("bursts").set_attribute("unit", "ns");
        txn.commit();
    }

    void expect_in(const Snapshot& snapshot) const {
        EXPECT_TRUE(rows_of(snapshot.table<U64>("bursts").all()) == bursts);
        EXPECT_TRUE(rows_of(snapshot.table<U64>("waves").all()) == waves);
        EXPECT_EQ(snapshot.table<U64>("bursts").attribute("unit"), "ns");
        for (std::size_t i = 0; i < widths.size(); ++i) {
            const auto group = snapshot.table<U64>("widths").group(std::to_string(i + 1));
            EXPECT_TRUE(rows_of(group.all()) == widths[i]) << i + 1;
        }

        const auto genes = snapshot.intervals<std::int64_t>("genes").group("chr1");
        EXPECT_EQ(genes.ends(), Ends::half_open);
        EXPECT_EQ(genes.size(), spans.size());
        for (const Span& span : spans) {
            EXPECT_EQ(std::ranges::count(genes.overlapping(span.start), span),
                      std::ranges::count(spans, span));
        }

        const auto sphere = snapshot.points("places");
        EXPECT_EQ(sphere.surface(), Surface::sphere);
        EXPECT_EQ(sphere.size(), places.size());
        for (const Point point : places) EXPECT_EQ(sphere.nearest(point).value().distance, 0);
    }

    Rows bursts;
    Rows waves;
    std::vector<Rows> widths;
    std::vector<Span> spans;
    std::vector<Point> places;
};

}  // namespace pleat::test
