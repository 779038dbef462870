// Opening what is, and what is not, a store.
#include <sys/stat.h>

#include <thread>

#include "tests/support/stores.hpp"

namespace pleat::test {
namespace {

using Opening = WithStore;

TEST_F(Opening, AMissingFileIsMadeOnlyIfAskedFor) {
    const auto missing = dir / "missing";
    EXPECT_TRUE(fails(ErrorCode::not_found, "missing: no such file",
                      [&] { Store::open(missing, {.read_only = true}); }));
    EXPECT_TRUE(fails(ErrorCode::not_found, "no such file",
                      [&] { Store::open(missing, {.create = false}); }));
    EXPECT_TRUE(fails(ErrorCode::not_found, "folder", [&] { Store::open(missing / "store"); }));
    EXPECT_FALSE(std::filesystem::exists(missing));
}

TEST_F(Opening, AFileThatIsNoStoreIsRefusedAndLeftAlone) {
    for (const std::string& bytes : {std::string("time,value\n"), std::string(20'000, '\0')}) {
        write_file(dir / "other", bytes);
        EXPECT_TRUE(fails(ErrorCode::not_a_store, "not a Pleat store",
                          [&] { Store::open(dir / "other"); }));
        EXPECT_EQ(read_file(dir / "other"), bytes);
    }
    ASSERT_EQ(::mkfifo((dir / "pipe").c_str(), 0600), 0);
    EXPECT_TRUE(fails(ErrorCode::not_a_store, "regular file",
                      [&] { Store::open(dir / "pipe", {.read_only = true}); }));
    EXPECT_TRUE(fails(ErrorCode::not_a_store, "directory", [&] { Store::open(dir.path()); }));
}

TEST_F(Opening, ANewerFormatIsRefusedAndLeftAlone) {
    std::string bytes = read_file(path);
    bytes[8] = 4;
    write_file(dir / "newer", bytes);
    EXPECT_TRUE(
        fails(ErrorCode::newer_format, "format version 4", [&] { Store::open(dir / "newer"); }));
    EXPECT_TRUE(read_file(dir / "newer") == bytes);
}

TEST_F(Opening, ManyMayCreateOneStoreAtOnceEvenFromAnEmptyFile) {
    write_file(dir / "empty", "");
    for (const char* name : {"empty", "new"}) {
        {
            std::vector<std::jthread> threads(6);
            for (U64 key = 0; key < threads.size(); ++key) {
                threads[key] = std::jthread([&, key] {
                    Store own = Store::open(dir / name);
                    put_one(own, key, "");
                });
            }
        }
        EXPECT_EQ(all_rows(Store::open(dir / name)).size(), 6);
    }
}

TEST_F(Opening, AReadOnlyHandleRefusesToWrite) {
    Store reader = Store::open(path, {.read_only = true});
    EXPECT_TRUE(fails(ErrorCode::read_only, "opened read-only", [&] { reader.write(); }));
    EXPECT_TRUE(fails(ErrorCode::read_only, "opened read-only", [&] { reader.compact(); }));
}

}  // namespace
}  // namespace pleat::test
