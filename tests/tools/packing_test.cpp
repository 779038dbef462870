// Packed files are read, and cut or binary ones are refused by name.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

TEST_F(Command, ImportReadsEachPackingAndSaysWhenItIsCutOff) {
    ok("seq -f '%g,row' 40000 > in && zip -q in.zip in && gzip -k in");
    // Several streams in one file are how the parallel compressors write.
    ok("for p in zstd xz bzip2; do (head -9 in | $p; tail -n+10 in | $p) > in.$p; done");
    for (const std::string packing : {"zstd", "xz", "bzip2", "zip"}) {
        const std::string file = "in." + packing;
        ok("pleat import s " + file + " --key 1 --replace && pleat dump s --format csv | cmp - in");
        EXPECT_EQ(ok("cat " + file + " | pleat join s - --on 1 --delta 0 | wc -l"), "40000\n");
        fails("head -c -200 " + file + " > cut; pleat import t cut --key 1", 1,
              {packing, "cut off"});
    }
    ok("mkdir d && mv in.gz d && zip -qr folder.zip d && pleat import s folder.zip --key 1 "
       "--replace");
    fails("zip -q two.zip in cut && pleat import t two.zip --key 1", 1,
          {"several", "\"cut\"", "unzip -p"});
    fails("cat two.zip | pleat import t - --key 1", 1, {"several"});
}

TEST_F(Command, ImportSaysThatBgzfLacksItsEndMarker) {
    using namespace std::string_view_literals;
    write("start", "\x1f\x8b\x08\x04\0\0\0\0\0\xff\x06\0BC\x02\0\x1b\0"sv);
    ok("{ cat start; echo 1,a | gzip -n | tail -c+11; } > cut");
    ok("{ cat cut start; gzip -n < /dev/null | tail -c+11; } > whole");
    fails("pleat import s cut --key 1", 1, {"BGZF", "end marker"});
    fails("pleat import s whole --key 1", 0, {"imported 1 row"});
}

TEST_F(Command, ImportRefusesABinaryFileByItsName) {
    fails("printf 'BAM\\1\\0\\0' | gzip | pleat import s - --key 1", 1, {"BAM", "samtools view"});
    fails("printf 'PAR1\\25\\4' | pleat import s - --key 1", 1, {"Parquet", "CSV"});
    fails("printf 'SQLite format 3\\0' | pleat import s - --key 1", 1, {"SQLite", "-csv"});
    fails("mkdir xl; echo 1 > xl/workbook.xml; zip -qr book xl; pleat import s book.zip --key 1", 1,
          {"xlsx", "save it as CSV"});
    fails("tar cz xl | pleat import s - --key 1", 1, {"tar archive"});
}

}  // namespace
}  // namespace pleat::test
