"""A script written against release 1.1.0. It must pass with every later one.

Never edit it: mend the module, or add another script. It writes into the current folder.
"""

import datetime
import decimal
import uuid
import warnings

import numpy as np
import pandas as pd
from pandas.testing import assert_frame_equal

import pleat

warnings.simplefilter("error", pleat.JoinWarning)


def raises(kind, call, *arguments, **options):
    try:
        call(*arguments, **options)
    except kind:
        return True
    return False


def values(records):
    return "".join(record.value for record in records)


def pairs(result):
    return " ".join(f"{row}{name}" for row, name in result["name"].fillna("-").items())


AT = pd.Timestamp("2024-03-01T14:30") + pd.to_timedelta([0, 1, 2, 3, 4], "s")
QUOTE = np.dtype([("bid", "f8"), ("size", "i4")])
EVERY_FORM = pd.DataFrame({
    "key": [30, 10, 20],
    "small": np.array([1, 2, 255], "u1"),
    "real": np.array([0.5, np.nan, -1], "f4"),
    "flag": [True, False, True],
    "time": AT[:3],
    "zoned": AT[:3].tz_localize("Europe/Berlin"),
    "span": pd.to_timedelta([1, None, 3], "ms"),
    "count": pd.array([1, None, 2**62], "Int64"),
    "maybe": pd.array([True, None, False], "boolean"),
    "grade": pd.Categorical(["b", None, "a"], ["b", "a"], ordered=True),
    "text": pd.array(["é", None, ""], "string"),
    "month": pd.period_range("2024-01", periods=3, freq="M"),
    "bin": pd.interval_range(0, 3),
    "plain": ["a", None, b"\xff"],
    "rich": [decimal.Decimal("1.50"), uuid.UUID(int=7), (datetime.date(2024, 3, 1), {"k": [1]})],
}, index=pd.Index(["x", "y", "z"], name="row"))
TICKS = pd.DataFrame({"n": [10, 20, 20, 30], "name": list("abcd"), "w": [1, 2, 4, 8.5]})
QUOTES = pd.DataFrame({"time": AT[:3], "venue": "NYSE", "ticker": ["ACME", "BOLT", "ACME"],
                       "bid": [71.20, 12.05, 71.22]})
TRADES = pd.DataFrame({"time": AT[[0, 1, 4]], "venue": "NYSE", "ticker": ["BOLT", "ACME", "ACME"]})
GENES = pd.DataFrame({"chrom": ["chr1", "chr1", "chr2"], "start": [1000, 4500, 2000],
                      "end": [5000, 9000, 3000], "name": list("abc")})
TOWNS = pd.DataFrame({"lon": [178.44, 178.84, -171.77], "lat": [-18.14, -17.68, -13.83],
                      "name": ["Suva", "Levuka", "Apia"]})

store = pleat.open("released.pleat", sync="later")
with store.write() as txn:
    txn.load_frame("forms", EVERY_FORM, key="key")
    txn.load_frame("bare", EVERY_FORM, key="key", index=False)
    txn.load_frame("ticks", TICKS[:2], key="n")
    txn.load_frame("ticks", TICKS[2:])
    txn.load_frame("quotes", QUOTES, key="time", by=["venue", "ticker"])
    txn.load_frame("genes", GENES, key="start", end="end", half_open=True, by="chrom")
    txn.load_frame("towns", TOWNS, x="lon", y="lat", sphere=True)

    structs = txn.table("structs", "timedelta", dtype=QUOTE)
    structs.bulk_load(np.array([5, 9], "m8[s]"), np.array([(1.5, 2), (2.5, 3)], QUOTE))
    txn.table("tenths", "f64", dtype="i1").insert(0.8, 1)
    assert raises(pleat.InvalidArgumentError, txn.table("tenths", dtype="i1").insert, 1.0, 300)

    shifts = txn.intervals("shifts", "i64", dtype=str)
    assert shifts.bulk_load([400, 150, 7], [500, 90000, 9], ["c", "b", "x"]) == 3
    shifts.insert((100, 200), "a")
    assert not shifts.erase((7, 9), "y") and shifts.erase((7, 9)) == 1
    plane = txn.points("plane", dtype=str)
    plane.bulk_load([3, -6, 9], [4, 8, 9], ["p", "q", "x"], groups=["", "", "far"])
    plane.insert((0, 0), "o")
    assert plane.group("far").erase((9, 9), "x")
store.sync()

snapshot = store.read()
assert_frame_equal(snapshot.table("forms").to_frame(), EVERY_FORM)
assert_frame_equal(snapshot.table("forms").between(10, 20).to_frame(), EVERY_FORM[1:])
assert_frame_equal(snapshot.table("bare").to_frame(),
                   EVERY_FORM.sort_values("key").reset_index(drop=True))
assert_frame_equal(snapshot.table("ticks").to_frame(), TICKS)
assert_frame_equal(snapshot.intervals("genes").to_frame(), GENES)
assert_frame_equal(snapshot.points("towns").to_frame(), TOWNS)
assert snapshot.table("ticks").get(30)["w"] == 8.5

structs = snapshot.table("structs", dtype="recorded")
assert structs.get(np.timedelta64(9, "s"))["size"] == 3
assert list(structs.to_frame().columns) == ["key", "bid", "size"]
assert raises(pleat.Error, snapshot.table, "structs", dtype="f4")
found = structs.match({"key": np.array([6], "m8[s]")}, delta="1s")
assert isinstance(found, dict) and list(found["bid"]) == [1.5]
tenths = snapshot.table("tenths")
assert len(tenths.match({"key": [0.7, 0.8]}, delta=0.1)["value"]) == 1
assert len(tenths.match({"key": [0.7, 0.8]}, delta=0.1, decimal=True)["value"]) == 2

ticks = snapshot.table("ticks")
asks = pd.DataFrame({"n": [21, 100, 15], "w": [2.5, 0, 1]})
same = pd.DataFrame({"n": [20, 20, 20]})
assert pairs(ticks.match(asks, delta=5)) == "0b 0c 2a 2b 2c"
assert pairs(ticks.match(asks, "n", before=0, after=9, threads=1)) == "0d 2b 2c"
assert pairs(ticks.match(asks, delta="1ppm", min_delta=1, how="left")) == "0b 0c 1- 2-"
assert_frame_equal(ticks.match(asks, delta=1, how="unmatched"), asks[1:])
assert pairs(ticks.match(asks, direction="nearest", within=9, k=2)) == "0c 0b 2a 2b"
assert pairs(ticks.match(asks, direction="backward", within=2, ties=True)) == "0c 0b"
assert pairs(ticks.match(same, direction="nearest", exact=False)) == "0a 1a 2a"
assert pairs(ticks.match(same, direction="nearest", within=10, one_to_one=True)) == "0b 1c 2a"
assert pairs(ticks.match(asks, delta=5, also={"w": 0.5})) == "0b 2a"
assert pairs(ticks.match(asks, delta=5, also={("n", "w"): 13})) == "2b 2c"
assert pairs(ticks.match(asks, delta=0, offset=-5)) == "2a"
found = ticks.match(asks, direction="nearest", distance=True, select=["w"], suffix="_t")
assert found.to_dict("list") == {**asks.to_dict("list"), "w_t": [4, 8.5, 1],
                                 "distance": [-1, -70, -5]}
found = ticks.match(asks, delta=1, aggregate=["count", "sum:w", ("mean", "w"), "min:w", "max:n"])
assert list(found.columns[2:]) == ["count", "sum_w", "mean_w", "min_w", "max_n"]
assert list(found.iloc[0, 2:]) == [2, 6, 3, 2, 20] and list(found["count"]) == [2, 0, 0]

quotes = snapshot.table("quotes")
assert_frame_equal(quotes.group(("NYSE", "BOLT")).to_frame(), QUOTES[1:2])
for right in quotes, QUOTES:
    for options in ({}, {"direction": "forward"}, {"allow_exact_matches": False},
                    {"direction": "nearest", "tolerance": pd.Timedelta("1s")}):
        options.update(on="time", by=["venue", "ticker"])
        assert_frame_equal(pleat.merge_asof(TRADES, right, **options),
                           pd.merge_asof(TRADES, QUOTES, **options))
renamed = QUOTES.rename(columns={"time": "at", "ticker": "id"})
options = dict(left_on="time", right_on="at", left_by="ticker", right_by="id", suffixes=("", "_q"))
assert_frame_equal(pleat.merge_asof(TRADES, renamed, **options),
                   pd.merge_asof(TRADES, renamed, **options))
assert raises(pleat.JoinWarning, quotes.match, TRADES, "time", delta="1s")

shifts = snapshot.intervals("shifts")
assert shifts.overlapping(500) == [(150, 90000, "b"), (400, 500, "c")]
assert values(shifts.near((50, 90), 10)) == "a" and shifts.nearest(0).start == 100
assert values(shifts.k_nearest((350, 360), 2)) == "bc" and values(shifts) == "abc"
assert [list(array) for array in shifts.arrays()][0] == [100, 150, 400]
peaks = pd.DataFrame({"chrom": "chr1", "from": [4800, 9000], "to": [4900, 9100]})
found = snapshot.intervals("genes").match(peaks, "from", end="to", half_open=True, by="chrom",
                                          delta=0)
assert pairs(found) == "0a 0b"

plane = snapshot.points("plane")
assert values(plane.near((3, 4), 5)) == "po" and values(plane.near((0, 8), (6, 4))) == "pq"
assert values(plane.in_box((-6, 0), (0, 8))) == "oq" and values(plane) == "opq"
assert values(plane.k_nearest((-6, 9), 2)) == "qp" and plane.nearest((6, 8)).distance == 5
quakes = pd.DataFrame({"lon": [-179.4], "lat": [-18.9]})
found = snapshot.points("towns").match(quakes, x="lon", y="lat", delta="300km", distance=True)
assert pairs(found) == "0Levuka 0Suva" and list(found["distance"].astype(int)) == [230, 242]
store.close()
