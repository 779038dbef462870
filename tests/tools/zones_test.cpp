// Time zones by name, against Python's zoneinfo.
#include "tests/tools/command.hpp"

namespace pleat::test {
namespace {

// Writes, for each zone, local times and the instants that zoneinfo makes of them. The times lie a
// week apart in recent years, and round each change of the clocks in those.
constexpr std::string_view zone_oracle = R"(
import datetime as dt, os, subprocess, zoneinfo

def load(kind, name):
    with open(f"{kind}/{name}", "rb") as file:
        return zoneinfo.ZoneInfo.from_file(file)

def instant(time, zone):
    first = min(time.replace(tzinfo=zone, fold=fold).astimezone(dt.timezone.utc) for fold in (0, 1))
    return first.strftime("%Y-%m-%dT%H:%M:%SZ")

def times_for(zone):
    years = [*range(1900, 2045, 3), 2100, 2250]
    times = [dt.datetime(year, month, 15, 12) for year in years for month in (1, 7)]
    days = [dt.datetime(2022, 1, 1, 12) + dt.timedelta(days=n) for n in range(1100)]
    for day, after in zip(days, days[1:]):
        if zone.utcoffset(day) != zone.utcoffset(after):
            times += [day + dt.timedelta(minutes=30 * n) for n in range(49)]
    return times

zoneinfo.reset_tzpath([os.path.abspath("fat")])
names = sorted(zoneinfo.available_timezones())
assert len(names) > 300
for name in names:
    fat = load("fat", name)
    times = times_for(fat)
    for kind in ("fat", "slim"):
        zone = load(kind, name)
        # Some releases of zic write a slim file that contradicts itself, as for America/Ojinaga in
        # November 2022. A reader may then give the fat file's answer as well.
        sure = [time for time in times if instant(time, zone) == instant(time, fat)]
        assert len(sure) > len(times) / 2
        with open("rows", "w") as rows:
            rows.writelines(f"{time},{instant(time, zone)}\n" for time in sure)
        joined = subprocess.run(
            ["pleat", "join", "epoch", "rows", "--on", "1", "--direction", "nearest", "--distance",
             "--zone", name, "--clock-change", "earlier"],
            env={**os.environ, "TZDIR": os.path.abspath(kind)}, capture_output=True, text=True)
        lines = joined.stdout.splitlines()
        assert len(lines) == len(sure), (kind, name, joined.stderr)
        for line in lines:
            local, wanted, _, distance = line.split(",")
            seconds = dt.datetime.fromisoformat(wanted.replace("Z", "+00:00")).timestamp()
            assert -float(distance) == seconds, (kind, name, line)
)";

using ScaleZones = Command;

TEST_F(ScaleZones, EveryZoneAgreesWithPythonOnFatAndSlimFiles) {
    ok("for kind in fat slim; do PATH=$PATH:/usr/sbin zic -b $kind -d $kind "
       "/usr/share/zoneinfo/tzdata.zi || exit; done");
    ok("echo 1970-01-01T00:00:00Z | pleat import epoch - --key 1");
    write("oracle.py", zone_oracle);
    ok("/usr/bin/python3 oracle.py");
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
