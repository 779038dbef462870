"""Single cells of typed rows, between Python's objects and the form that the native code has.

A cell that has no built-in type crosses as (its type's number, digits, power of ten), where a time,
a date or a duration counts nanoseconds.
"""

import datetime
import decimal
import numbers
from typing import Any

import numpy as np

from ._arrays import is_missing
from ._times import as_numpy_time, nanoseconds
from .errors import InvalidArgumentError

# The numbers of pleat::ColumnType.
UINT, INT, FLOAT, TIME, DECIMAL, BOOL, DURATION, DATE, FLOAT32 = 1, 2, 3, 4, 7, 8, 9, 10, 11

_MOST_DIGITS = 36
_SECOND = 10**9
_DAY = 86400 * _SECOND
_UNITS = [("ns", 1), ("us", 10**3), ("ms", 10**6), ("s", _SECOND)]
_DAYS_AT_1970 = datetime.date(1970, 1, 1).toordinal()


def to_python(cell: Any) -> Any:
    if type(cell) is not tuple:
        return cell
    kind, digits, power = cell
    if kind == DECIMAL:
        return decimal.Decimal(f"{digits}e{power}")
    if kind == DATE:  # Python's dates begin with the year 1.
        day = digits // _DAY + _DAYS_AT_1970
        return datetime.date.fromordinal(day) if day > 0 else np.datetime64(digits // _DAY, "D")
    for unit, size in _UNITS:
        if digits % size == 0 and abs(digits // size) < 2**63:
            make: Any = np.datetime64 if kind == TIME else np.timedelta64
            return make(digits // size, unit)
    # No unit of NumPy's is both fine enough and long enough, so it is text that can be appended.
    if kind == DURATION:
        return f"{decimal.Decimal(f'{digits}e-9'):f}s"
    return f"{np.datetime64(digits // _SECOND, 's')}.{digits % _SECOND:09}Z"


def plain(cell: Any) -> Any:
    """For the objects that the native code does not know."""
    if isinstance(cell, (float, np.float16, np.float32)):
        return float(cell)
    if is_missing(cell):
        return None
    if isinstance(cell, (datetime.date, datetime.timedelta, np.datetime64, np.timedelta64)):
        return _plain_time(cell)
    if isinstance(cell, np.bool_):
        return bool(cell)
    if isinstance(cell, (bytearray, memoryview)):
        return bytes(cell)
    if isinstance(cell, numbers.Integral) and -2**63 <= int(cell) < 2**64:
        return (UINT, int(cell), 0) if int(cell) >= 2**63 else int(cell)
    if isinstance(cell, (int, decimal.Decimal)):
        return _plain_decimal(decimal.Decimal(cell))
    if isinstance(cell, np.floating) and float(cell) == cell:
        return float(cell)
    raise InvalidArgumentError(f"no column can hold the {type(cell).__name__} {cell!r} exactly")


def _plain_time(cell: Any) -> tuple[int, int, int]:
    time = cell if isinstance(cell, np.generic) else as_numpy_time(cell)
    count = nanoseconds(time)
    if count != int(count):
        raise InvalidArgumentError(f"{cell!r} is not a whole number of nanoseconds")
    if time.dtype.kind == "m":
        return DURATION, int(count), 0
    return DATE if time.dtype == np.dtype("M8[D]") else TIME, int(count), 0


def _plain_decimal(number: decimal.Decimal) -> Any:
    if number.is_infinite():
        return float(number)
    sign, digits, power = number.as_tuple()
    kept = "".join(map(str, digits)).rstrip("0") or "0"
    if len(kept) > _MOST_DIGITS or abs(int(power)) > 100_000:
        raise InvalidArgumentError(f"{number} is beyond the {_MOST_DIGITS} digits of a decimal")
    return DECIMAL, -int(kept) if sign else int(kept), int(power) + len(digits) - len(kept)
