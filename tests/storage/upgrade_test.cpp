// The upgrade from format 1: when it happens, power cuts in it, and the released library beside it.
#include <sys/socket.h>

#include "engine/catalogue/database.hpp"
#include "tests/storage/simulated_disk.hpp"
#include "tests/support/process.hpp"
#include "tests/support/sample_store.hpp"

namespace pleat::test {
namespace {

class Upgrade : public testing::Test {
protected:
    static std::uint32_t format_of(const Store& store) {
        return stats(store.read()).format_version;
    }

    const std::string old_bytes = read_file(PLEAT_SOURCE_DIR "/tests/stores/format-1.pleat");
    MemoryFile file{old_bytes};
};

TEST_F(Upgrade, NothingButACommitChangesAnOldStore) {
    Store store = Store::open(file.path());
    EXPECT_TRUE(is_sound(store));
    store.write().table<U64>("t").put(1, "rolled back");
    store.write().commit();
    store.sync();
    EXPECT_EQ(format_of(store), 1);
    EXPECT_TRUE(read_file(file.path()) == old_bytes);

    const Snapshot before = store.read();
    put_one(store, 1, "new");
    EXPECT_EQ(format_of(store), 3);
    EXPECT_EQ(read_file(file.path())[8], 3);
    EXPECT_TRUE(contents_of(before) == Sample::contents());
    EXPECT_TRUE(is_sound(store));
}

TEST_F(Upgrade, APowerCutAtAnyPointLeavesTheStoreWholeEvenIfItTearsTheHeader) {
    Contents changed = Sample::contents();
    const Contents unchanged = changed;
    changed["t/"].emplace("1", "new");
    std::mt19937_64 random(1);
    const MemoryFile cut;
    int torn_headers = 0;
    for (const Sync mode : {Sync::full, Sync::later}) {
        file.assign(old_bytes);
        Disk disk(old_bytes);
        Disk::Remains left;
        WatchedFiles files;
        files.before = [&](const FileCall& call, storage::File&) {
            disk.record(call);
            const bool header = call.kind == FileCall::Kind::write && call.offset == 0;
            for (int i = 0; i < (header ? 100 : 3); ++i) {
                disk.cut_power(random, left);
                const bool torn = !left.bytes.starts_with(old_bytes.substr(0, 8));
                if (i >= 3 && !torn) continue;
                torn_headers += torn ? 1 : 0;
                cut.assign(left.bytes);
                Store store = Store::open(cut.path());
                const Contents found = contents_of(store.read());
                ASSERT_TRUE(found == unchanged || found == changed);
                put_one(store, 1, "new");
                ASSERT_TRUE(is_sound(store));
                ASSERT_EQ(format_of(store), 3);
            }
        };
        Store store = engine::Access::open(files, file.path(), {.sync = mode});
        put_one(store, 1, "new");
    }
    EXPECT_GT(torn_headers, 0);
}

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

class BesideTheRelease : public testing::Test {
protected:
    void SetUp() override {
        if (program == nullptr) GTEST_SKIP() << "set PLEAT_RELEASE_PEER, as `tools/dev test` does";
    }
    static bool mentions(const std::string& answer, std::string_view words) {
        return answer.find(words) != std::string::npos;
    }

    const char* program = std::getenv("PLEAT_RELEASE_PEER");
    TempDir dir;
    std::filesystem::path path = dir / "shared.pleat";
};

TEST_F(BesideTheRelease, ItsCommitsAreFollowedUntilOursStopsItAndItsSnapshotStaysRight) {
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
    EXPECT_PRED2(mentions, release.ask("read"), "commit records");
    EXPECT_PRED2(mentions, release.ask("add"), "commit records");
    EXPECT_PRED2(mentions, release.ask("open"), "format version 3 is newer");
    EXPECT_TRUE(read_file(path) == bytes);
    EXPECT_TRUE(is_sound(store));
}

TEST_F(BesideTheRelease, AnUpgradeThatIsKilledAtAnyPointLosesNoneOfItsCommits) {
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
        EXPECT_PRED2(mentions, release.ask("add"), "commit records");
        EXPECT_TRUE(is_sound(store));
    }
}

}  // namespace
}  // namespace pleat::test
