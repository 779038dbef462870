#!/usr/bin/python3
"""Times the whole job from two CSV files to their as-of join, in Pleat and three peers.

Each unsorted trade takes its symbol's last quote at or before its time. Every answer is compared
with one from NumPy. Polars and DuckDB are optional: run `npm install` in this folder to get them.
Pleat's times are those of whole commands; the peers are spared their start-up.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from timing import spread, timed

PEER_SCRIPT = Path(__file__).resolve().parent / "peer.mjs"
PROBES = 1000
TYPED = "Pleat `--typed`"
ANSWER = ["id", "time", "cents", "size"]
STEPS = {"load": "load", "join": "join alone", "job": "whole job", "probes": "1,000 probes"}

Round = dict[str, float]


def write_inputs(folder: Path, options: argparse.Namespace) -> None:
    """Times are epoch microseconds. No two quotes share one, so that the answer is unique."""
    random = np.random.default_rng(options.seed)
    start = 1_700_000_000_000_000
    names = [f"S{i:03}" for i in range(options.symbols)]
    times = start + np.cumsum(random.integers(1, 2000, options.quotes))
    quoted = random.integers(0, options.symbols, options.quotes)
    quotes = pd.DataFrame({
        "time": times, "symbol": pd.Categorical.from_codes(quoted, names),
        "cents": random.integers(1000, 100_000, options.quotes),
        "size": random.integers(1, 1000, options.quotes)})
    asked = random.integers(start, times[-1] + 1000, options.trades)
    asked[0] = start - 1  # So that one trade has no match.
    traded = random.integers(0, options.symbols, options.trades)
    trades = pd.DataFrame({"at": asked, "symbol": pd.Categorical.from_codes(traded, names),
                           "id": np.arange(options.trades)})
    quotes.to_csv(folder / "quotes.csv", index=False)
    trades.to_csv(folder / "trades.csv", index=False)
    trades[:PROBES].to_csv(folder / "probes.csv", index=False)

    # With the symbol in the high bits of the key, one binary search answers each trade.
    order = np.argsort(quoted, kind="stable")
    keys = (quoted[order] << 48) + (times[order] - start)
    found = np.searchsorted(keys, (traded << 48) + (asked - start), side="right") - 1
    answer = quotes.iloc[order[found]].assign(id=np.arange(options.trades))[ANSWER].to_numpy(float)
    answer[(found < 0) | (quoted[order[found]] != traded), 1:] = np.nan
    np.save(folder / "answer.npy", answer)


def check_answer(name: str, output: Path, expected: Any) -> None:
    # The numbers are under 2^53, so doubles hold them exactly; no match is NaN on both sides.
    given = pd.read_csv(output, usecols=ANSWER)[ANSWER].sort_values("id").to_numpy(float)
    if not np.array_equal(given, expected, equal_nan=True):
        sys.exit(f"{name} gave a wrong answer in {output.name}")
    output.unlink()


def run_pleat(pleat: str, flags: list[str], folder: Path) -> Round:
    store = folder / "quotes.pleat"
    store.unlink(missing_ok=True)

    def join(file: str, output: str) -> float:
        return timed([pleat, "join", store, folder / file, "--on", "at", "--by", "symbol",
                      "--direction", "backward"], folder / output)

    load = timed([pleat, "import", store, folder / "quotes.csv", "--key", "time", "--by", "symbol",
                  *flags], folder / "joined.csv")
    return {"load": load, "join": join("trades.csv", "joined.csv"),
            "probes": join("probes.csv", "probed.csv"), "bytes": store.stat().st_size}


def run_pandas(folder: Path) -> Round:
    def join(quotes: Any, file: str, output: str) -> None:
        trades = pd.read_csv(folder / file, dtype={"symbol": quotes["symbol"].dtype})
        pd.merge_asof(trades.sort_values("at"), quotes, left_on="at", right_on="time",
                      by="symbol").to_csv(folder / output, index=False)

    stored = folder / "quotes.pickle"
    start = time.perf_counter()
    quotes = pd.read_csv(folder / "quotes.csv", dtype={"symbol": "category"})
    loaded = time.perf_counter()
    join(quotes, "trades.csv", "joined.csv")
    joined = time.perf_counter()
    if not stored.exists():  # The job needs no file, so writing one for the probes is not timed.
        quotes.to_pickle(stored)
    asked = time.perf_counter()
    join(pd.read_pickle(stored), "probes.csv", "probed.csv")
    return {"load": loaded - start, "join": joined - loaded,
            "probes": time.perf_counter() - asked, "bytes": stored.stat().st_size}


def ask_peer(peer: str, folder: Path, steps: str) -> Any:
    done = subprocess.run(["node", PEER_SCRIPT, peer, folder, steps], check=True,
                          capture_output=True, text=True)
    return json.loads(done.stdout)


def run_peer(peer: str, folder: Path) -> Round:
    try:
        return {**ask_peer(peer, folder, "job"), **ask_peer(peer, folder, "stored")}
    except subprocess.CalledProcessError as error:
        sys.exit(f"{peer} failed: {error.stderr.strip()}")


def find_contenders(options: argparse.Namespace) -> dict[str, Callable[[Path], Round]]:
    contenders: dict[str, Callable[[Path], Round]] = {
        "Pleat": partial(run_pleat, options.pleat, []),
        TYPED: partial(run_pleat, options.pleat, ["--typed"])}
    if options.other:
        contenders["the other Pleat"] = partial(run_pleat, options.other, [])
    peers = set(options.peers.split(",")) - {""}
    if "pandas" in peers:
        contenders[f"pandas {pd.__version__}"] = run_pandas
    for peer in sorted(peers - {"pandas"}) if shutil.which("node") else []:
        try:
            contenders[ask_peer(peer, Path(), "version")["version"]] = partial(run_peer, peer)
        except subprocess.CalledProcessError:
            print(f"{peer} is left out; run `npm install` in {PEER_SCRIPT.parent}", file=sys.stderr)
    return contenders


def measure(folder: Path, options: argparse.Namespace) -> dict[str, list[Round]]:
    contenders = find_contenders(options)
    expected = np.load(folder / "answer.npy")
    rounds: dict[str, list[Round]] = {name: [] for name in contenders}
    for _ in range(options.rounds):  # Each in turn, so that all meet the same machine.
        for name, run in contenders.items():
            os.sync()  # Or one contender would wait for the writes of the one before.
            result = run(folder)
            rounds[name].append({**result, "job": result["load"] + result["join"]})
            check_answer(name, folder / "joined.csv", expected)
            check_answer(name, folder / "probed.csv", expected[:PROBES])
    return rounds


def print_table(rounds: dict[str, list[Round]]) -> None:
    def row(label: str, cells: list[str]) -> None:
        print("| " + " | ".join([label, *cells]) + " |")

    row("", list(rounds))
    print("|---" + "|--:" * len(rounds) + "|")
    for step, label in STEPS.items():
        row(f"{label}, s", [spread([one[step] for one in own]) for own in rounds.values()])
    for step, label in STEPS.items():
        row(f"{label}, over Pleat's", ["1"] + [
            spread([theirs[step] / ours[step] for theirs, ours in zip(own, rounds["Pleat"])])
            for own in list(rounds.values())[1:]])
    row("whole job, over that with `--typed`", [
        spread([theirs["job"] / ours["job"] for theirs, ours in zip(own, rounds[TYPED])])
        for own in rounds.values()])
    row("stored file, MB", [f"{own[-1]['bytes'] / 1e6:.0f}" for own in rounds.values()])


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pleat", default="pleat", help="the command to time")
    parser.add_argument("--other", help="another build of it, to time as a peer")
    parser.add_argument("--peers", default="polars,duckdb,pandas")
    parser.add_argument("--quotes", type=positive, default=10_000_000)
    parser.add_argument("--trades", type=positive, default=1_000_000)
    parser.add_argument("--symbols", type=positive, default=500)
    parser.add_argument("--rounds", type=positive, default=5)
    parser.add_argument("--seed", type=positive, default=1)
    parser.add_argument("--dir", type=Path, default=Path("."), help="where the files go meanwhile")
    parser.add_argument("--keep", type=Path,
                        help="a folder that keeps the inputs; those already in it are used")
    parser.add_argument("--json", action="store_true", help="print every round")
    options = parser.parse_args()
    try:
        subprocess.run([options.pleat, "--version"], stdout=subprocess.DEVNULL)  # Fail early.
        with tempfile.TemporaryDirectory(prefix="pleat-job-", dir=options.dir) as scratch:
            folder = options.keep or Path(scratch)
            folder.mkdir(exist_ok=True)
            if not (folder / "answer.npy").exists():
                write_inputs(folder, options)
            rounds = measure(folder, options)
    except OSError as error:
        sys.exit(str(error))
    if options.json:
        print(json.dumps(rounds, indent=2))
    else:
        print_table(rounds)


if __name__ == "__main__":
    main()
