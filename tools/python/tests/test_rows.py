"""Tables as rows. tests/interfaces has the random tables, with every type at its extremes."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pleat

AT = pd.Timestamp("2024-03-01T14:30") + pd.to_timedelta(range(5), "s")
QUOTES = pd.DataFrame({"time": AT[:4], "ticker": ["ACME", "BOLT", "ACME", "BOLT"],
                       "bid": [71.2, 12.05, 71.22, np.nan], "size": [1, 2, 3, 4]})
TRADES = pd.DataFrame({"time": AT[[0, 2, 4]], "ticker": ["BOLT", "ACME", "BOLT"],
                       "size": [1, 1, 2]})


@pytest.fixture
def quotes(txn):
    rows = txn.rows("quotes", {"time": "time", "ticker": str, "bid": "decimal", "size": np.int32},
                    key="time", by="ticker")
    assert rows.append(QUOTES) == 4
    return rows


def column(rows, name="size"):
    return [row[name] for row in rows]


def test_rows_cover_all_groups_until_one_is_chosen(quotes):
    assert quotes.columns == [("time", "time", None, "key"), ("ticker", "text", None, "group"),
                              ("bid", "decimal", None, None), ("size", "int", None, None)]
    assert (len(quotes), quotes.groups(), column(quotes)) == (4, ["ACME", "BOLT"], [1, 2, 3, 4])
    assert column(quotes.group("BOLT")) == [2, 4] and not quotes.group("none").all()
    assert column(reversed(quotes.between(AT[1], "9999-12-31"))) == [4, 3, 2]
    assert quotes.near(AT[1], "1s").count() == 3
    assert column(quotes.k_nearest(AT[4], 2)) == [4, 3]
    assert quotes.group("ACME").nearest(AT[1], "forward")["bid"] == Decimal("71.22")
    assert quotes.nearest(AT[4], within="999ms") is None and quotes.get(AT[4]) is None
    last = quotes.get(AT[3])
    assert last == {"time": AT[3], "ticker": "BOLT", "bid": None, "size": 4}
    assert (last.group, last[3], last.get("ask", 0), "ask" in last) == ("BOLT", 4, 0, False)
    with pytest.raises(pleat.NotFoundError, match="no column 'ask'"):
        last["ask"]
    assert_frame_equal(quotes.to_frame(), QUOTES)


def test_rows_are_appended_in_any_form(txn):
    rows = txn.rows("t", {"k": int, "v": str}, key="k")
    for given in [(1, "a"), {"k": 2}, [(3, "c"), {"v": "d", "k": 4}], iter([[5, "e"]]), [],
                  {"k": np.array([6, 7], "u1"), "v": ["f", None]},
                  np.array([(8, "h")], [("k", "i2"), ("v", "U1")]),
                  pd.DataFrame({"v": ["i"]}, pd.Index([9], name="k"))]:
        rows.append(given)
    assert column(rows, "k") == list(range(1, 10))
    assert column(rows, "v") == ["a", None, "c", "d", "e", "f", None, "h", "i"]
    assert rows.append(rows.between(1, 2)) == 2
    rows.put((1, "z"))
    assert column(rows.get_all(1), "v") == ["z"]
    rows.add_column("w", "float32")
    rows.append((10, "j", 0.1))
    assert column(rows.between(9, 10), "w") == [None, np.float32(0.1)]
    assert (rows.erase(2), rows.erase_between(2.5, 4), rows.clear()) == (2, 2, 7)


@pytest.mark.parametrize("given, words", [
    ((AT[4], "A", 1, 1.5), 'column "size"'), ((None, "A", 1, 1), "cannot be a key"),
    ((AT[4], "A", 1), "the row has 3"), ({"time": AT[4], "ask": 1}, "no column 'ask'"),
    ((AT[4], "A", Decimal("1." + "1" * 40), 1), "36 digits"), ((AT[4], "A", 1j, 1), "complex"),
    (("soon", "A", 1, 1), "soon"), (QUOTES.drop(columns="bid"), "'bid' needs a cell"),
    (QUOTES.assign(size=[1, 2, 3, 0.5]), 'row 3: column "size"'),
    (dict(QUOTES, size=[1]), "differ in length")])
def test_a_refused_row_names_its_cause_and_adds_nothing(txn, quotes, given, words):
    with pytest.raises(pleat.InvalidArgumentError, match=words):
        quotes.append(given)
    assert_frame_equal(quotes.to_frame(), QUOTES)
    txn.commit()


def test_numbers_are_never_rounded_on_their_way_into_arrays(txn):
    rows = txn.rows("t", {"k": int, "n": int, "d": Decimal, "on": bool}, key="k")
    long = Decimal("0.12345678901234567890")
    rows.append([(1, 2**53 + 1, Decimal("0.1"), True), (2, None, None, None), (3, 0, long, False)])
    short, whole = rows.between(1, 2).arrays(), rows.arrays()
    assert short["d"].dtype == "f8" and short["d"][0] == 0.1 and np.isnan(short["d"][1])
    assert whole["d"].tolist() == [Decimal("0.1"), None, long]
    assert whole["n"].tolist() == [2**53 + 1, None, 0]
    assert whole["on"].tolist() == [True, None, False]
    assert list(rows.to_frame().dtypes.astype(str)) == ["int64", "Int64", "object", "boolean"]
    joined = rows.match(pd.DataFrame({"k": [1, 2, 9]}), delta=0, how="left")
    assert joined.n.tolist() == [2**53 + 1, pd.NA, pd.NA]


def test_times_keep_their_zone(txn):
    rows = txn.rows("t", {"at": ("time", "Europe/Berlin"), "day": datetime.date}, key="at")
    rows.append(("2024-06-01 09:00", "2024-06-01"))
    assert rows.to_frame()["at"][0] == pd.Timestamp("2024-06-01T07:00Z")
    assert str(rows.to_frame()["at"].dt.tz) == "Europe/Berlin"
    assert list(rows) == [{"at": np.datetime64("2024-06-01T07"), "day": datetime.date(2024, 6, 1)}]
    with pytest.raises(pleat.InvalidArgumentError, match="tz_localize"):
        rows.append(pd.DataFrame({"at": AT, "day": None}))
    with pytest.raises(pleat.NotFoundError, match="Europe/Atlantis"):
        txn.rows("u", {"at": ("time", "Europe/Atlantis")}, key="at")


def test_a_join_takes_its_columns_by_name(txn, quotes):
    found = quotes.match(TRADES, before="5s", also={"size": 0}, select=["bid", "ticker"])
    assert found[["bid", "ticker_right"]].values.tolist() == [[71.2, "ACME"], [12.05, "BOLT"]]
    sums = quotes.match(dict(TRADES), before="5s", aggregate="count,sum:bid,max:size")
    assert sums["count"].tolist() == [0, 2, 2] and sums["max_size"].tolist() == [None, 3, 4]
    assert sums["sum_bid"][1:].tolist() == [142.42, 12.05]
    assert quotes.group("ACME").match(TRADES[["time"]], delta="0s").ticker.tolist() == ["ACME"] * 2
    table = txn.table("quotes")
    assert_frame_equal(table.to_frame(), QUOTES.sort_values("ticker", ignore_index=True))
    assert_frame_equal(table.group("BOLT").all().to_frame(), QUOTES[1::2].reset_index(drop=True))
    assert_frame_equal(pleat.merge_asof(TRADES, table, on="time", by="ticker"),
                       pd.merge_asof(TRADES, QUOTES, on="time", by="ticker"))


def test_a_join_on_byte_keys_gives_their_column(txn):
    txn.rows("typed", {"key": str, "value": int}, key="key").append([("a", 1), ("b", 2)])
    txn.table("plain", "bytes", dtype="i8").bulk_load(["a", "b"], [1, 2])
    for name, key in ("typed", "b"), ("plain", b"b"):
        found = txn.table(name).match({"key": ["x", "b"]}, delta=0, how="left")
        assert (found["key_right"].tolist(), found["value"].tolist()) == ([None, key], [None, 2])


def test_intervals_and_points_have_their_own_queries(txn):
    genes = txn.rows("genes", {"a": int, "b": int, "n": str}, "a", end="b", half_open=True)
    genes.append([(1, 5, "p"), (4, 9, "q"), (20, 30, "r")])
    assert column(genes.overlapping(4), "n") == ["p", "q"]
    assert column(genes.overlapping((5, 20)), "n") == ["q"]
    assert column(genes.near(12, 8), "n") == ["p", "q", "r"] and genes.nearest(19)["n"] == "r"
    assert genes.erase((4, 9)) == 1
    assert len(txn.rows("genes", genes.columns, "a", end="b")) == 2
    towns = txn.rows("towns", {"lon": float, "lat": float, "n": str}, x="lon", y="lat", sphere=True)
    towns.append([(2.35, 48.86, "Paris"), (13.4, 52.52, "Berlin")])
    assert column(towns.near((10, 51), "900km"), "n") == ["Berlin", "Paris"]
    assert column(towns.in_box((0, 40), (5, 50)), "n") == ["Paris"]
    assert towns.nearest((4, 50), within="100km") is None
    with pytest.raises(pleat.WrongKeyTypeError):
        towns.overlapping(1)


def test_any_table_opens_as_rows(store):
    with store.write() as txn:
        txn.table("plain", "timedelta", dtype=str).group("g").insert(np.timedelta64(1, "s"), "a")
        txn.load_frame("frame", QUOTES[:2], key="time", by="ticker")
        txn.rows("frame").append(QUOTES[2:])
    snapshot = store.read()
    assert snapshot.rows("plain").to_frame().values.tolist() == [["g", pd.Timedelta("1s"), "a"]]
    assert_frame_equal(snapshot.table("frame").to_frame(), QUOTES)
    with pytest.raises(pleat.InvalidArgumentError, match="in groups"):
        snapshot.rows("plain").match({"key": np.zeros(1, "m8[s]")}, delta="1s")
    rows = snapshot.rows("frame").all()
    snapshot.close()
    with pytest.raises(pleat.StaleError):
        list(rows)


def test_load_frame_makes_a_typed_table_on_request(txn):
    frame = pd.DataFrame({
        "span": pd.to_timedelta([1, 2], "ms"), "at": AT[:2].tz_localize("Asia/Tokyo"),
        "n": pd.array([2**62 + 1, None]), "f": np.float32([0.1, np.nan]), "text": ["a", None]})
    table = txn.load_frame("t", frame[:1], key="span", typed=True)
    txn.load_frame("t", frame[1:])
    assert table.key_type == "timedelta"
    assert_frame_equal(table.to_frame(), frame)
    for name, bad in ("t", frame.assign(n=[1, 0.5])), ("u", frame.assign(span=[1, None])):
        with pytest.raises(pleat.InvalidArgumentError, match="row 1"):
            txn.load_frame(name, bad, key="span", typed=True)
    assert len(table) == 2 and list(txn.tables()) == ["t"]


def test_no_call_stores_bytes_that_a_table_cannot_read_back(txn, quotes):
    txn.load_frame("frame", pd.DataFrame({"k": [1], "c": pd.Categorical(["a"])}), "k", index=False)
    txn.table("numbers", "i64", dtype="f8").insert(1, 0.5)
    txn.table("texts", "i64", dtype=str).insert(1, "a")
    for name, key, bad in [("quotes", AT[0], b"\0" * 8), ("frame", 2, b"101.25"),
                           ("frame", 2, b"\7\0\0\0"), ("numbers", 2, b"1.5"),
                           ("texts", 2, b"\xff")]:
        table = txn.table(name, dtype=bytes)
        before = table.to_frame()
        for write in table.insert, table.put, lambda key, value: table.bulk_load([key], [value]):
            with pytest.raises(pleat.InvalidArgumentError):
                write(key, bad)
        assert_frame_equal(table.to_frame(), before)
        if name != "quotes":  # What was read from a table may go back into it.
            table.insert(key, table.get(1))
    with pytest.raises(pleat.InvalidArgumentError):
        txn.table("texts", dtype=str).bulk_load([3], [b"\xff"])
    with pytest.raises(pleat.InvalidArgumentError, match="typed rows"):
        txn.table("quotes", dtype="i8")


@pytest.mark.parametrize("filed_by", [{"key": "a", "end": "b"}, {"x": "a", "y": "b"}])
def test_a_transaction_reads_back_all_its_intervals_and_points(txn, filed_by):
    given = [{"a": n % 7, "b": 7 + n % 11, "name": f"row {n} " * 5} for n in range(300)]
    rows = txn.rows("t", {"a": int, "b": int, "name": str}, **filed_by)
    rows.append(given)
    table = txn.points("t") if "x" in filed_by else txn.intervals("t")
    for found in rows, *(source.to_frame().to_dict("records") for source in (rows, table)):
        assert sorted(found, key=lambda row: int(row["name"].split()[1])) == given
