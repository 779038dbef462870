"""Each interface as create(), append() and read(), with cells as random_tables has them."""

import csv
import datetime
import io
import os
import struct
import subprocess
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
from random_tables import DAY, LAST_I64, SECOND

import pleat

TYPES = [None, "uint", "int", "float", "time", "bytes", "text", "decimal", "bool", "duration",
         "date", "float32"]
TIMES = "time", "date", "duration"


def run(*words, text=""):
    done = subprocess.run(list(map(str, words)), input=text.encode(), capture_output=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def spelled(kind, cell):
    if cell is None:
        return ""
    if kind == "date":
        return str(np.datetime64(cell // DAY, "D"))
    if kind == "time":
        return f"{np.datetime64(cell // SECOND, 's')}.{cell % SECOND:09}Z"
    if kind == "duration":
        return f"{Decimal(f'{cell}e-9'):f}s"
    return str(cell).lower() if kind == "bool" else str(cell)


def parsed(kind, text):
    if text == "":
        return None
    if kind in ("time", "date"):
        whole, _, fraction = text.removesuffix("Z").partition(".")
        return int(np.datetime64(whole, "s").astype("i8")) * SECOND + int(fraction.ljust(9, "0"))
    if kind == "duration":
        return int(Fraction(text.removesuffix("s")) * SECOND)
    if kind == "bool":
        return {"true": True, "false": False}[text]
    if kind == "float32":
        return float(np.float32(text))
    return {"float": float, "text": str}.get(kind, Decimal)(text)


def python_cell(kind, cell):
    if cell is None or kind not in TIMES:
        return cell
    if kind == "date":
        return np.datetime64(cell // DAY, "D")
    if abs(cell) > LAST_I64:
        return spelled(kind, cell)
    return (np.datetime64 if kind == "time" else np.timedelta64)(cell, "ns")


def from_python(kind, cell):
    if cell is None or cell is pd.NA or cell is np.ma.masked or cell != cell:
        return None
    if kind not in TIMES:
        cell = cell.item() if isinstance(cell, np.generic) else cell
        if kind == "decimal" and isinstance(cell, float):
            return Decimal(repr(cell))
        return float(cell) if kind == "float" else cell
    if isinstance(cell, str):
        return parsed(kind, cell)
    if isinstance(cell, (pd.Timestamp, pd.Timedelta)):
        return cell.value
    if isinstance(cell, datetime.date):
        return (cell - datetime.date(1970, 1, 1)).days * DAY
    unit = {"D": DAY, "s": SECOND, "ms": 10**6, "us": 10**3, "ns": 1}[np.datetime_data(cell)[0]]
    return int(cell.astype("i8")) * unit


def rows_of_columns(table, columns):
    cells = [[from_python(kind, cell) for cell in columns[name]]
             for name, kind in table.types.items()]
    return [dict(zip(table.types, row)) for row in zip(*cells)]


class PythonRows:
    def create(self, path, table):
        with pleat.open(path, sync=False) as store, store.write() as txn:
            txn.rows("main", table.types, **table.filed_by)
        self.append(path, table)

    def append(self, path, table):
        with pleat.open(path, sync=False) as store, store.write() as txn:
            txn.rows().append({name: python_cell(table.types[name], cell)
                               for name, cell in row.items()} for row in table.more())

    def read(self, path, table):
        with pleat.open(path) as store:
            rows = store.read().rows()
            found = [{name: from_python(kind, row[name]) for name, kind in table.types.items()}
                     for row in rows]
            for in_arrays, row in zip(rows_of_columns(table, rows.arrays()), found, strict=True):
                assert in_arrays == row, (in_arrays, row)
        return found


class Frames:
    def __init__(self, typed):
        self.typed = typed

    def create(self, path, table):
        self.append(path, table, typed=self.typed, **table.filed_by)

    def append(self, path, table, **options):
        rows = table.more()
        frame = pd.DataFrame({name: self.series(kind, [row[name] for row in rows])
                              for name, kind in table.types.items()})
        with pleat.open(path, sync=False) as store, store.write() as txn:
            txn.load_frame("main", frame, **options)

    def read(self, path, table):
        with pleat.open(path) as store:
            frame = getattr(store.read(), table.kind.replace("keys", "table"))().to_frame()
        if frame.a_bool.dtype == object:  # A text table's are as they are written.
            frame["a_bool"] = [parsed("bool", cell or "") for cell in frame.a_bool]
        return rows_of_columns(table, frame)

    @staticmethod
    def series(kind, cells):
        objects = [python_cell(kind, cell) for cell in cells]
        if kind in ("time", "duration") and not any(isinstance(cell, str) for cell in objects):
            return np.array(objects, "M8[ns]" if kind == "time" else "m8[ns]")
        if kind in ("int", "uint") and None not in cells:
            return np.array(cells, "i8" if kind == "int" else "u8")
        return pd.Series(objects, dtype={"int": "Int64", "uint": "UInt64", "bool": "boolean",
                                         "float": "f8", "float32": "f4"}.get(kind, object))


class Command:
    def __init__(self, typed):
        self.typed = typed

    def create(self, path, table):
        flags = ["--typed"] * self.typed
        if table.kind != "points":
            flags.append("--type=" + {"int": "i64", "uint": "u64", "float": "f64",
                                      "time": "time"}[table.key_type])
        self.load(path, table, *flags)

    def append(self, path, table):
        self.load(path, table, "--append")

    def read(self, path, table):
        rows = []
        with pleat.open(path) as store:
            groups = store.read().rows().groups()
        bounds = (["-1e300,-1e300", "1e300,1e300"] if table.kind == "points" else
                  ["1000-01-01", "3000-01-01"] if table.key_type == "time" else ["-inf", "inf"])
        for group in "", *groups:
            chosen = ["--group", group] if group else []
            printed = run(os.environ["PLEAT_COMMAND"], "range", path, *chosen, "--", *bounds)
            rows += [{name: parsed(kind, row[name]) for name, kind in table.types.items()}
                     for row in csv.DictReader(io.StringIO(printed, newline=""))]
        return rows

    @staticmethod
    def load(path, table, *flags):
        file = path.with_suffix(".csv")
        with file.open("w", newline="", encoding="utf-8") as out:
            csv.writer(out, quoting=csv.QUOTE_ALL).writerows([list(table.types)] + [
                [spelled(kind, row[name]) for name, kind in table.types.items()]
                for row in table.more()])
        filed_by = [f"--{option}={name}" for option, name in table.filed_by.items()]
        run(os.environ["PLEAT_COMMAND"], "import", path, file, *filed_by, *flags)


class Compiled:
    """C or C++, through rows_by_line.cpp, which describes the lines."""

    def __init__(self, language):
        self.program = os.environ.get("PLEAT_ROWS_BY_LINE"), language

    def create(self, path, table):
        self.write(path, table, "create", table.kind, *map(":".join, table.types.items()))

    def append(self, path, table):
        self.write(path, table, "append")

    def write(self, path, table, *action):
        lines = (" ".join(self.words(kind, row[name]) for name, kind in table.types.items())
                 for row in table.more())
        run(*self.program, path, *action, text="\n".join(lines))

    def read(self, path, table):
        lines = map(str.split, run(*self.program, path, "read").splitlines())
        return [{name: self.cell(kind, *words[5 * place:5 * place + 5])
                 for place, (name, kind) in enumerate(table.types.items())} for words in lines]

    @staticmethod
    def words(kind, cell):
        digits, exponent, text = 0, 0, b""
        if isinstance(cell, (str, bytes)):
            text = cell.encode() if kind == "text" else cell
        elif isinstance(cell, float):
            digits = struct.unpack("Q", struct.pack("d", cell))[0]
        elif cell is not None:
            exponent = Decimal(cell).as_tuple().exponent
            digits = int(Fraction(cell) / Fraction(10)**exponent)
        number = 0 if cell is None else TYPES.index(kind)
        return f"{number} {digits >> 64} {digits % 2**64} {exponent} x{text.hex()}"

    @staticmethod
    def cell(kind, number, high, low, exponent, text):
        found = TYPES[int(number)]
        if found is None:
            return None
        if found in ("text", "bytes"):
            return bytes.fromhex(text[1:]).decode() if found == "text" else bytes.fromhex(text[1:])
        if found in ("float", "float32"):
            return struct.unpack("d", struct.pack("Q", int(low)))[0]
        exact = Decimal(f"{int(high) * 2**64 + int(low)}e{exponent}")
        return float(exact) if kind == "float" else exact  # An import may have chosen decimals.
