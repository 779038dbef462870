import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import pytest

import pleat


@pytest.fixture
def store(tmp_path: Path) -> Iterator[pleat.Store]:
    with pleat.open(tmp_path / "test.pleat", sync=False) as opened:
        yield opened


@pytest.fixture
def txn(store: pleat.Store) -> pleat.Transaction:
    return store.write()


@pytest.fixture
def filled(store: pleat.Store) -> pleat.Store:
    """The table "main" maps each even number under 20,000 to its half."""
    with store.write() as txn:
        txn.table("main", "i64", dtype="i8").bulk_load(range(0, 20_000, 2), range(10_000))
    return store


@pytest.fixture
def command(tmp_path: Path):
    """Runs `pleat` in the test's folder, and returns what it printed."""
    if "PLEAT_COMMAND" not in os.environ:
        pytest.skip("PLEAT_COMMAND does not name the pleat command")

    def run(*words):
        done = subprocess.run([os.environ["PLEAT_COMMAND"], *map(str, words)], cwd=tmp_path,
                              capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def data() -> Path:
    if not os.path.isdir(os.environ.get("PLEAT_DATA", "")):
        pytest.skip("PLEAT_DATA does not name the folder of public data")
    return Path(os.environ["PLEAT_DATA"])
