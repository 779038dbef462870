#!/usr/bin/python3
"""Times `pleat join` on intervals beside bedtools, and on the sphere beside scipy's cKDTree.

Pleat's and bedtools' times are those of whole commands, from text files to a text file of pairs.
scipy's is that of building the tree and querying it, from arrays in memory to arrays in memory, on
all processors. Every round checks that both sides found the same pairs.
"""

import argparse
import json
import shutil
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import timed

# How many of GERP's conserved elements on human chromosome 1 are from 4^i to 4^(i+1) long.
ELEMENTS_BY_LENGTH = np.array([95, 7632, 18410, 43437, 16617, 2101])
CHROMOSOMES = 24
CHROMOSOME_LENGTH = 125_000_000

Row = dict[str, Any]


def compare(name: str, peer: str, ours: list[float], theirs: list[float]) -> Row:
    ratios = [base / own for base, own in zip(theirs, ours)]
    return {"work": name, "peer": peer, "seconds": statistics.median(ours),
            "peer_seconds": statistics.median(theirs), "ratio": statistics.median(ratios),
            "ratio_min": min(ratios), "ratio_max": max(ratios)}


def pair_codes(probes: Any, records: Any) -> Any:
    """One number for each pair of ids, in order."""
    return np.sort(np.asarray(probes, np.int64) << 32 | np.asarray(records, np.int64))


def pairs_in(output: Path, probe: int, record: int, **layout: Any) -> Any:
    table = pd.read_csv(output, usecols=[probe, record], **layout).dropna()
    return pair_codes(table.iloc[:, 0], table.iloc[:, 1])


def write_intervals(folder: Path, options: argparse.Namespace) -> None:
    random = np.random.default_rng(options.seed)
    names = np.array(sorted(f"chr{number + 1}" for number in range(CHROMOSOMES)))
    for name, count in (("stored", options.stored), ("probes", options.probes)):
        power = random.choice(6, count, p=ELEMENTS_BY_LENGTH / ELEMENTS_BY_LENGTH.sum())
        start = random.integers(0, CHROMOSOME_LENGTH, count)
        chromosome = random.integers(0, CHROMOSOMES, count)
        table = pd.DataFrame({
            "chromosome": names[chromosome], "start": start,
            "end": start + (4 ** (power + random.random(count))).astype(np.int64),
            "id": np.arange(count)})
        table.to_csv(folder / f"{name}.bed", sep="\t", header=False, index=False)
        table.iloc[np.lexsort((start, chromosome))].to_csv(
            folder / f"{name}.sorted.bed", sep="\t", header=False, index=False)


def measure_intervals(folder: Path, options: argparse.Namespace, suffix: str) -> list[Row]:
    stored, probes = folder / f"stored{suffix}", folder / f"probes{suffix}"
    store, output = folder / "intervals.pleat", folder / "output"
    columns = ["--end", "3", "--half-open", "--by", "1"]
    flags = ["-sorted"] if "sorted" in suffix else []
    joins, wholes, theirs = [], [], []
    for _ in range(options.rounds):
        store.unlink(missing_ok=True)
        loading = timed([options.pleat, "import", store, stored, "--key", "2", *columns], output)
        joins.append(timed([options.pleat, "join", store, probes, "--on", "2", *columns,
                            "--delta", "0", "--inner"], output))
        wholes.append(loading + joins[-1])
        ours = pairs_in(output, 3, 7, header=None)
        theirs.append(timed(["bedtools", "intersect", "-wa", "-wb", *flags, "-a", probes,
                             "-b", stored], output))
        if not np.array_equal(ours, pairs_in(output, 3, 7, header=None, sep="\t")):
            sys.exit("pleat and bedtools disagree")
    peer = " ".join(["bedtools intersect", *flags])
    return [compare("join", peer, joins, theirs), compare("import + join", peer, wholes, theirs)]


def write_sky(folder: Path, options: argparse.Namespace) -> None:
    random = np.random.default_rng(options.seed)
    for name, count in (("stored", options.stored), ("probes", options.probes)):
        # Seven decimals, as in a catalogue of stars, read back as the same doubles.
        places = np.round([random.uniform(0, 360, count),
                           np.degrees(np.arcsin(random.uniform(-1, 1, count)))], 7)
        np.save(folder / f"{name}.npy", places)
        pd.DataFrame({"ra": places[0], "dec": places[1], "id": np.arange(count)}).to_csv(
            folder / f"{name}.csv", index=False)


def run_scipy(stored: Any, probes: Any, arcseconds: float) -> tuple[float, Any]:
    from scipy.spatial import cKDTree  # Here, since only this comparison needs scipy.

    def unit_vectors(degrees: Any) -> Any:
        ra, dec = np.radians(degrees)
        across = np.cos(dec)
        return np.column_stack([across * np.cos(ra), across * np.sin(ra), np.sin(dec)])

    start = time.perf_counter()
    # These two settings build the tree in about half the time, and answer as quickly.
    tree = cKDTree(unit_vectors(stored), balanced_tree=False, compact_nodes=False)
    chord = 2 * np.sin(np.radians(arcseconds / 3600) / 2)
    _, nearest = tree.query(unit_vectors(probes), distance_upper_bound=chord, workers=-1)
    seconds = time.perf_counter() - start
    matched = np.flatnonzero(nearest < tree.n)
    return seconds, pair_codes(matched, nearest[matched])


def measure_sky(folder: Path, options: argparse.Namespace) -> list[Row]:
    """A cross-match: each probe takes its nearest point, in a radius that holds one on average."""
    store, output = folder / "sky.pleat", folder / "output"
    columns = ["--x", "ra", "--y", "dec"]
    arcseconds = round(float(np.degrees(2 / np.sqrt(options.stored))) * 3600, 3)
    stored, probes = np.load(folder / "stored.npy"), np.load(folder / "probes.npy")
    joins, wholes, theirs = [], [], []
    for _ in range(options.rounds):
        store.unlink(missing_ok=True)
        loading = timed(
            [options.pleat, "import", store, folder / "stored.csv", *columns, "--sphere"], output)
        joins.append(timed([options.pleat, "join", store, folder / "probes.csv", *columns,
                            "--direction", "nearest", "--within", f"{arcseconds}arcsec",
                            "--inner"], output))
        wholes.append(loading + joins[-1])
        seconds, pairs = run_scipy(stored, probes, arcseconds)
        theirs.append(seconds)
        if not np.array_equal(pairs_in(output, 2, 5), pairs):
            sys.exit("pleat and scipy disagree")
    return [compare("join", "cKDTree", joins, theirs),
            compare("import + join", "cKDTree", wholes, theirs)]


def prepare(write: Callable[[Path, argparse.Namespace], None], folder: Path,
            options: argparse.Namespace) -> Path:
    """The folder of one kind of input, which is written unless an earlier run left it."""
    inputs = folder / f"{write.__name__[6:]}-{options.stored}-{options.probes}-{options.seed}"
    if not inputs.exists():
        with tempfile.TemporaryDirectory(dir=folder) as unfinished:
            (Path(unfinished) / "inputs").mkdir()
            write(Path(unfinished) / "inputs", options)
            (Path(unfinished) / "inputs").rename(inputs)
    return inputs


def measure(folder: Path, options: argparse.Namespace) -> Iterator[Row]:
    for work in options.work:
        inputs = prepare(write_sky if work == "sphere" else write_intervals, folder, options)
        if options.rounds == 0:
            continue
        if work == "sphere":
            yield from measure_sky(inputs, options)
        else:
            suffix = ".sorted.bed" if work == "sorted" else ".bed"
            yield from measure_intervals(inputs, options, suffix)


def report(rows: Iterator[Row], as_json: bool) -> None:
    """Prints each line as soon as it is known, since a run takes minutes."""
    if as_json:
        print(json.dumps({"rows": list(rows)}, indent=2))
        return
    for row in rows:
        print("{work:14} {seconds:6.2f} s  {peer:27} {peer_seconds:6.2f} s {ratio:6.2f} × "
              "({ratio_min:.2f}–{ratio_max:.2f})".format(**row), flush=True)


def main() -> None:
    works = ["unsorted", "sorted", "sphere"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pleat", default="pleat", help="the command to time")
    parser.add_argument("--work", nargs="+", choices=works, default=works)
    parser.add_argument("--stored", type=int, default=10_000_000, help="rows in the store")
    parser.add_argument("--probes", type=int, default=1_000_000, help="rows to join")
    parser.add_argument("--rounds", type=int, default=3, help="0 only writes the inputs")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--dir", type=Path, default=Path("."), help="where the files go meanwhile")
    parser.add_argument("--keep", action="store_true", help="leave the inputs for the next run")
    parser.add_argument("--json", action="store_true")
    options = parser.parse_args()
    if min(options.stored, options.probes) < 1 or min(options.rounds, options.seed) < 0:
        parser.error("--stored and --probes must be positive, and --rounds and --seed not negative")
    if options.work != ["sphere"] and not shutil.which("bedtools"):
        sys.exit("bedtools is not installed; install it, or pass --work sphere")
    try:
        with tempfile.TemporaryDirectory(prefix="pleat-joins-", dir=options.dir) as scratch:
            report(measure(options.dir if options.keep else Path(scratch), options), options.json)
    except (OSError, ImportError) as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
