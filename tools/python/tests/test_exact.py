"""A conversion is exact, or it raises and changes nothing."""

import datetime
import itertools
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import pleat

PAIR = np.dtype([("n", "i1"), ("s", "S2")])
PADDED = np.dtype([("flag", "i1"), ("x", "f8"), ("n", "i2")], align=True)
NUMBERS = ["?", "i1", "u1", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
EDGES = sorted({sign * (2**bits + step) for sign in (1, -1) for step in (-1, 0, 1)
                for bits in (0, 7, 8, 11, 24, 31, 32, 53, 63, 64)})


def holds(dtype, number):
    """By Python's own arithmetic, which compares integers with floats exactly."""
    if dtype == "?":
        return number in (0, 1)
    if dtype[0] == "f":
        return abs(number) <= float(np.finfo(dtype).max) and float(
            np.dtype(dtype).type(float(number))) == number
    return np.iinfo(dtype).min <= number <= np.iinfo(dtype).max


@pytest.mark.parametrize("dtype", NUMBERS)
def test_a_whole_number_is_stored_just_when_the_dtype_holds_it(txn, dtype):
    table = txn.table("t", "i64", dtype=dtype)
    for number, source in itertools.product(EDGES, [None, "O", *NUMBERS]):
        if source not in (None, "O") and not holds(source, number):
            continue
        values = [number, 1] if source is None else np.array([number, 1], source)
        if holds(dtype, number):
            table.bulk_load([1, 2], values)
            assert table.get(1).item() == number, (number, source)
            table.clear()
        else:
            with pytest.raises(pleat.InvalidArgumentError):
                table.bulk_load([1, 2], values)
            assert len(table) == 0


@pytest.mark.parametrize("dtype", NUMBERS)
def test_one_number_is_inserted_just_when_the_dtype_holds_it(txn, dtype):
    table = txn.table("t", "i64", dtype=dtype)
    for number in EDGES + list(map(float, EDGES)):
        if holds(dtype, number):
            table.put(1, number)
            assert table.get(1).item() == number
        else:
            with pytest.raises(pleat.InvalidArgumentError):
                table.put(1, number)


@pytest.mark.parametrize("dtype, values, expected", [
    ("u8", [2**63 + 1, 1], [2**63 + 1, 1]),
    ("u8", [np.uint64(2**63 + 1), np.int8(1)], [2**63 + 1, 1]),
    ("i8", [2**53 + 1, 2.0], [2**53 + 1, 2]),
    ("2u8", [[2**63 + 1, 1], (2, 3)], [[2**63 + 1, 1], [2, 3]]),
    ("i8", pd.array([2**53 + 1, 1], "Int64"), [2**53 + 1, 1]),
    ("i8", (n for n in (4, 5)), [4, 5]),
    ("f8", [Fraction(1, 4), 2**70], [0.25, 2.0**70]),
    ("f4", [0.1, 71.22], np.array([0.1, 71.22], "f4").tolist()),
    ("M8[ns]", [pd.Timestamp(1), datetime.date(1970, 1, 2)], [1, 86_400 * 10**9]),
    ("M8[ns]", pd.Series(pd.to_datetime([1, 2], utc=True)).dt.tz_convert("Asia/Tokyo"), [1, 2]),
    ("m8[ns]", [pd.Timedelta(1), datetime.timedelta(seconds=1)], [1, 10**9]),
    (PAIR, [(1, b"ab"), (-2, b"")], [(1, b"ab"), (-2, b"")]),
    (PAIR, pd.DataFrame({"s": [b"ab", b"c"], "n": [1, 2]}), [(1, b"ab"), (2, b"c")]),
    ("2i8", pd.DataFrame({"a": [2**53 + 1, 2], "b": [3.0, 4.0]}), [[2**53 + 1, 3], [2, 4]]),
])
def test_what_fits_arrives_unchanged(txn, dtype, values, expected):
    table = txn.table("t", "i64", dtype=dtype)
    table.bulk_load([1, 2], values)
    assert table.all().arrays().values.tolist() == expected


@pytest.mark.parametrize("dtype, values", [
    ("f8", np.ma.array([1.0, 2.0], mask=[0, 1])),
    ("f8", [1.0, np.ma.masked]),
    ("2f8", [np.ma.array([1.0, 2.0], mask=[0, 1]), [1, 2]]),
    (PAIR, np.ma.array([(1, b"a"), (2, b"b")], PAIR, mask=[(0, 0), (0, 1)])),
    (PAIR, [(1, b"a"), (300, b"b")]),
    (PAIR, [(1, b"a"), (1.5, b"b")]),
    (PAIR, [(1, b"a"), (1, b"abc")]),
    (PAIR, [(1, b"a"), (1,)]),
    (PAIR, np.array([1, 2])),
    (PAIR, np.array([(1, b"a"), (-1, b"b")], [("n", "i8"), ("t", "S2")])),
    ([("n", "u8")], np.array([(1,), (-1,)], [("n", "i8")])),
    ([("a", [("n", "2i1")])], [(((1, 2),),), (((1, 200),),)]),
    ("i8", np.array([(1,), (2,)], [("n", "i8")])),
    ("i8", pd.array([1, None], "Int64")),
    ("f8", pd.Categorical([2**53 + 1, None])),
    ("f8", [1.0, Fraction(1, 3)]),
    ("f8", [1.0, 10**400]),
    ("f8", [1.0, 1j]),
    ("f8", np.array([1, 1], np.longdouble) / 3),
    ("f4", [1.0, 1e300]),
    ("f4", [1.0, 1e-300]),
    ("f4", [1.0, 0.123456789012]),
    ("c8", [1.0, 1e300j]),
    ("i8", [1.0, np.nan]),
    ("S2", [b"a", b"b\0"]),
    ("U2", ["a", "b\0"]),
    ("S2", ["a", "é"]),
    ("V2", [b"ab", b"c"]),
    ("M8[s]", [np.datetime64(1, "s"), np.datetime64(1, "ms")]),
    ("M8[us]", [pd.Timestamp(0), pd.Timestamp(1)]),
    ("M8[ns]", [np.datetime64("9999-12-31"), np.datetime64(1, "ns")]),
    ("M8[ns]", np.array([1, 2], "m8[ns]")),
    ("m8[us]", [datetime.timedelta(0), datetime.timedelta.max]),
    (None, pd.DataFrame({"a": ["w", "x"], "b": ["y", "z"]})),
    (str, {"a": "x", "b": "y"}),
    (str, np.ma.array(["a", "b"], mask=[0, 1])),
])
def test_what_would_change_is_refused(txn, dtype, values):
    table = txn.table("t", "i64", dtype=dtype)
    with pytest.raises(pleat.InvalidArgumentError):
        table.bulk_load([1, 2], values)
    assert len(table) == 0


@pytest.mark.parametrize("key_type, keys", [
    ("f64", [1, 2**53 + 1]), ("f64", np.array([1, 2**53 + 1])), ("f64", [1, 10**400]),
    ("f64", [1, Fraction(1, 3)]), ("f64", np.array([1, 1], np.longdouble) / 3),
    ("i64", pd.DataFrame([[5, 6], [7, 8]])), ("bytes", pd.DataFrame({"a": "xy", "b": [1, 2]})),
    ("time", ["2024", "now"])])
def test_a_key_that_would_change_is_refused(txn, key_type, keys):
    with pytest.raises(pleat.InvalidArgumentError):
        txn.table("t", key_type).bulk_load(keys, ["a", "b"])


def test_a_frame_does_not_give_its_column_names_as_groups(txn):
    table = txn.table("t", "i64")
    with pytest.raises(pleat.InvalidArgumentError):
        table.bulk_load([1, 2], ["a", "b"], groups={"venue": "xy", "ticker": "zw"})
    table.bulk_load([1, 2], ["a", "b"], groups=pd.DataFrame({"ticker": ["z", "w"]}))
    assert table.groups() == ["w", "z"]


@pytest.mark.parametrize("dtype, value", [(PADDED, (1, 2.5, 3)), (np.longdouble, 2.5)])
def test_padding_plays_no_part_in_a_value(txn, dtype, value):
    raw = txn.table("t", "i64")
    littered = np.frombuffer(bytearray(b"\xaa" * np.dtype(dtype).itemsize), dtype)
    for field, part in zip(littered.dtype.names or [], np.atleast_1d(value)):
        littered[field] = part
    if littered.dtype.names is None:
        np.add(np.zeros(1, dtype), value, out=littered)
    raw.insert(1, littered.tobytes())  # As a C program may write it.
    table = txn.table("t", dtype=dtype)
    table.bulk_load([2, 3], littered.repeat(2), groups=["", ""])
    table.insert(4, value)
    assert raw.get(2) == raw.get(3) == raw.get(4) and b"\xaa" not in raw.get(2)
    assert [table.erase(key, value) for key in (1, 2, 3, 4, 4)] == [1, 1, 1, 1, 0]
