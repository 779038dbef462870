"""The type of a new column: from its name, a Python type, a dtype, or the cells of a Series."""

import datetime
import decimal
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from ._arrays import is_missing
from ._cells import zone_to_json
from ._groups import encode_name
from .errors import InvalidArgumentError

# A name, a type's name and a zone. With no type, the column's first value decides it.
Spec: TypeAlias = tuple[bytes, str | None, str]

_TYPES = ["int", "uint", "float", "float32", "decimal", "bool", "time", "date", "duration", "text",
          "bytes"]
_BY_NAME = {name: name for name in _TYPES} | {"i64": "int", "u64": "uint", "f64": "float",
                                              "f32": "float32", "timedelta": "duration"}
# A bool is an int, and a datetime a date, so the order matters.
_BY_CLASS = {bool: "bool", int: "int", float: "float", decimal.Decimal: "decimal", str: "text",
             bytes: "bytes", datetime.datetime: "time", datetime.date: "date",
             datetime.timedelta: "duration"}
_BY_KIND = {"b": "bool", "i": "int", "u": "int", "f": "float32", "M": "time", "m": "duration",
            "U": "text", "S": "bytes"}
_BY_DTYPE = {np.dtype("u8"): "uint", np.dtype("f8"): "float", np.dtype("M8[D]"): "date"}


def _zone_name(zone: Any) -> str:
    name = zone if isinstance(zone, str) else zone_to_json(zone)
    if not isinstance(name, int):
        return (name or "").removeprefix("dateutil/")
    return f"{'-' if name < 0 else '+'}{abs(name) // 3600:02}:{abs(name) // 60 % 60:02}"


def _type_named(kind: Any) -> str | None:
    if isinstance(kind, str):
        return _BY_NAME.get(kind)
    if isinstance(kind, type) and not issubclass(kind, np.generic):
        return next((name for base, name in _BY_CLASS.items() if issubclass(kind, base)), None)
    dtype = np.dtype(kind) if isinstance(kind, type) else getattr(kind, "numpy_dtype", kind)
    if isinstance(dtype, np.dtype):
        return _BY_DTYPE.get(dtype) or _BY_KIND.get(dtype.kind)
    return "time" if hasattr(dtype, "tz") else "text" if str(dtype) == "string" else None


def spec_of(name: Any, kind: Any, zone: Any = None) -> Spec:
    if (type_name := _type_named(kind)) is None:
        raise InvalidArgumentError(
            f"column {name!r}: the type {kind!r} is none of {', '.join(_TYPES)}")
    zone = zone or getattr(kind, "tz", None)
    if zone is not None and type_name != "time":
        raise InvalidArgumentError(f"column {name!r}: only a column of times has a zone")
    return encode_name(name), type_name, _zone_name(zone)


def specs_of(columns: Any) -> list[Spec]:
    """From {name: type or (type, zone)}, or from a list such as Rows.columns."""
    if not isinstance(columns, Mapping):
        return [spec_of(*column[:3]) for column in columns]
    return [spec_of(name, *kind) if isinstance(kind, tuple) else spec_of(name, kind)
            for name, kind in columns.items()]


def spec_of_series(name: Any, column: Any) -> Spec:
    column = getattr(column.dtype, "categories", column)
    if column.dtype != object:
        return spec_of(str(name), column.dtype)
    cells = [cell for cell in column if type(cell) is str or not is_missing(cell)]
    kinds = {spec_of(str(name), kind)[1] for kind in set(map(type, cells))}
    if kinds and kinds <= {"int", "uint"}:
        low, high = min(map(int, cells)), max(map(int, cells))
        kinds = {"int" if -2**63 <= low and high < 2**63
                 else "uint" if low >= 0 and high < 2**64 else "decimal"}
    elif len(kinds) > 1 and kinds <= {"int", "uint", "float", "float32", "decimal"}:
        kinds = {"decimal" if "decimal" in kinds else "float"}
    if len(kinds) > 1:
        mixed = " and ".join(sorted(map(str, kinds)))
        raise InvalidArgumentError(f"column {name!r} mixes {mixed}; convert it to one type")
    is_aware = kinds == {"time"} and any(getattr(cell, "tzinfo", None) for cell in cells)
    return encode_name(str(name)), next(iter(kinds), None), "UTC" if is_aware else ""
