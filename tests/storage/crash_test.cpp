// Cuts the power at every write and sync of handles that commit in turn, each in its own mode.
#include <iostream>

#include "engine/catalogue/session.hpp"
#include "tests/storage/mixed_workload.hpp"
#include "tests/storage/simulated_disk.hpp"

namespace pleat::test {
namespace {

/// Stands for a table's records, in their order.
template <class Records>
U64 digest_of(const Records& records) {
    U64 digest = 0;
    for (const auto& [key, value] : records) digest = storage::hash_bytes(value, digest * 31 + key);
    return digest;
}

U64 digest_of(const Snapshot& snapshot) {
    return snapshot.key_type("t") ? digest_of(snapshot.table<U64>("t").all()) : 0;
}

/// Gives a small store the header and the records' kind of format 1, so that it needs the upgrade.
/// upgrade_test.cpp does the same cuts, far fewer times, to a store that the release wrote.
void relabel_as_format_1(std::string& bytes) {
    constexpr std::size_t header_bytes = 24;
    bytes.replace(0, header_bytes, read_file(PLEAT_SOURCE_DIR "/tests/stores/format-1.pleat"), 0,
                  header_bytes);
    for (const storage::PageId page : storage::commit_pages) {
        auto record = storage::decode_commit_record(&bytes[offset_of(page)], page)
                          .value_or(storage::CommitRecord{});
        record.format = 1;
        storage::store(&bytes[offset_of(page)], encode_commit_record(record, page));
    }
}

struct CutCounts {
    U64 cuts = 0;
    U64 with_pending_commits = 0;
    U64 before_the_upgrade_ended = 0;
    U64 kept_more_than_promised = 0;
    U64 lost_pending_commits = 0;
    U64 kills = 0;
};

class PowerCuts {
public:
    PowerCuts(U64 seed, CutCounts& counts) : random_(seed), counts_(counts) {
        {
            Store first = Store::open(cut_.path(), quick());
            put_one(first, 1, "from before");
        }
        survivor_.bytes = read_file(cut_.path());
        if (seed % 2 == 0) relabel_as_format_1(survivor_.bytes);
        files_.before = [this](const FileCall& call, storage::File&) {
            if (calls_to_live_ && (*calls_to_live_)-- <= 0) throw Error(ErrorCode::io, "killed");
            disk_.record(call);
            cut_power();
        };
    }

    /// One life of the store. It starts from what a power cut left of the life before, so that
    /// recovery is cut off too.
    void live(int rounds) {
        live_.assign(survivor_.bytes);
        disk_ = Disk(survivor_.bytes);
        starts_garbled_ = survivor_.garbled;
        cuts_this_life_ = 0;
        // A third of the lives have only durable commits, a third only pending ones.
        const U64 mix = random_() % 3;
        const std::array modes{mix == 0 ? Sync::full : Sync::later,
                               mix == 1 ? Sync::later : Sync::full};
        std::array handles{open(modes[0]), open(modes[1])};
        model_ = row_map(handles[0]);
        allowed_ = survivor_allowed_;  // A pending commit that survived a cut is still pending.
        if (allowed_.empty()) allowed_.push_back(digest_of(model_));
        acknowledged_ = allowed_.size();
        std::optional<Snapshot> reader;
        for (int round = 0; round < rounds; ++round) {
            const std::size_t turn = random_() % 4 == 0 ? 1 : 0;
            if (random_() % 12 == 0) calls_to_live_ = random_() % 8;
            try {
                step(handles[turn], modes[turn], !reader);
            } catch (const Error& error) {
                ASSERT_STREQ(error.what(), "killed");
                ++counts_.kills;
            }
            // The page cache outlives a killed process, and with it every acknowledged commit.
            if (std::exchange(calls_to_live_, std::nullopt)) {
                handles[turn] = open(modes[turn]);
                model_ = row_map(handles[turn]);
                const U64 found = digest_of(model_);
                ASSERT_TRUE(found == allowed_[acknowledged_ - 1] || found == allowed_.back());
                allowed_.push_back(found);
                acknowledged_ = allowed_.size();
            }
            ASSERT_EQ(digest_of(handles[1 - turn].read()), digest_of(model_));
            cut_power();
            reader = random_() % 4 == 0 ? std::optional(handles[0].read()) : std::nullopt;
        }
    }

private:
    Store open(Sync sync) {
        return engine::Access::open(files_, live_.path(),
                                    {.sync = sync, .memory_bytes = 128 << 10});
    }

    void step(Store& store, Sync mode, bool may_compact) {
        const U64 what = random_() % 24;
        if (what == 0) {
            store.sync();
            return promise_newest();
        }
        if (what == 1 && may_compact) return static_cast<void>(store.compact());
        RowMap changed = model_;
        auto txn = store.write();
        mixed_changes(txn.table<U64>("t"), changed, random_);
        if (what < 4) return;  // Rolled back.
        allowed_.push_back(digest_of(changed));
        txn.commit();
        starts_garbled_ = false;
        model_ = std::move(changed);
        acknowledged_ = allowed_.size();
        if (mode == Sync::full) promise_newest();
    }

    void promise_newest() {
        allowed_ = {allowed_.back()};
        acknowledged_ = 1;
    }

    void cut_power() {
        if (testing::Test::HasFailure()) return;
        disk_.cut_power(random_, left_);
        left_.garbled |= starts_garbled_;
        const U64 cut = ++counts_.cuts;
        cut_.assign(left_.bytes);

        Store store = Store::open(cut_.path(), {.sync = cut % 2 == 0 ? Sync::later : Sync::full});
        {
            const Snapshot snapshot = store.read();
            const auto found = std::ranges::find(allowed_, digest_of(snapshot));
            ASSERT_NE(found, allowed_.end()) << "cut " << cut;
            if (random_() % ++cuts_this_life_ == 0) {
                survivor_ = left_;
                survivor_allowed_.assign(allowed_.begin(), found + 1);
            }
            counts_.with_pending_commits += acknowledged_ > 1 ? 1 : 0;
            counts_.before_the_upgrade_ended +=
                engine::Access::session(snapshot).record().format == 1 ? 1 : 0;
            counts_.kept_more_than_promised += found != allowed_.begin() ? 1 : 0;
            counts_.lost_pending_commits +=
                *found != allowed_[acknowledged_ - 1] && *found != allowed_.back() ? 1 : 0;
            // A disk that garbles a sector is damage, which `check` reports until the next commit.
            for (const Problem& problem : check(snapshot).problems) {
                ASSERT_TRUE(left_.garbled && problem.page < 3 && !store.warnings().empty())
                    << "cut " << cut << ": " << problem.message;
            }
        }
        if (left_.garbled || cut % 15 == 0) {
            put_one(store, 1, "goes on");
            ASSERT_TRUE(is_sound(store)) << "cut " << cut;
        }
    }

    std::mt19937_64 random_;
    CutCounts& counts_;
    MemoryFile live_;
    MemoryFile cut_;
    WatchedFiles files_;
    Disk disk_{""};
    Disk::Remains left_;
    Disk::Remains survivor_;
    std::vector<U64> survivor_allowed_;
    bool starts_garbled_ = false;
    U64 cuts_this_life_ = 0;
    /// Counts down to a kill, after which no call of that handle reaches the file.
    std::optional<std::int64_t> calls_to_live_;

    RowMap model_;
    /// The state that was last promised to be durable, then each later one that was attempted.
    std::vector<U64> allowed_;
    /// allowed_[acknowledged_ - 1] is the last state that a commit has acknowledged.
    std::size_t acknowledged_ = 0;
};

// A repair that is only in the page cache must not pass for one that is on the disk.
TEST(Crash, ARepairThatIsKilledAtAnyPointIsOnTheDiskBeforeTheNextCommit) {
    const MemoryFile file;
    Store first = Store::open(file.path(), quick());
    put_one(first, 1, "from before");
    const std::string sound = read_file(file.path());
    for (std::size_t record = 0; record < 2 * storage::records_per_page; ++record) {
        const storage::RecordPlace place{storage::commit_pages[record % 2], record / 2};
        for (int calls = 0, done = 0; done == 0; ++calls) {
            std::string damaged = sound;
            damaged[place.offset() + 100] ^= 1;
            file.assign(damaged);
            Disk disk(damaged);
            WatchedFiles files;
            int calls_left = calls;
            files.before = [&](const FileCall& call, storage::File&) {
                if (calls_left-- <= 0) throw Error(ErrorCode::io, "killed");
                disk.record(call);
            };
            Store killed = engine::Access::open(files, file.path(), {});
            done = fails(ErrorCode::io, "killed", [&] { killed.write(); }) ? 0 : 1;
            calls_left = 1000;
            Store next = engine::Access::open(files, file.path(), {.sync = Sync::later});
            put_one(next, 2, "pending");
            const MemoryFile cut(disk.durable());
            ASSERT_TRUE(is_sound(Store::open(cut.path()))) << record << ' ' << calls;
        }
    }
}

// PLEAT_CRASH_CASES sets the number of cuts, and PLEAT_SEED where their sequences start.
TEST(Crash, APowerCutLeavesAWholeCommitNoOlderThanTheLastDurableOne) {
    const auto setting = [](const char* name, U64 usual) -> U64 {
        const char* text = std::getenv(name);
        return text != nullptr ? std::stoull(text) : usual;
    };
    const U64 wanted = setting("PLEAT_CRASH_CASES", 10'000);
    CutCounts counts;
    for (U64 seed = setting("PLEAT_SEED", 0) << 32; counts.cuts < wanted && !HasFailure(); ++seed) {
        SCOPED_TRACE(seed);
        PowerCuts cuts(seed, counts);
        // Short lives first, so that a cut in the upgrade is often the one that is carried on.
        for (const int rounds : {1, 1, 8, 24, 2, 8}) cuts.live(rounds);
    }
    std::cout << counts.cuts << " power cuts and " << counts.kills
              << " kills: " << counts.with_pending_commits << " with commits pending, "
              << counts.before_the_upgrade_ended << " before an upgrade had ended; "
              << counts.kept_more_than_promised << " kept more than was promised, "
              << counts.lost_pending_commits << " lost pending commits\n";
    EXPECT_GT(counts.kills, 0);
    EXPECT_GT(counts.before_the_upgrade_ended, 0);
    EXPECT_GT(counts.kept_more_than_promised, 0);
    EXPECT_GT(counts.lost_pending_commits, 0);
}

}  // namespace
}  // namespace pleat::test
