"""Opening, committing, closing and pickling."""

import gc
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import pleat


def test_a_with_block_commits_unless_it_raises(store: pleat.Store) -> None:
    with store.write() as txn:
        txn.table("kept", "f64").set_metadata("note")
    with pytest.raises(KeyError), store.write() as txn:
        txn.table("lost", "i64")
        raise KeyError
    with store.write() as txn:
        assert txn.drop_table("kept")
        txn.rollback()
    assert store.read().tables() == {"kept": "f64"}
    assert store.read().table("kept").metadata == b"note"


def test_changes_lost_to_a_close_are_reported(store: pleat.Store) -> None:
    with pytest.raises(pleat.StaleError), store.write() as txn:
        txn.table("lost", "i64")
        store.close()
    with pleat.open(store.path, write_timeout=0) as again, again.write() as txn:
        assert txn.tables() == {}


def test_results_outlive_the_store_and_all_else_goes_stale(filled: pleat.Store) -> None:
    snapshot = filled.read()
    table = snapshot.table(dtype="i8")
    lazy, running, arrays = table.all(), iter(table), table.between(0, 4).arrays()
    first = next(running)
    filled.close()
    filled.path.write_bytes(b"")
    assert (first, arrays.values.tolist()) == ((0, 0), [0, 1, 2])
    for use in [filled.read, filled.write, filled.compact, snapshot.table, snapshot.stats,
                table.groups, lazy.count, lazy.arrays, running.__next__, lambda: list(lazy),
                lambda: table.nearest([1]), lambda: pleat.CostMeter(snapshot)]:
        with pytest.raises(pleat.StaleError):
            use()


def test_a_table_keeps_its_snapshot_and_store_alive(filled: pleat.Store) -> None:
    records = pleat.open(filled.path).read().table(dtype="i8").near(4, 0)
    gc.collect()
    assert list(records) == [(4, 2)]


def test_an_iterator_fails_for_good_once_its_table_changes(filled: pleat.Store) -> None:
    table = filled.write().table()
    running = iter(table)
    next(running)
    table.clear()
    for _ in range(1000):
        with pytest.raises(pleat.StaleError):
            next(running)


def test_errors_have_a_class_and_name_their_cause(filled: pleat.Store, tmp_path: Path) -> None:
    text = tmp_path / os.fsdecode(b"caf\xe9.txt")
    text.write_text("no store" * 2000)
    for error, cause, act in [
        (pleat.NotFoundError, "absent", lambda: pleat.open(tmp_path / "absent", create=False)),
        (pleat.NotAStoreError, "caf", lambda: pleat.open(text)),
        (pleat.InvalidArgumentError, "NUL", lambda: pleat.open(tmp_path / "a\0b")),
        (pleat.NotFoundError, "other", lambda: filled.read().table("other")),
        (pleat.WrongKeyTypeError, "i64", lambda: filled.read().table("main", "f64")),
        (pleat.InvalidArgumentError, "up", lambda: filled.read().table().nearest(1, "up")),
        (pleat.ReadOnlyError, "read", pleat.open(filled.path, read_only=True).write),
        (pleat.ExistsError, "caf", lambda: filled.backup(text)),
    ]:
        with pytest.raises(error, match=cause) as caught:
            act()
        assert pickle.loads(pickle.dumps(caught.value)).args == caught.value.args


def test_damage_is_an_exception_and_check_lists_it(store: pleat.Store) -> None:
    with store.write() as txn:
        txn.table("main", "i64").insert(1, "Z" * 9000)
    assert store.read().check() == []
    store.close()
    store.path.write_bytes(store.path.read_bytes().replace(b"ZZZZ", b"ZZYZ", 1))
    snapshot = pleat.open(store.path).read()
    with pytest.raises(pleat.DamagedError, match="page"):
        snapshot.table().get(1)
    assert snapshot.check() != []


def test_compact_gives_back_erased_space(filled: pleat.Store) -> None:
    with filled.write() as txn:
        txn.table().erase_between(100, 20_000)
    result = filled.compact()
    assert result.bytes_after == filled.path.stat().st_size < result.bytes_before
    assert filled.read().stats().records == 50


def test_a_second_writer_waits_times_out_or_is_refused(store: pleat.Store) -> None:
    with ThreadPoolExecutor() as pool:
        with store.write():
            with pytest.raises(pleat.BusyError):
                store.write()
            patient = pool.submit(lambda: store.write().commit())
            hasty = pool.submit(pleat.open(store.path, write_timeout=0.25).write)
            assert isinstance(hasty.exception(), pleat.BusyError)
            assert not patient.done()
        patient.result()


def test_a_read_only_store_pickles_as_its_path(filled: pleat.Store,
                                               monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(filled.path.parent)
    pickled = pickle.dumps(pleat.open(filled.path.name, read_only=True))
    monkeypatch.chdir("/")
    copy = pickle.loads(pickled)
    assert len(pickled) < 200 + len(str(filled.path))
    assert (copy.path, copy.read_only, len(copy.read().table())) == (filled.path, True, 10_000)
    for unfit in filled, copy.read(), copy.read().table():
        with pytest.raises(TypeError):
            pickle.dumps(unfit)


def test_commits_that_are_synced_later_are_seen_at_once(tmp_path: Path) -> None:
    with pleat.open(tmp_path / "later.pleat", sync="later") as store:
        for key in range(5):
            with store.write() as txn:
                txn.table("t", "i64").insert(key, "a")
            assert len(pleat.open(store.path, read_only=True).read().table("t")) == key + 1
        with store.write(), pytest.raises(pleat.BusyError):
            store.sync()
        store.sync()
        assert store.read().check() == []
    with pytest.raises(pleat.ReadOnlyError):
        pleat.open(store.path, read_only=True).sync()
    with pytest.raises(pleat.InvalidArgumentError, match="later"):
        pleat.open(store.path, sync="soon")


def test_numpy_2_is_refused_just_if_the_module_would_misread_it() -> None:
    done = subprocess.run(
        [sys.executable, "-c", "import numpy; numpy.__version__ = '2.0.0'; import pleat"],
        cwd=Path(pleat.__file__).parents[1], capture_output=True, text=True)
    assert ("numpy<2" in done.stderr) == (pleat._native.pybind11_version < (2, 12))
