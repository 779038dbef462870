#!/usr/bin/python3
"""Measures every figure of docs/performance.md, prints the tables, and writes them into the page.

Needs a release build with all peers, a quiet machine, 12 GiB of memory and 6 GB of disk.
"""

import argparse
import json
import os
import platform
import re
import shlex
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
GENERATED = ["uniform", "lognormal", "bursty"]
FEW_READS = "near-1,near-10,near-100,as-of,live"
READS = f"{FEW_READS},many,snapshot,scan,threads,size,cold-many,cold-faults,get"
WRITES = "insert-empty,insert-rising"
PEER_WORK = "near-1,near-100,scan,size,cold-faults,get,load,insert-random,commit"
# The speeds over LMDB's that the project aims for, by the size of a value: on uniform keys, and on
# bursty ones.
GOALS = {
    8: {"live": (3, 2.5), "as-of": (4.5, 3.5), "near-1": (5, 4), "near-10": (4, 3),
        "near-100": (3.5, 3), "insert-empty": (2.5, 2), "insert-rising": (1.5, 1.5),
        "commit": (1.3, 1.3)},
    100: {"live": (2.5, 2.5), "as-of": (3.5, 3), "near-1": (4, 3.5), "near-10": (2.5, 2.2),
          "near-100": (1.7, 1.7), "insert-empty": (1.3, 1.3), "insert-rising": (1.2, 1.2),
          "commit": (1.3, 1.3)},
}

Row = dict[str, Any]


def number(value: float | None) -> str:
    if value is None:
        return "–"
    if isinstance(value, int) or value >= 99.95 or value == 0:
        return f"{value:,.0f}"
    return f"{value:#.3g}"


def ratio(row: Row) -> str:
    low, high = number(row["ratio_min"]), number(row["ratio_max"])
    return number(row["ratio"]) + ("" if low == high else f" ({low}–{high})")


def distinct(rows: list[Row], field: str) -> list[Any]:
    return list(dict.fromkeys(row[field] for row in rows))


def select(rows: list[Row], **wanted: Any) -> list[Row]:
    return [row for row in rows if all(row[field] == wanted[field] for field in wanted)]


def table(header: list[str], rows: Iterable[list[str]], labels: int = 1) -> str:
    def line(cells: list[str]) -> str:
        return "| " + " | ".join(re.sub(r"([\\|<*\[`])", r"\\\1", c) for c in cells) + " |\n"

    rule = "|---" * labels + "|--:" * (len(header) - labels) + "|\n"
    return line(header) + rule + "".join(map(line, rows)) + "\n"


def cell(rows: list[Row], show: Callable[[Row], str], **wanted: Any) -> str:
    return next(map(show, select(rows, **wanted)), "–")


def median(row: Row) -> str:
    return number(row["median"])


def ratio_table(rows: list[Row]) -> str:
    """Pleat over LMDB, a column for each key set, with the figures themselves for uniform keys."""
    ours = select(rows, peer="pleat")
    key_sets = distinct(ours, "keys")
    peers = {"pleat": "Pleat", "lmdb": "LMDB"} if "uniform" in key_sets else {}
    return table(
        ["work", *(f"{name}, uniform" for name in peers.values()),
         *(f"× LMDB, {keys}" if peers else keys for keys in key_sets)],
        ([work, *(cell(rows, median, work=work, keys="uniform", peer=p) for p in peers),
          *(cell(ours, ratio, work=work, keys=keys) for keys in key_sets)]
         for work in distinct(ours, "work")))


def peers_ahead(rows: list[Row]) -> str:
    """Names each row in which a peer's ratio to LMDB is better than Pleat's."""
    ahead: dict[str, dict[str, list[str]]] = {}
    for ours in select(rows, peer="pleat"):
        sign = 1 if ours["ratio_of"] == "speed" or ours["work"] == "threads" else -1
        for row in select(rows, **{f: ours[f] for f in ("work", "keys", "value_bytes")}):
            if sign * (row["ratio"] or 0) > sign * (ours["ratio"] or 0):
                widths = ahead.setdefault(row["peer"], {}).setdefault(row["work"], [])
                widths.append(str(row["value_bytes"]))
    if not ahead:
        return "No peer is ahead of Pleat in these rows.\n\n"
    return table(["ahead of Pleat", "in"], (
        [peer, "; ".join(f"{work} ({', '.join(cases)})" for work, cases in works.items())]
        for peer, works in ahead.items()), labels=2)


def missed_goal(row: Row) -> bool:
    goals = GOALS.get(row["value_bytes"], {}).get(row["work"])
    if goals is None or row["keys"] not in ("uniform", "bursty"):
        return False
    return bool(row["ratio"] < goals[0 if row["keys"] == "uniform" else 1])


class Report:
    """Each public method is a section: it runs its commands, and returns Markdown."""

    def __init__(self, options: argparse.Namespace) -> None:
        self._options = options
        self._files: list[str] = [str(path.resolve()) for path in options.key_files]
        self.commands: list[str] = []

    def _size(self, full: str, trial: str) -> str:
        return trial if self._options.trial else full

    def _run(self, program: Path, arguments: list[str], unshown: list[str]) -> Any:
        shown = shlex.join([program.name, *arguments])
        for file in self._files:
            shown = shown.replace(file, Path(file).name)
        self.commands.append(f"bench/{shown}" if program.suffix == ".py" else shown)
        done = subprocess.run([program, *arguments, *unshown], stdout=subprocess.PIPE, check=True)
        return json.loads(done.stdout)

    def _bench(self, arguments: str, keys: list[str], plot: str = "") -> Any:
        unshown = ["--json", "--dir", str(self._options.dir)]
        if plot:
            folder = self._options.dir if self._options.trial else ROOT / "docs/img"
            unshown += ["--plot", str(folder / plot)]
        return self._run(self._options.bin / "pleat-bench",
                         [*arguments.split(), "--keys", ",".join(keys)], unshown)

    def _against_lmdb(self, runs: list[tuple[str, str]], keys: list[str], value_bytes: int) -> str:
        """Each run is a number of records, and the workloads to run on that many."""
        rows: list[Row] = []
        for records, work in runs:
            size = self._size(f"{records} --queries 200k --commits 100",
                              "50k --queries 10k --commits 10")
            rows += self._bench(f"compare --peers pleat,lmdb --work {work} --records {size} "
                                f"--value-bytes {value_bytes} --transaction 50k", keys)["rows"]
        for row in filter(missed_goal, select(rows, peer="pleat")):
            print(f"short of the goal: {row['work']} on {row['keys']}: {median(row)} "
                  f"{row['unit']}, {ratio(row)} × LMDB", file=sys.stderr)
        return ratio_table(rows)

    def machine(self) -> str:
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
        disk = subprocess.check_output(["df", "--output=fstype", self._options.dir], text=True)
        found = self._bench("compare --work size --records 1 --rounds 1", ["uniform"])
        self.commands.clear()
        versions = [f"{name.removesuffix('_version')} {version}" for name, version in found.items()
                    if name.endswith("_version") and name != "array_version"]
        return table(["", ""], [
            ["processor", f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores"],
            ["memory", f"{memory:.0f} GiB"],
            ["system", f"Linux {platform.release().split('-')[0]}, {disk.split()[-1]}"],
            ["versions", ", ".join(versions)]], labels=2)

    def small(self) -> str:
        return self._against_lmdb([("10M", f"{READS},load,commit"), ("1M", WRITES)],
                                  ["uniform", "bursty"], 8)

    def rows(self) -> str:
        return self._against_lmdb([("3M", f"{FEW_READS},many,scan,size,commit"), ("1M", WRITES)],
                                  ["uniform", "bursty"], 100)

    def wide(self) -> str:
        return self._against_lmdb([("1M", f"{FEW_READS},size,commit"), ("250k", WRITES)],
                                  ["uniform", "bursty"], 400)

    def files(self) -> str:
        if not self._files:
            sys.exit("files: pass --key-files")
        work = f"{FEW_READS},many,scan,size,cold-faults,load,commit,{WRITES}"
        return self._against_lmdb([("1M", work)], self._files, 8)

    def growth(self) -> str:
        return self._against_lmdb([("10M", "growth")], ["uniform"], 8)

    def peers(self) -> str:
        size = self._size("500k --queries 50k --inserts 100k --commits 50",
                          "20k --queries 2k --commits 5")
        rows = self._bench(f"compare --work {PEER_WORK} --records {size} --value-bytes 8,100",
                           ["uniform"])["rows"]
        peers = distinct(rows, "peer")
        text = ""
        for width in distinct(rows, "value_bytes"):
            text += table([f"{width}-byte values", *peers], (
                [work, *(cell(rows, median, work=work, value_bytes=width, peer=peer)
                         for peer in peers)] for work in distinct(rows, "work")))
        return text + peers_ahead(rows)

    def pages(self) -> str:
        self._bench(f"pages --records {self._size('2M', '50k')}", GENERATED + self._files,
                    "pages.svg")
        return "![Pages a query against Δ, and against the number of results](img/pages.svg)\n\n"

    def sheets(self) -> str:
        rows = self._bench(f"sheets --records {self._size('2M', '50k')}", GENERATED + self._files,
                           "sheets.svg")["rows"]
        columns = {"computed_percent": "% computed",
                   "folded_percent": "% folded", "searched_percent": "% searched",
                   "zones": "zones", "directory_pages": "directory pages",
                   "bytes_per_record": "bytes a record", "pages_at_1": "pages at 1 result",
                   "pages_at_10": "at 10", "pages_at_100": "at 100"}
        limits: dict[tuple[str, ...], list[str]] = {}  # Limits with the same figures share a row.
        for row in rows:
            if row["max_sheets"] in (1, 4):
                figures = (row["keys"], *(number(row[field]) for field in columns))
                limits.setdefault(figures, []).append(str(row["max_sheets"]))
        return "![Zones and pages a query against the limit on sheets](img/sheets.svg)\n\n" + table(
            ["keys", "sheets", *columns.values()],
            ([keys, ", ".join(sheets), *rest] for (keys, *rest), sheets in limits.items()))

    def parts(self) -> str:
        found = self._run(self._options.bin / "pleat-bench-parts", [],
                          ["--benchmark_format=json", f"--dir={self._options.dir}",
                           f"--benchmark_min_time={self._size('0.2', '0.01')}"])
        return table(["part", "ns"],
                     ([row["name"].removesuffix("/real_time"), number(row["real_time"])]
                      for row in found["benchmarks"]))


def fill(page: Path, section: str, text: str) -> None:
    begin, end = f"<!-- begin {section} -->\n", f"<!-- end {section} -->"
    before, found, rest = page.read_text(encoding="utf-8").partition(begin)
    if not found or end not in rest:
        sys.exit(f"{page} has no place for the section {section}")
    page.write_text(before + begin + text + rest[rest.index(end):], encoding="utf-8")


def main() -> None:
    sections = [name for name in vars(Report) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"any of {', '.join(sections)} (default: all)")
    parser.add_argument("--bin", type=Path, default=ROOT / "build/release/bin",
                        help="the folder with the programs")
    parser.add_argument("--dir", type=Path, default=Path("."),
                        help="a folder on the disk to measure")
    parser.add_argument("--key-files", type=Path, nargs="+", default=[], metavar="FILE",
                        help="files of real keys to measure too")
    parser.add_argument("--trial", action="store_true",
                        help="use tiny sizes, leave docs/ alone and put the plots in --dir")
    options = parser.parse_args()
    for section in set(options.sections) - set(sections):
        parser.error(f"there is no section {section}; choose from {', '.join(sections)}")

    for section in options.sections or sections:
        start = time.monotonic()
        report = Report(options)
        try:
            text = getattr(report, section)()
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"{section}: {error}")
        if report.commands:
            text += "```sh manual\n" + "\n".join(report.commands) + "\n```\n"
        print(f"## {section}\n\n{text}", flush=True)
        print(f"{section} took {time.monotonic() - start:.0f} s", file=sys.stderr)
        if not options.trial:
            fill(ROOT / "docs/performance.md", section, text)


if __name__ == "__main__":
    main()
