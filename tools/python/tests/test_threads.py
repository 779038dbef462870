"""Threads, fork and exit: none may crash the interpreter or give a wrong answer."""

import os
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import pleat

HALVES = np.random.default_rng(3).integers(10_000, size=30_000)


@pytest.mark.parametrize("begin", [pleat.Store.read, pleat.Store.write])
def test_closing_a_store_under_running_queries_makes_them_stale(filled: pleat.Store, begin) -> None:
    def query(table: pleat.Table, started: threading.Barrier) -> None:
        started.wait()
        while True:
            assert np.array_equal(table.nearest(HALVES * 2).values, HALVES)

    with ThreadPoolExecutor(3) as pool:
        for _ in range(25):
            store, started = pleat.open(filled.path), threading.Barrier(4)
            table = begin(store).table(dtype="i8")
            queries = [pool.submit(query, table, started) for _ in range(3)]
            started.wait()
            table.get(0)
            store.close()
            assert all(isinstance(done.exception(), pleat.StaleError) for done in queries)


def test_threads_that_share_a_transaction_lose_nothing(store: pleat.Store) -> None:
    def work(thread: int) -> None:
        for start in range(thread * 50, 20_000, 200):
            table.bulk_load(np.arange(start + 1, start + 50), np.arange(start + 1, start + 50))
            table.insert(start, start)
            assert (table.near_many([start + 9], 1).values - start).tolist() == [8, 9, 10]
            meter.take()

    with store.write() as txn, ThreadPoolExecutor(4) as pool:
        table, meter = txn.table("t", "i64", dtype="i8"), pleat.CostMeter(txn)
        list(pool.map(work, range(4)))
    assert np.array_equal(store.read().table("t", dtype="i8").all().arrays().values, range(20_000))
    assert store.read().check() == []


def test_threads_that_share_an_iterator_each_get_different_records(filled: pleat.Store) -> None:
    running = iter(filled.read().table(dtype="i8"))
    with ThreadPoolExecutor(3) as pool:
        shares = list(pool.map(list, [running] * 3))
    assert sorted(value for share in shares for _, value in share) == list(range(10_000))


def test_a_transaction_may_end_on_another_thread(store: pleat.Store) -> None:
    txn = store.write()
    txn.table("t", "i64")
    with ThreadPoolExecutor() as pool:
        pool.submit(txn.commit).result()
    assert store.write().tables() == {"t": "i64"}


def test_closing_a_store_stops_the_wait_for_its_write_lock(store: pleat.Store) -> None:
    other = pleat.open(store.path)
    with ThreadPoolExecutor() as pool, store.write():
        waiting = pool.submit(other.write)
        other.close()
        assert isinstance(waiting.exception(), pleat.StaleError)


def test_other_threads_run_during_a_batch(filled: pleat.Store) -> None:
    # With switching all but off, this thread runs again only if the other gives up the GIL. The
    # native call is made directly, since NumPy gives it up too.
    table, keys, steps = filled.read().table(), np.tile(HALVES, 100), []
    options = pleat._options.new_join("nearest")
    thread = threading.Thread(target=lambda: steps.append(pleat._native.join(
        table._reader, options, keys, None, None, [], table._values.parts)))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        thread.start()
        assert steps == []
    finally:
        sys.setswitchinterval(interval)
        thread.join()
    assert len(steps) == 1


def test_a_forked_child_reads_afresh_and_leaves_its_parent_be(filled: pleat.Store) -> None:
    with filled.write() as txn:
        table = txn.table(dtype="i8")
        if (child := os.fork()) == 0:
            try:
                with pytest.raises(pleat.StaleError, match="parent"):
                    table.clear()
                size = len(filled.read().table())
                filled.close()
                os._exit(size != 10_000)
            finally:
                os._exit(2)
        assert os.waitpid(child, 0)[1] == 0
        table.insert(1, 1)
    assert len(filled.read().table()) == 10_001


def test_the_interpreter_exits_cleanly_under_a_querying_daemon(filled: pleat.Store) -> None:
    done = subprocess.run([sys.executable, "-c", """if True:
        import sys, threading, time, pleat
        table = pleat.open(sys.argv[1]).write().table()
        def query():
            while True:
                table.get(2)
        for _ in range(3):
            threading.Thread(target=query, daemon=True).start()
        time.sleep(0.05)""", filled.path], capture_output=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, b"")
