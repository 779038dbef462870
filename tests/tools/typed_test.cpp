// Typed tables through the command: importing, appending, printing and changing them.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

using Typed = Command;

TEST_F(Typed, StoresValuesAndNotTheirSpelling) {
    import(
        "k,n,price,ok,day,at,zip,none\n"
        "1,+10,1.50,true,2024-06-01,2024-06-01 09:00:00+02:00,007,\n"
        "2,NA,+1e1,FALSE,,,10,\n",
        "--key k --typed");
    EXPECT_EQ(ok("pleat columns s"),
              "name,type,role,zone\nk,int,key,\nn,int,,\nprice,decimal,,\nok,bool,,\nday,date,,\n"
              "at,time,,UTC\nzip,text,,\nnone,text,,\n");
    EXPECT_EQ(ok("pleat range s 0 9"),
              "k,n,price,ok,day,at,zip,none\n1,10,1.5,true,2024-06-01,2024-06-01T07:00:00Z,007,\n"
              "2,,10,false,,,10,\n");
    EXPECT_EQ(ok("pleat nearest s 3 --select n,price,ok,zip --distance --format jsonl"),
              R"({"n":null,"price":10,"ok":false,"zip":"10","distance":-1})"
              "\n");
    EXPECT_EQ(ok("pleat get s 2 | tail -1"), "2,,10,false,,,10,\n");
    EXPECT_EQ(ok("pleat get s 2 --raw").find("false"), std::string::npos);
}

TEST_F(Typed, TheLastRowOfAPipeStillDecidesTheTypes) {
    ok("(echo k,v,w,late; seq 40000 | sed 's/.*/&,&,&,/'; echo 40000.5,007,0.5,3) |"
       " pleat import s - --key k --typed");
    EXPECT_EQ(ok("pleat columns s"),
              "name,type,role,zone\nk,decimal,key,\nv,text,,\nw,decimal,,\nlate,int,,\n");
    EXPECT_EQ(ok("pleat range s 40000 inf; pleat range s 0 inf --count; pleat check s | cut -c-2"),
              "k,v,w,late\n40000,40000,40000,\n40000.5,007,0.5,3\n40001\nok\n");
}

TEST_F(Typed, ARefusedCastNamesItsPlaceAndWritesNothing) {
    write("in", "k,v\n1,2\n2,2.5\n");
    fails("pleat import s in --key k --column v:int", 1, {"in:3", "\"v\"", "not a whole number"});
    EXPECT_EQ(files(), std::vector<std::string>{"in"});
    fails("pleat import s in --key k --column v:number", 2, {"NAME:TYPE"});
    fails("pleat import s in --key k --column x:int", 1, {"no column \"x\""});
    ok("pleat import s in --key k --column v:float --column k:text");
    EXPECT_EQ(ok("pleat columns s"), "name,type,role,zone\nk,text,key,\nv,float,,\n");
    write("more", "k,v\n3,4\n4,x\n");
    fails("pleat import s more --key k --append", 1, {"more:3", "\"v\""});
    EXPECT_EQ(ok("pleat get s 3"), "k,v\n");
    write("long", "k,v\n1,2\n2,3\n3,4\n4,5,6\n");
    fails("pleat import t long --key k --typed", 1, {"long:5", "more cells"});
}

TEST_F(Typed, AnAmbiguousColumnStaysTextAndNamesItsFlag) {
    write("in", "k;d;n\n1;01/02/2024;1,250\n");
    fails("pleat import s in --key k --typed", 0, {"\"d\" stays text", "--day-first", "--decimal"});
    ok("pleat import s in --key k --typed --replace --day-first --decimal comma");
    EXPECT_EQ(ok("pleat get s 1"), "k,d,n\n1,2024-02-01,1.25\n");
}

TEST_F(Typed, NewColumnsAreAddedToBothKindsOfTable) {
    write("more", "w,k\n2.5,2\n");
    for (const std::string kind : {"", " --typed"}) {
        import("k,v\n1,5\n", "--key k" + kind);
        fails("pleat import s more --key k --append", 1, {"no column \"w\"", "--new-columns"});
        ok("pleat import s more --key k --append --new-columns");
        EXPECT_EQ(ok("pleat range s 0 9"), "k,v,w\n1,5,\n2,,2.5\n");
        EXPECT_EQ(ok("pleat columns s | tail -1"), "w,decimal,,\n");
    }
    fails("pleat import s in --key k --append", 1, {"lacks", "--new-columns"});
    fails("pleat import s more --key w --append --new-columns", 1, {"key"});
}

TEST_F(Typed, SeveralFilesGetTheTypesThatHoldThemAll) {
    write("a", "k,v,w\n1,5,1.250\n");
    write("b", "w;v;k\n2,5;007;2,5\n");
    write("bad", "k,v,w\nx,1,1\n3,1,1\n4,1,1\n");
    ok("pleat import s a b --key k --typed");
    EXPECT_EQ(ok("pleat range s 0 9"), "k,v,w\n1,5,1.25\n2.5,007,2.5\n");
    fails("pleat import s a bad --key k --append", 1, {"bad:2"});
    EXPECT_EQ(ok("pleat range s 0 9 --count"), "2\n");
    EXPECT_EQ(ok("pleat import t a a --key k; pleat range t 0 9 --count"), "2\n");
    EXPECT_EQ(ok("pleat import u a b --key k --typed --dry-run | tail -1"), "2,2.5,2.5,007,2.5\n");
}

TEST_F(Typed, AJoinFindsGroupsAndReadsColumnsByName) {
    import("t,g,h,v\n1,7,+7,1.5\n2,7,+7,2.5\n3,8,8,\n", "--key t --by g --by h --typed");
    EXPECT_EQ(ok("pleat columns s | grep group"), "g,int,group,\nh,text,group,\n");
    write("q", "t,g,h,v\n2,7,+7,1.4\n9,9,9,0\n");
    const std::string join = "pleat join s q --on t --by g --by h --delta 5 ";
    EXPECT_EQ(ok(join + "--also v=0.1 --select h,G,v"),
              "t,g,h,v,h,g,v\n2,7,+7,1.4,+7,7,1.5\n9,9,9,0,,,\n");
    EXPECT_EQ(ok(join + "--aggregate count,sum:v --format jsonl | cut -d, -f5-"),
              "\"count\":2,\"sum_v\":4}\n\"count\":0,\"sum_v\":null}\n");
    EXPECT_EQ(ok("pleat dump s | pleat load copy -; pleat dump copy --format csv"),
              "t,g,h,v\n1,7,+7,1.5\n2,7,+7,2.5\n3,8,8,\n");
}

TEST_F(Typed, KeysOfEveryKindBecomeColumns) {
    import("Date,Time,v,v,\n2024-06-01,09:00,1,2,3\n",
           "--key Date+Time --zone Europe/Berlin --typed");
    EXPECT_EQ(ok("pleat get s '2024-06-01 09:00'"),
              "Date,Time,v,v_2,column5,Date+Time\n2024-06-01,09:00,1,2,3,2024-06-01T07:00:00Z\n");
    import("ra,dec\n10:20:30,-00:22:30\n", "--x ra --y dec --sphere --typed");
    EXPECT_EQ(ok("pleat dump s --format csv"), "ra,dec\n155.125,-0.375\n");
    import("ra,dec\n1,2\n", "--x ra --y dec --sphere --hours --typed");
    EXPECT_EQ(ok("pleat import s in --x ra --y dec --sphere --append; pleat dump s --format csv"),
              "ra,dec\n15,2\n15,2\n");
    import("chr1\tx\tgene\t1\t10\t.\t+\t.\tID=a\n", "--genome --typed");
    EXPECT_EQ(ok("pleat near s 0 --delta 0 --group chr1 --select 4,5"), "column4,column5\n1,10\n");
    import(R"({"k":1,"s":"12","n":12,"e":""})"
           "\n",
           "--key k --typed");
    EXPECT_EQ(ok("pleat get s 1 --format jsonl"), read("in"));
    import("k,v\n", "--key k --column v:text");
    EXPECT_EQ(ok("printf 'k,v\\n2024-06-01,1\\n' | pleat import s - --key k --append;"
                 " pleat columns s"),
              "name,type,role,zone\nk,time,key,\nv,text,,\n");
}

TEST_F(Typed, PutTakesARowThatAgreesWithItsKey) {
    import("k;g;v\n1;a;2,5\n", "--key k --by g --typed");
    ok("pleat put s 2 2,b,101.250");
    EXPECT_EQ(ok("pleat get s 2 --group b"), "k,g,v\n2,b,101.25\n");
    fails("pleat put s 3 2,b,1", 1, {"key is \"2\""});
    fails("pleat put s 3 101.25", 1, {"row of CSV", "\"v\""});
    fails("pleat put s 3 3,b,x", 1, {"column \"v\""});
    fails("pleat delete s 2 2,b,101.25 --group b", 0, {"deleted 1 record"});
}

TEST_F(Typed, AFrameAndATableOfStructsTakeRowsExactlyOrRefuseThem) {
    write("s", read_file(PLEAT_SOURCE_DIR "/tests/stores/release-1.1.pleat"));
    write("in", "bid,id,time\n101.25,c,2030-01-01\n");
    const std::string frame = " --table frame-groups ";
    ok("pleat import s in --key time --by id --append" + frame);
    ok("pleat put s 2030-01-02 2030-01-02,c,101.25" + frame);
    EXPECT_EQ(ok("pleat range s 2030-01-01 inf --group c" + frame),
              "time,id,bid\n2030-01-01T00:00:00Z,c,101.25\n2030-01-02T00:00:00Z,c,101.25\n");
    write("in", "k,bid,size,venue\n1000,101.25,7,LSE\n");
    ok("pleat import s in --key k --append --table structs");
    EXPECT_EQ(ok("pleat get s 1000 --table structs"), "key,bid,size,venue\n1000,101.25,7,LSE\n");
    write("in", "k,bid,size,venue\n1001,1,5000000000,LSE\n");
    fails("pleat import s in --key k --append --table structs", 1, {"in:2", "\"size\""});
}

using StoredColumn = Command;

TEST_F(StoredColumn, KeepsTheZoneOfItsImport) {
    for (const std::string kind : {"", " --typed"}) {
        import("start,seen\n2024-06-01 09:00:00,2024-06-01 10:00:00\n",
               "--key start --zone Europe/Berlin" + kind);
        fails("pleat join s in --on start --delta 0s --also seen=1s", 0, {"1 matched"});
    }
}

TEST_F(StoredColumn, IsNotMisreadAfterAFileWithAnotherMark) {
    write("point", "k,v\n3.5,1.250\n");
    const std::string sum = "pleat join s point --on k --delta 0 --aggregate sum:v";
    import("k;v\n1,5;2,5\n", "--key k --typed");
    EXPECT_EQ(ok("pleat import s point --key k --append; " + sum + " | tail -1"),
              "3.5,1.250,1.25\n");
    import("k;v\n1,5;2,5\n", "--key k");
    fails("pleat import s point --key k --append", 0, {"two decimal marks"});
    fails(sum, 1, {"1.250"});
    fails("pleat dump s | pleat load s - --replace; " + sum, 1, {"1.250"});
}

TEST_F(StoredColumn, TakesItsMarkFromItsOwnCellsOrFromThoseBeside) {
    write("q", "k\n1\n");
    for (const char* file : {"k;v\n1;1.250\n2;998,5\n", "k;v;w\n1;1.250;2,5\n"}) {
        for (const std::string kind : {" --typed", ""}) {
            import(file, "--key k" + kind);
            EXPECT_EQ(ok("pleat join s q --on k --delta 0 --aggregate sum:v"), "k,sum_v\n1,1250\n");
        }
        EXPECT_NE(ok("pleat dump s").find("decimal comma"), std::string::npos);
    }
}

}  // namespace
}  // namespace pleat::test
