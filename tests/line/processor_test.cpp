// The kernels of this very program are disassembled, and given to an assembler that knows only the
// extensions which the library checks for. It refuses any other instruction.
#include "engine/line/page/processor.hpp"

#include <unistd.h>

#include <cstdlib>

#include "tests/support/files.hpp"

#ifdef __x86_64__
namespace pleat::test {
namespace {

class Kernels : public testing::Test {
protected:
    void SetUp() override {
#ifdef PLEAT_SANITIZED
        GTEST_SKIP() << "a sanitizer puts data among the instructions";
#endif
        if (!succeeds("command -v objdump && command -v as")) GTEST_SKIP() << "no binutils";
    }
    bool succeeds(const std::string& script) const {
        const std::string line = "cd '" + dir.path().string() + "' && (" + script + ") >log 2>&1";
        return std::system(line.c_str()) == 0;  // NOLINT(cert-env33-c): the test's own text.
    }
    /// Saves as `code` the distinct instructions that a command prints.
    void keep_instructions(const std::string& command) const {
        ASSERT_TRUE(succeeds(command +
                             " | cut -sf2- | sed 's/ *#.*//' | "
                             "grep -Ev '<|nop|endbr|notrack' | sort -u > code; test -s code"))
            << read_file(dir / "log");
    }
    /// The same for this program's functions whose names match.
    void disassemble(const std::string& pattern) const {
        keep_instructions(
            "p=/proc/" + std::to_string(::getpid()) + "/exe; nm -S --defined-only $p | grep -E '" +
            pattern +
            "' | grep -i ' [tw] ' | while read at size rest; do objdump -d --no-show-raw-insn "
            "--start-address=0x$at --stop-address=$((0x$at + 0x$size)) $p; done");
    }
    bool assembles_with(const std::vector<std::string_view>& extensions) const {
        std::string source = ".arch generic64\n";
        for (const std::string_view name : extensions)
            source.append(".arch .").append(name) += '\n';
        write_file(dir / "kernels.s", source + read_file(dir / "code"));
        return succeeds("as kernels.s -o kernels.o");
    }

    TempDir dir;
};

TEST_F(Kernels, ThoseForAvx2UseOnlyWhatTheProcessorIsAskedFor) {
    disassemble("Avx2|lower_bound_avx2");
    EXPECT_TRUE(assembles_with(extensions_for(engine::Isa::avx2))) << read_file(dir / "log");
    EXPECT_FALSE(assembles_with(extensions_for(engine::Isa::portable)));
}

TEST_F(Kernels, ThoseForAvx512UseOnlyWhatTheProcessorIsAskedFor) {
    disassemble("Avx512|lower_bound_avx512");
    EXPECT_TRUE(assembles_with(extensions_for(engine::Isa::avx512))) << read_file(dir / "log");
    EXPECT_FALSE(assembles_with(extensions_for(engine::Isa::avx2)));
}

TEST_F(Kernels, EachChecksumUsesOnlyTheExtensionThatItIsNamedAfter) {
    // Both copies of xxHash have the same names, so their object files are read instead.
    keep_instructions("objdump -d --no-show-raw-insn '" PLEAT_AVX2_CHECKSUM "'");
    EXPECT_TRUE(assembles_with({"avx2"})) << read_file(dir / "log");
    keep_instructions("objdump -d --no-show-raw-insn '" PLEAT_AVX512_CHECKSUM "'");
    EXPECT_TRUE(assembles_with({"avx512f"})) << read_file(dir / "log");
}

}  // namespace
}  // namespace pleat::test
#endif
