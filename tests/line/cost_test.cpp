// Pages a query, and that the counter tells the truth.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fstream>
#include <iostream>
#include <iterator>

#include "tests/line/page_costs.hpp"

namespace pleat::test {
namespace {

using Costs = WithStore;
using ScaleCosts = WithStore;

void expect_about_one_page(Store& store, std::vector<U64> keys) {
    load_keys(store, keys);
    std::ranges::sort(keys);
    const double one = pages_per_query(store, keys, 1);
    const double ten = pages_per_query(store, keys, 10);
    std::cout << "pages at 1 result " << one << ", at 10 " << ten << '\n';
    EXPECT_GE(std::min(one, ten), 1);  // Each query finds a record, so the meter must count a page.
    EXPECT_LE(one, 1.1);
    EXPECT_LE(ten, 1.3);
}

class RealKeys : public WithStore, public testing::WithParamInterface<const char*> {};

TEST_P(RealKeys, CostAboutOnePageAQuery) {
    PLEAT_NEEDS_DATA();
    std::ifstream file(data_dir() / "keys" / (GetParam() + std::string(".txt")));
    expect_about_one_page(store, {std::istream_iterator<U64>(file), {}});
}

INSTANTIATE_TEST_SUITE_P(Files, RealKeys, testing::Values("genome", "ipv4", "quakes", "tum"),
                         [](const auto& file) { return file.param; });

TEST_F(Costs, BurstyKeysCostAboutOnePageAQuery) {
    expect_about_one_page(store, bursty_keys(300'000));
}

TEST_F(ScaleCosts, TenMillionUniformKeysCostAboutOnePageAQueryAndUnderTwentyBytesEach) {
    expect_about_one_page(store, uniform_keys(10'000'000));
    const double bytes = static_cast<double>(std::filesystem::file_size(path)) / 10e6;
    std::cout << "file bytes a record " << bytes << '\n';
    EXPECT_LE(bytes, 19.5);
}

std::vector<U64> resident_pages(const std::filesystem::path& path) {
    const std::size_t size = std::filesystem::file_size(path);
    const int fd = ::open(path.c_str(), O_RDONLY);
    void* mapped = ::mmap(nullptr, size, PROT_READ, MAP_SHARED, fd, 0);
    std::vector<unsigned char> flags(size / limits::page_bytes);
    EXPECT_EQ(::mincore(mapped, size, flags.data()), 0);
    ::munmap(mapped, size);
    ::close(fd);
    std::vector<U64> pages;
    for (U64 page = 0; page < flags.size(); ++page) {
        if ((flags[page] & 1) != 0) pages.push_back(page);
    }
    return pages;
}

TEST(ColdFile, ThePagesThatTheKernelReadsAreThePagesCounted) {
    const TempDir dir(std::filesystem::current_path());  // The temporary folder may be in memory.
    const auto path = dir / "cold.pleat";
    const std::vector<U64> keys = bursty_keys(1'000'000);
    {
        Store store = Store::open(path);
        load_keys(store, keys);
        put_one(store, keys[500], std::string(30'000, 'v'));
    }
    const int fd = ::open(path.c_str(), O_RDONLY);
    ::fsync(fd);
    ::posix_fadvise(fd, 0, 0, POSIX_FADV_DONTNEED);
    ::close(fd);
    if (::sysconf(_SC_PAGESIZE) != 4096 || !resident_pages(path).empty())
        GTEST_SKIP() << "the file cannot be evicted here";

    const Store store = Store::open(path, {.read_only = true});
    CostMeter meter(store);
    const auto snapshot = store.read();
    const auto table = snapshot.table<U64>("t");
    EXPECT_EQ(table.get(keys[500])->size(), 30'000);
    for (const U64 draw : uniform_keys(200))
        EXPECT_FALSE(rows_of(table.near(keys[draw % keys.size()], 100)).empty());

    std::vector<U64> counted = meter.pages();
    counted.insert(counted.begin(), 0);  // The header, which was read before there was a meter.
    EXPECT_EQ(resident_pages(path), counted);
    const Cost cost = meter.take();
    EXPECT_EQ(cost.directory_pages + cost.home_pages + cost.cascade_pages + cost.value_pages + 1,
              counted.size());
    EXPECT_EQ(cost.value_pages, 8);
    EXPECT_GE(cost.major_faults, cost.home_pages);
}

TEST_F(Costs, AHugeGapOrAHugeDeltaCostsAConstant) {
    std::vector<U64> keys = uniform_keys(200'000);
    for (U64& key : keys) key &= 0xC00000FFFFFFFFFF;  // Four islands.
    load_keys(store, keys);
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    table.erase_between(U64{1} << 38, U64{3} << 38);  // And a hole inside a zone.

    CostMeter meter(txn);
    for (const U64 x : {U64{1} << 39, U64{1} << 61, U64{5} << 61, ~U64{0}}) {
        EXPECT_EQ(table.k_nearest(x, 3).size(), 3);
        const U64 distance = x - table.nearest(x, {.direction = Direction::backward})->key;
        EXPECT_LE(rows_of(table.near(x, distance)).size(), 200);
        const Cost cost = meter.take();
        EXPECT_LE(cost.home_pages + cost.cascade_pages, 6);
    }
}

TEST_F(Costs, CountingAndErasingARangeReadOnlyTheZonesAtItsEnds) {
    std::vector<U64> keys = uniform_keys(1'000'000);
    load_keys(store, keys);
    std::ranges::sort(keys);
    auto txn = store.write();
    auto table = txn.table<U64>("t");
    CostMeter meter(txn);
    EXPECT_EQ(table.between(keys[1000], keys[900'999]).count(), 900'000);
    EXPECT_LE(meter.take().home_pages, 2 * 256);
    EXPECT_EQ(table.erase_between(keys[1000], keys[900'999]), 900'000);
    const Cost cost = meter.take();
    EXPECT_LE(cost.home_pages, 4 * 256);  // Of 4,400.
    EXPECT_EQ(table.clear(), 100'000);
    EXPECT_EQ(meter.take().home_pages, 0);
}

TEST_F(Costs, AMeterCountsOnlyWhatItWatchesAndWhatWasAskedFor) {
    load_keys(store, uniform_keys(10'000));
    const auto watched = store.read();
    const auto other = store.read();
    CostMeter meter(watched);
    CostMeter handle(store);
    EXPECT_EQ(rows_of(other.table<U64>("t").all()).size(), 10'000);
    EXPECT_EQ(watched.table<U64>("t").k_nearest(0, 5).size(), 5);
    const Cost cost = meter.take();
    EXPECT_EQ(cost.home_pages, 1);
    EXPECT_EQ(cost.records_returned, 5);
    EXPECT_EQ(handle.take().records_returned, 10'005);
    EXPECT_EQ(meter.take().home_pages, 0);
}

}  // namespace
}  // namespace pleat::test
