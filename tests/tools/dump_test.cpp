// dump and load, LMDB's text, damage, and the map.
#include <random>

#include <pleat/pleat.hpp>

#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

template <class Key>
void fill_table(Transaction& txn, std::string_view name, std::initializer_list<Key> keys) {
    std::mt19937 random(6);
    auto table = txn.table<Key>(name);
    table.set_metadata(std::string_view("meta\0\n\xff", 7));
    for (const char* group : {"", "a b\n", "end 0"}) {
        for (const std::size_t size : {9U, 0U, 70'000U, 9U}) {
            std::string value(size, 0);
            std::ranges::generate(value, random);
            for (const Key key : keys) table.group(group).insert(key, value);
        }
    }
}

template <class Key>
void expect_same_table(const Snapshot& original, const Snapshot& copy, std::string_view name) {
    const auto from = original.table<Key>(name);
    const auto to = copy.table<Key>(name);
    EXPECT_EQ(to.metadata(), from.metadata());
    std::vector<std::string> groups = from.groups();
    EXPECT_EQ(to.groups(), groups);
    groups.emplace_back();
    for (const std::string& group : groups) {
        EXPECT_EQ(to.group(group).size(), from.group(group).size());
        for (const auto record : from.group(group).all()) {
            EXPECT_TRUE(to.group(group).get_all(record.key) ==
                        from.group(group).get_all(record.key));
        }
    }
}

TEST_F(Command, DumpThenLoadRestoresAStoreExactly) {
    Store store = Store::open(dir_ / "s");
    auto txn = store.write();
    fill_table<std::uint64_t>(txn, "u", {0, UINT64_MAX});
    fill_table<std::int64_t>(txn, "i \t\xff", {INT64_MIN, -1, INT64_MAX});
    fill_table<double>(txn, "f",
                       {-HUGE_VAL, 0.1 + 0.2, 5e-324, 1.7976931348623157e308, 1e5, 0x1p62});
    fill_table<Time>(txn, "t", {Time::min(), Time(std::chrono::nanoseconds(-1)), Time::max()});
    fill_table<std::string_view>(txn, "b", {"", "a\tb", "\\x41", " z", {"\0", 1}});
    txn.table<double>("empty");
    txn.commit();

    ok("pleat dump s > d && gzip -1 < d | pleat load copy - && pleat dump copy | cmp - d");
    const Snapshot copy = Store::open(dir_ / "copy").read();
    EXPECT_EQ(copy.tables().size(), 6);
    expect_same_table<std::uint64_t>(store.read(), copy, "u");
    expect_same_table<std::int64_t>(store.read(), copy, "i \t\xff");
    expect_same_table<double>(store.read(), copy, "f");
    expect_same_table<Time>(store.read(), copy, "t");
    expect_same_table<std::string_view>(store.read(), copy, "b");
    expect_same_table<double>(store.read(), copy, "empty");
}

// Every later release must read this text, and the metadata in it.
constexpr std::string_view first_dump =
    "pleat-dump 1\n"
    "table time main\n"
    R"(metadata pleat-rows 1\ncolumns 2\nkey 2\ngroup 1\nheader g,"t,s"\nunit s\n)"
    "\n"
    "group A\n"
    "+1970-01-01T00:00:01.500Z\tA,1.5\n"
    "end 1\n";

TEST_F(Command, TheFirstDumpAndMetadataLayoutsAreReadAndWritten) {
    write("d", first_dump);
    EXPECT_EQ(ok("pleat load old d && pleat near old 1 --delta 0.5 --group A"),
              "g,\"t,s\"\nA,1.5\n");
    import("g;t,s\nA;1.5\n", "--key 2 --by g --unit s");
    EXPECT_EQ(ok("pleat dump s"), first_dump);
    fails("pleat load s d", 1, {"--append"});
    EXPECT_EQ(ok("pleat load s d --append && pleat groups s"), "group,records\nA,2\n");
    EXPECT_EQ(ok("pleat load s d --replace && pleat dump s"), first_dump);
    fails("sed s/dump.1/dump\\ 4/ d | pleat load new -", 1, {"version \"4\""});
    fails("sed s/rows.1/rows\\ 2/ d | pleat load new - && pleat get new 1", 1, {"layout \"2\""});
}

TEST_F(Command, OnlyADumpWithTypedRowsHasTheVersionThatEarlierReleasesRefuse) {
    const std::string other = "table u64 t\nattribute other\tx\n+1\ta\nend 1\n";
    import("k,v\n1,a\n", "--key k --type u64 --table t --typed");
    EXPECT_EQ(ok("pleat dump s > typed; rm s; head -1 typed"), "pleat-dump 3\n");
    write("other", "pleat-dump 3\n" + other);
    EXPECT_EQ(ok("pleat load s typed && grep -qa typed-rows s && pleat dump s"), read("typed"));
    EXPECT_EQ(ok("pleat load t other && pleat dump t"), "pleat-dump 2\n" + other);
    fails("pleat load s other --append", 1, {"typed rows in the store"});
    fails("pleat load t typed --append", 1, {"typed rows in the dump"});
    ok("pleat load s typed --append");
}

TEST_F(Command, LoadDoesNotMixRowsOfTextWithPythonsValues) {
    write("python",
          "pleat-dump 2\ntable i64 main\nattribute pleat.python\t{\"dtype\":\"<f8\"}\n"
          "+1\t8 bytes!\nend 1\n");
    import("k,v\n1,101.25\n", "--key k");
    ok("pleat dump s > text && pleat load p python");
    fails("pleat load s python --append", 1, {"text in the store"});
    fails("pleat load p text --append", 1, {"text in the dump"});
}

TEST_F(Command, LoadWarnsOfATypeOrTableThatTheDumpLeavesNoRoomFor) {
    write("own", "pleat-dump 1\ntable i64 t\n+1\ta\nend 1\n");
    const std::string records = "HEADER=END\n 0100000000000000\n 61\nDATA=END\n";
    write("bytes", "VERSION=3\ndatabase=b\n" + records);
    write("numbers", "VERSION=3\nintegerkey=1\n" + records);
    fails("pleat load s own --type u64", 0, {"--type does not apply", "\"t\""});
    fails("pleat load s bytes --type u64", 0, {"--type does not apply", "integerkey"});
    for (const std::string dump : {"own", "bytes"})
        fails("pleat load s --replace --table x " + dump, 0, {"--table does not apply"});
    for (const std::string line : {"own --type i64 --replace", "numbers --type i64 --table n"})
        EXPECT_EQ(run("pleat load s " + line).err, "loaded 1 record into 1 table\n");
    EXPECT_EQ(ok("pleat tables s | cut -d, -f1,2"), "table,type\nb,bytes\nn,i64\nt,i64\n");
}

TEST_F(Command, AnEndlessNameOrKeyIsRefusedAtItsLimit) {
    const std::string own = "pleat-dump 2\ntable bytes t\n";
    for (const auto& [start, limit] : std::vector<std::pair<std::string, std::string>>{
             {"pleat-dump ", "257 KiB"},
             {own + "table u64 ", "table name is longer than the limit of 1024 bytes"},
             {own + "group ", "group name is longer than the limit of 1024 bytes"},
             {own + "attribute ", "attribute name is longer than the limit of 1024 bytes"},
             {own + "+", "key is longer than the limit of 64 KiB"},
             {own + "end ", "257 KiB"},
             {own, "does not belong"},
             {"VERSION=3\ndatabase=", "257 KiB"},
             {"VERSION=3\nHEADER=END\n ", "key is longer than the limit of 64 KiB"}}) {
        write("start", start);
        fails("pleat load s <(cat start; tr '\\0' a < /dev/zero)", 1, {limit});
    }
}

TEST_F(Command, LongValuesLoadWhereverAPieceOfTheirLineEndsAndWhateverEndsTheLine) {
    auto txn = Store::open(dir_ / "s").write();
    auto table = txn.table<std::string_view>("main");
    for (std::size_t shift = 0; shift < 9; ++shift) {
        std::string value(shift, 'a');
        for (int i = 0; i < 35'000; ++i) value += "\\\x01\nx";
        table.insert(std::to_string(shift), value);
    }
    txn.commit();
    ok("pleat dump s > d");
    for (const std::string source :
         {"cat d", "sed 's/$/\\r/' d", "tr '\\n' '\\r' < d", "pleat dump s --format mdb",
          "pleat dump s --format mdb-print"})
        ok(source + " | pleat load t - --replace && pleat dump t | cmp - d");
}

TEST_F(Command, ACommandThatIsKilledWhileItMakesAStoreLeavesNothing) {
    // The pipe holds less than is sent, so the load has begun by the time of the kill.
    ok("mkfifo in; pleat load s in & exec 3> in; printf 'pleat-dump 1\\ntable u64 t\\n' >&3; "
       "seq -f $'+%.0f\\tv' 100000 >&3; ls -l /proc/$!/fd | grep -c \"$PWD/#\" && kill -KILL $!; "
       "wait $!; test $? = 137");
    EXPECT_EQ(files(), std::vector<std::string>{"in"});
}

TEST_F(Command, ADumpThatIsCutOffAnywhereIsRefused) {
    const std::string_view mdb = "VERSION=3\nformat=bytevalue\nHEADER=END\n 61\n 6263\nDATA=END\n";
    for (const std::string_view dump : {first_dump, mdb}) {
        for (std::size_t size = 0; size + 1 < dump.size();
             size += size + 30 < dump.size() ? 7U : 1U) {
            write("d", dump.substr(0, size));
            fails("pleat load s d", 1, {"pleat: d"});
            ASSERT_EQ(files().size(), 1) << size;
        }
    }
    write("d", first_dump);
    fails("grep -v ^+ d | pleat load s -", 1, {"cut off"});
}

TEST_F(Command, DumpsPassThroughTheRealLmdbTools) {
    if (run("command -v mdb_load").status != 0) GTEST_SKIP() << "lmdb-utils is not installed";
    ok("pleat put s 300 a --type u64 --table n && pleat put s 300 b --append --table n && "
       "pleat put s 2 $'\\xff\\n' --table n && pleat put s 'k \\ y' '' --table w");
    const std::string records = ok("pleat dump s");
    for (const std::string format : {"mdb", "mdb-print"}) {
        ok("rm -rf db; mkdir db && pleat dump s --format " + format + " | mdb_load db");
        EXPECT_EQ(ok("mdb_dump -s n db | sed -n '/^ /p; /^dupsort/p; /^integerkey/p'"),
                  "dupsort=1\nintegerkey=1\n 0200000000000000\n ff0a\n 2c01000000000000\n 61\n"
                  " 2c01000000000000\n 62\n");
        for (const std::string flag : {"", "-p"}) {
            EXPECT_EQ(ok("rm -f t; mdb_dump -a " + flag + " db | pleat load t - && pleat dump t"),
                      records);
        }
    }
    // More than LMDB's default map holds.
    ok("seq -f \"%g,$(printf %020000d 0)\" -99 99 | pleat import big - --key 1");
    ok("pleat dump big --format mdb | mdb_load -n one && mdb_dump -n one | pleat load back - "
       "--type i64");
    EXPECT_TRUE(ok("pleat dump back | grep ^+") == ok("pleat dump big | grep ^+"));
    EXPECT_EQ(ok("pleat range back -99 -1 --count"), "99\n");
}

TEST_F(Command, MdbDumpsKeepTypesAndGroupsOrSayWhatLmdbCannotHold) {
    ok("pleat put s -2.5 a --table a/b --group c/d");
    EXPECT_EQ(ok("pleat dump s --format mdb | pleat load t - && pleat dump t"), ok("pleat dump s"));
    fails("pleat put u 1 b && pleat put u 1 a --append && pleat dump u --format mdb", 0, {"sort"});
    fails("pleat put v $(printf %0512d 0)x a && pleat dump v --format mdb", 1, {"511"});
}

TEST_F(Command, DamageIsNamedAndTheRestIsSalvaged) {
    ok("seq -f %g,row 5000 | pleat import s - --key 1 && pleat backup s copy && pleat check s");
    fails("pleat backup s copy", 1, {"copy"});
    std::string bytes = read("s");
    const std::size_t at = bytes.find("2500,row");
    const std::string page = "page " + std::to_string(at / 4096);
    EXPECT_NE(ok("pleat dump s --" + page).find("2500  2500,row"), std::string::npos);
    bytes[at] ^= 1;
    write("s", bytes);

    fails("pleat get s 2500", 1, {page});
    fails("pleat check s >&2", 1, {page, "--salvage"});
    fails("pleat dump s --salvage > d", 1, {page, "salvaged"});
    const Grid saved = parse_csv(ok("pleat load t d && pleat dump t --format csv"));
    const Grid all = parse_csv(ok("pleat dump copy --format csv"));
    EXPECT_EQ(all.size(), 5000);
    EXPECT_GT(saved.size(), 4700);
    EXPECT_LT(saved.size(), 5000);
    for (const auto& row : saved) ASSERT_EQ(row, all.at(std::stoul(row[0]) - 1));
}

// The store has two tables. The entry of "later" names a feature that no release has.
TEST_F(Command, ATableOfALaterReleaseIsListedAndNeverLostOrCalledDamaged) {
    write("s", read_file(PLEAT_SOURCE_DIR "/tests/tools/later-table.pleat"));
    const std::string_view needs = R"(table "later" needs feature "warp")";
    EXPECT_EQ(ok("pleat put s 5 five && pleat tables s"),
              "table,type,records,groups\nlater,unsupported,,\nmain,i64,2,0\n");
    for (const std::string line : {"tables s", "stat s", "stat s --json"})
        fails("pleat " + line, 0, {"warning", needs});
    const std::string before = read("s");
    for (const std::string line :
         {"get s 2 --table later", "drop s --table later", "check s", "dump s", "compact s",
          "backup s copy", "load s - --replace <<< $'pleat-dump 1\\ntable u64 later\\nend 0'"}) {
        fails("pleat " + line, 1, {needs});
        EXPECT_EQ(run("pleat " + line).out, "") << line;
    }
    EXPECT_TRUE(read("s") == before);
    fails("pleat dump s --salvage > d", 1, {needs});
    EXPECT_EQ(read("d"), ok("pleat dump s --table main"));
}

TEST_F(Command, StatCountsThePagesOfLargeValues) {
    ok("head -c 100000 /dev/zero | pleat put s 1 --value-file -");
    EXPECT_EQ(ok("pleat stat s | grep value_pages"), "  value_pages     25\n");
}

TEST_F(Command, CompactGivesBackTheSpaceOfErasedRecords) {
    ok("seq 100000 | pleat import s - --key 1 && pleat delete s 1 --to 50000");
    const auto before = std::filesystem::file_size(dir_ / "s");
    EXPECT_EQ(ok("pleat compact s && pleat check s >&2 && pleat range s 0 inf --count"), "50000\n");
    EXPECT_LT(std::filesystem::file_size(dir_ / "s"), before * 6 / 10);
}

TEST_F(Command, TheMapStaysSmallEscapesNamesAndLightsTheQuery) {
    auto txn = Store::open(dir_ / "s").write();
    auto load = txn.table<std::uint64_t>("<script>&\x01").loader();
    for (std::uint64_t i = 0; i < 400'000; ++i)
        load.add((i / 2000 << 40) * (i / 2000) + i, "value");
    load.finish();
    txn.commit();
    ASSERT_GT(parse_csv(ok("pleat dump s --zones")).size(), 32);
    const std::string svg = ok("pleat dump s --map m.svg --near 1000 --delta 2 && cat m.svg");
    EXPECT_LT(svg.size(), 150'000);
    EXPECT_NE(svg.find("&#60;script&#62;&#38;\\x01"), std::string::npos);
    EXPECT_NE(svg.find("5 records, 1 page lit"), std::string::npos);
    fails("pleat dump s --map s", 2, {"overwrite"});
}

}  // namespace
}  // namespace pleat::test
