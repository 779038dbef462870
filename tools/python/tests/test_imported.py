"""Tables that the command imported: their typed columns, and the same rows as its joins."""

import io

import numpy as np
import pandas as pd
import pytest

import pleat


def opened(path):
    snapshot = pleat.open(path).read()
    return getattr(snapshot, snapshot.kind().replace("keys", "table"))()


def test_columns_are_typed_and_names_stay_text(command, tmp_path):
    (tmp_path / "a.csv").write_text(
        "time,n,x,gap,zip,host,country,clock,seen,note,id\n"
        '2024-03-01T10:00Z,1,1.5,,007,10.100.200.100,NA,10:30,2024-01-02,"a,""b""",'
        "9007199254740993\n"
        "2024-03-01T12:00+01:00,-2,2,4,120,10.100.200.101,DE,11:30,2024-01-03,,\n")
    command("import", "a.pleat", "a.csv", "--key", "time")
    table = opened(tmp_path / "a.pleat")

    def text(*cells):
        return pd.Series(cells, dtype=object)

    pd.testing.assert_frame_equal(table.to_frame(), pd.DataFrame({
        "time": pd.DatetimeIndex(["2024-03-01T10:00Z", "2024-03-01T11:00Z"], dtype="M8[ns, UTC]"),
        "n": [1, -2], "x": [1.5, 2], "gap": [np.nan, 4], "zip": text("007", "120"),
        "host": text("10.100.200.100", "10.100.200.101"), "country": text("NA", "DE"),
        "clock": text("10:30", "11:30"), "seen": np.array(["2024-01-02", "2024-01-03"], "M8[ns]"),
        "note": text('a,"b"', None), "id": pd.array([2**53 + 1, None])}))
    last = table.between("2024-03-01T11:00", "2025").to_frame()
    assert (last.zip[0], last.x.dtype) == ("120", "f8")
    assert table.nearest("2025").value.startswith(b"2024-03-01T12:00+01:00,-2,")


def test_a_cell_unlike_the_sample_widens_its_column(command, tmp_path):
    (tmp_path / "a.csv").write_text(
        "k,a,b\n" + "".join(f"{k},{k},{k}\n" for k in range(5000)) + "5000,0.5,none of these\n")
    command("import", "a.pleat", "a.csv", "--key", "k")
    tail = opened(tmp_path / "a.pleat").between(4999, 5000).to_frame()
    assert tail.to_dict("list") == {"k": [4999, 5000], "a": [4999, 0.5],
                                    "b": ["4999", "none of these"]}


def test_a_key_of_two_cells_is_a_column_of_its_own(command, tmp_path):
    (tmp_path / "a.csv").write_text("Date;Time;v\n2024-07-01;12:00;1,5\n2024-07-01;13:00;2,25\n")
    command("import", "a.pleat", "a.csv", "--key", "Date+Time", "--zone", "Europe/Berlin")
    frame = opened(tmp_path / "a.pleat").to_frame()
    assert frame["Date+Time"][0] == pd.Timestamp("2024-07-01T12:00", tz="Europe/Berlin")
    assert frame.v.tolist() == [1.5, 2.25]


def test_trades_meet_imported_quotes_as_in_the_tests_of_pandas(command, tmp_path, data):
    command("import", "q.pleat", data / "asof/quotes.csv", "--key", "time", "--by", "ticker")
    trades, expected = (pd.read_csv(data / "asof" / name, parse_dates=["time"])
                        for name in ("trades.csv", "asof.csv"))
    merged = pleat.merge_asof(trades, opened(tmp_path / "q.pleat"), on="time", by="ticker")
    pd.testing.assert_frame_equal(merged, expected)


def rows(seed, count, name):
    """Keys in tenths, so that many lie just on a boundary that no double holds."""
    random = np.random.default_rng(seed)
    a = random.integers(100, 400, count)
    return pd.DataFrame({
        name: range(count), "a": a / 10, "b": (a + random.integers(30, size=count)) / 10,
        "c": random.integers(-20, 20, count) / 10, "g": random.choice(["x", "y,z"], count),
        "h": random.integers(2, size=count), "rt": random.integers(50, size=count) / 10})


def flags(options):
    for name, value in options.items():
        if name == "also":
            yield from (f"--also={column}={delta}" for column, delta in value.items())
        elif name == "how":
            yield f"--{value}"
        elif name == "k":
            yield from ("-k", value)
        else:
            yield f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")


NEAREST = [{"direction": "nearest", "k": 2, "ties": True, "how": "inner"},
           {"direction": "nearest", "one_to_one": True, "within": "{}", "also": {"rt": 0.7}},
           {"delta": "{}", "how": "unmatched"}, {"delta": "{}", "aggregate": "count,mean:rt,max:h"},
           {"delta": "{}", "also": {"rt": 0.3}}]
ON_A_LINE = NEAREST + [{"before": 0.3, "after": 0.1, "offset": -0.2}, {"direction": "forward"},
                       {"delta": "5000ppm+0.1", "min_delta": 0.2}]


@pytest.mark.parametrize("filed_by, probed_by, delta, choices", [
    ({"key": "a"}, {"on": "a"}, "0.1", ON_A_LINE),
    ({"key": "a", "end": "b"}, {"on": "a", "end": "b"}, "0.1", ON_A_LINE),
    ({"x": "a", "y": "c"}, {"x": "a", "y": "c"}, "0.5", NEAREST + [{"delta": "0.7,0.2"}]),
    ({"x": "a", "y": "c", "sphere": True}, {"x": "a", "y": "c"}, "60km", NEAREST)],
    ids=["keys", "intervals", "plane", "sphere"])
def test_python_and_the_command_give_the_same_rows(command, tmp_path, filed_by, probed_by, delta,
                                                   choices):
    stored, left = rows(1, 300, "record"), rows(2, 200, "row")
    stored.to_csv(tmp_path / "stored.csv", index=False)
    left.to_csv(tmp_path / "left.csv", index=False)
    command("import", "a.pleat", "stored.csv", *flags(filed_by), "--by=g", "--by=h")
    loaded = pleat.open(tmp_path / "b.pleat").write().load_frame(
        "main", stored, by=["g", "h"], **filed_by)
    for choice in choices:
        options = probed_by | {name: delta if value == "{}" else value
                               for name, value in choice.items()}
        if "aggregate" not in options and options.get("how") != "unmatched":
            options |= {"select": "record", "distance": True}
        printed = pd.read_csv(io.StringIO(
            command("join", "a.pleat", "left.csv", "--by=g", "--by=h", *flags(options))))
        options.setdefault("how", "left")  # As the command does.
        assert len(printed) > 0
        for table in opened(tmp_path / "a.pleat"), loaded:
            joined = table.match(left, by=["g", "h"], decimal=True, **options)
            pd.testing.assert_frame_equal(joined.reset_index(drop=True), printed, check_dtype=False,
                                          atol=1e-6, obj=str(options))


def imported(command, tmp_path, text, *options):
    (tmp_path / "a.csv").write_text(text)
    command("import", "a.pleat", "a.csv", *options)
    return pleat.open(tmp_path / "a.pleat")


def test_every_time_of_a_table_is_read_in_its_zone(command, tmp_path):
    table = imported(command, tmp_path, "start,seen\n2024-06-01 09:00:00,2024-06-01 10:00:00\n",
                     "--key", "start", "--zone", "Europe/Berlin").read().table()
    frame = table.to_frame()
    assert frame.seen[0] == pd.Timestamp("2024-06-01T10:00", tz="Europe/Berlin")
    assert len(table.match(frame, delta="0s", also={"seen": "1s"})) == 1


@pytest.mark.parametrize("text", ["k;v\n1;1.250\n2;998,5\n", "k;v;w\n1;1.250;2,5\n"])
def test_numbers_are_read_with_the_tables_decimal_mark(command, tmp_path, text):
    snapshot = imported(command, tmp_path, text, "--key", "k").read()
    assert snapshot.rows().get(1)["v"] == snapshot.table().to_frame().v[0] == 1250
    assert snapshot.table().match({"k": [1]}, delta=0, aggregate="sum:v")["sum_v"] == [1250]


def test_a_file_with_no_header_has_numbers_for_names(command, tmp_path):
    txn = imported(command, tmp_path, "1,true,2.5\n2,false,3\n", "--key", "1").write()
    frame = txn.table().to_frame()
    assert frame.to_dict("list") == {0: [1, 2], 1: ["true", "false"], 2: [2.5, 3]}
    assert txn.rows().get(1) == {"column1": 1, "column2": True, "column3": 2.5}
    assert len(txn.load_frame("main", pd.DataFrame([[3, True, 0.5]]))) == 3


def test_a_text_table_takes_frames_exactly_and_shows_what_does_not_fit(command, tmp_path):
    txn = imported(command, tmp_path, "k,a,b\n1,2,3\n", "--key", "k").write()
    table = txn.load_frame("main", pd.DataFrame({"b": [4], "a": [0.5], "k": [2]}))
    assert table.get(2) == b"2,0.5,4"
    with pytest.raises(pleat.InvalidArgumentError, match='column "b"'):
        txn.load_frame("main", pd.DataFrame({"k": [3], "a": [1], "b": ["many"]}))
    with pytest.raises(pleat.InvalidArgumentError, match="CSV"):
        txn.table(dtype="f8").insert(3, 1.5)
    table.insert(3, "3,1,many")
    assert table.to_frame().b.tolist() == ["3", "4", "many"]
    assert [row["b"] for row in txn.rows()] == [3, 4, "many"]
