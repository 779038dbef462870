#!/usr/bin/python3
"""Times each option of `pleat join` beside a plain join that prints about as many rows.

Unsorted trades are joined to stored quotes in 500 groups. A time is that of the whole command,
with its output sent to /dev/null. Each round runs every join once, and ratios are taken within a
round, so that a machine whose speed drifts favours none of them.
"""

import argparse
import hashlib
import os
import statistics
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from timing import spread, timed

GROUPS = 500
VENUES = 10
# Microseconds between two quotes, and so GROUP_GAP between two of one group, on average.
GAP = 1000
GROUP_GAP = GAP * GROUPS
WIDE_WINDOW_RECORDS = 1000
NOWHERE = Path(os.devnull)


@dataclass
class Join:
    name: str
    options: str
    # The name of the join to compare this one with.
    beside: str = ""
    store: str = "quotes.pleat"
    trades: str = "trades.csv"
    by: str = "--by symbol"
    program: str = ""
    rows: int | None = None
    seconds: list[float] = field(default_factory=list)


def joins_to_time(baseline: str | None) -> list[Join]:
    last = "--direction backward"
    window = f"--delta {GROUP_GAP // 2}"
    wide = f"--delta {GROUP_GAP * WIDE_WINDOW_RECORDS // 2}"
    totals = "--aggregate count,mean:cents,max:size"
    old = [Join("as-of, baseline", last, store="baseline.pleat", program=baseline),
           Join("window, baseline", window, store="baseline.pleat", program=baseline)
           ] if baseline else []
    return old + [
        Join("as-of", last, "as-of, baseline" if baseline else ""),
        Join("window", window, "window, baseline" if baseline else ""),
        Join("window of 3", f"--delta {GROUP_GAP * 3 // 2}"),
        Join("two `--by`", last, "as-of", "venues.pleat", by="--by venue --by symbol"),
        Join("`--before`", f"--before {GROUP_GAP}", "window"),
        # The keys are about 1.7e15, so this share of them is 170,000.
        Join("a sum with ppm", f"--delta 0.0001ppm+{GROUP_GAP // 2 - 170_000}", "window"),
        Join("`--min-delta`", f"--delta 0.0001ppm --min-delta {GROUP_GAP // 2}", "window"),
        Join("`--also`", f"{last} --also size=300", "as-of"),
        Join("`-k 3`", "--direction nearest -k 3", "window of 3"),
        Join("`--ties`", "--direction nearest --ties", "as-of"),
        Join("`--one-to-one`", f"--direction nearest --within {GROUP_GAP} --one-to-one", "as-of"),
        Join("`--unmatched`", f"{window} --unmatched", "window"),
        Join("`--aggregate`", f"{window} {totals}", "window"),
        Join("`--distance`", f"{last} --distance", "as-of"),
        Join("`--select`, `--suffix`", f"{last} --select time,cents --suffix _quote", "as-of"),
        Join("`--offset`", f"{last} --offset -2500", "as-of"),
        Join("wide pairs", wide, trades="wide.csv"),
        Join("wide `--aggregate`", f"{wide} {totals}", "wide pairs", trades="wide.csv"),
    ]


def write_inputs(folder: Path, options: argparse.Namespace) -> None:
    random = np.random.default_rng(options.seed)
    symbols = np.array([f"S{group:03}" for group in range(GROUPS)], dtype=object)
    venues = np.array([f"V{group % VENUES}" for group in range(GROUPS)], dtype=object)

    def write(name: str, times: NDArray[np.int64]) -> None:
        groups = random.integers(0, GROUPS, len(times))
        pd.DataFrame({
            "time": times, "venue": venues[groups], "symbol": symbols[groups],
            "cents": random.integers(1000, 100_000, len(times)),
            "size": random.integers(1, 1000, len(times)),
        }).to_csv(folder / name, index=False)

    times = 1_700_000_000_000_000 + np.cumsum(random.integers(0, 2 * GAP, options.quotes))
    write("quotes.csv", times)
    write("trades.csv", random.integers(times[0], times[-1] + 1, options.trades))
    write("wide.csv", random.integers(times[0], times[-1] + 1, options.wide_trades))


def command_of(join: Join, pleat: str) -> list[str]:
    return [join.program or pleat, "join", join.store, join.trades, "--on", "time",
            *join.by.split(), *join.options.split()]


def prepare(joins: list[Join], folder: Path, options: argparse.Namespace) -> None:
    """Makes the files that the folder lacks. Counts each join's rows, which warms the cache."""
    if not (folder / "wide.csv").exists():
        write_inputs(folder, options)
    digests: dict[str, bytes] = {}
    for join in joins:
        if not (folder / join.store).exists():
            timed([join.program or options.pleat, "import", join.store, "quotes.csv",
                   "--key", "time", *join.by.split()], NOWHERE, folder)
        if join.name == "wide pairs":  # They would not fit in memory.
            continue
        timed(command_of(join, options.pleat), folder / "output.csv", folder)
        output = (folder / "output.csv").read_bytes()
        (folder / "output.csv").unlink()
        join.rows = output.count(b"\n") - 1
        digest = hashlib.sha1(output).digest()
        if digests.setdefault(join.options, digest) != digest:
            sys.exit(f"two joins with {join.options} disagree")


def print_table(joins: list[Join]) -> None:
    named = {join.name: join for join in joins}
    print("| join | rows printed | seconds | time over | that of |\n|---|--:|--:|--:|---|")
    for join in joins:
        ratio = ""
        if join.beside in named:
            ratios = [own / other for own, other in zip(join.seconds, named[join.beside].seconds)]
            ratio = spread(ratios)
        rows = "" if join.rows is None else f"{join.rows:,}"
        print(f"| {join.name} | {rows} | {statistics.median(join.seconds):.3g} | {ratio} "
              f"| {join.beside if ratio else ''} |")


def measure(folder: Path, options: argparse.Namespace) -> None:
    joins = [join for join in joins_to_time(options.baseline)
             if any(word in join.name for word in options.only or [""])]
    prepare(joins, folder, options)
    for _ in range(options.rounds):
        for join in joins:
            join.seconds.append(timed(command_of(join, options.pleat), NOWHERE, folder))
    if options.rounds > 0:
        print_table(joins)


def program(name: str) -> str:
    """The commands run in another folder, so a path must be absolute."""
    return str(Path(name).resolve()) if "/" in name else name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pleat", type=program, default="pleat", help="the command to time")
    parser.add_argument("--baseline", type=program, help="an older pleat, for the plain joins")
    parser.add_argument("--quotes", type=int, default=10_000_000, help="rows in the store")
    parser.add_argument("--trades", type=int, default=1_000_000, help="rows to join")
    parser.add_argument("--wide-trades", type=int, default=1_000_000,
                        help=f"rows to join with windows of {WIDE_WINDOW_RECORDS} records")
    parser.add_argument("--only", nargs="+", metavar="WORD", help="joins with one in their name")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="keep the inputs here, and use those that are there already")
    options = parser.parse_args()
    try:
        if options.keep:
            options.keep.mkdir(parents=True, exist_ok=True)
            measure(options.keep, options)
        else:
            with tempfile.TemporaryDirectory(prefix="pleat-join-", dir=".") as folder:
                measure(Path(folder), options)
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
