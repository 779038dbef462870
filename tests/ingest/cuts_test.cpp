// Every packing, cut at every byte.
#include <gtest/gtest.h>

#include <cstdlib>

#include "tests/ingest/reading.hpp"
#include "tests/support/files.hpp"

namespace pleat::test {
namespace {

TEST(Packings, CutAtAnyByteAreAnErrorUnlessAStreamEndsThere) {
    const TempDir dir;
    const std::string first = "k,v\n1,a\n2,b\n";
    const std::string second = "3,c\n4,d\n";
    const auto packed_by = [&](const std::string& command, const std::string& text) {
        write_file(dir / "in", text);
        const std::string line = "cd '" + dir.path().string() + "' && (" + command + ") < in > out";
        EXPECT_EQ(std::system(line.c_str()), 0) << line;
        return read_file(dir / "out");
    };
    for (const std::string packer :
         {"gzip", "bzip2", "xz", "zstd", "cat | zstd --long=31", "zip -q - in"}) {
        const bool is_zip = packer.starts_with("zip");
        const std::string head = packed_by(packer, is_zip ? first + second : first);
        const std::string whole = is_zip ? head : head + packed_by(packer, second);
        ASSERT_EQ(read_text(whole, {"k"}).keys, "1 2 3 4") << packer;
        for (std::size_t size = 1; size < whole.size(); ++size) {
            const TextRead read = read_text(std::string_view(whole).substr(0, size), {"k"});
            if (size == head.size()) {
                EXPECT_EQ(read.keys, "1 2") << packer;
            } else if (!is_zip || read.keys != "1 2 3 4") {  // A zip's list of files comes last.
                EXPECT_NE(read.error, "") << packer << ", cut after " << size << ": " << read.keys;
            }
        }
    }
}

}  // namespace
}  // namespace pleat::test
