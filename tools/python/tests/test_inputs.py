"""What pandas accepts as a label, a key or a bound is accepted here."""

import datetime
import decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pleat

NOON = pd.Timestamp("2024-03-01T12:00")
SPELLINGS = [
    [7, 7.0, np.float32(7), np.uint8(7), decimal.Decimal("7.00")],
    [0.5, np.float32(0.5), Fraction(1, 2), decimal.Decimal("0.50")],
    [None, np.nan, pd.NaT, pd.NA, np.datetime64("NaT")], [True, np.True_],
    [NOON, NOON.to_pydatetime(), np.datetime64("2024-03-01T12", "h"),
     pd.Timestamp("2024-03-01T21:00", tz="Asia/Tokyo")],
    [datetime.date(2024, 3, 1), np.datetime64("2024-03-01", "ns")],
    [pd.Timedelta(1, "m"), np.timedelta64(60, "s")], [("a,b", "c")], [("a", "b,c")],
    [("x", 1, None), ("x", 1.0, np.nan)], [pd.Period("2024-03")]]


def test_equal_labels_name_one_group_and_others_do_not(txn):
    table = txn.table("t", "i64", dtype="i8")
    count = len(SPELLINGS)
    table.bulk_load([0] * count, range(count), groups=[labels[0] for labels in SPELLINGS])
    for number, labels in enumerate(SPELLINGS):
        for label in labels:
            assert table.group(label).get_all(0) == [number], label
            for column in [label], pd.Series([label]), pd.Series([label], dtype="category"):
                assert table.nearest([0], groups=column).values.tolist() == [number], label


def test_labels_of_one_name_keep_their_rows_in_order(txn):
    table = txn.table("t", "i64")
    table.bulk_load([1, 1, 1], "abc", groups=[7, "7", 7])
    assert table.group(7).get_all(1) == [b"a", b"b", b"c"]


def test_groups_that_release_1_named_by_nanoseconds_are_found_by_their_times(txn):
    table = txn.table("t", "i64")
    table.group(NOON.value).insert(1, "a")
    assert table.nearest([1], groups=pd.Series([NOON])).values.tolist() == [b"a"]


def test_keys_may_be_durations(store):
    laps = pd.to_timedelta([3, -1], "s")
    with store.write() as txn:
        txn.table("t", laps.dtype, dtype=str).bulk_load(laps, ["late", "early"])
    table = store.read().table("t", dtype=str)
    assert store.read().tables() == {"t": "timedelta"}
    assert list(table.near(datetime.timedelta(seconds=2), "1s")) == [(laps[0], "late")]
    found = table.nearest(pd.to_timedelta([0, -5], "s"), "backward")
    np.testing.assert_array_equal(found.keys, np.array([-1, "NaT"], "m8[s]"))
    for misuse in (lambda: table.get(3), lambda: store.read().table("t", "i64")):
        with pytest.raises(pleat.WrongKeyTypeError):
            misuse()


def test_a_float_may_probe_integer_keys(filled):
    table = filled.read().table(dtype="recorded")
    assert [key for key, _ in table.near(4.5, 1.5)] == [4, 6]
    assert [key for key, _ in table.between(2.1, Fraction(19, 3))] == [4, 6]
    assert (table.get(4.0), table.get(4.5), 4.5 in table, table.get_all(1e30)) == (2, None, 0, [])
    xs = [4.9, 5.1, -1e30, 1e30, np.inf, 10**40]
    assert table.nearest(xs).keys.tolist() == [4, 6, 0, 19_998, 19_998, 19_998]
    floats = np.array([3.5, 4.0], "f4")
    assert table.nearest(floats, "backward", exact=False).keys.tolist() == [2, 2]
    assert table.near_many([4.5], 0.5).keys.tolist() == [4]
    assert table.between_many([0.5, 2.5], [2.5, 2.9]).keys.tolist() == [2]


@pytest.mark.parametrize("far", ["9999-12-31", datetime.datetime.max, np.datetime64("9999", "Y")])
def test_a_bound_may_lie_outside_the_range_of_keys(txn, far):
    table = txn.table("t", "time")
    table.bulk_load([NOON, pd.Timestamp.max], "ab")
    assert table.between(datetime.date.min, far).count() == 2
    assert table.between(far, far).count() == table.near(far, "1d").count() == 0
    assert table.nearest(far, "forward") is None and table.nearest(far).value == b"b"
    ends = np.array([far], "M8[D]")
    assert len(table.between_many([NOON], ends).keys) == 2
    assert table.nearest(ends, "backward").values.tolist() == [b"b"]
    with pytest.raises(pleat.InvalidArgumentError, match="2261"):
        table.insert(far, "c")
    assert table.erase_between("2100", far) == 1
