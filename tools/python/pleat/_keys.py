"""Turns Python's and NumPy's numbers and times into keys, probes and distances, all exactly.

A key is stored, so the table's type must hold it. A probe or a bound is only compared with keys,
and may lie between two of them or beyond them all.
"""

import datetime
import decimal
import math
import numbers
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import as_column, is_missing, narrowed
from ._exact import convert
from ._found import Found, objects_of
from ._times import nanoseconds, parse_time
from ._values import as_bytes
from .errors import InvalidArgumentError, WrongKeyTypeError

Key: TypeAlias = int | float | str | bytes | datetime.date | datetime.timedelta | np.generic
Delta: TypeAlias = int | float | str | datetime.timedelta | np.generic
# As the native code takes one. A pair is digits and a power of ten.
Number: TypeAlias = int | float | tuple[int, int]
Probes: TypeAlias = NDArray[Any] | list[Any] | tuple[Any, ...]

# As pleat::Decimal: 36 digits, of which the last is kept from being zero if more would follow.
_DECIMALS = decimal.Context(prec=36, rounding=decimal.ROUND_05UP)
_BEYOND_DIGITS = 10**_DECIMALS.prec
# The built-in types come first, because the test for an abstract class is slow.
_INTEGERS = int, numbers.Integral
_REALS = int, float, numbers.Real, decimal.Decimal


def _is(value: object, kind: type | tuple[type, ...]) -> bool:
    """NumPy counts a timedelta64 among the integers."""
    return isinstance(value, kind) and not isinstance(value, np.timedelta64)


def as_number(value: Any) -> Number:
    if isinstance(value, (float, np.float32, np.float16)):
        return float(value)
    if isinstance(value, _INTEGERS) and abs(int(value)) < _BEYOND_DIGITS:
        return int(value)
    if abs(value) == math.inf:
        return float(value)
    sign, digits, power = _DECIMALS.divide(*value.as_integer_ratio()).as_tuple()
    return int(decimal.Decimal((sign, digits, 0))), int(power)


class Keys:
    """The conversions of one key type. As it stands, that of byte keys."""

    def __init__(self, name: str, dtype: str, stored_as: str | None = None) -> None:
        self.name = name
        self.dtype: np.dtype[Any] = np.dtype(dtype)
        self.type = _native.KeyType.__members__[stored_as or name]

    def one(self, key: Any) -> int | float | bytes:
        if not isinstance(key, (bytes, str, bytearray, memoryview)):
            raise self._wrong(type(key).__name__)
        return as_bytes(key)

    def many(self, keys: Any) -> NDArray[Any] | list[Any]:
        return list(map(self.one, as_column(keys).tolist()))

    def equal_to(self, probe: Any) -> int | float | bytes | None:
        """The key that equals the probe, if the type has one."""
        return self.one(probe)

    def probe(self, probe: Any) -> Number:
        raise WrongKeyTypeError("byte keys have no order; use get() or all()")

    def probes(self, probes: Any, *, may_be_missing: bool = False) -> Probes:
        return tuple(None if may_be_missing and is_missing(x) else self.one(x)
                     for x in as_column(probes).tolist())

    def amount(self, amount: Any) -> Number:
        """A difference between two keys, of either sign."""
        if not _is(amount, _REALS):
            raise WrongKeyTypeError(f"a distance between {self.name} keys is a number: {amount!r}")
        if is_missing(amount):
            raise InvalidArgumentError("a distance must not be negative or NaN")
        # The library reads a float as its shortest decimal, which past 2**53 is another number.
        whole = self.dtype.kind != "f" and 2**53 <= abs(amount) < math.inf
        return as_number(int(amount) if whole else amount)

    def to_python(self, key: Any) -> Any:
        return key

    def array(self, found: Found, second: bool = False) -> NDArray[Any]:
        """The records' keys; or with `second`, their intervals' ends or their points' y."""
        if self.dtype == object:
            array = np.full(len(found.found), None, object)
            array[found.found] = objects_of(found.byte_keys, text=False)
            return array
        array = (found.second_key_bytes if second else found.key_bytes).view(self.dtype)
        if self.dtype.kind == "m":  # The library knows these only as integers.
            array[~found.found] = None
        return array

    def _wrong(self, found: object) -> WrongKeyTypeError:
        return WrongKeyTypeError(f"the table has keys of type {self.name}, not {found}")


class _OrderedKeys(Keys):
    def one(self, key: Any) -> int | float:
        if (equal := self.equal_to(key)) is None:
            raise InvalidArgumentError(f"the key {key} is not one that the type {self.name} holds"
                                       f"{_RANGES.get(self.name, '')}")
        return equal

    def many(self, keys: Any) -> NDArray[Any]:
        array = narrowed(as_column(keys))
        if array.dtype.kind in "OSU" or len(array) == 0:
            return np.array(list(map(self.one, array.tolist())), self.dtype)
        self._check(array, may_be_missing=False)
        return convert(array, self.dtype)

    def equal_to(self, probe: Any) -> int | float | None:
        value = self._exact(probe)
        lowest = 0 if self.name == "u64" else -2**63 + (self.name != "i64")  # That one is NaT.
        beyond = 2**64 if self.name == "u64" else 2**63
        return int(value) if lowest <= value < beyond and value == int(value) else None

    def probe(self, probe: Any) -> Number:
        return as_number(self._exact(probe))

    def probes(self, probes: Any, *, may_be_missing: bool = False) -> Probes:
        array = narrowed(as_column(probes))
        if array.dtype.kind not in "OSU" and len(array) > 0:
            self._check(array, may_be_missing)
            try:
                return convert(array, np.dtype(_WIDEST[array.dtype.kind]))
            except InvalidArgumentError:
                pass  # Times of other centuries, say. Each becomes a number of its own.
        return [None if may_be_missing and is_missing(x) else self.probe(x) for x in array]

    def _exact(self, value: Any) -> Any:
        """The value as a number that Python compares exactly."""
        if not _is(value, _REALS):
            raise self._wrong(type(value).__name__)
        if value != value:
            raise InvalidArgumentError("a key must not be NaN")
        if isinstance(value, np.longdouble) and np.isfinite(value):
            return Fraction(*value.as_integer_ratio())
        return value.item() if isinstance(value, np.generic) else value

    def _check(self, array: NDArray[Any], may_be_missing: bool) -> None:
        if array.dtype.kind not in (self.dtype.kind if self.dtype.kind in "mM" else "iuf"):
            raise self._wrong(array.dtype)
        if not may_be_missing and array.dtype.kind in "fmM":
            self._exact(array.min())  # Any NaN or NaT is the minimum.


class _IntegerKeys(_OrderedKeys):
    def one(self, key: Any) -> int | float:
        if type(key) is not int and not _is(key, numbers.Integral):
            raise self._wrong(type(key).__name__)
        return super().one(key)

    def many(self, keys: Any) -> NDArray[Any]:
        array = narrowed(as_column(keys))
        if array.dtype.kind == "f" and len(array) > 0:
            raise self._wrong(array.dtype)
        return super().many(array)


class _FloatKeys(_OrderedKeys):
    def equal_to(self, probe: Any) -> float | None:
        value = self._exact(probe)
        try:
            return float(value) if float(value) == value else None
        except OverflowError:
            return None


class _TimeKeys(_OrderedKeys):
    """Times, or durations."""

    def amount(self, amount: Any) -> Number:
        if not isinstance(amount, (datetime.timedelta, np.timedelta64)):
            raise WrongKeyTypeError(f"a distance between times is a timedelta, not {amount!r}")
        return as_number(nanoseconds(amount))

    def to_python(self, key: Any) -> Any:
        return self.dtype.type(key, "ns")

    def _exact(self, value: Any) -> Any:
        if self.name == "time" and isinstance(value, str):
            value = parse_time(value)
        usual = datetime.date if self.name == "time" else datetime.timedelta
        if not isinstance(value, (self.dtype.type, usual)):
            raise self._wrong(type(value).__name__)
        return nanoseconds(value)


_WIDEST = {"i": "i8", "u": "u8", "f": "f8", "M": "M8[ns]", "m": "m8[ns]"}
_RANGES = {"time": ": whole nanoseconds of the years 1678 to 2261",
           "timedelta": ": whole nanoseconds, up to 292 years"}
KEYS = {keys.name: keys for keys in [
    _IntegerKeys("u64", "uint64"), _IntegerKeys("i64", "int64"), _FloatKeys("f64", "float64"),
    _TimeKeys("time", "M8[ns]"), _TimeKeys("timedelta", "m8[ns]", stored_as="i64"),
    Keys("bytes", "object")]}


def keys_of(key_type: Any) -> Keys:
    """From a key type's name, or from the type or dtype of the keys to be stored."""
    if isinstance(key_type, str):
        name = key_type
    elif key_type is datetime.datetime or key_type is datetime.timedelta:
        name = "time" if key_type is datetime.datetime else "timedelta"
    else:
        kind = getattr(key_type, "kind", None)
        kind = kind if isinstance(kind, str) else np.dtype(key_type).kind
        name = {"u": "u64", "i": "i64", "f": "f64", "M": "time", "m": "timedelta", "S": "bytes",
                "U": "bytes"}.get(kind, "")
    if name not in KEYS:
        raise InvalidArgumentError(f"the key type {key_type!r} is none of {', '.join(KEYS)}")
    return KEYS[name]
