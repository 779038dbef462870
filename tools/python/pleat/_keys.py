"""Turns Python's and NumPy's numbers and times into keys and distances, exactly or not at all."""

import datetime
import math
import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_column, object_array
from ._exact import convert
from ._times import nanoseconds, parse_time
from ._values import as_bytes
from .errors import InvalidArgumentError, WrongKeyTypeError

Key: TypeAlias = int | float | str | bytes | datetime.date | np.generic
Delta: TypeAlias = int | float | datetime.timedelta | np.generic

_FARTHEST = 2**64 - 1


def _is(value: object, kind: type) -> bool:
    """NumPy counts a timedelta64 among the integers."""
    return isinstance(value, kind) and not isinstance(value, np.timedelta64)


class Keys:
    """The conversions of one key type. As it stands, that of byte keys."""

    def __init__(self, name: str, dtype: str) -> None:
        self.name = name
        self.dtype: np.dtype[Any] = np.dtype(dtype)

    def one(self, key: Any) -> int | float | bytes:
        if not isinstance(key, (bytes, str, bytearray, memoryview)):
            raise self._wrong(type(key).__name__)
        return as_bytes(key)

    def many(self, keys: Any) -> NDArray[Any]:
        array = as_column(keys)
        if array.dtype.kind in "OSU" or len(array) == 0:
            return np.array(list(map(self.one, array.tolist())), self.dtype)
        return self._from_array(array)

    def delta(self, delta: Any) -> int | float:
        if not _is(delta, numbers.Real):
            raise WrongKeyTypeError(f"a distance between {self.name} keys is a number: {delta!r}")
        if not delta >= 0:
            raise InvalidArgumentError("a distance must not be negative or NaN")
        if self.dtype.kind == "f":
            return float(delta)
        return _FARTHEST if delta == math.inf else min(int(delta), _FARTHEST)

    def to_python(self, key: Any) -> Any:
        return key

    def to_array(self, column: Any) -> NDArray[Any]:
        array: NDArray[Any] = (
            object_array(column) if isinstance(column, list) else column.view(self.dtype))
        return array

    def _from_array(self, array: NDArray[Any]) -> NDArray[Any]:
        raise self._wrong(array.dtype)

    def _wrong(self, found: object) -> WrongKeyTypeError:
        return WrongKeyTypeError(f"the table has keys of type {self.name}, not {found}")


class _IntegerKeys(Keys):
    def __init__(self, name: str, dtype: str) -> None:
        super().__init__(name, dtype)
        self._all = range(np.iinfo(dtype).min, np.iinfo(dtype).max + 1)

    def one(self, key: Any) -> int:
        if type(key) is not int and not _is(key, numbers.Integral):
            raise self._wrong(type(key).__name__)
        if int(key) not in self._all:
            raise InvalidArgumentError(f"the key {key} is outside the range of {self.name}")
        return int(key)

    def _from_array(self, array: NDArray[Any]) -> NDArray[Any]:
        if array.dtype.kind not in "iu":
            raise self._wrong(array.dtype)
        if array.dtype.kind != self.dtype.kind:
            self.one(array.min())
            self.one(array.max())
        return array.astype(self.dtype, copy=False)


class _FloatKeys(Keys):
    def one(self, key: Any) -> float:
        if not _is(key, numbers.Real):
            raise self._wrong(type(key).__name__)
        if key != key:
            raise InvalidArgumentError("a key must not be NaN")
        return float(key if isinstance(key, float) else convert([key], self.dtype)[0])

    def _from_array(self, array: NDArray[Any]) -> NDArray[Any]:
        if array.dtype.kind not in "iuf":
            raise self._wrong(array.dtype)
        self.one(array.min())  # Any NaN is the minimum.
        return convert(array, self.dtype)


class _TimeKeys(Keys):
    def one(self, key: Any) -> int:
        time = parse_time(key) if isinstance(key, str) else key
        if not isinstance(time, (np.datetime64, datetime.date)):
            raise self._wrong(type(key).__name__)
        ns = nanoseconds(time)
        if ns != int(ns) or abs(ns) >= 2**63:
            raise InvalidArgumentError(
                f"the time {key} is not a whole nanosecond of the years 1678 to 2261")
        return int(ns)

    def delta(self, delta: Any) -> int:
        if not isinstance(delta, (datetime.timedelta, np.timedelta64)):
            raise WrongKeyTypeError(f"a distance between times is a timedelta, not {delta!r}")
        return int(super().delta(nanoseconds(delta)))

    def to_python(self, key: Any) -> np.datetime64:
        return np.datetime64(key, "ns")

    def _from_array(self, array: NDArray[Any]) -> NDArray[Any]:
        if array.dtype.kind != "M":
            raise self._wrong(array.dtype)
        if np.isnat(array).any():
            raise InvalidArgumentError("a key must not be NaT")
        ns = array.astype(self.dtype, copy=False)
        # NumPy wraps and rounds in silence; neither survives the way back.
        if ns is not array and (lost := ns.astype(array.dtype) != array).any():
            raise InvalidArgumentError(
                f"the time {array[lost][0]} is not a whole nanosecond of the years 1678 to 2261")
        return ns


KEYS = {keys.name: keys for keys in [
    _IntegerKeys("u64", "uint64"), _IntegerKeys("i64", "int64"), _FloatKeys("f64", "float64"),
    _TimeKeys("time", "datetime64[ns]"), Keys("bytes", "object")]}


def keys_of(key_type: Any) -> Keys:
    """From a key type's name, or from the type or dtype of the keys to be stored."""
    if isinstance(key_type, str):
        name = key_type
    else:
        kind = getattr(key_type, "kind", None)
        kind = kind if isinstance(kind, str) else np.dtype(key_type).kind
        name = {"u": "u64", "i": "i64", "f": "f64", "M": "time", "S": "bytes", "U": "bytes"}.get(
            kind, "time" if key_type is datetime.datetime else "")
    if name not in KEYS:
        raise InvalidArgumentError(f"the key type {key_type!r} is none of {', '.join(KEYS)}")
    return KEYS[name]
