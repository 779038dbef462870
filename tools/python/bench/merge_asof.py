"""Times pleat.merge_asof against sorting the same rows and calling pandas.merge_asof.

Each side takes a DataFrame and returns one, and the two are compared. The probes are in no order.
pandas returns them sorted, and is not charged for putting them back.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import pleat

DAY_NS = 86_400 * 10**9


def frames(rows: int, probes: int, tickers: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Trades in no order and quotes in order of time, over one day."""
    random = np.random.default_rng(1)
    trades = pd.DataFrame({"time": random.integers(DAY_NS, size=probes).view("M8[ns]"),
                           "size": random.integers(1000, size=probes)})
    quotes = pd.DataFrame({"time": np.sort(random.integers(DAY_NS, size=rows)).view("M8[ns]"),
                           "bid": random.random(rows), "ask": random.random(rows)})
    if tickers is not None:
        for frame in trades, quotes:
            frame["ticker"] = random.choice(tickers, len(frame))
    return trades, quotes


def compare(case: str, ours: Callable[[], pd.DataFrame], theirs: Callable[[], pd.DataFrame],
            order: Any, rounds: int) -> None:
    """The two take turns. `order` sorts our rows as theirs are."""
    ours_ms, theirs_ms = [], []
    for _ in range(rounds + 1):
        began = time.perf_counter()
        merged = ours()
        halfway = time.perf_counter()
        expected = theirs()
        theirs_ms.append((time.perf_counter() - halfway) * 1e3)
        ours_ms.append((halfway - began) * 1e3)
    if not merged.iloc[order].reset_index(drop=True).equals(expected):
        raise SystemExit(f"{case}: the answers differ")
    timed = ours_ms[1:], theirs_ms[1:]
    cells = [f"{statistics.median(ms):,.0f} ({min(ms):,.0f} to {max(ms):,.0f})" for ms in timed]
    ratio = statistics.median(timed[1]) / statistics.median(timed[0])
    print(f"| {case} | {' | '.join(cells)} | {ratio:.1f} |", flush=True)


def run(options: argparse.Namespace, grouped: str, tickers: Any, folder: str) -> None:
    trades, quotes = frames(options.keys, options.probes, tickers)
    by = None if tickers is None else "ticker"
    order = trades.sort_values("time").index
    with pleat.open(Path(folder, "quotes.pleat")) as store:
        began = time.perf_counter()
        with store.write() as txn:
            txn.load_frame("quotes", quotes, "time", by=by)
        print(f"| load_frame, once; {grouped} | {(time.perf_counter() - began) * 1e3:,.0f} | | |")

        def with_stored(direction: Any) -> pd.DataFrame:
            with store.read() as snapshot:
                return pleat.merge_asof(trades, snapshot.table("quotes"), on="time", by=by,
                                        direction=direction)

        def with_pandas(direction: str) -> pd.DataFrame:
            return pd.merge_asof(trades.sort_values("time"), quotes, on="time", by=by,
                                 direction=direction)

        for direction in "backward", "nearest":
            compare(f"stored table, {direction}; {grouped}", lambda: with_stored(direction),
                    lambda: with_pandas(direction), order, options.rounds)
    compare(f"two DataFrames, backward; {grouped}",
            lambda: pleat.merge_asof(trades, quotes, on="time", by=by),
            lambda: with_pandas("backward"), order, options.rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keys", type=int, default=10_000_000, help="stored rows")
    parser.add_argument("--probes", type=int, default=1_000_000)
    parser.add_argument("--groups", type=int, default=500)
    parser.add_argument("--rounds", type=int, default=5, help="timed, after one to warm up")
    options = parser.parse_args()
    print(f"{options.probes:,} probes, {options.keys:,} stored rows, pandas {pd.__version__}")
    print("| case | Pleat, ms | sort and pandas, ms | ratio |\n|---|--:|--:|--:|")
    numbers = np.arange(options.groups)
    texts = np.array([f"T{number:03}" for number in numbers], object)
    # Both kinds of label are timed, so that the ratio does not rest on the hashing of text.
    for grouped, tickers in ("by text", texts), ("by integer", numbers), ("no groups", None):
        with tempfile.TemporaryDirectory() as folder:
            run(options, grouped, tickers, folder)


if __name__ == "__main__":
    main()
