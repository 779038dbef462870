// Time zones by name, against Python's zoneinfo.
#include <cstdlib>
#include <set>
#include <sstream>

#include "engine/ingest/time_zones.hpp"
#include "tests/support/process.hpp"
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

// Prints, for each zone, local times with their offsets by its fat file and by its slim one. The
// times are those of summer and winter over many years, and the hours round each recent change.
constexpr std::string_view zone_oracle = R"(
import datetime as dt, os, zoneinfo

def load(path):
    with open(path, "rb") as file:
        return zoneinfo.ZoneInfo.from_file(file)

def offsets(time, zone):
    both = [int(zone.utcoffset(time.replace(fold=fold)).total_seconds()) for fold in (0, 1)]
    return max(both), min(both)

years = [*range(1900, 2020, 5), *range(2020, 2041), 2100, 2250]
seasons = [dt.datetime(year, month, 15, 12) for year in years for month in (1, 7)]
days = [dt.datetime(2022, 1, 1, 12) + dt.timedelta(days=n) for n in range(1100)]
zoneinfo.reset_tzpath([os.path.abspath("Fat")])
for name in sorted(zoneinfo.available_timezones()):
    fat, slim = load("Fat/" + name), load("Slim/" + name)
    times = list(seasons)
    for day, after in zip(days, days[1:]):
        if fat.utcoffset(day) != fat.utcoffset(after):
            times += [day + dt.timedelta(hours=n) for n in range(25)]
    for time in times:
        clock = int((time - dt.datetime(1970, 1, 1)).total_seconds())
        print(name, clock, *offsets(time, fat), *offsets(time, slim))
)";

using ScaleZones = Command;

TEST_F(ScaleZones, EveryZoneAgreesWithPythonOnFatAndSlimFiles) {
    ok("PATH=$PATH:/usr/sbin; zones=/usr/share/zoneinfo/tzdata.zi; "
       "zic -b fat -d Fat $zones && zic -b slim -d Slim $zones");
    write("oracle.py", zone_oracle);
    std::istringstream lines(ok("/usr/bin/python3 oracle.py"));
    Child child([&] {
        ::setenv("TZDIR", dir_.path().c_str(), 1);
        std::set<std::string> names;
        std::string name;
        std::int64_t clock = 0;
        std::pair<int, int> fat;
        std::pair<int, int> slim;
        const auto read_from = [&](const std::string& folder) {
            const auto found = ingest::time_zone_named(folder + name)->offsets_at(clock);
            return std::pair(found.earlier, found.later);
        };
        while (lines >> name >> clock >> fat.first >> fat.second >> slim.first >> slim.second) {
            names.insert(name);
            ASSERT_EQ(read_from("Fat/"), fat) << name << " at " << clock;
            // Some releases of zic write a slim file that contradicts itself, as for
            // America/Ojinaga in November 2022. The fat file then has the truth.
            const auto found = read_from("Slim/");
            ASSERT_TRUE(found == slim || found == fat) << name << " at " << clock;
        }
        EXPECT_GT(names.size(), 300);
    });
    EXPECT_EQ(child.wait(), 0);
}

TEST_F(Command, APlaceInAHeaderIsReadAsTheDatabaseHasItOrWarnedOf) {
    const auto read_under = [&](const std::string& name, const std::string& prefix = "") {
        write("in", name + ",v\n2024-07-01 12:00:00,1\n");
        return run(prefix + " pleat import s in --key 1 --dry-run");
    };
    for (const auto& [name, hour] : {std::pair{"time (Etc/GMT+2)", "T14:"},
                                     {"time (GMT+2)", "T10:"},
                                     {"time (europe/berlin)", "T10:"},
                                     {"time_AMERICA/NEW_YORK", "T16:"}}) {
        const Outcome outcome = read_under(name);
        EXPECT_NE(outcome.out.find(hour), std::string::npos) << name << outcome.out;
        EXPECT_EQ(outcome.err.find("warning"), std::string::npos) << outcome.err;
    }
    EXPECT_NE(read_under("time (Europe/Berln)").err.find("--zone"), std::string::npos);
    EXPECT_NE(read_under("time (Etc/GMT+2)", "TZDIR=$PWD").err.find("tzdata"), std::string::npos);
    fails("TZDIR=$PWD pleat import s in --key 1 --zone CET", 2, {"tzdata"});
}

TEST_F(Command, AZoneBesideANumericKeyIsForTheOtherColumns) {
    import("id,seen\n7,2024-06-01 12:00\n", "--key id --zone Europe/Berlin");
    write("asked", "id,seen\n7,2024-06-01T10:00:00Z\n");
    const std::string join = " --on id --delta 0 --also seen=1s --inner --select id | tail -n+2";
    EXPECT_EQ(ok("pleat join s asked" + join), "7,2024-06-01T10:00:00Z,7\n");
    EXPECT_EQ(ok("pleat join s in" + join), "7,2024-06-01 12:00,7\n");
    EXPECT_EQ(ok("pleat join asked in --zone Europe/Berlin" + join), "7,2024-06-01 12:00,7\n");
    fails("echo 20240131 | pleat import t - --key 1 --zone +01:00", 0, {"is time"});
}

}  // namespace
}  // namespace pleat::test
