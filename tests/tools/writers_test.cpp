// Commands that write at the same time, and the modes of the files that they leave.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, ParallelPutsOnAnEmptyOrMissingFileLoseNothing) {
    for (const std::string start : {": > s", "true"}) {
        // A failed put shows as a short count, since `wait` alone reports no status.
        EXPECT_EQ(ok("for round in $(seq 25); do rm -f s; " + start +
                     "; for i in $(seq 8); do pleat put s $i v --sync none 2>/dev/null & done;"
                     " wait; pleat range s 1 8 --count; done | uniq -c | xargs"),
                  "25 8\n")
            << start;
        EXPECT_EQ(files(), std::vector<std::string>{"s"});
    }
}

TEST_F(Command, AnEmptyFileThatBecomesAStoreKeepsItsModeAndItsLinks) {
    write("in", "1,a\n");
    ok("pleat import first in --key 1 && pleat dump first > dump");
    for (const std::string fill : {"put s 1 1,a", "import s in --key 1", "load s dump"}) {
        ok("umask 022; rm -f s link; : > s; chmod 600 s; ln s link; pleat " + fill);
        EXPECT_EQ(ok("stat -c %a s && pleat get link 1 --raw"), "600\n1,a") << fill;
    }
}

}  // namespace
}  // namespace pleat::test
