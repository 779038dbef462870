"""Random tables. A time, a date or a duration is an int of nanoseconds, and None is missing."""

import math
import struct
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

SECOND = 10**9
DAY = 86400 * SECOND
YEAR_0, YEAR_10000 = -719_528 * DAY, 2_932_897 * DAY
LAST_I64 = 2**63 - 1
FLOAT32 = np.finfo("f4")

EXTREMES = {
    "int": [-2**63, LAST_I64, 2**53 + 1, 0, -1],
    "uint": [2**64 - 1, 2**63, 0],
    "float": [1.7976931348623157e308, 5e-324, -2.2250738585072014e-308, 0.1 + 0.2, math.inf,
              -math.inf, 0.0],
    "float32": [float(FLOAT32.max), -float(FLOAT32.tiny), 2.0**-149, float(np.float32(0.1))],
    "decimal": [Decimal("9" * 36), Decimal("-0." + "9" * 35), Decimal("1e-400"), Decimal("0.1"),
                Decimal("1.5e300"), Decimal(0)],
    "bool": [True, False],
    "time": [YEAR_0, YEAR_10000 - 1, -LAST_I64 - 1, LAST_I64, -1, 0],
    "date": [YEAR_0, YEAR_10000 - DAY, -DAY, 0],
    "duration": [LAST_I64 * SECOND + SECOND - 1, -LAST_I64 * SECOND, -LAST_I64 - 1, 1, 0],
    "text": ["", " a ", 'a,"b"\nc', "\0", "ünï\U0001F600", "007", "NA", "x" * 3000],
    "bytes": [b"", b"\0", b"\xff\xfe", bytes(range(256))]}
# What each kind of table can hold, where that is less.
NUMPY_TIMES = [-LAST_I64, LAST_I64, -1, 0]
IN_A_FRAME = {name: EXTREMES[name] for name in ("int", "uint", "float", "float32", "bool", "text")}
IN_A_FRAME |= {"time": NUMPY_TIMES, "duration": NUMPY_TIMES}
IN_A_FILE = {name: EXTREMES[name] for name in ("int", "uint", "decimal", "bool", "time", "date")}
IN_A_FILE |= {"float": EXTREMES["float"][:4],
              "text": [text for text in EXTREMES["text"] if text not in ("", "\0")]}
KEYS = {"int": EXTREMES["int"], "uint": EXTREMES["uint"], "float": EXTREMES["float"][:4],
        "time": NUMPY_TIMES}


def ordinary(random, kind):
    """Of any width, so that columns keep widening."""
    whole = random.getrandbits(random.randrange(1, 63))
    signed = random.choice([whole, -whole])
    return {"int": signed, "uint": whole, "time": signed, "duration": signed,
            "float": random.uniform(-1000, 1000), "bool": whole % 2 == 0,
            "float32": struct.unpack("f", struct.pack("f", random.random()))[0],
            "decimal": Decimal(f"{signed}e-{random.randrange(6)}"),
            "date": random.randrange(-30_000, 30_000) * DAY, "text": f"w{whole % 1000}",
            "bytes": random.randbytes(whole % 5)}[kind]


@dataclass
class RandomTable:
    """The first column or two file the rows, "g" groups them, and "id" tells them apart."""

    random: object
    kind: str
    key_type: str
    extremes: dict

    def __post_init__(self):
        keys = {"keys": ["k"], "intervals": ["k", "last"], "points": ["x", "y"]}[self.kind]
        others = [(f"a_{kind}", kind) for kind in self.extremes] + [("g", "text"), ("id", "int")]
        self.random.shuffle(others)
        self.types = dict.fromkeys(keys, self.key_type) | dict(others)
        options = ["x", "y"] if self.kind == "points" else ["key", "end"]
        self.filed_by = dict(zip(options, keys)) | {"by": "g"}
        self.rows = []

    def more(self):
        """Rows that have every extreme, and a missing cell, in each column."""
        count = 16
        columns = {}
        for name, kind in self.types.items():
            is_value = name.startswith("a_")
            cells = [*self.extremes[kind], None] if is_value else list(KEYS.get(kind, []))
            cells += [ordinary(self.random, kind) for _ in range(count - len(cells))]
            columns[name] = self.random.sample(cells, count)
        if self.kind == "points":  # Distances between points must stay finite.
            for axis in "xy":
                columns[axis] = [max(-1e150, min(1e150, cell)) for cell in columns[axis]]
        if self.kind == "intervals":
            columns["k"], columns["last"] = zip(*map(sorted, zip(columns["k"], columns["last"])))
        columns["g"] = self.random.choices(["a", "b,c", 'é"', None], k=count)
        columns["id"] = range(len(self.rows), len(self.rows) + count)
        rows = [dict(zip(columns, cells)) for cells in zip(*columns.values())]
        self.rows += rows
        return rows
