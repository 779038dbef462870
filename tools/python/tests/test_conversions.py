"""Keys and values arrive exactly, or are refused with nothing changed."""

import datetime
from typing import Any

import numpy as np
import pandas as pd
import pytest

import pleat


@pytest.mark.parametrize("unit", ["Y", "M", "W", "D", "h", "m", "s", "10ms", "us", "ns", "1000ps"])
def test_times_may_have_any_unit(txn: pleat.Transaction, unit: str) -> None:
    times = np.array([30, -7, 0]).astype(f"M8[{unit}]")
    table = txn.table("t", times.dtype)
    table.bulk_load(times, ["a", "b", "c"])
    np.testing.assert_array_equal(table.all().arrays().keys, np.sort(times))
    assert table.nearest(times).values.tolist() == [b"a", b"b", b"c"]


def test_every_way_to_write_a_time_is_one_key(txn: pleat.Transaction) -> None:
    table = txn.table("t", "time")
    table.insert(np.datetime64("2024-03-01"), "midnight")
    table.insert(pd.Timestamp("2024-03-01T00:00:00.000000001"), "later")
    east = datetime.timezone(datetime.timedelta(hours=2))
    forms = ["2024-03-01T00:00:00Z", datetime.date(2024, 3, 1), datetime.datetime(2024, 3, 1),
             datetime.datetime(2024, 3, 1, 2, tzinfo=east), pd.Timestamp("2024-03-01T02:00+02:00")]
    assert [table.get_all(form) for form in forms] == [[b"midnight"]] * 5
    assert table.nearest(forms).values.tolist() == [b"midnight"] * 5
    assert table.nearest(pd.Series(forms[-1:]), within=pd.Timedelta(0)).values[0] == b"midnight"
    assert table.nearest("2025").key == np.datetime64("2024-03-01T00:00:00.000000001")
    deltas = [datetime.timedelta(0), np.timedelta64(999, "ps"), pd.Timedelta(1),
              np.timedelta64(2**62, "W")]
    assert [table.near(forms[0], delta).count() for delta in deltas] == [1, 1, 2, 2]


def test_large_integers_are_not_rounded(txn: pleat.Transaction) -> None:
    table = txn.table("t", "u64")
    table.bulk_load([2**64 - 1, 1, 2**63 + 1], "abc")
    assert [key for key, _ in table] == [1, 2**63 + 1, 2**64 - 1]
    assert table.near(1, 2**63 - 1).count() == 1
    assert table.near(1, 10**30).count() == 3


@pytest.mark.parametrize("key_type, keys, error", [
    ("i64", np.array([1, 1.5]), pleat.WrongKeyTypeError),
    ("i64", np.array([1, 2], "M8[ns]"), pleat.WrongKeyTypeError),
    ("i64", [1, np.timedelta64(1)], pleat.WrongKeyTypeError),
    ("i64", np.array([1, 2**63], "u8"), pleat.InvalidArgumentError),
    ("i64", np.ones((2, 2), int), pleat.InvalidArgumentError),
    ("i64", np.ma.array([1, 2], mask=[0, 1]), pleat.InvalidArgumentError),
    ("i64", [1, 2, 3], pleat.InvalidArgumentError),
    ("u64", np.array([1, -1]), pleat.InvalidArgumentError),
    ("f64", np.array([1, np.nan]), pleat.InvalidArgumentError),
    ("f64", [1, "2"], pleat.WrongKeyTypeError),
    ("time", np.array([1, 2]), pleat.WrongKeyTypeError),
    ("time", np.array(["2024", "NaT"], "M8[s]"), pleat.InvalidArgumentError),
    ("time", np.array(["2024", "2300"], "M8[D]"), pleat.InvalidArgumentError),
    ("time", np.array([1000, 1001], "M8[ps]"), pleat.InvalidArgumentError),
    ("time", ["2024", "2300-01-01T00:00:00.000000000"], pleat.InvalidArgumentError),
    ("time", ["2024", "soon"], pleat.InvalidArgumentError),
    ("bytes", [b"a", 1], pleat.WrongKeyTypeError),
    ("bytes", [b"a", b"b" * 70_000], pleat.TooLargeError),
])
def test_a_bad_key_changes_nothing(txn: pleat.Transaction, key_type: str, keys: Any,
                                   error: type[Exception]) -> None:
    table = txn.table("t", key_type)
    with pytest.raises(error):
        table.bulk_load(keys, ["a", "b"])
    assert len(table) == 0
    txn.commit()


@pytest.mark.parametrize("key_type, x, delta", [
    ("i64", 0, -1), ("f64", 0, float("nan")), ("i64", 0, np.timedelta64(1, "s")),
    ("time", "2024", 5), ("time", "2024", np.timedelta64(1, "M")), ("time", "2024", pd.NaT),
    ("time", "2024", np.timedelta64("NaT", "s")), ("time", "2024", np.timedelta64(-1, "ps")),
    ("bytes", "a", 1)])
def test_a_bad_distance_is_refused(txn: pleat.Transaction, key_type: str, x: Any,
                                   delta: Any) -> None:
    with pytest.raises((pleat.InvalidArgumentError, pleat.WrongKeyTypeError)):
        txn.table("t", key_type).near(x, delta)


@pytest.mark.parametrize("values", [
    np.array([1.5, np.nan], "f4"), np.array([(1, 2.5), (3, 4.5)], [("n", "i2"), ("x", "f8")]),
    np.arange(6.0).reshape(2, 3), np.array(["ab", "é"]), np.array([1, 2], "M8[s]")])
def test_values_of_a_dtype_come_back_whole(txn: pleat.Transaction, values: Any) -> None:
    table = txn.table("t", "i64", dtype=np.dtype((values.dtype, values.shape[1:])))
    table.bulk_load([1], values[:1])
    table.insert(2, values[1])
    np.testing.assert_array_equal(table.all().arrays().values, values)
    np.testing.assert_array_equal(table.get(2), values[1])
    np.testing.assert_array_equal(table.nearest([2, 0, 1], "backward").values[::2], values[::-1])


@pytest.mark.parametrize("dtype, value", [
    ("i1", 300), ("u8", -1), ("i8", 1.5), ("S2", b"abc"), ("3f8", [1, 2]), ("f8", [1, 2])])
def test_a_value_that_does_not_fit_is_refused(txn: pleat.Transaction, dtype: str,
                                              value: Any) -> None:
    with pytest.raises(pleat.InvalidArgumentError):
        txn.table("t", "i64", dtype=dtype).insert(1, value)


def test_values_are_bytes_unless_a_dtype_says_otherwise(txn: pleat.Transaction) -> None:
    table = txn.table("t", "bytes")
    table.bulk_load([b"k\0", "é"], [b"v\0", "ü" * 5000])
    assert dict(iter(table)) == {b"k\0": b"v\0", "é".encode(): "ü".encode() * 5000}
    assert sorted(table.all().arrays().keys) == [b"k\0", "é".encode()]
    with pytest.raises(TypeError, match="dtype"):
        table.bulk_load(["k"], np.array([1.0]))
    with pytest.raises(ValueError, match="dtype has 8"):
        txn.table("t", dtype="f8").all().arrays()


@pytest.mark.parametrize("groups", [["a", object()], ["a", ["b"]], "ab", ["a"], ["a", "b" * 2000]])
def test_a_bad_group_changes_nothing(txn: pleat.Transaction, groups: Any) -> None:
    table = txn.table("t", "i64")
    with pytest.raises(ValueError):
        table.bulk_load([1, 2], ["a", "b"], groups=groups)
    assert table.groups() == []
    txn.commit()
