// Each kind of file gives its right keys, or a refusal that names the option which settles it.
#include <gtest/gtest.h>

#include "engine/ingest/time_zones.hpp"
#include "tests/ingest/reading.hpp"

namespace pleat::test {
namespace {

bool has_part(const std::string& text, const char* part) {
    return text.find(part) != std::string::npos;
}
bool lacks_part(const std::string& text, const char* part) {
    return !has_part(text, part);
}

std::string keys_by(const char* column, std::string_view text, KeyFormat format = {}) {
    return read_text(text, {.key_column = column, .key = std::move(format)}).keys;
}

std::string lines_of(std::string_view line, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) text += line;
    return text;
}

TEST(Layout, NoCellOfAnotherColumnMakesKeysAThousandTimesAsLarge) {
    for (const char* text :
         {"k,z\n195.088,\"1,2\"\n181.071,1\n", "k\tz\n195.088\t1,2\n181.071\t2,3\n",
          "k;host\n195.088;10.100.200.250\n181.071;10.100.200.251\n",
          "k;note\n195.088;1,5\n181.071;none given\n"}) {
        EXPECT_EQ(keys_by("k", text), "195.088 181.071") << text;
    }
    for (const char* text :
         {"k;z\n195.088;1,2\n181.071;1\n", "k\tdepths\n195.088\t12,5\n181.071\t30,2\n",
          "k;version\n1,234;2.1\n2,345;2.0\n", "k\tv\n100\ta\n1.500\tb\n"}) {
        EXPECT_PRED2(has_part, keys_by("k", text), "--decimal") << text;
    }
    EXPECT_EQ(keys_by("k", "k\tprice\n1.234\t0,05\n2.345\t1.200,50\n"), "1234 2345");
    EXPECT_EQ(keys_by("k", "k\tv\n1,234\t55.5\n2,345\t6.1\n"), "1234 2345");
}

TEST(Layout, AHeaderThatIsOneNameShortLeavesOutTheRowLabels) {
    for (const char* text :
         {"mz\trt\nFT1\t195.5\t62.5\nFT2\t181.5\t30.1\n", "mz,rt\n1,195.5,62.5\n2,181.5,30.1\n",
          "\"mz\" \"rt\"\n\"7\" 195.5 62.5\n\"9\" 181.5 30.1\n",
          "mz rt\na 195.5 62.5\nb 181.5 30.1\n",
          "       mz    rt\n7   195.5  62.5\n12  181.5  30.1\n\n[2 rows x 2 columns]\n",
          "               mz    rt\nday\n2024-01-02  195.5  62.5\n2024-01-03  181.5  30.1\n",
          ("                        mz    rt\n2024-01-02 10:00:00  195.5  62.5\n"
           "2024-01-02 11:00:00  181.5  30.1\n"),
          "# A tibble: 2 x 2\n     mz    rt\n  <dbl> <dbl>\n1 195.5  62.5\n2 181.5  30.1\n",
          "mz,rt\n195.5,62.5,\n181.5,30.1,\n"}) {
        EXPECT_EQ(keys_by("mz", text), "195.5 181.5") << text;
        EXPECT_EQ(keys_by("rt", text), "62.5 30.1") << text;
    }
    const char* either = "a,b\n0.5,1,7\n0.7,2,8\n";
    EXPECT_PRED2(has_part, keys_by("b", either), "--no-row-names or --row-names");
    EXPECT_EQ(read_text(either, {.key_column = "b", .layout = {.row_names = true}}).keys, "7 8");
    EXPECT_EQ(read_text(either, {.key_column = "b", .layout = {.row_names = false}}).keys, "1 2");
    EXPECT_EQ(keys_by("2", either), "1 2");
}

TEST(Layout, AMarkerBeforeTheHeaderIsNotAName) {
    for (const char* text :
         {"#Software: x\n#Fields: date time ip code\n2024-01-01 00:00:01 10.0.0.1 200\n"
          "#Fields: date time ip code\n2024-01-01 00:00:02 10.0.0.1 404\n",
          "#separator \\x09\n#path\thttp\n#fields\tts\tcode\tagent\n#types\ttime\tcount\tstring\n"
          "1.5\t200\t\"x\n2.5\t404\ty\"\n#close\t2024-01-01\n",
          "#Version: 1.0\n#Fields: ip code size\na\t200\t1\nb\t404\t2\n",
          "# BLASTN\n# Fields: query id, code, e value\n# 2 hits "
          "found\nq\t200\t1e-5\nq\t404\t0.1\n",
          "#! FIELDS t code\n1 200\n2 404\n", "% made by a script\n% t code\n1 200\n2 404\n",
          "# Columns: t,code\n1,200\n2,404\n", "t (s) code (http)\n1 200\n2 404\n"}) {
        EXPECT_EQ(keys_by("code", text), "200 404") << text;
    }
    EXPECT_EQ(keys_by("id", "#fields\tts\tid\n#types\ttime\tstring\n1.5\ta\n2.5\tb\n"), "a b");
    EXPECT_EQ(read_text("@    title x\n@TYPE xy\n0 1\n10 2\n", {"1"}).names, "");
    EXPECT_PRED2(has_part, keys_by("mz", "Sample name mz rt\na 1.5 2\nbb 2.5 3\n"), "by number");
}

TEST(Layout, RowsAndRulesUnderTheHeaderAreNotData) {
    for (const char* text :
         {"\"TOA5\",\"Site\",\"1001\"\r\n\"t\",\"site\",\"v\"\r\n\"TS\",\"\",\"Deg "
          "C\"\r\n\"\",\"\",\"Avg\"\r\n"
          "1,\"a\",5\r\n2,\"b\",6\r\n",
          "# gauge\nt\tsite\tv\n20d\t15s\t14n\n1\ta\t5\n2\tb\t6\n", "t,site,v\n,,-\n1,a,5\n2,b,6\n",
          "t,site,v\n[s],,[m]\n1,a,5\n2,b,6\n", "#t site v\n#s - m/s\n1 a 5\n2 b 6\n",
          "Results:\n\n| t | site | v |\n|:-|:-:|-:|\n| 1 | a | 5 |\n| 2 | b | 6 |\n\nThat is "
          "all.\n",
          " t | site | v\n---+------+---\n 1 | a    | 5\n 2 | b    | 6\n(2 rows)\n",
          "+---+------+---+\n| t | site | v |\n+---+------+---+\n| 1 | a    | 5 |\n| 2 | b    | 6 "
          "|\n"
          "+---+------+---+\n2 rows in set (0.00 sec)\n",
          "t    site  v\n---- ----- ---\n   1 a       5\n   2 b       6\n\n2 rows selected.\n",
          "t,site,v\n--,----,-\n1,a,5\n2,b,6\n\n(2 rows affected)\n"}) {
        for (const char* key : {"t", "1"}) EXPECT_EQ(keys_by(key, text), "1 2") << text;
        EXPECT_EQ(keys_by("site", text), "a b") << text;
        EXPECT_EQ(read_text(text, {"v"}).names, "t|site|v") << text;
    }
    EXPECT_EQ(
        keys_by("k",
                "┌───────┐\n│   k   │\n│ int32 │\n├───────┤\n│     1 │\n│     2 │\n└───────┘\n"),
        "1 2");
    EXPECT_EQ(read_text("| k | v |\n|---|---|\n| 1 | a\\|b |\n", {"k"}).rows, "1,a|b\n");
    EXPECT_PRED2(has_part, keys_by("k", "k,v\nabc,x\n1,y\n2,z\n"), "text:2:");
}

TEST(Layout, AHeaderInSeveralRowsKeepsAllItsNames) {
    const char* prices = "Price,Close,High\nTicker,ABC,ABC\nDate,,\n2024-01-02,10.5,11\n";
    for (const char* key : {"Date", "Close", "1"}) {
        EXPECT_EQ(read_text(prices, {key}).names, "Date|Close|High") << key;
    }
    EXPECT_EQ(read_text("Price,Close,Close\nTicker,A,B\nDate,,\n2024-01-02,1,2\n", {"Date"}).names,
              "Date|Close A|Close B");
    EXPECT_EQ(read_text("t,Temp,,Wind,\n,low,high,low,high\n1,2,3,4,5\n", {"t"}).names,
              "t|Temp low|Temp high|Wind low|Wind high");
}

TEST(Layout, AFirstRowOfDataIsNeverLeftOut) {
    for (const char* first : {"alpha,,,", "alpha,NA,NA,NA", "alpha,,,x", "alpha,n.d.,<0.1,x"}) {
        EXPECT_EQ(keys_by("1", std::string(first) + "\nbeta,6,1,y\ngamma,7,1,z\n"),
                  "alpha beta gamma");
    }
    EXPECT_EQ(keys_by("2", "**a**\t1\nb\t2\n"), "1 2");
    EXPECT_EQ(keys_by("1", "@ann,1\n@bob,2\ncy,3\n"), "@ann @bob cy");
    EXPECT_PRED2(has_part, keys_by("2", "c1\tabout 5\t7\nc1\t6\t8\nc1\t7\t9\n"), "text:1:");
    EXPECT_PRED2(has_part, keys_by("1", "alpha\nbeta,6,1\ngamma,7,1\n"), "--skip-lines 1");
    EXPECT_EQ(keys_by("1", "Greek letters\nbeta,6,1\ngamma,7,1\n"), "beta gamma");
}

TEST(Layout, SpacesPartCellsOnlyWhereTheyMakeATable) {
    EXPECT_EQ(keys_by("1", "pos depth\n1 200\n2 350\n"), "1 2");
    EXPECT_EQ(keys_by("amount", "amount\n1 200\n950\n"), "1200 950");
    for (const char* names :
         {"North Office\nUnit for Roads and Rail\nUnit for Parks\nCity Library\n",
          "Unit A\nUnit B\nUnit C\n", "Unit 1\nUnit 2\n", "12 Main St\n9 High St\n"}) {
        EXPECT_EQ(read_text(std::string("Unit\n") + names, {"Unit"}).rows, names);
    }
}

TEST(Layout, AMarkedPreambleOrTailMayHaveAnyLength) {
    const std::string reads = "r1\t0\tc1\t100\t\"II\nr2\t0\tc1\t200\tII\"\n";
    EXPECT_EQ(
        keys_by("4", "@HD\tVN:1.6\n" + lines_of("@SQ\tSN:c\tLN:9\tM5:x\tUR:y\n", 800'000) + reads),
        "100 200");
    EXPECT_EQ(
        keys_by("POS", "##fileformat=VCFv4.2\n" + lines_of("##contig=<ID=c,length=9>\n", 30'000) +
                           "#CHROM\tPOS\tID\nc\t100\t.\nc\t200\t.\n"),
        "100 200");
    EXPECT_EQ(keys_by("v", lines_of("!Series_note\t\"a\"\n", 30'000) +
                               "id\tv\tw\na\t100\t1\nb\t200\t2\n!end\n"),
              "100 200");
    EXPECT_EQ(keys_by("v", lines_of("Gain,5\n", 300) + "t,u,v\n1,1,100\n2,1,200\n"), "100 200");
    const TextRead genes = read_text(
        "##gff-version 3\nc\t.\t100\nc\t.\t200\n##FASTA\n>c\n" + lines_of("ACGT\n", 100'000),
        {"3"});
    EXPECT_EQ(genes.keys, "100 200");
    EXPECT_PRED2(has_part, genes.remarks, "100002 lines after the table, the first on line 4");
}

TEST(Layout, AStrayQuoteNeverSwallowsRowsInSilence) {
    const std::string rows = "1\t\"as above\n2\tplain\n3\tpipe 5\"\n4\tend\n";
    for (const std::string& before : {std::string(), lines_of("0\tx\n", 100'000)}) {
        EXPECT_PRED2(has_part, keys_by("k", "k\tv\n" + before + rows), "--no-quotes or --quotes");
    }
    EXPECT_PRED2(has_part, keys_by("k", "k,v\n1,\"a\n2,b\n3,5\"\n"), "--no-quotes");
    EXPECT_PRED2(has_part, keys_by("k", "a\tb\tk\tv\n\"x\t5\"\t1\t7\ny\tz\t2\t8\nw\tz\t3\t9\n"),
                 "--no-quotes");
    EXPECT_EQ(read_text("k\tv\n" + rows, {.key_column = "k", .layout = {.quotes = false}}).keys,
              "1 2 3 4");
    EXPECT_EQ(read_text("k\tv\n" + rows, {.key_column = "k", .layout = {.quotes = true}}).keys,
              "1 4");
    EXPECT_EQ(keys_by("k", "k\tv\n1\t\"open\n2\tplain\n"), "1 2");
    EXPECT_EQ(keys_by("k", "k,v\n1,\"two\nlines, or so\"\n2,b\n"), "1 2");
}

TEST(Layout, ATimeMayTakeSeveralCells) {
    const std::string two = "2024-01-15T10:00:00Z 2024-01-15T10:00:01Z";
    for (const auto& [key, text] : std::initializer_list<std::pair<const char*, const char*>>{
             {"1", "2024-01-15 10:00:00 INFO started\n2024-01-15 10:00:01 INFO worker up now\n"},
             {"1", "2024-01-15 10:00:00 INFO a, b\n2024-01-15 10:00:01 ERROR c d, e\n"},
             {"1", "2024-01-15 10:00:00 GET \"/a b\"\n2024-01-15 10:00:01 GET \"/\"\n"},
             {"1", "[2024-01-15 10:00:00] up\n[2024-01-15 10:00:01] down for good\n"},
             {"1", "2024-01-15T11:00:00 +0100 up\n2024-01-15T11:00:01 +0100 down\n"},
             {"1", "15 Jan 2024 10:00:00 up\n15 Jan 2024 10:00:01 down again\n"},
             {"1", "Mon Jan 15 10:00:00 2024 up\nMon Jan 15 10:00:01 2024 down\n"},
             {"1+2", "2024-01-15 10:00:00 up\n2024-01-15 10:00:01 down\n"},
             {"4",
              "::1 - - [15/Jan/2024:11:00:00 +0100] \"GET /\" 200\n"
              "::1 - - [15/Jan/2024:11:00:01 +0100] \"GET /a\" 404\n"},
             {"Date+Time", "Time,Date\n10:00:00,15.01.2024\n10:00:01,15.01.2024\n"},
             {"Date+Time", "Date,Time\n20240115,100000\n20240115,100001\n"},
             {"a+b", "a,b,a+b\n1,2,2024-01-15 10:00:00\n1,2,2024-01-15 10:00:01\n"},
             {"YY+MM+DD+hh+mm+ss",
              "#YY MM DD hh mm ss\n#yr mo dy hr mn s\n2024 01 15 10 0 0\n2024 1 15 10 00 1\n"}}) {
        EXPECT_EQ(keys_by(key, text), two) << text;
    }
    EXPECT_EQ(keys_by("a+b", "a,b\n1,200\n"), "1 200");
    EXPECT_PRED2(has_part, keys_by("d+t", "d,t\n2024-01-15,10:00\n2024-01-16,\n"), "text:3:");
}

TEST(Layout, ACommaBeforeMillisecondsIsNoSeparator) {
    for (const char* rest :
         {" INFO up\n", " - app - INFO - a, b\n", "|INFO|up\n", "\tINFO\n", ",INFO,up\n", "\n"}) {
        EXPECT_EQ(keys_by("1", std::string("2024-01-15 10:00:00,123") + rest +
                                   "2024-01-15 10:00:01,007" + rest),
                  "2024-01-15T10:00:00.123Z 2024-01-15T10:00:01.007Z")
            << rest;
    }
    EXPECT_EQ(keys_by("t", "t,v\n2024-01-15 10:00:00,123\n"), "2024-01-15T10:00:00Z");
    EXPECT_PRED2(has_part, keys_by("1", "2024-01-15 10:00:00,123\n2024-01-15 10:00:01,456\n"),
                 "--separator");
}

TEST(Layout, AShortYearComesLastOnlyIfThatKeepsTheDatesTogether) {
    for (const char* dates :
         {"24/01/15\n24/01/16\n24/02/03\n", "24.01.15\n24.02.03\n", "24-01-15\n24-02-03\n"}) {
        const std::string text = std::string("k\n") + dates;
        EXPECT_PRED2(has_part, keys_by("k", text), "--year-first") << dates;
        EXPECT_PRED2(has_part, keys_by("k", text, {.order = DateOrder::year_first}), "2024-02-03T");
    }
    EXPECT_EQ(keys_by("k", "k\n15/01/24\n03/02/24\n"), "2024-01-15T00:00:00Z 2024-02-03T00:00:00Z");
}

TEST(Layout, AZoneInTheHeaderIsUsedOrWarnedOf) {
    for (const char* header : {"\"Time, GMT-07:00\",v\n", "time (UTC-7),v\n",
                               "time [America/Los_Angeles],v\n", "time,v\nUTC-07:00,m\n"}) {
        EXPECT_EQ(keys_by("1", std::string(header) + "2024-05-25 10:00,1\n"),
                  "2024-05-25T17:00:00Z")
            << header;
    }
    for (const char* header :
         {"time (PST),v\n", "local_time,v\n", "# Time zone: Europe/Paris\ntime,v\n", "time,tz\n"}) {
        const std::string text = std::string(header) + "2024-05-25 10:00,1\n";
        EXPECT_PRED2(has_part, read_text(text, {"1"}).remarks, "--zone") << header;
        const TextRead told = read_text(
            text, {.key_column = "1", .key = {.zone = ingest::time_zone_named("+02:00")}});
        EXPECT_EQ(told.keys, "2024-05-25T08:00:00Z");
        EXPECT_PRED2(lacks_part, told.remarks, "--zone");
    }
    EXPECT_PRED2(lacks_part, read_text("time (UTC),v\n2024-05-25 10:00,1\n", {"1"}).remarks,
                 "zone");
}

TEST(Layout, EachLineThatIsLeftOutIsCounted) {
    EXPECT_EQ(read_text("Title\n# a\nk,v\ns,m\n1,2\n,\n# b\nk,v\n3,4\n(2 rows)\n", {"k"}).remarks,
              "text: UTF-8, comma-separated, header on line 3, 1 row above the table left out; key "
              "column \"k\" is i64\n"
              "left out 1 line above the table, on line 1: \"Title\"\n"
              "left out 1 line under the header, on line 4: \"s,m\"\n"
              "left out 2 lines of comments, the first on line 2: \"# a\"\n"
              "left out 1 line of rules or row counts, on line 10: \"(2 rows)\"\n"
              "left out 1 line with no cells, on line 6: \",\"\n"
              "left out 1 line of repeated headers, on line 8: \"k,v\"\n");
}

TEST(Layout, JsonThatIsNotValidIsAnError) {
    for (const char* value :
         {"tru", "01", "1.", "abc", "NaN", "'a'", "\"\\q\"", "\"\\u12\"", "[1,]", "[1 2]",
          "{\"a\"}", "{\"a\":nul}", "[\"a\":1]", "1,", "1 2"}) {
        EXPECT_PRED2(has_part,
                     keys_by("k", std::string("{\"k\":1}\n{\"k\":2,\"v\":") + value + "}\n"),
                     "text:2: the line is not valid JSON")
            << value;
    }
    EXPECT_EQ(
        read_text(R"({"k":1,"v":[1e999, {"a":"\ud800"}, []] ,"w":123456789012345678901234})", {"k"})
            .rows,
        "1,\"[1e999, {\"\"a\"\":\"\"\\ud800\"\"}, []]\",123456789012345678901234\n");
}

TEST(Layout, TheDecoderGivesUpItsLastLetter) {
    EXPECT_EQ(read_text("k,v\n1,abc", {.key_column = "k", .encoding = "CP1258"}).rows, "1,abc\n");
}

}  // namespace
}  // namespace pleat::test
