// --genome, against bedtools.
#include <fmt/core.h>

#include <random>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

constexpr std::string_view genes_gff =
    "##gff-version 3\n#chr1\t.\tgene\t301\t400\t.\t+\t.\tID=withdrawn\n"
    "chr1\t.\tgene\t101\t200\t.\t+\t.\tID=kept\n>chr1\nACGT\n";
constexpr std::string_view peaks_bed =
    "track name=peaks\nchr1\t100\t101\tfirst-base\nchr1\t150\t150\tinsertion\n"
    "chr1\t200\t201\tjust-past\nchr1\t350\t360\tin-withdrawn\n";

TEST_F(Command, GenomeFilesMeetOnOneBaseAsFilesAndAsAStore) {
    write("genes", genes_gff);
    write("peaks", peaks_bed);
    ok("gzip < genes | pleat import s - --genome");
    for (const std::string table : {"genes", "s"}) {
        EXPECT_EQ(ok("pleat join " + table + " peaks --genome --delta 0 --select 4,9"),
                  "chr1,100,101,first-base,101,ID=kept\nchr1,150,150,insertion,101,ID=kept\n"
                  "chr1,200,201,just-past,,\nchr1,350,360,in-withdrawn,,\n");
    }
    ok("pleat import s genes --genome --append");
    fails("pleat import s peaks --genome --append", 1, {"GFF rows"});
    fails("pleat import s genes --key 4 --end 5 --half-open --by 1 --append", 1, {"--genome"});
    fails("echo a,b | pleat import t - --genome", 1, {"stdin:1", "BED"});
    fails("pleat import t peaks --genome --by 4", 2, {"--by", "--genome"});
    fails("printf 'c\\t1\\t2\\nc\\t9\\t3\\n' | pleat import t - --genome", 1,
          {"stdin:2", "column 3"});
}

TEST_F(Command, GenomeFilesOfTwoConventionsDrawAWarningWithoutTheFlag) {
    write("genes", genes_gff);
    write("peaks.bed", peaks_bed);
    fails("pleat join genes peaks.bed --key 4 --on 2 --end 3:5 --by 1 --delta 0", 0,
          {"warning", "--genome"});
    ok("pleat import s peaks.bed --genome && pleat import g genes --key 4 --end 5 --by 1");
    fails("pleat join s genes --on 4 --by 1 --delta 0", 0, {"warning", "--genome"});
    fails("pleat join g peaks.bed --genome --delta 0", 1, {"count from 1", "--genome"});
    EXPECT_EQ(run("pleat join g genes --on 4 --end 5 --by 1 --delta 0").err.find("warning"),
              std::string::npos);
}

TEST_F(Command, AGenomeFileIsReadHoweverItWasSaved) {
    write("genes", genes_gff);
    for (const char* text : {"chr1;100;101\n", "chrom,start,end\r\nchr1,100,101\r\n",
                             "\"chr1\"\t1e+02\t101.0\n", "My peaks\t\t\n\nchr1\t100\t101\n"}) {
        write("peaks.bed", text);
        fails("pleat join genes peaks.bed --genome --delta 0", 0, {"1 row read, 1 matched"});
    }
    write("peaks.bed", "chr1\t100\t101\nchr1 100 101\n");
    fails("pleat join genes peaks.bed --genome --delta 0", 1, {"peaks.bed:2"});
}

TEST_F(Command, ASamReadSpansTheReferenceBasesOfItsCigar) {
    const std::string rest = "\t*\t0\t0\tACGT\t\"III\n";
    write("reads",
          "@HD\tVN:1.6\nr\t0\tc\t11\t60\t2S3M1I2D4N1=1X5H" + rest + "u\t4\t*\t0\t0\t*" + rest);
    write("bases", "c 9 10\nc 10 11\nc 20 21\nc 21 22\n");
    fails("pleat import s reads --genome", 0, {"1 line of unmapped reads", "imported 1 row"});
    EXPECT_EQ(ok("pleat join s bases --genome --delta 0 --select 1"),
              "c,9,10,\nc,10,11,r\nc,20,21,r\nc,21,22,\n");
    EXPECT_EQ(ok("pleat join bases reads --genome --delta 0 --aggregate count | cut -d, -f1,12"),
              "r,2\nu,0\n");
}

/// Rows called n0, n1 and so on, of which many are empty or only just touch.
std::string random_genome_file(std::string_view format, std::mt19937& random) {
    std::string text = format == "vcf" ? "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\t"
                                         "FILTER\tINFO\n"
                                       : "";
    for (int i = 0; i < 150; ++i) {
        const std::string chromosome = random() % 2 == 0 ? "chr1" : "chr2";
        const auto start = 2 + random() % 200;
        const auto length = random() % 5;
        if (format == "bed") {
            text += fmt::format("{}\t{}\t{}\tn{}\n", chromosome, start, start + length, i);
        } else if (format == "gtf") {
            text += fmt::format("{}\tn{}\texon\t{}\t{}\t.\t+\t.\tgene_id \"g\";\n", chromosome, i,
                                start, start + length);
        } else {
            constexpr std::array variants{"T", "TAA", "<DEL>", "<INS>", "<DUP>"};
            const std::string info = i % 2 == 0 ? fmt::format("END={}", start + length + 1)
                                                : fmt::format("SVLEN=-{}", length + 1);
            text += fmt::format("{}\t{}\tn{}\t{}\t{}\t.\t.\t{}\n", chromosome, start, i,
                                std::string(length + 1, 'A'), variants[random() % 5], info);
        }
    }
    return text;
}

TEST_F(Command, GenomeJoinsGiveThePairsOfBedtools) {
    if (run("command -v bedtools").status != 0) GTEST_SKIP() << "bedtools is not installed";
    std::mt19937 random(17);
    const std::string pairs = " | grep -oE '\\bn[0-9]+' | paste - - | sort";
    for (const char* table : {"bed", "gtf", "vcf"}) {
        for (const char* file : {"bed", "gtf", "vcf"}) {
            write("table", random_genome_file(table, random));
            write("file", random_genome_file(file, random));
            const std::string wanted = ok("bedtools intersect -a file -b table -wa -wb" + pairs);
            EXPECT_GT(wanted.size(), 500);
            EXPECT_EQ(ok("pleat join table file --genome --delta 0 --inner" + pairs), wanted)
                << table << " and " << file;
        }
    }
}

TEST_F(Command, RealGenomeFilesNeedNoColumnNumbers) {
    PLEAT_NEEDS_DATA();
    EXPECT_EQ(ok("pleat join " + data_file("gerp.chr1.bed") + " " + data_file("aluY.chr1.bed") +
                 " --genome --delta 0 --inner | wc -l"),
              "26\n");
}

}  // namespace
}  // namespace pleat::test
