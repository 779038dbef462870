"""DataFrames go into a table and come back the same; the store knows a table's dtype."""

import datetime
import decimal

import numpy as np
import pandas as pd
import pytest

import pleat

TIMES = pd.DatetimeIndex(np.array(
    ["2024-03-31T03:00", "2024-01-01", "2024-01-01", "1969-07-20T20:17:40.5"], "M8[ns]"))
EVERY_DTYPE = pd.DataFrame({
    "time": TIMES, "zoned": TIMES.tz_localize("Europe/Berlin"), "span": TIMES - TIMES[1],
    "offset": TIMES.tz_localize(datetime.timezone(datetime.timedelta(hours=-3))),
    "i1": np.array([1, -2, 3, 3], "i1"), "u8": np.array([2**64 - 1, 0, 1, 2], "u8"),
    "f4": np.array([0.1, -np.inf, 2, 3], "f4"), "f8": [np.nan, 1, 2, 3], "c": [1j, 2, 3, 4],
    "flag": [True, False, True, True], "Int": pd.array([2**53 + 1, None, 1, 2]),
    "Float": pd.array([0.5, None, 1, 2]), "boolean": pd.array([True, None, False, True]),
    "text": ["", "é,\"\n\0", None, np.nan], "string": pd.array(["a", None, "", "007"], "string"),
    "category": pd.Categorical(["b", None, "a", "b"], ["b", "a", "unused"], ordered=True),
    "bins": pd.cut([1, 2, 3, 4], 2), "period": pd.period_range("2024-01", periods=4, freq="M"),
    "mixed": [b"\xff", decimal.Decimal("1.10"), (1, 2.5, None), datetime.date(2024, 1, 1)],
    "objects": pd.Series([TIMES[0], 10**30, {"a": [1]}, "\ud800"], dtype=object), 7: [1, 2, 3, 4],
})


@pytest.mark.parametrize("index", [
    pd.RangeIndex(4), pd.Index([-3, 5, 6, 90]), pd.Index([3, 1, 1, 0]),
    pd.Index(list("dcba"), name="id"), pd.date_range("2024", periods=4, tz="UTC"),
    pd.MultiIndex.from_product([["b", "a"], [2, 1]], names=["outer", None])], ids=range(6))
@pytest.mark.parametrize("filed_by", [
    {"key": "time"}, {"key": "zoned", "by": ["text", "Int"]}, {"key": "span", "by": "category"},
    {"key": "u8"}, {"key": "f4"}, {"key": "i1", "end": 7}, {"x": 7, "y": "i1", "by": "flag"}],
    ids=str)
def test_a_frame_comes_back_the_same(store, index, filed_by):
    frame = EVERY_DTYPE.set_axis(index)
    with store.write() as txn:
        txn.load_frame("t", frame, **filed_by)
    snapshot = pleat.open(store.path).read()
    back = getattr(snapshot, snapshot.kind("t").replace("keys", "table"))("t").to_frame()
    pd.testing.assert_frame_equal(back, frame, check_exact=True)
    assert list(map(type, back.text)) == list(map(type, frame.text))


def test_rows_with_no_match_are_missing_in_every_dtype(txn):
    table = txn.load_frame("t", EVERY_DTYPE, 7)
    merged = pleat.merge_asof(pd.DataFrame({7: [0, 1]}), table)
    assert merged.iloc[0, 1:].isna().all()
    assert (merged.u8[1], merged.Int[1], merged.category[1]) == (2**64 - 1, 2**53 + 1, "b")


def test_the_index_may_be_the_key_or_be_left_out(txn):
    frame = pd.DataFrame({"n": [1, 2, 3]}, pd.Index([30, 10, 20], name="t"))
    pd.testing.assert_frame_equal(txn.load_frame("a", frame, "t").to_frame(), frame)
    assert pleat.merge_asof(pd.DataFrame({"t": [25]}), txn.table("a")).n.tolist() == [3]
    bare = txn.load_frame("b", frame.reset_index(), "t", index=False)
    assert bare.to_frame().to_dict("list") == {"t": [10, 20, 30], "n": [2, 3, 1]}
    only_keys = txn.load_frame("c", frame, "n", index=False)
    pd.testing.assert_frame_equal(only_keys.to_frame(), frame.reset_index(drop=True))


def test_a_second_frame_is_appended(txn):
    first = pd.DataFrame({"t": [5, 1], "kind": pd.Categorical(["b", "a"]), "g": "x"})
    second = pd.DataFrame({"g": "y", "kind": pd.Categorical(["c", "b"]), "t": [3, 1]})
    table = txn.load_frame("t", first, "t", by="g")
    txn.load_frame("t", second)
    pd.testing.assert_frame_equal(table.to_frame(), pd.DataFrame(
        {"t": [5, 1, 3, 1], "kind": pd.Categorical(list("bacb")), "g": list("xxyy")}))
    assert table.group("y").between(0, 9).to_frame().t.to_dict() == {3: 1, 2: 3}
    assert table.group("y").get(3)["kind"] == table.group("y").nearest(9).value["kind"] == "c"


@pytest.mark.parametrize("change, options, cause", [
    (lambda f: f.assign(n=0.5), {}, "float64"), (lambda f: f.drop(columns="n"), {}, "columns"),
    (lambda f: f.assign(o=object()), {}, "'o'.*object"), (lambda f: f, {"key": "n"}, "filed by"),
    (lambda f: f.set_axis(["a"]), {}, "index"), (lambda f: f.assign(t=np.nan), {}, "NaN")])
def test_a_frame_that_does_not_fit_changes_nothing(txn, change, options, cause):
    frame = pd.DataFrame({"t": [1.0], "n": [2], "o": ["x"]})
    txn.load_frame("t", frame, "t")
    with pytest.raises(pleat.InvalidArgumentError, match=cause):
        txn.load_frame("t", change(frame), **options)
    pd.testing.assert_frame_equal(txn.table("t").to_frame(), frame)


@pytest.mark.parametrize("dtype", [
    "f8", ">i2", "M8[s]", "(2,3)f4", str,
    np.dtype([("a", "i1"), ("b", [("c", "2f8"), ("d", "S3")])], align=True)], ids=str)
def test_the_store_knows_a_tables_dtype(store, tmp_path, dtype):
    with store.write() as txn:
        txn.table("t", "i64", dtype=dtype).set_metadata("the user's own")
    store.backup(tmp_path / "copy")
    snapshot = pleat.open(tmp_path / "copy").read()
    assert snapshot.table("t", dtype="recorded").dtype == dtype
    assert snapshot.table("t", dtype=dtype).dtype == dtype
    assert snapshot.table("t", dtype=bytes).metadata == b"the user's own"
    with pytest.raises(pleat.InvalidArgumentError, match="not int64"):
        snapshot.table("t", dtype="i8")


def test_with_no_dtype_records_stay_bytes_as_released_and_frames_use_the_recorded_one(txn):
    txn.table("t", "i64", dtype="<i2").insert(1, 258)
    table = txn.table("t")
    table.insert(2, b"\3\0")
    assert table.get(1) == b"\2\1"
    assert table.all().to_frame().value.tolist() == table.to_frame().value.tolist() == [258, 3]
    assert pleat.merge_asof(pd.DataFrame({"key": [1]}), table).value.tolist() == [258]


def test_a_table_with_no_recorded_dtype_reads_as_any(txn):
    txn.table("t", "i64").insert(1, b"1\0\0\0")
    assert [txn.table("t", dtype=dtype).get(1) for dtype in ("i4", str, None)] == [
        49, "1\0\0\0", b"1\0\0\0"]


def test_a_plain_table_is_a_frame_too(txn):
    table = txn.table("t", "i64", dtype=[("n", "i2"), ("s", "U2")])
    table.bulk_load([2, 1], [(5, "a"), (6, "b")], groups=["x", "y"])
    assert table.to_frame().to_dict("list") == {
        "group": ["x", "y"], "key": [2, 1], "n": [5, 6], "s": ["a", "b"]}
