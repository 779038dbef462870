"""A script written against release 1.0.0. It must pass with every later one.

Never edit it: mend the module, or add another script. It writes into the current folder.
"""

import datetime
import pickle
from contextlib import contextmanager
from pathlib import Path

import numpy as np

import pleat


@contextmanager
def raises(*kinds):
    try:
        yield
    except pleat.Error as error:
        assert all(isinstance(error, kind) for kind in kinds), repr(error)
    else:
        raise AssertionError(f"no {kinds[0].__name__}")


def values(records):
    return "".join(value for _, value in records)


START = np.datetime64("2024-03-01T14:30:00.000")
QUOTE = np.dtype([("bid", "f8"), ("size", "i4")])

store = pleat.open("released.pleat", create=True, sync=False, write_timeout=1.5,
                   memory_bytes=1 << 20)
assert isinstance(store, pleat.Store) and pleat.__version__
assert store.path == Path("released.pleat").absolute() and not store.read_only

with store.write() as txn:
    ticks = txn.table("ticks", "i64", dtype=str)
    assert isinstance(txn, pleat.Transaction) and isinstance(ticks, pleat.TableWriter)
    ticks.insert(0, "b")
    ticks.insert(key=0, value="c")
    ticks.put(-10, "a")
    assert ticks.bulk_load([20, 10], ["e", "d"]) == 2
    assert ticks.bulk_load(np.array([5, 6], "i2"), ["x", "y"], groups=["ACME", "BOLT"]) == 2
    ticks.set_metadata("about")
    txn.table("quotes", "time", dtype=QUOTE).bulk_load(
        keys=START + [40, 10], values=np.array([(71.22, 3), (71.2, 4)], QUOTE))
    txn.table("masses", np.dtype("f8"), dtype="f8").bulk_load([180.06, 194.08], [1.5, 2.5])
    txn.table("names", key_type="bytes").put("key", b"\0raw")
    txn.table(key_type="u64").insert(2**64 - 1, "last")
    with raises(pleat.BusyError, TimeoutError):
        store.write()

with store.read() as snapshot:
    assert snapshot.tables() == {"main": "u64", "masses": "f64", "names": "bytes",
                                 "quotes": "time", "ticks": "i64"}
    assert list(snapshot.table()) == [pleat.Record(key=2**64 - 1, value=b"last")]
    assert snapshot.table("names").get(b"key") == b"\0raw"

    ticks = snapshot.table("ticks", dtype=str)
    assert (len(ticks), ticks.key_type, ticks.metadata) == (5, "i64", b"about")
    assert 0 in ticks and 1 not in ticks and ticks.get(1, default="none") == "none"
    assert ticks.get(0) == "b" and ticks.get_all(0) == ["b", "c"]
    assert values(ticks.all()) == "abcde" and values(ticks.between(low=0, high=10)) == "bcd"
    near = ticks.near(x=5, delta=5)
    assert isinstance(near, pleat.Range) and near and not ticks.near(5, 4.5)
    assert values(reversed(near)) == "dcb" and near.count() == 3
    keys, texts = near.arrays()
    assert keys.dtype == np.int64 and keys.tolist() == [0, 0, 10] and list(texts) == list("bcd")
    assert ticks.groups() == ["ACME", "BOLT"] and values(ticks.group("BOLT")) == "y"

    assert ticks.nearest(5) == (0, "c") and ticks.nearest(-1, "forward").value == "b"
    assert ticks.nearest(10, direction="backward", within=10, exact=False) == (0, "c")
    assert ticks.nearest(100, within=79) is None
    assert values(ticks.k_nearest(19, k=2, direction="nearest")) == "ed"
    query, keys, texts = ticks.near_many([19, 50, 1], delta=1)
    assert (query.tolist(), keys.tolist(), list(texts)) == ([0, 2, 2], [20, 0, 0], list("ebc"))
    matches = ticks.between_many(lows=[0, 0], highs=[9, 9], groups=["BOLT", "ACME"])
    assert isinstance(matches, pleat.Matches) and list(matches.values) == ["y", "x"]
    found, keys, texts = ticks.nearest([7, 4, 7], "backward", groups=["BOLT", "ACME", "none"])
    assert (found.tolist(), keys.tolist(), list(texts)) == (
        [True, False, False], [6, 0, 0], ["y", None, None])

    masses = snapshot.table("masses", dtype="f8").nearest(np.array([194.0, 0.0]), within=0.1)
    assert isinstance(masses, pleat.Nearest) and masses.keys[0] == 194.08
    assert masses.values[0] == 2.5 and np.isnan(masses.keys[1]) and np.isnan(masses.values[1])
    quotes = snapshot.table("quotes", "time", dtype=QUOTE)
    last = quotes.nearest(START + [900, 30], "backward", within=np.timedelta64(100, "ms"))
    assert last.keys.dtype == "datetime64[ns]" and np.isnat(last.keys[0])
    assert last.keys[1] == START + 10 and last.values["size"][1] == 4
    for start in ("2024-03-01T14:30:00", datetime.datetime(2024, 3, 1, 14, 30)):
        assert quotes.near(start, datetime.timedelta(milliseconds=20)).count() == 1

    meter = pleat.CostMeter(snapshot)
    ticks.get(20)
    cost = meter.take()
    assert isinstance(cost, pleat.Cost) and (cost.home_pages, cost.pages_written) == (1, 0)
    version, commit, records, zones, pages, file_bytes, free_bytes, fill = snapshot.stats()
    assert version >= 1 and commit >= 1 and records == 13 and zones >= 1 and 0 < fill <= 1
    assert file_bytes == 4096 * pages + free_bytes and snapshot.check() == []

    with raises(pleat.NotFoundError, LookupError):
        snapshot.table("none")
    with raises(pleat.WrongKeyTypeError, TypeError):
        snapshot.table("ticks", "f64")
    with raises(pleat.InvalidArgumentError, ValueError):
        ticks.near(0, -1)
    with raises(pleat.TooLargeError, ValueError):
        ticks.group("n" * 100_000)
with raises(pleat.StaleError):
    len(ticks)

txn = store.write()
ticks = txn.table("ticks", dtype=str)
assert (ticks.erase(0, "c"), ticks.erase(0), ticks.erase_between(5, 15)) == (1, 1, 1)
assert ticks.group("ACME").clear() == 1 and txn.drop_table("names") is True
txn.commit()
txn = store.write()
txn.table("ticks", dtype=str).clear()
txn.rollback()

before, after, held = store.compact()
assert after <= before and held is False
store.backup("copy.pleat")
with raises(pleat.ExistsError, FileExistsError):
    store.backup("copy.pleat")
store.close()
assert store.closed

with pickle.loads(pickle.dumps(pleat.open("copy.pleat", read_only=True))) as copy:
    assert values(copy.read().table("ticks", dtype=str)) == "ae"
    with raises(pleat.ReadOnlyError):
        copy.write()
Path("text.pleat").write_text("x" * 20_000)
with raises(pleat.NotAStoreError):
    pleat.open("text.pleat")
assert issubclass(pleat.NoSpaceError, pleat.StorageError)
assert issubclass(pleat.StorageError, OSError)
assert issubclass(pleat.DamagedError, pleat.Error)
assert issubclass(pleat.NewerFormatError, pleat.Error)
