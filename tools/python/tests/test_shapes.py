"""Tables of intervals and of points, one query at a time and on public data."""

import numpy as np
import pandas as pd
import pytest

import pleat


@pytest.mark.parametrize("half_open", [False, True])
def test_intervals_equal_a_scan_between_updates(txn, half_open):
    random = np.random.default_rng(3)
    table = txn.intervals("t", "i64", half_open=half_open, dtype="i8").group("chr1")
    starts = random.integers(-500, 500, 300)
    records = list(zip(starts.tolist(), (starts + random.integers(4, size=300) ** 5).tolist(),
                       range(300)))
    table.bulk_load(*zip(*records))
    for step, low in enumerate(random.integers(-600, 600, 60).tolist()):
        start, end, value = records.pop(random.integers(len(records)))
        assert table.erase((start, end), value) == 1
        table.insert((low, low + step), 300 + step)
        records = sorted([*records, (low, low + step, 300 + step)])
        high = low + 40 - half_open
        gaps = [(max(start - high, low - (end - half_open), 0), (start, end, value))
                for start, end, value in records if end - half_open >= start]
        assert table.overlapping((low, low + 40)) == [record for gap, record in gaps if gap == 0]
        assert table.near((low, low + 40), 9) == [record for gap, record in gaps if gap <= 9]
        assert table.nearest((low, low + 40), exact=False) == min(g for g in gaps if g[0] > 0)[1]
        assert table.overlapping(low) == [r for r in records if r[0] <= low <= r[1] - half_open]
    assert list(table) == records == list(zip(*table.arrays()))
    assert (table.half_open, txn.intervals("t").groups()) == (half_open, ["chr1"])
    assert table.clear() == 300


def test_intervals_may_be_of_times(txn):
    shifts = txn.intervals("t", "time", half_open=True, dtype=str)
    shifts.bulk_load(["2024-03-01T06", "2024-03-01T14"], ["2024-03-01T14", "2024-03-01T22"], "ab")
    assert shifts.overlapping("2024-03-01T14") == [
        (np.datetime64("2024-03-01T14"), np.datetime64("2024-03-01T22"), "b")]
    assert [record.value for record in shifts.k_nearest("2024-03-02", 5, within="3h")] == ["b"]


def test_points_on_the_sphere_equal_a_scan(txn):
    random = np.random.default_rng(4)
    xs, ys = random.uniform(-180, 360, 500), np.degrees(np.arcsin(random.uniform(-1, 1, 500)))
    table = txn.points("t", sphere=True, dtype="i8")
    table.bulk_load(xs, ys, range(500))
    for x, y in (0, 90), (179.9, 0), (-180, -60), (355, 10):
        half = (np.sin(np.radians(ys - y) / 2) ** 2 + np.cos(np.radians(y))
                * np.cos(np.radians(ys)) * np.sin(np.radians(xs - x) / 2) ** 2)
        degrees = np.degrees(2 * np.arcsin(np.sqrt(half)))
        order = np.argsort(degrees)
        near = table.near((x, y), "20deg")
        assert [point.value for point in near] == order[:(degrees <= 20).sum()].tolist()
        assert [point.distance for point in near] == pytest.approx(degrees[order][:len(near)])
        km = np.radians(degrees.min()) * 6371.0088
        assert table.nearest((x, y)).distance == pytest.approx(km)
    across = np.flatnonzero((abs(xs % 360 - 180) <= 10) & (abs(ys) <= 30))
    assert sorted(point.value for point in table.in_box((170, -30), (-170, 30))) == across.tolist()


def test_points_in_the_plane_are_found_by_radius_and_by_box(txn):
    table = txn.points("t", dtype=str)
    for point, name in ((3, 4), "far"), ((0, 1), "near"), ((0, 1), "twin"), ((5, 0), "east"):
        table.insert(point, name)
    assert table.erase((0, 1), "twin") == 1
    assert table.near((0, 0), 5) == [(0, 1, "near", 1), (5, 0, "east", 5), (3, 4, "far", 5)]
    assert [point.value for point in table.near((0, 0), (5, 1))] == ["near", "east"]
    assert (table.sphere, table.nearest((9, 9), within=1)) == (False, None)


def test_either_key_of_a_frame_may_be_aggregated(txn):
    frame = pd.DataFrame({"a": [1, 2], "b": [30, 40]})
    for name, filed_by in ("i", {"key": "a", "end": "b"}), ("p", {"x": "a", "y": "b"}):
        totals = txn.load_frame(name, frame, **filed_by).match(
            frame[:1], delta=99, aggregate="sum:a,max:b")
        assert (totals.sum_a[0], totals.max_b[0]) == (3, 40)


def test_a_bad_row_is_named_and_changes_nothing(txn):
    for table, cause in ((txn.intervals("i", "i64"), "row 1.*ends"),
                         (txn.points("p", sphere=True), "row 1.*swapped")):
        with pytest.raises(pleat.InvalidArgumentError, match=cause):
            table.bulk_load([1, 200], [2, 120], "ab")
        assert len(table) == 0
    with pytest.raises(pleat.InvalidArgumentError):
        txn.load_frame("f", pd.DataFrame({"a": [2], "b": [1]}), "a", end="b")
    with pytest.raises(pleat.InvalidArgumentError, match="km"):
        txn.points("p").near((0, 0), 50)
    with pytest.raises(pleat.WrongKeyTypeError, match=r"points\(\)"):
        txn.table("p")
    assert txn.tables() == {"i": "i64", "p": "f64"}
    txn.commit()


def test_repeats_meet_conserved_regions_as_in_bedtools(txn, data):
    alu, gerp = (pd.read_csv(data / f"{name}.chr1.bed", sep="\t", usecols=range(3),
                             names=["chrom", "start", "end"]) for name in ("aluY", "gerp"))
    table = txn.load_frame("gerp", gerp, "start", end="end", by="chrom", half_open=True)

    def match(**options):
        return table.match(alu, "start", end="end", by="chrom", **options)

    assert [len(match(delta=0)), len(match(delta=0, how="unmatched")), len(match(delta=1000))] == [
        26, 11_602, 7_270]
    assert match(direction="nearest", distance=True).distance.abs().sum() == 49_357_346


def test_quakes_meet_cities(txn, data):
    cities = pd.read_csv(data / "cities.tsv", sep="\t")
    quakes = pd.read_csv(data / "earthquakes-23k.csv")
    table = txn.load_frame("cities", cities, x="longitude", y="latitude", sphere=True)
    pairs = table.match(quakes, x="Longitude", y="Latitude", delta="50km")
    assert (len(pairs), pairs.index.nunique()) == (14_733, 3_322)
    nearest = table.match(quakes, x="Longitude", y="Latitude", direction="nearest", distance=True)
    assert round(nearest.distance.max(), 1) == 3893.5
