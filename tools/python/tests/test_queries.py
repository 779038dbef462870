"""Answers, against pandas.merge_asof and against a plain scan."""

import itertools

import numpy as np
import pandas as pd
import pytest

import pleat

NUMBERS = np.random.default_rng(7)
# Few distinct keys, so that duplicates, exact matches and ties are common.
STORED = pd.DataFrame({"n": NUMBERS.integers(20, 6000, 5000), "value": np.arange(5000.0),
                       "by": NUMBERS.choice(["a", "b", "ü"], 5000)})
PROBES = pd.DataFrame({"n": NUMBERS.integers(0, 6020, 2500),
                       "by": NUMBERS.choice(["a", "b", "ü", "absent"], 2500)})
# How each key type makes a key, and a distance, of a whole number.
KINDS = {
    "i64": (lambda n: n - 3000, 2),
    "u64": (lambda n: n.astype("u8") + np.uint64(2**63 - 3000), 2),
    "f64": (lambda n: n / 4 - 700, 0.5),
    "time": (lambda n: (n - 3000).astype("M8[ms]"), pd.Timedelta(2, "ms")),
}


def load(store: pleat.Store, kind: str, grouped: bool) -> pleat.Table:
    keys, groups = KINDS[kind][0](STORED.n.to_numpy()), STORED.by if grouped else None
    with store.write() as txn:
        txn.table("t", kind, dtype="f8").bulk_load(keys, STORED.value, groups=groups)
    return store.read().table("t", dtype="f8")


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_nearest_equals_merge_asof(store: pleat.Store, kind: str, grouped: bool) -> None:
    key_of, tolerance = KINDS[kind]
    table = load(store, kind, grouped)
    xs = key_of(PROBES.n.to_numpy())
    left = PROBES.assign(key=xs).sort_values("key")
    right = STORED.assign(key=key_of(STORED.n.to_numpy())).sort_values("key", kind="stable")
    for direction, within, exact in itertools.product(
            ["backward", "forward", "nearest"], [None, tolerance], [True, False]):
        expected = pd.merge_asof(
            left, right, on="key", by="by" if grouped else None, direction=direction,
            tolerance=within, allow_exact_matches=exact).set_index(left.index).sort_index()
        found = table.nearest(xs, direction, within=within, exact=exact,
                              groups=PROBES.by if grouped else None)
        np.testing.assert_array_equal(found.values, expected.value)
        np.testing.assert_array_equal(found.found, expected.value.notna())
        np.testing.assert_array_equal(
            found.keys[found.found], key_of(expected.n_y.dropna().to_numpy("i8")))
        few = table.nearest(xs[:200], direction, within=within, exact=exact,
                            groups=PROBES.by[:200] if grouped else None)
        np.testing.assert_array_equal(few.values, expected.value[:200])


@pytest.mark.parametrize("spread", [1, 8, 64])
def test_a_large_batch_is_right_on_clumps_cascades_and_large_values(
        txn: pleat.Transaction, spread: int) -> None:
    random = np.random.default_rng(spread)

    def clumped(count: int) -> np.ndarray:
        shifts = random.integers(spread, size=count, dtype="u8")
        return np.append(random.integers(2**64, size=count, dtype="u8") >> shifts,
                         np.array([0, 2**64 - 1], "u8"))

    keys = clumped(30_000)
    values = np.array([str(i).ljust(3000 * (i % 999 == 0)) for i in range(len(keys))], object)
    table = txn.table("t", "u64", dtype=str)
    table.bulk_load(keys[:20_000], values[:20_000])
    for key, value in zip(keys[20_000:], values[20_000:]):
        table.insert(key, value)
    xs, order = np.append(clumped(20_000), keys[::3]), np.argsort(keys, kind="stable")
    backward = order[np.searchsorted(keys[order], xs, "right") - 1]
    forward = order[np.searchsorted(keys[order], xs, "left")]
    nearest = np.where(keys[forward] - xs < xs - keys[backward], forward, backward)
    for direction, rows in [("backward", backward), ("forward", forward), ("nearest", nearest)]:
        assert np.array_equal(table.nearest(xs, direction).values, values[rows])


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_batches_of_windows_equal_a_scan(store: pleat.Store, kind: str, grouped: bool) -> None:
    key_of, delta = KINDS[kind]
    table = load(store, kind, grouped)
    ordered, n = STORED.sort_values("n", kind="stable"), PROBES.n.to_numpy()
    inside = abs(n[:, None].astype("i2") - ordered.n.to_numpy("i2")) <= 2
    query, row = np.nonzero(inside)
    if grouped:
        same = PROBES.by.to_numpy()[query] == ordered.by.to_numpy()[row]
        query, row = query[same], row[same]
    expected = query, key_of(ordered.n.to_numpy()[row]), ordered.value.to_numpy()[row]
    groups = PROBES.by if grouped else None
    for found in (table.near_many(key_of(n), delta, groups=groups),
                  table.between_many(key_of(np.maximum(n - 2, 0)), key_of(n + 2), groups=groups)):
        for column, wanted in zip(found, expected):
            np.testing.assert_array_equal(column, wanted)


def test_single_queries_give_records(filled: pleat.Store) -> None:
    table = filled.read().table(dtype="i8")
    assert list(table.near(5, 3)) == [(2, 1), (4, 2), (6, 3), (8, 4)]
    assert list(reversed(table.between(3, 6))) == [(6, 3), (4, 2)]
    assert table.near(5, 3).arrays().values.tolist() == [1, 2, 3, 4]
    assert table.near(0, float("inf")).count() == len(table) == 10_000
    assert table.near(4, 0) and not table.near(5, 0.9)
    assert table.nearest(5) == pleat.Record(key=4, value=2)
    assert table.nearest(-1, "backward") is None
    assert table.k_nearest(5, 3) == [(4, 2), (6, 3), (2, 1)]
    assert (table.get(8), table.get(9, "none"), 8 in table, 9 in table) == (4, "none", True, False)


def test_empty_and_strided_batches_work(filled: pleat.Store) -> None:
    table = filled.read().table(dtype="i8")
    assert table.nearest([], groups=[]).values.shape == (0,)
    assert table.near_many(np.array([]), 1).keys.dtype == np.int64
    assert table.nearest(np.arange(10, dtype=">i8")[::-4]).keys.tolist() == [8, 4, 0]
    assert table.nearest(np.arange(10)[::-4]).keys.tolist() == [8, 4, 0]


def test_changes_report_what_went(txn: pleat.Transaction) -> None:
    table = txn.table("t", int, dtype=str)
    for key, value in [(1, "a"), (1, "b"), (1, ""), (2, "c"), (3, "d"), (4, "e")]:
        table.insert(key, value)
    table.put(2, "é")
    table.group(7).insert(1, "own")
    assert (table.erase(1, ""), table.erase(1, "z"), table.erase_between(3, 9)) == (1, 0, 2)
    assert list(table) == [(1, "a"), (1, "b"), (2, "é")]
    assert (table.get_all(1), table.groups(), table.clear()) == (["a", "b"], ["7"], 3)
    assert table.nearest([0, 0], groups=np.array([8, 7])).values.tolist() == [None, "own"]


def test_a_meter_counts_about_a_page_for_a_query(filled: pleat.Store) -> None:
    with filled.read() as snapshot:
        meters = pleat.CostMeter(snapshot), pleat.CostMeter(filled)
        assert snapshot.table().get(5000) is not None
    assert [meter.take().home_pages for meter in meters] == [1, 1]
    assert meters[0].take().home_pages == 0
