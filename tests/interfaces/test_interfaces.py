"""A table that one interface made is read and appended to by all the others."""

import os
import random

import pytest
from interfaces import Command, Compiled, Frames, PythonRows
from random_tables import EXTREMES, IN_A_FILE, IN_A_FRAME, RandomTable

INTERFACES = {"rows": PythonRows(), "frame": Frames(typed=False), "typed-frame": Frames(typed=True),
              "c": Compiled("c"), "cpp": Compiled("cpp"), "import": Command(typed=False),
              "typed-import": Command(typed=True)}
HELD = {"frame": IN_A_FRAME, "typed-frame": IN_A_FRAME, "import": IN_A_FILE,
        "typed-import": IN_A_FILE}
# A file cannot say every value, so the command meets tables with only those that it can.
SAID_IN_A_FILE = {"text": IN_A_FILE["text"], "bytes": None}


@pytest.mark.parametrize("kind", ["keys", "intervals", "points"])
@pytest.mark.parametrize("maker, with_command", [
    (maker, with_command) for maker in INTERFACES for with_command in (False, True)
    if with_command or "import" not in maker])
def test_every_interface_reads_what_was_generated(tmp_path, maker, with_command, kind):
    for variable in ["PLEAT_ROWS_BY_LINE"] + ["PLEAT_COMMAND"] * with_command:
        if variable not in os.environ:
            pytest.skip(f"{variable} does not name its program")
    chance = random.Random(f"{os.environ.get('PLEAT_SEED', 0)} {maker} {with_command} {kind}")
    held = HELD.get(maker, EXTREMES)
    if with_command:
        held = {name: cells for name in held if (cells := SAID_IN_A_FILE.get(name, held[name]))}
    key_type = "float" if kind == "points" else chance.choice(["int", "uint", "float", "time"])
    table = RandomTable(chance, kind, key_type, held)
    others = ["rows", "frame", "c", "cpp"] + ["import"] * with_command
    path = tmp_path / "a.pleat"

    def check():
        for name in others:
            found = sorted(INTERFACES[name].read(path, table), key=lambda row: row["id"])
            assert len(found) == len(table.rows), name
            for row, generated in zip(found, table.rows):
                assert row == generated, name

    INTERFACES[maker].create(path, table)
    check()
    for name in chance.sample(others, len(others)):
        INTERFACES[name].append(path, table)
    check()
