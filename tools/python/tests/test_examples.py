"""The Dask example and the benchmark script."""

import importlib
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

ROOT = Path(__file__).resolve().parents[3]


def test_the_dask_join_is_right_across_the_edges_of_shards(
        tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    distributed = pytest.importorskip("distributed")
    monkeypatch.syspath_prepend(ROOT / "docs" / "examples")
    monkeypatch.chdir(tmp_path)
    example = importlib.import_module("dask_join")
    random = np.random.default_rng(5)
    # The shard from 500 to 502 is narrower than a window, so some windows touch three.
    edges, delta = np.array([250, 500, 502, 750], "M8[s]"), np.timedelta64(3, "s")
    readings = pd.DataFrame({"reading_time": random.integers(1000, size=3000).astype("M8[s]"),
                             "reading": np.arange(3000.0)})
    events = pd.DataFrame({"event": range(1020),
                           "time": random.permutation(np.arange(-10, 1010)).astype("M8[s]")})
    shards = example.write_shards(
        tmp_path, readings.reading_time.to_numpy(), readings.reading.to_numpy(), edges)
    assert len(shards) == 5
    with example.local_cluster() as cluster, distributed.Client(cluster):
        partitioned = example.dd.from_pandas(events, npartitions=6)
        joined = example.join(partitioned, shards, delta).compute()

    pairs = events.merge(readings, how="cross")
    expected = pairs[abs(pairs.time - pairs.reading_time) <= delta]
    pd.testing.assert_frame_equal(
        joined.reset_index(drop=True),
        expected.sort_values(["event", "reading_time", "reading"], ignore_index=True))


def test_the_dask_example_runs_as_a_script(tmp_path: Path) -> None:
    pytest.importorskip("distributed")
    script = ROOT / "docs" / "examples" / "dask_join.py"
    printed = subprocess.check_output([sys.executable, script], cwd=tmp_path, text=True)
    assert printed.split()[:3] == ["time", "reading_time", "reading"]


def test_the_benchmark_agrees_with_pandas_in_each_case() -> None:
    script = ROOT / "tools" / "python" / "bench" / "merge_asof.py"
    table = subprocess.check_output(
        [sys.executable, script, "--keys=3000", "--probes=9000", "--groups=5", "--rounds=1"],
        text=True)
    ratios = [line.split("|")[4].strip() for line in table.splitlines()[3:]]
    assert [bool(ratio) for ratio in ratios] == [False, True, True, True] * 3
