"""Every combination of a join's options, on each kind of table, against a plain scan."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pleat

# The groups of these small random frames need not meet.
pytestmark = pytest.mark.filterwarnings("ignore::pleat.JoinWarning")


def rows(seed, count):
    """Few distinct keys, so that duplicates, exact matches and ties are common."""
    random = np.random.default_rng(seed)
    start = random.integers(100, 160, count)
    return pd.DataFrame({
        "a": start, "b": start + random.integers(0, 9, count) ** 2 // 8,
        "y": random.integers(0, 6, count), "venue": random.choice(["x", "y,z"], count),
        "lot": random.integers(2, size=count), "rt": random.integers(0, 8, count),
        "w": np.where(random.random(count) < 0.2, np.nan, random.integers(9, size=count))})


STORED = rows(1, 240).assign(record=range(240))
LEFT = rows(2, 30).assign(row=range(30)).set_axis([f"r{i % 7}" for i in range(30)])
LEFT["a"] = LEFT.a.where(LEFT.row != 4)  # One row has no key.
KINDS = {
    "keys": ({"key": "a"}, {"on": "a"}),
    "closed": ({"key": "a", "end": "b"}, {"on": "a", "end": "b"}),
    "half-open": ({"key": "a", "end": "b", "half_open": True}, {"on": "a", "end": "b"}),
    "stabbed": ({"key": "a", "end": "b", "half_open": True}, {"on": "a"}),
    "points": ({"x": "a", "y": "y"}, {}),
}
REACHES = [{}, {"delta": 2}, {"delta": "1%+1"}, {"delta": "1%", "min_delta": 3}, {"before": 4},
           {"before": 1, "after": 3}]
CHOICES = [{}] + [{"direction": direction} | more
                  for direction in ("backward", "forward", "nearest")
                  for more in ({}, {"exact": False}, {"k": 3}, {"k": 2, "ties": True},
                               {"one_to_one": True})]


def distance(kind, probe, record, offset):
    """None if the two cannot match at all."""
    if kind == "points":
        return math.sqrt((record.a - probe.a - offset) ** 2 + (record.y - probe.y) ** 2)
    last = record.a if kind == "keys" else record.b - (kind != "closed")
    low = int(probe.a) + offset
    high = low if kind in ("keys", "stabbed") else probe.b + offset - (kind == "half-open")
    if last < record.a or high < low:
        return None
    return record.a - high if record.a > high else min(last - low, 0)


def reach(options, x):
    """How far a match may lie below and above."""
    if "before" in options:
        return options["before"], options.get("after", 0)
    share = Fraction(abs(int(x)), 100)
    delta = {None: math.inf, 2: 2, "1%+1": share + 1, "1%": share}[options.get("delta")]
    return (max(delta, options.get("min_delta", 0)),) * 2


def scan(kind, options, candidates):
    """For each row of LEFT, its matches in order, as (record, distance)."""
    direction, offset = options.get("direction"), options.get("offset", 0)
    table_order = {"keys": lambda r: (r.a, r.record), "points": lambda r: (r.y, r.a, r.record)}.get(
        kind, lambda r: (r.a, r.b, r.record))

    def rank(match):
        record, gap = match
        if direction is None and kind != "points":
            return table_order(record)
        if kind != "keys":
            return abs(gap), table_order(record)
        below = gap < 0 or (gap == 0 and direction != "forward")
        return abs(gap), not below, -record.record if below else record.record

    found = []
    for probe, records in candidates:
        before, after = reach(options, probe.a + offset) if records else (0, 0)
        gaps = ((record, distance(kind, probe, record, offset)) for record in records
                if "also" not in options or abs(record.rt - probe.rt) <= 2)
        found.append(sorted((
            (record, gap) for record, gap in gaps
            if gap is not None and -before <= gap <= after and (gap or options.get("exact", True))
            and not (direction == "backward" and gap > 0 or direction == "forward" and gap < 0)),
            key=rank))
    if options.get("one_to_one"):
        pairs = sorted((abs(gap), row, table_order(record), record, gap)
                       for row, matches in enumerate(found) for record, gap in matches)
        found, used = [[] for _ in found], set()
        for _, row, _, record, gap in pairs:
            if not found[row] and record.record not in used:
                found[row] = [(record, gap)]
                used.add(record.record)
    elif direction is not None:
        k = options.get("k", 1)
        found = [[match for i, match in enumerate(matches)
                  if i < k or options.get("ties") and abs(match[1]) == abs(matches[k - 1][1])]
                 for matches in found]
    return found


def combinations(kind):
    for within, choice, also, offset in itertools.product(
            REACHES, CHOICES, [{}, {"also": {"rt": 2}}], [{}, {"offset": -3}]):
        absolute = within in REACHES[:2]
        if not within and (not choice or "one_to_one" in choice):
            continue
        if kind == "points" and (not absolute or offset or
                                 choice.get("direction", "nearest") != "nearest"):
            continue
        # A share of an interval is taken of each end, which the library's own tests check.
        if kind in ("closed", "half-open") and "%" in str(within):
            continue
        yield within | choice | also | offset


@pytest.mark.parametrize("kind", KINDS)
def test_every_combination_of_options_equals_a_scan(store, kind):
    filed_by, probed_by = KINDS[kind]
    with store.write() as txn:
        txn.load_frame("t", STORED, by=["venue", "lot"], **filed_by)
    snapshot = store.read()
    table = getattr(snapshot, snapshot.kind("t").replace("keys", "table"))("t")
    candidates = [(probe, [record for record in STORED.itertuples() if probe.a == probe.a
                           and (record.venue, record.lot) == (probe.venue, probe.lot)])
                  for probe in LEFT.itertuples()]
    left = {name: LEFT[name].to_numpy() for name in LEFT}  # Spares pandas' time in each call.
    pairs_seen = 0
    for options in combinations(kind):
        expected = scan(kind, options, candidates)

        def match(**more):
            return table.match(left, by=["lot", "venue"], **probed_by, **options, **more)

        pairs = [(row, record.record, gap) for row, matches in enumerate(expected)
                 for record, gap in matches]
        inner = match(select="record", distance=True)
        assert list(zip(inner["row"], inner["record"], inner["distance"])) == pairs, options
        lonely = [row for row, matches in enumerate(expected) if not matches]
        assert match(how="unmatched")["row"].tolist() == lonely, options
        outer = match(how="left", select="record")
        assert list(zip(outer["row"], outer["record"].tolist())) == sorted(
            [pair[:2] for pair in pairs] + [(row, None) for row in lonely],
            key=lambda pair: pair[0]), options
        totals = match(aggregate="count,sum:w,mean:w,min:w,max:w")
        for row, matches in enumerate(expected):
            weights = [record.w for record, _ in matches if record.w == record.w] or [np.nan]
            wanted = [len(matches), sum(weights), sum(weights) / len(weights), min(weights),
                      max(weights)]
            got = [totals[name][row] for name in ("count", "sum_w", "mean_w", "min_w", "max_w")]
            assert [x if x == x else None for x in got] == [
                x if x == x else None for x in wanted], options
        pairs_seen += len(pairs)
    assert pairs_seen > 100


def test_a_frame_keeps_its_order_index_and_dtypes(txn):
    table = txn.load_frame("t", pd.DataFrame({"t": [1, 2, 9], "n": [10, 20, 90]}), "t")
    left = pd.DataFrame({"t": [9, 5, 1], "n": pd.Categorical(list("abc"))},
                        pd.Index(list("zyz"), name="id"))
    joined = table.match(left, delta=1, how="left", distance=True, suffix="_stored")
    pd.testing.assert_frame_equal(joined, left.iloc[[0, 1, 2, 2]].assign(
        t_stored=[9, np.nan, 1, 2], n_stored=[90, np.nan, 10, 20], distance=[0, np.nan, 0, 1]))
    pd.testing.assert_frame_equal(table.match(left, delta=1, how="unmatched"), left.iloc[[1]])
    assert table.match(left[:0], delta=1).dtypes.tolist() == [*left.dtypes, "i8", "i8"]


def test_masses_match_in_ppm_with_a_second_tolerance(txn):
    table = txn.table("t", "f64", dtype=[("rt", "f4"), ("name", "U4")])
    table.bulk_load([200.0005, 200.0009, 200.002], [(90, "late"), (31, "this"), (30, "far")])
    joined = table.match({"mz": [200.0], "time": [30]}, "mz", within="5ppm", direction="nearest",
                         also={("time", "rt"): 10}, distance=True, decimal=True)
    assert {name: column.tolist() for name, column in joined.items()} == {
        "mz": [200.0], "time": [30], "key": [200.0009], "rt": [31], "name": ["this"],
        "distance": [0.0009], "distance_ppm": [4.5]}


def test_decimal_boundaries_are_an_option(txn):
    table = txn.table("t", "f64")
    table.insert(0.8, "a")
    assert [len(table.match({"key": [0.7]}, delta=0.1, decimal=decimal)["key"])
            for decimal in (False, True)] == [0, 1]


def test_times_give_durations_and_times(txn):
    start = pd.Timestamp("2024-03-01", tz="Asia/Tokyo")
    times = start + pd.to_timedelta([0, 10, 20], "s")
    table = txn.load_frame("t", pd.DataFrame({"t": times, "n": pd.array([1, None, 5])}), "t")
    left = pd.DataFrame({"t": times[2:]})
    joined = table.match(left, direction="nearest", offset="-9s", distance=True)
    assert (joined.t_right[0], joined.distance[0]) == (times[1], pd.Timedelta(-1, "s"))
    totals = table.match(left, before="5min", aggregate=["count:n", ("sum", "n"), "mean:t"])
    assert totals.iloc[0, 1:].tolist() == [2, 6, times[1]]


def test_byte_keys_match_when_they_are_equal(txn):
    table = txn.load_frame("t", pd.DataFrame({"id": ["b", "a", "b"], "n": [1, 2, 3]}), "id")
    joined = table.match(pd.DataFrame({"id": ["b", "c", None, "a"]}), delta=0, select="n")
    assert joined.n.to_dict() == {0: 3, 3: 2} and len(joined) == 3


@pytest.mark.parametrize("options, cause", [
    ({}, "within|delta"), ({"delta": 1, "k": 2}, "direction"),
    ({"delta": 1, "before": 1}, "before"),
    ({"direction": "nearest", "one_to_one": True}, "within|delta"), ({"delta": "5 cats"}, "cats"),
    ({"delta": 1, "aggregate": "median:value"}, "median"), ({"delta": 1, "how": "outer"}, "outer"),
    ({"delta": 1, "aggregate": "count", "distance": True}, "distance"),
    ({"delta": 1, "select": "price"}, "price"), ({"delta": 1, "on": "when"}, "when"),
    ({"delta": 1, "suffix": ""}, "suffix"), ({"delta": 1, "x": "key"}, "points")])
def test_options_that_cannot_work_are_named(filled, options, cause):
    with pytest.raises((pleat.InvalidArgumentError, pleat.NotFoundError), match=cause):
        filled.read().table().match({"key": [1]}, **options)
