"""The store that release 1.1.0 made, read whole and changed through Python and the command.

PLEAT_COMMAND names the command; without it, its tests are skipped.
"""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import pleat
from release_1_1 import FRAMES, GENES, GLOBE, PLANE, SHIFTS, STRUCTS, make

ORIGINAL = Path(__file__).with_name("release-1.1.pleat")


@pytest.fixture
def path(tmp_path):
    return shutil.copyfile(ORIGINAL, tmp_path / "copy.pleat")


@pytest.fixture
def command(path):
    if "PLEAT_COMMAND" not in os.environ:
        pytest.skip("the command is not built")

    def run(name, *arguments, text="", store=path):
        return subprocess.run([os.environ["PLEAT_COMMAND"], name, store, *arguments], input=text,
                              stdout=subprocess.PIPE, check=True, encoding="utf-8").stdout
    return run


def frame_of(view, name):
    return (view.intervals if "end" in FRAMES[name][1] else view.table)(name).to_frame()


def assert_whole(path):
    with pleat.open(path, read_only=True) as store, store.read() as view:
        assert list(view.intervals("shifts")) == SHIFTS
        genes = view.intervals("genes")
        assert {group: list(genes.group(group)) for group in genes.groups()} == GENES
        for name, points in ("plane", PLANE), ("globe", GLOBE):
            assert [(point.x, point.y, point.value) for point in view.points(name)] == points
        keys, structs = view.table("structs", dtype="recorded").all().arrays()
        assert np.array_equal(keys, range(len(STRUCTS))) and np.array_equal(structs, STRUCTS)
        for name, (frame, _) in FRAMES.items():
            assert_frame_equal(frame_of(view, name), frame)

        visits = view.table("visits").to_frame()
        assert list(visits["start"]) == list(pd.to_datetime(["2024-01-15 11:00Z",
                                                             "2024-07-15 10:00Z"]))
        assert list(visits["who"]) == ["Ann", "Bo, Jr"]
        assert_frame_equal(view.table("levels").to_frame(), pd.DataFrame(
            {"depth": [1.5, 2.25, 3], "level": [1204.5, 998.25, np.nan]}))
        assert view.table("trades").to_frame().values.tolist() == [
            [1, "LSE", "BP", 4.75], [1, "NYSE", "IBM", 101.25], [2, "NYSE", "IBM", 101.5]]
        assert view.intervals("exons").to_frame().values.tolist() == [
            ["chr1", 10, 20], ["chr1", 20, 30], ["chr2", 5, 6]]
        assert view.points("towns").to_frame().values.tolist() == [
            ["Suva", 178.44, -18.14], ["Apia", -171.77, -13.83]]


def test_python_reads_every_table_and_leaves_the_file_alone(path):
    assert_whole(path)
    assert path.read_bytes() == ORIGINAL.read_bytes()


def test_a_new_table_leaves_the_others_whole(path):
    with pleat.open(path) as store, store.write() as txn:
        txn.load_frame("new", FRAMES["frame"][0], key="key")
    assert_whole(path)


@pytest.mark.parametrize("name", ["frame", "frame-groups", "frame-intervals"])
def test_python_appends_to_a_frame(path, name):
    frame = FRAMES[name][0]
    with pleat.open(path) as store:
        with store.write() as txn:
            txn.load_frame(name, frame)
        assert_frame_equal(frame_of(store.read(), name),
                           pd.concat([frame, frame], ignore_index=name != "frame"))


def test_the_command_prints_the_imported_rows_as_they_were_written(command):
    assert command("get", "2024-07-15 12:00", "--table", "visits") == (
        'start,seen,who\n2024-07-15 12:00,2024-07-15 12:30,"Bo, Jr"\n')
    assert command("range", "0", "9", "--table", "levels") == (
        'depth,level\n"1,5","1.204,5"\n"2,25","998,25"\n3,\n')
    assert command("nearest", "9", "--table", "trades", "--group", "NYSE", "--group", "IBM") == (
        "n,venue,id,price\n2,NYSE,IBM,101.5\n")
    assert command("near", "20", "--delta", "0", "--table", "exons", "--group", "chr1") == (
        "chrom,start,end\nchr1,20,30\n")
    assert command("nearest", "188,-14", "--table", "towns", "--select", "town") == "town\nApia\n"
    assert command("join", "-", "--on", "d", "--delta", "1", "--table", "levels", "--aggregate",
                   "sum:level", text="d\n2\n") == "d,sum_level\n2,2202.75\n"


def test_a_dump_a_backup_and_a_compaction_carry_every_table(command, path, tmp_path):
    command("load", "-", text=command("dump"), store=tmp_path / "loaded.pleat")
    command("backup", tmp_path / "backup.pleat")
    command("compact")
    for store in tmp_path / "loaded.pleat", tmp_path / "backup.pleat", path:
        command("check", store=store)
        assert_whole(store)


def test_the_command_appends_with_the_zone_and_the_decimal_mark_of_the_table(command):
    command("import", "-", "--table", "visits", "--key", "start", "--append",
            text="start,seen,who\n2024-08-01 12:00,2024-08-01 12:01,Cy\n")
    assert command("get", "2024-08-01T10:00Z", "--table", "visits").endswith(",Cy\n")
    command("import", "-", "--table", "levels", "--key", "depth", "--append",
            text="depth;level\n2,5;0,25\n")
    assert command("join", "-", "--on", "d", "--delta", "1", "--table", "levels", "--aggregate",
                   "sum:level", text="d\n2\n") == "d,sum_level\n2,2203\n"
    command("check")


def test_the_same_calls_still_store_the_same_records(command, path, tmp_path):
    def records(store):
        return [line for line in command("dump", store=store).split("\n")
                if line.startswith(("table ", "group ", "+"))]

    make(os.environ["PLEAT_COMMAND"], tmp_path / "today.pleat")
    assert records(tmp_path / "today.pleat") == records(path)
