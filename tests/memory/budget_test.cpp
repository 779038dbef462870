// Memory stays within the budget plus a constant, whatever the number of groups or tables.
#include <sys/mman.h>
#include <sys/resource.h>

#include "tests/memory/budgets.hpp"
#include "tests/memory/heap.hpp"
#include "tests/support/process.hpp"

namespace pleat::test {
namespace {

enum class Many { groups, tables };

/// Each thing that a program can do with a store of many lines, in turn.
class ManyLines {
public:
    ManyLines(Many many, U64 count, std::size_t value_bytes, std::size_t budget)
        : many_(many), count_(count), value_bytes_(value_bytes), budget_(budget) {}

    /// Calls measure(name, step) for each step, which it must run.
    template <class Measure>
    void run(Measure measure) {
        const auto step = [&](const char* name, auto work) {
            measure(name, [&] {
                Store store = open_with_budget(dir_ / "many.pleat", budget_);
                work(store);
            });
        };
        step("insert", [&](Store& store) {
            auto txn = store.write();
            for (U64 i = 0; i < count_; ++i) line(txn, i).insert(i, value_for(i, value_bytes_));
            txn.commit();
        });
        step("load", [&](Store& store) {
            auto txn = store.write();
            auto loader = line(txn, 0).loader();
            for (U64 i = count_; i-- > 0;) loader.add(line(txn, i), count_, "");
            loader.finish();
            txn.commit();
        });
        step("read in a transaction", [&](Store& store) { verify(store.write()); });
        step("backup", [&](Store& store) { store.backup(dir_ / "copy.pleat"); });
        step("compact", [&](Store& store) { store.compact(); });
        step("check", [&](Store& store) { ASSERT_TRUE(is_sound(store)); });
        step("read in a snapshot", [&](Store& store) {
            verify(store.read());
            verify(open_with_budget(dir_ / "copy.pleat", budget_).read());
        });
    }

private:
    template <class View>
    auto line(View& view, U64 i) const -> decltype(view.template table<U64>("")) {
        return many_ == Many::tables ? view.template table<U64>(name_for(i))
                                     : view.template table<U64>("t").group(name_for(i));
    }
    template <class View>
    void verify(View view) const {
        for (U64 i = 0; i < count_; ++i)
            ASSERT_EQ(rows_of(line(view, i).all()),
                      (Rows{{i, value_for(i, value_bytes_)}, {count_, ""}}));
    }

    TempDir dir_;
    Many many_;
    U64 count_;
    std::size_t value_bytes_;
    std::size_t budget_;
};

void expect_flat_heap(Many many, U64 count) {
    const auto peaks = [&](U64 lines) {
        std::vector<std::pair<std::string, std::size_t>> found;
        ManyLines(many, lines, 30, 64 << 10).run([&](const char* name, auto step) {
            const HeapPeak peak;
            step();
            found.emplace_back(name, peak.bytes());
        });
        return found;
    };
    const auto few = peaks(count);
    const auto more = peaks(4 * count);
    // An open line takes hundreds of bytes. This allows for the pages that the further lines fill.
    const std::size_t allowance = 3 * count * 64 + (1 << 20);
    for (std::size_t i = 0; i < few.size(); ++i)
        EXPECT_LE(more[i].second, few[i].second + allowance) << few[i].first;
}

TEST(Budget, MoreGroupsTakeNoMoreHeap) {
    expect_flat_heap(Many::groups, 5000);
}

TEST(Budget, MoreTablesTakeNoMoreHeap) {
    expect_flat_heap(Many::tables, 1500);
}

/// Lets the process's private memory grow by this much. Returns false if the system ignores that.
bool ration_memory(std::size_t bytes) {
    const std::string status = read_file("/proc/self/status");
    const std::size_t most = std::stoull(status.substr(status.find("VmData:") + 7)) * 1024 + bytes;
    const rlimit limit{most, most};
    return ::setrlimit(RLIMIT_DATA, &limit) == 0 &&
           ::mmap(nullptr, 2 * bytes, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == MAP_FAILED;
}

void expect_to_fit(std::size_t budget, const std::function<void()>& work) {
    constexpr std::size_t stated_constant = 32 << 20;  // In docs/api.md.
    Child child([&] {
        if (!ration_memory(budget + stated_constant)) ::_exit(Child::unsupported);
        work();
    });
    const int status = child.wait();
    if (status == Child::unsupported) GTEST_SKIP() << "RLIMIT_DATA has no effect here";
    EXPECT_EQ(status, 0);
}

TEST(ScaleBudget, TwoHundredThousandGroupsFitInTheBudgetAndTheStatedConstant) {
    constexpr std::size_t budget = 4 << 20;
    expect_to_fit(budget, [] {
        ManyLines(Many::groups, 200'000, 900, budget).run([](const char* name, auto step) {
            SCOPED_TRACE(name);
            step();
        });
    });
}

TEST(ScaleBudget, PagesGroupsAndSortingShareOneBudgetInAnyOrder) {
    constexpr std::size_t budget = 96 << 20;
    const std::string value(900, 'v');
    constexpr U64 count = 120'000;  // Enough for each of the three to want the whole budget.
    using Work = std::function<void(TableWriter<U64>)>;
    const std::array<Work, 3> works{[&](TableWriter<U64> table) {
                                        for (U64 i = 0; i < count; ++i) table.insert(i, value);
                                    },
                                    [&](const TableWriter<U64>& table) {
                                        for (U64 i = 0; i < count / 2; ++i)
                                            table.group(name_for(i)).insert(i, value);
                                    },
                                    [&](TableWriter<U64> table) {
                                        auto loader = table.loader();
                                        for (U64 i = count; i-- > 0;) loader.add(i, value);
                                        loader.finish();
                                    }};
    const TempDir dir;
    expect_to_fit(budget, [&] {
        Store store = open_with_budget(dir / "shared.pleat", budget);
        for (U64 first = 0; first < works.size(); ++first) {
            SCOPED_TRACE(first);
            auto txn = store.write();
            for (U64 i = 0; i < works.size(); ++i)
                works[(first + i) % works.size()](txn.table<U64>(name_for(i)));
        }
    });
}

}  // namespace
}  // namespace pleat::test
