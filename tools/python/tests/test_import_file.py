"""Transaction.import_file(), which does what `pleat import` does."""

import gzip
from decimal import Decimal

import pytest

import pleat

QUOTES = "time;ticker;bid;zip\n01/02/2024 09:00;ACME;71,20;120\n01/02/2024 10:00;BOLT;1,5;340\n"


@pytest.mark.parametrize("typed", [False, True])
def test_a_file_is_stored_as_the_command_stores_it(command, tmp_path, store, typed):
    (tmp_path / "q.csv.gz").write_bytes(gzip.compress(QUOTES.encode()))
    with store.write() as txn:
        done = txn.import_file("main", tmp_path / "q.csv.gz", key="time", by="ticker", typed=typed,
                               zone="Europe/Berlin", date_order="day-first")
    assert done.rows == 2 and store.read().rows().group("ACME").to_frame().bid[0] == 71.2
    command("import", "own.pleat", "q.csv.gz", "--key=time", "--by=ticker", "--day-first",
            "--zone=Europe/Berlin", *["--typed"] * typed)
    assert command("dump", store.path) == command("dump", "own.pleat")


def test_several_files_take_declared_types(txn, tmp_path):
    (tmp_path / "a.csv").write_text("k,zip,v\n1,120,1\n")
    (tmp_path / "b.csv").write_text("v,zip,k\n0.5,340,2\n")
    txn.import_file("t", [tmp_path / "a.csv", tmp_path / "b.csv"], key="k", columns={"zip": str})
    assert list(txn.rows("t")) == [{"k": 1, "zip": "120", "v": 1},
                                   {"k": 2, "zip": "340", "v": Decimal("0.5")}]


def test_its_warnings_are_pythons(txn, tmp_path):
    (tmp_path / "a.csv").write_text("k,v\n1,1\n")
    (tmp_path / "b.csv").write_text("k,v\nnone,1\n")
    txn.import_file("t", tmp_path / "a.csv", key="k")
    with pytest.warns(pleat.FileWarning) as caught:
        txn.import_file("t", tmp_path / "b.csv", key="k", append=True, skip_bad_rows=True)
    assert caught[0].filename == __file__


def test_bad_options_and_files_are_named(txn, tmp_path):
    (tmp_path / "a.csv").write_text("k,v\n1,1\n")
    for kind, words, options in [(TypeError, "no option 'kye'", {"kye": "k"}),
                                 (TypeError, "skip_lines=", {"skip_lines": "two"}),
                                 (pleat.InvalidArgumentError, "point, comma", {"decimal": ","})]:
        with pytest.raises(kind, match=words):
            txn.import_file("t", tmp_path / "a.csv", key="k", **options)
    with pytest.raises(pleat.NotFoundError, match="none.csv"):
        txn.import_file("t", tmp_path / "none.csv", key="k")
    assert txn.tables() == {}


def test_no_part_of_a_refused_file_can_be_committed(store, tmp_path):
    rows = "".join(f"{k},{k}\n" for k in range(5000))
    (tmp_path / "a.csv").write_text(f"k,v\n{rows}5000,many\n")
    txn = store.write()
    with pytest.raises(pleat.InvalidArgumentError, match="a.csv:5002"):
        txn.import_file("t", tmp_path / "a.csv", key="k", columns={"v": int})
    with pytest.raises(pleat.StaleError):
        txn.commit()
    assert store.write().tables() == {}
