"""Times and durations, from Python, NumPy or pandas, as exact numbers of nanoseconds."""

import datetime
from fractions import Fraction
from typing import Any

import numpy as np

from .errors import InvalidArgumentError

_SECOND = 10**9
_NANOSECONDS: dict[str, int | Fraction] = {
    "as": Fraction(1, 10**9), "fs": Fraction(1, 10**6), "ps": Fraction(1, 10**3), "ns": 1,
    "us": 10**3, "ms": 10**6, "s": _SECOND, "m": 60 * _SECOND, "h": 3600 * _SECOND,
    "D": 86400 * _SECOND, "W": 7 * 86400 * _SECOND}
_MICROSECOND = datetime.timedelta(microseconds=1)


def as_numpy_time(value: Any) -> Any:
    """The datetime64 (in UTC) or timedelta64 that equals a date, datetime or timedelta."""
    # The types of pandas have nanoseconds, which NumPy would not look for.
    if hasattr(value, "to_datetime64"):
        return value.to_datetime64()
    if hasattr(value, "to_timedelta64"):
        return value.to_timedelta64()
    if isinstance(value, datetime.timedelta):
        if abs(value // _MICROSECOND) >= 2**63:
            raise InvalidArgumentError(f"{value!r} is too long for NumPy")
        return np.timedelta64(value // _MICROSECOND, "us")
    if isinstance(value, datetime.datetime) and (offset := value.utcoffset()) is not None:
        return np.datetime64(value.replace(tzinfo=None)) - as_numpy_time(offset)
    return np.datetime64(value)


def nanoseconds(value: Any) -> int | Fraction:
    """Of a duration, or from 1970 to a time. The result may be too large or too fine for a key."""
    if type(value) is datetime.timedelta:
        return value // _MICROSECOND * _NANOSECONDS["us"]
    if not isinstance(value, (np.datetime64, np.timedelta64)):
        value = as_numpy_time(value)
    if np.isnat(value):
        raise InvalidArgumentError("a key or distance must not be NaT")
    unit, count = np.datetime_data(value.dtype)
    if unit not in _NANOSECONDS:
        # Years and months have no fixed length, but a time in them is the start of a day.
        if isinstance(value, np.timedelta64) or value.astype("M8[D]").astype(value.dtype) != value:
            raise InvalidArgumentError(f"{value!r} has no fixed number of nanoseconds")
        return nanoseconds(value.astype("M8[D]"))
    return int(value.astype(np.int64)) * count * _NANOSECONDS[unit]


def parse_time(text: str) -> np.datetime64:
    bare = text.removesuffix("Z")
    try:
        time = np.datetime64(bare)
        # NumPy also reads "now" and "today". With many decimals it picks a unit that cannot hold
        # every date, and wraps.
        if bare[-1:].isdigit() and time.astype("M8[s]") == np.datetime64(bare, "s"):
            return time
    except (ValueError, OverflowError):
        pass
    raise InvalidArgumentError(f"{text!r} is not an ISO 8601 time that a key can hold")
