// The upgrade from each earlier format: when it happens, power cuts in it, and the releases beside
// it.
#include <sys/socket.h>

#include "engine/catalogue/database.hpp"
#include "tests/storage/simulated_disk.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

/// The parameter is the format that the store has at first.
class Upgrade : public testing::TestWithParam<std::uint32_t> {
protected:
    static std::uint32_t format_of(const Store& store) {
        return stats(store.read()).format_version;
    }
    /// One table of the samples, and the one that these tests change.
    static std::pair<Rows, Rows> rows_in(const Snapshot& snapshot) {
        return {rows_of(snapshot.table<U64>("clumps").all()),
                snapshot.key_type("t") ? rows_of(snapshot.table<U64>("t").all()) : Rows()};
    }

    const std::string old_bytes =
        read_file(PLEAT_SOURCE_DIR "/tests/stores/format-" + std::to_string(GetParam()) + ".pleat");
    MemoryFile file{old_bytes};
    const std::pair<Rows, Rows> unchanged = rows_in(Store::open(file.path()).read());
    const U64 first_commit = Store::open(file.path()).read().commit_id();
    const std::pair<Rows, Rows> changed{unchanged.first, {{1, "new"}}};
};

TEST_P(Upgrade, NothingButACommitChangesAnOldStore) {
    // The sample of format 2 ends with pending commits, whose record a sync has to move.
    Store store = Store::open(file.path(), {.sync = Sync::later});
    EXPECT_TRUE(is_sound(store));
    store.write().table<U64>("t").put(1, "rolled back");
    store.write().commit();
    EXPECT_TRUE(read_file(file.path()) == old_bytes);
    Store::open(file.path()).write().commit();
    store.sync();
    EXPECT_EQ(format_of(store), GetParam());
    EXPECT_TRUE(GetParam() == 2 || read_file(file.path()) == old_bytes);

    const Snapshot before = store.read();
    put_one(store, 1, "new");
    EXPECT_EQ(format_of(store), storage::format_version);
    EXPECT_EQ(read_file(file.path())[8], storage::format_version);
    EXPECT_TRUE(rows_in(before) == unchanged);
    EXPECT_TRUE(GetParam() == 2 || contents_of(before) == Sample::contents());
    EXPECT_TRUE(is_sound(store));
}

TEST_P(Upgrade, APowerCutAtAnyPointLeavesTheStoreWholeEvenIfItTearsTheHeader) {
    std::mt19937_64 random(1);
    const MemoryFile cut;
    const Contents sample = Sample::contents();
    int torn_headers = 0;
    // The sample's pending commits are lost if their sector is garbled, so they are synced first.
    // In the last round the upgrade meets them.
    for (const auto& [mode, synced] :
         {std::pair{Sync::full, true}, {Sync::later, true}, {Sync::later, false}}) {
        file.assign(old_bytes);
        if (synced) Store::open(file.path()).sync();
        Disk disk(read_file(file.path()));
        Disk::Remains left;
        WatchedFiles files;
        files.before = [&, may_garble = synced](const FileCall& call, storage::File&) {
            disk.record(call);
            const bool header = call.kind == FileCall::Kind::write && call.offset == 0;
            for (int i = 0; i < (header ? 100 : 3); ++i) {
                disk.cut_power(random, left);
                const bool torn = !left.bytes.starts_with(old_bytes.substr(0, 8));
                if (!torn && (i >= 3 || (left.garbled && !may_garble))) continue;
                torn_headers += torn ? 1 : 0;
                cut.assign(left.bytes);
                Store store = Store::open(cut.path());
                const auto found = rows_in(store.read());
                ASSERT_TRUE(found == unchanged || found == changed);
                ASSERT_GE(store.read().commit_id(), first_commit);
                if (GetParam() == 1) {
                    Contents rest = contents_of(store.read());
                    rest.erase("t/");
                    ASSERT_TRUE(rest == sample);
                }
                put_one(store, 1, "new");
                ASSERT_TRUE(is_sound(store));
                ASSERT_EQ(format_of(store), storage::format_version);
            }
        };
        Store store = engine::Access::open(files, file.path(), {.sync = mode});
        put_one(store, 1, "new");
    }
    EXPECT_GT(torn_headers, 0);
}

INSTANTIATE_TEST_SUITE_P(From, Upgrade, testing::Range(1U, storage::format_version));

/// release/peer.cpp, running on a store.
class ReleasedProgram {
public:
    ReleasedProgram(const char* program, const std::filesystem::path& store) {
        if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends_.data()) != 0)
            throw std::runtime_error("no socket pair");
        child_.emplace([&] {
            ::dup2(ends_[1], STDIN_FILENO);
            ::dup2(ends_[1], STDOUT_FILENO);
            ::execl(program, program, store.c_str(), nullptr);
        });
        ::close(ends_[1]);
    }
    ~ReleasedProgram() { ::close(ends_[0]); }

    std::string ask(std::string request) const {
        request += '\n';
        ::send(ends_[0], request.data(), request.size(), MSG_NOSIGNAL);
        std::string answer;
        for (char next = 0; ::read(ends_[0], &next, 1) == 1 && next != '\n';) answer += next;
        return answer;
    }

private:
    std::array<int, 2> ends_{};
    std::optional<Child> child_;
};

struct Release {
    const char* variable;  ///< Names the program that was built with it.
    const char* refusal;   ///< What it says when it finds that its store has been upgraded.
};
void PrintTo(const Release& release, std::ostream* out) {  // NOLINT(readability-identifier-naming)
    *out << release.variable;
}

class BesideTheRelease : public testing::TestWithParam<Release> {
protected:
    void SetUp() override {
        if (program == nullptr)
            GTEST_SKIP() << "set " << GetParam().variable << ", as `tools/dev test` does";
    }
    static bool mentions(const std::string& answer, std::string_view words) {
        return answer.find(words) != std::string::npos;
    }

    const char* program = std::getenv(GetParam().variable);
    TempDir dir;
    std::filesystem::path path = dir / "shared.pleat";
};

TEST_P(BesideTheRelease, ItsCommitsAreFollowedUntilOursStopsItAndItsSnapshotStaysRight) {
    const ReleasedProgram release(program, path);
    ASSERT_EQ(release.ask("add"), "10000");
    Store store = Store::open(path, {.sync = Sync::later});
    const Snapshot ours = store.read();
    for (std::size_t commits = 2; commits <= 10; ++commits) {
        ASSERT_EQ(release.ask("add"), std::to_string(commits * 10'000));
        ASSERT_EQ(all_rows(store).size(), commits * 100);
    }
    EXPECT_EQ(ours.table<U64>("t").all().count(), 100);
    ASSERT_EQ(release.ask("hold"), "100000");

    for (U64 key = 0; key < 1000; ++key) put_one(store, key, "ours");
    store.sync();
    const std::string bytes = read_file(path);
    EXPECT_EQ(release.ask("read held"), "100000");
    EXPECT_PRED2(mentions, release.ask("read"), GetParam().refusal);
    EXPECT_PRED2(mentions, release.ask("add"), GetParam().refusal);
    EXPECT_PRED2(mentions, release.ask("open"), "format version 3 is newer");
    EXPECT_TRUE(read_file(path) == bytes);
    EXPECT_TRUE(is_sound(store));
}

TEST_P(BesideTheRelease, AnUpgradeThatIsKilledAtAnyPointLosesNoneOfItsCommits) {
    for (int calls = 0, done = 0; done == 0; ++calls) {
        std::filesystem::remove(path);
        const ReleasedProgram release(program, path);
        ASSERT_EQ(release.ask("add"), "10000");
        WatchedFiles files;
        int calls_left = calls;
        files.before = [&](const FileCall&, storage::File&) {
            if (calls_left-- <= 0) throw Error(ErrorCode::io, "killed");
        };
        Store killed = engine::Access::open(files, path, {});
        done = fails(ErrorCode::io, "killed", [&] { put_one(killed, 5000, "ours"); }) ? 0 : 1;

        const std::string reopened = ReleasedProgram(program, path).ask("open");
        EXPECT_TRUE(reopened == "10000" || mentions(reopened, "format version 3")) << reopened;
        const bool added = release.ask("add") == "20000";
        Store store = Store::open(path, quick());
        put_one(store, 5000, "ours");
        EXPECT_EQ(all_rows(store).size(), added ? 201 : 101) << calls;
        EXPECT_PRED2(mentions, release.ask("add"), GetParam().refusal);
        EXPECT_TRUE(is_sound(store));
    }
}

TEST_P(BesideTheRelease, ItsPendingCommitsAreKeptByOurs) {
    const ReleasedProgram release(program, path);
    if (release.ask("later") != "0") GTEST_SKIP() << "this release has no Sync::later";
    for (int i = 1; i <= 40; ++i) ASSERT_EQ(release.ask("add"), std::to_string(i * 10'000));
    Store store = Store::open(path, {.sync = Sync::later});
    for (U64 key = 0; key < 100; ++key) {
        put_one(store, key * 37, "ours");
        const MemoryFile copy(read_file(path));
        ASSERT_EQ(Store::open(copy.path()).read().commit_id(), store.read().commit_id());
    }
    EXPECT_PRED2(mentions, release.ask("add"), GetParam().refusal);
    EXPECT_EQ(all_rows(store).size(), 4000);
    EXPECT_TRUE(is_sound(store));
}

INSTANTIATE_TEST_SUITE_P(Each, BesideTheRelease,
                         testing::Values(Release{"PLEAT_RELEASE_PEER", "commit records"},
                                         Release{"PLEAT_RELEASE_1_1_PEER", "version 3 is newer"}));

}  // namespace
}  // namespace pleat::test
