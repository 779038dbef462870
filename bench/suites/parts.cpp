// The engine's parts, one at a time. Inputs come in random order, so that no branch is learnt.
#include <fmt/format.h>

#include <pleat/pleat.hpp>

#include "bench/common/keys.hpp"
#include "bench/common/scratch.hpp"
#include "bench/suites/suite.hpp"
#include "engine/line/query/line_state.hpp"
#include "engine/line/zone/planner.hpp"
#include "engine/line/zone/policy.hpp"

namespace pleat::bench {
namespace {

using benchmark::DoNotOptimize;
using benchmark::State;

constexpr std::string_view eight_bytes = "12345678";

/// Times part(key), for keys drawn from `keys`.
template <class Part>
void time_on_keys(State& state, const Keys& keys, Part part) {
    constexpr std::size_t count = 1 << 16;
    engine::Random random(1);
    Keys drawn(count);
    for (auto& key : drawn) key = keys[random.below(keys.size())];
    std::size_t i = 0;
    for ([[maybe_unused]] auto iteration : state) DoNotOptimize(part(drawn[i++ % count]));
}

std::vector<engine::Item> items_of(const Keys& keys) {
    std::vector<engine::Item> items;
    for (const auto key : keys) items.push_back({key, eight_bytes.data(), eight_bytes.size()});
    return items;
}

Store loaded_store(const Scratch& folder, const Keys& keys, Sync sync) {
    Store store = Store::open(folder.path() / "data.pleat", {.sync = sync, .seed = 1});
    auto txn = store.write();
    auto loader = txn.table<std::uint64_t>("main").loader();
    for (const auto key : keys) loader.add(key, eight_bytes);
    loader.finish();
    txn.commit();
    return store;
}

void time_fold(State& state) {
    engine::Random random(1);
    engine::Fold fold(65'535, 2'047, random);
    DoNotOptimize(fold);
    time_on_keys(state, uniform_keys(1 << 16, 1), fold);
}

/// From a key to its page in a zone. With several sheets this includes drawing the fold.
void time_landing(State& state, std::uint8_t sheets) {
    engine::Shape shape;
    shape.pages[0] = 256;
    shape.cell_bits = 8;
    shape.sheets = sheets;
    shape.last_position = sheets * shape.cells(0) - 1;
    shape.scale = 4 * std::uint64_t{shape.last_position};  // Keys end near 2^61.
    time_on_keys(state, uniform_keys(1 << 16, 1), [&](std::uint64_t key) {
        DoNotOptimize(&shape);
        return shape.land(0, shape.position(key)).index;
    });
}

void time_directory(State& state, const SuiteOptions& options, const char* source) {
    struct OpenLine : Table<std::uint64_t> {
        engine::Directory directory() const { return engine::state_of(line_).directory(); }
    };
    const Keys keys = load_keys(source, options.records, 1).keys;
    const Scratch folder(options.folder);
    const Snapshot snapshot = loaded_store(folder, keys, Sync::none).read();
    const engine::Directory directory = OpenLine{snapshot.table<std::uint64_t>("main")}.directory();
    const engine::LowerBound search = engine::lower_bound_for(engine::best_isa());
    engine::Path path{};
    time_on_keys(state, keys, [&](std::uint64_t key) {
        directory.first_reaching(key, path, search);
        return path.slots[0];
    });
}

/// A whole page, without the guess at the slot that a query starts from.
void time_page_search(State& state, engine::Isa isa) {
    const Keys keys = uniform_keys(240, 1);
    alignas(64) std::array<char, limits::page_bytes> page{};
    engine::store(&page[storage::page_header::kind_at], engine::PageKind::records);
    engine::fill_page(page.data(), {}, items_of(keys));
    const engine::Keys stored = engine::slots_of(page.data()).keys;
    const engine::LowerBound search = engine::lower_bound_for(isa);
    for (std::size_t slot = 0; slot < keys.size(); ++slot) {
        if (search(stored, keys[slot]) != slot) throw std::runtime_error("a page search is wrong");
    }
    time_on_keys(state, keys, [&](std::uint64_t key) { return search(stored, key); });
}

void time_checksum(State& state) {
    const Keys words = uniform_keys(limits::page_bytes / 8, 1);
    const auto* page = reinterpret_cast<const char*>(words.data());
    for ([[maybe_unused]] auto iteration : state) {
        DoNotOptimize(storage::checksum(page, storage::first_data_page));
    }
}

/// Plans zones for one large zone's records and fills their pages. An iteration is one record.
void time_rebuild(State& state, const char* source) {
    const auto items = items_of(load_keys(source, 40'000, 1).keys);
    std::array<char, limits::page_bytes> page{};
    engine::store(&page[storage::page_header::kind_at], engine::PageKind::records);
    const engine::PlanGoal goal{.load = engine::policy::loads.after_grow,
                                .max_sheets = Options().max_sheets};
    while (state.KeepRunningBatch(static_cast<benchmark::IterationCount>(items.size()))) {
        for (engine::Planner planner(items, goal); !planner.done();) {
            const engine::ZonePlan zone = planner.next();
            for (const engine::PagePlan& plan : zone.layout.pages) {
                if (plan.is_needed()) engine::fill_page(page.data(), {}, plan.items, plan.spill);
                DoNotOptimize(page.data());
            }
        }
    }
}

void time_commit(State& state, const SuiteOptions& options, Sync sync) {
    const Keys keys = uniform_keys(options.records, 1);
    const Scratch folder(options.folder);
    Store store = loaded_store(folder, keys, sync);
    time_on_keys(state, keys, [&](std::uint64_t key) {
        auto txn = store.write();
        txn.table<std::uint64_t>("main").put(key, eight_bytes);
        txn.commit();
        return key;
    });
}

struct PartsSuite {
    explicit PartsSuite(const SuiteOptions& options) {
        add("fold, 64-bit keys", time_fold);
        add("key to page, 1 sheet", time_landing, std::uint8_t{1});
        add("key to page, 4 sheets", time_landing, std::uint8_t{4});
        for (const char* source : {"uniform", "bursty"}) {
            add(fmt::format("directory search, {} {} keys", fmt::group_digits(options.records),
                            source),
                time_directory, options, source);
        }
        for (const engine::Isa isa : engine::supported_isas()) {
            add(fmt::format("search of 240 keys in a page, {}", engine::to_string(isa)),
                time_page_search, isa);
        }
        add("checksum of a page", time_checksum);
        add("rebuild, a record, uniform", time_rebuild, "uniform");
        add("rebuild, a record, bursty", time_rebuild, "bursty");
        add("commit of one put, Sync::none", time_commit, options, Sync::none);
        add("commit of one put, Sync::later", time_commit, options, Sync::later);
        add("commit of one put, Sync::full", time_commit, options, Sync::full);
    }

    template <class... Arguments>
    static void add(const std::string& name, Arguments... arguments) {
        benchmark::RegisterBenchmark(name.c_str(), arguments...)->UseRealTime();
    }
};

}  // namespace
}  // namespace pleat::bench

int main(int argc, char** argv) {
    using namespace pleat::bench;
    return run_suite<PartsSuite>(argc, argv, {.records = 2'000'000});
}
