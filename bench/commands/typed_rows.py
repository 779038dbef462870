#!/usr/bin/python3
"""Compares typed tables with text tables: the bytes that a row takes, and the time of a join.

The sizes are those of three real files. The joins read stored cells, with `--also` and with
`--aggregate`, and each must print the same from both kinds of table.
"""

import argparse
import filecmp
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import spread, timed
from whole_job import positive, write_inputs

REAL_FILES = {"ncss-1989.csv": ["--key", "time"],
              "yeast_pos_full.tsv": ["--key", "mz"],
              "earthquakes-23k.csv": ["--key", "Date"]}
KINDS: dict[str, list[str]] = {"text": [], "typed": ["--typed"]}
# A symbol has a quote about every half second, so a window holds about 20.
JOINS = {"`--also`": ["--delta", "5000000", "--also", "size=20", "--inner"],
         "`--aggregate`": ["--delta", "5000000", "--aggregate", "count,mean:cents,max:size"]}


def add_sizes(file: Path, seed: int) -> None:
    trades = pd.read_csv(file)
    sizes = np.random.default_rng(seed).integers(1, 1000, len(trades))
    trades.assign(size=sizes).to_csv(file, index=False)


def bytes_a_row(pleat: str, store: Path, file: Path, flags: list[str]) -> float:
    store.unlink(missing_ok=True)
    timed([pleat, "import", store, file, *flags], Path(os.devnull))
    totals = json.loads(subprocess.run([pleat, "stat", store, "--json"], check=True,
                                       capture_output=True).stdout)
    return float(store.stat().st_size / totals["records"])


def print_sizes(pleat: str, folder: Path, files: dict[Path, list[str]]) -> None:
    """Leaves the last file's two stores in `folder`."""
    print("| bytes of file a row | text | typed |\n|---|--:|--:|")
    for file, flags in files.items():
        sizes = [bytes_a_row(pleat, folder / f"{kind}.pleat", file, flags + own)
                 for kind, own in KINDS.items()]
        print(f"| {file.name} | {sizes[0]:.1f} | {sizes[1]:.1f} |")


def print_joins(pleat: str, folder: Path, rounds: int) -> None:
    print("\n| join | text, s | typed, s | speed of typed over text |\n|---|--:|--:|--:|")
    for name, flags in JOINS.items():
        seconds: dict[str, list[float]] = {kind: [] for kind in KINDS}
        for _ in range(rounds):  # Each in turn, so that both meet the same machine.
            for kind in KINDS:
                seconds[kind].append(timed(
                    [pleat, "join", folder / f"{kind}.pleat", folder / "trades.csv", "--on", "at",
                     "--by", "symbol", *flags], folder / f"{kind}.csv"))
            if not filecmp.cmp(folder / "text.csv", folder / "typed.csv", shallow=False):
                sys.exit(f"the two tables gave different answers to {name}")
        ratios = [text / typed for text, typed in zip(seconds["text"], seconds["typed"])]
        print(f"| {name} | {spread(seconds['text'])} | {spread(seconds['typed'])} "
              f"| {spread(ratios)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pleat", default="pleat", help="the command to time")
    parser.add_argument("--data", type=Path, default=os.environ.get("PLEAT_DATA"),
                        help="the folder of the real files (default: $PLEAT_DATA)")
    parser.add_argument("--quotes", type=positive, default=10_000_000)
    parser.add_argument("--trades", type=positive, default=1_000_000)
    parser.add_argument("--symbols", type=positive, default=500)
    parser.add_argument("--rounds", type=positive, default=5)
    parser.add_argument("--seed", type=positive, default=1)
    parser.add_argument("--dir", type=Path, default=Path("."), help="where the files go meanwhile")
    options = parser.parse_args()
    if not options.data:
        print("the real files are left out; pass --data", file=sys.stderr)
    files = {options.data / name: flags for name, flags in REAL_FILES.items() if options.data}
    try:
        with tempfile.TemporaryDirectory(prefix="pleat-typed-", dir=options.dir) as scratch:
            folder = Path(scratch)
            write_inputs(folder, options)
            add_sizes(folder / "trades.csv", options.seed)
            files[folder / "quotes.csv"] = ["--key", "time", "--by", "symbol"]
            print_sizes(options.pleat, folder, files)
            print_joins(options.pleat, folder, options.rounds)
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
