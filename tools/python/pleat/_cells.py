"""Python objects as JSON, for a DataFrame's labels and its columns of objects.

Only the types below are written. A store is data, so nothing in it is ever unpickled.
"""

import datetime
import decimal
import uuid
from typing import Any

import numpy as np

from ._columns import import_pandas
from .errors import InvalidArgumentError

_FROM_TEXT: dict[str, Any] = {"float": float, "complex": complex, "Decimal": decimal.Decimal,
                              "UUID": uuid.UUID, "date": datetime.date.fromisoformat,
                              "time": datetime.time.fromisoformat}
_BY_TEXT = (float, complex, decimal.Decimal, uuid.UUID, datetime.date, datetime.time)


def zone_to_json(zone: Any) -> str | int | None:
    """A name, or else a fixed number of seconds east of UTC."""
    if zone is None:
        return None
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    if (offset := zone.utcoffset(None)) is not None:
        return int(offset.total_seconds()) or "UTC"
    if "zoneinfo/" in (path := getattr(zone, "_filename", "")):
        return "dateutil/" + str(path.rpartition("zoneinfo/")[2])
    raise InvalidArgumentError(f"the time zone {zone!r} has no name to store; convert to another")


def zone_from_json(entry: str | int) -> Any:
    return entry if isinstance(entry, str) else datetime.timezone(datetime.timedelta(seconds=entry))


def to_json(cell: Any) -> Any:
    """None, a bool, an int or a str as it is; anything else as [its type's name, its parts...]."""
    pandas = import_pandas()
    kind = type(cell)
    if cell is None or kind in (bool, int, str):
        return cell
    if cell is pandas.NA or cell is pandas.NaT:
        return ["NA" if cell is pandas.NA else "NaT"]
    if isinstance(cell, str):
        return str.__str__(cell)
    if isinstance(cell, np.generic) and cell.dtype.kind in "biufcmM":
        return ["numpy", cell.dtype.str, cell.tobytes().hex()]
    if isinstance(cell, bytes):
        return ["bytes", cell.hex()]
    if kind in _BY_TEXT:
        return [kind.__name__, str(cell)]
    if kind in (tuple, list):
        return [kind.__name__, *map(to_json, cell)]
    if kind is dict:
        return ["dict", *map(to_json, cell.items())]
    if kind is datetime.datetime:
        return ["datetime", cell.isoformat()]
    if kind is datetime.timedelta:
        return ["timedelta", cell.days, cell.seconds, cell.microseconds]
    if kind is pandas.Timestamp:
        return ["Timestamp", cell.value, zone_to_json(cell.tz)]
    if kind is pandas.Timedelta:
        return ["Timedelta", cell.value]
    if kind is pandas.Period:
        return ["Period", cell.ordinal, cell.freqstr]
    if kind is pandas.Interval:
        return ["Interval", to_json(cell.left), to_json(cell.right), cell.closed]
    raise InvalidArgumentError(
        f"an object of type {kind.__name__} cannot be stored; convert it to text or a number")


def from_json(entry: Any) -> Any:
    if not isinstance(entry, list):
        return entry
    pandas = import_pandas()
    match entry:
        case [name, text] if name in _FROM_TEXT:
            return _FROM_TEXT[name](text)
        case ["NA" | "NaT" as name]:
            return getattr(pandas, name)
        case ["numpy", dtype, digits]:
            return np.frombuffer(bytes.fromhex(digits), dtype)[0]
        case ["bytes", digits]:
            return bytes.fromhex(digits)
        case ["tuple" | "list" | "dict" as name, *items]:
            return {"tuple": tuple, "list": list, "dict": dict}[name](map(from_json, items))
        case ["datetime", text]:
            return datetime.datetime.fromisoformat(text)
        case ["timedelta", *parts]:
            return datetime.timedelta(*parts)
        case ["Timestamp", ns, zone]:
            return pandas.Timestamp(ns, tz=None if zone is None else zone_from_json(zone))
        case ["Timedelta", ns]:
            return pandas.Timedelta(ns)
        case ["Period", ordinal, frequency]:
            return pandas.Period(ordinal=ordinal, freq=frequency)
        case ["Interval", left, right, closed]:
            return pandas.Interval(from_json(left), from_json(right), closed)
    raise InvalidArgumentError(f"the stored object {entry!r} is of no type that is known")
