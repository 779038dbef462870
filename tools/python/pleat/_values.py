"""Turns values into bytes and back: as they are, as text, or as elements of a NumPy dtype."""

import math
import struct
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._arrays import as_column, blanks
from ._exact import convert
from ._found import Found, objects_of
from .errors import InvalidArgumentError

# The long double of x86 fills only the first bytes of its space.
_X87_FRACTION_BITS = 63
_X87_BYTES = 10


def as_bytes(value: Any) -> bytes:
    if isinstance(value, str):
        try:
            return value.encode()
        except UnicodeEncodeError as error:
            raise InvalidArgumentError(f"the text {value!r} has no UTF-8 form") from error
    if isinstance(value, (bytes, bytearray, memoryview)):
        return bytes(value)
    raise TypeError(f"expected bytes or str, not {type(value).__name__}; "
                    "to store numbers, open the table with a dtype")


def _in_order(values: Any) -> Any:
    if isinstance(values, Mapping):
        raise InvalidArgumentError("a mapping would give its keys as the values; pass its values()")
    return values


class Values:
    """Values of any length, read as bytes or as str."""

    def __init__(self, text: bool) -> None:
        self.dtype: np.dtype[Any] = np.dtype(object)
        self.text = text
        self.parts = _native.Parts(0, True, [], True)

    def one(self, value: Any) -> bytes:
        return as_bytes(value)

    def many(self, values: Any) -> NDArray[Any] | list[Any]:
        return list(as_column(_in_order(values)).astype(object, copy=False))

    def stored_form(self, value: Any, candidates: Callable[[], list[bytes]]) -> bytes:
        """The bytes to look for when erasing `value` from among a key's values."""
        return self.one(value)

    def to_python(self, value: bytes) -> Any:
        return value.decode() if self.text else value

    def check(self, value: bytes) -> None:
        """Raises unless these bytes read back as a value."""
        try:
            self.to_python(value)
        except (ValueError, LookupError) as error:
            raise InvalidArgumentError(
                f"the table could not read the value {value[:40]!r} back: {error}") from None

    def to_array(self, found: Found) -> NDArray[Any]:
        """Of records that were read with `parts`."""
        array = objects_of(found.tails, self.text)
        array[~found.found] = None
        return array


class CheckedBytes(Values):
    """For a table that has recorded what its values are. `check` sees the bytes to be stored."""

    def __init__(self, check: Callable[[bytes], None], text: bool = False) -> None:
        super().__init__(text)
        self._check = check

    def one(self, value: Any) -> bytes:
        stored = as_bytes(value)
        if not (self.text and isinstance(value, str)):
            self._check(stored)
        return stored

    def many(self, values: Any) -> NDArray[Any] | list[Any]:
        listed = super().many(values)
        return listed if self.text and set(map(type, listed)) <= {str} else [*map(self.one, listed)]

    def stored_form(self, value: Any, candidates: Callable[[], list[bytes]]) -> bytes:
        return as_bytes(value)


def _padding_of(dtype: np.dtype[Any]) -> NDArray[np.bool_]:
    """Which bytes of an element are no part of its value."""
    if dtype.shape:
        return np.tile(_padding_of(dtype.base), math.prod(dtype.shape))
    padding = np.full(dtype.itemsize, dtype.names is not None)
    for field, offset, *_ in (dtype.fields or {}).values():
        padding[offset:offset + field.itemsize] &= _padding_of(field)
    if dtype.kind in "fc" and np.finfo(dtype).nmant == _X87_FRACTION_BITS and dtype.isnative:
        padding.reshape(-1, np.dtype(np.longdouble).itemsize)[:, _X87_BYTES:] = True
    return padding


class FixedValues(Values):
    """Elements of a NumPy dtype."""

    def __init__(self, dtype: np.dtype[Any]) -> None:
        if dtype.hasobject or dtype.itemsize == 0:
            raise InvalidArgumentError(f"{dtype} has no fixed width; use bytes or str")
        self.dtype = dtype
        self.width = dtype.itemsize
        self.text = False
        self.parts = _native.Parts(self.width, False, [(0, blanks(1, dtype).tobytes())], False)
        self._padding = _padding_of(dtype)
        self._padded = bool(self._padding.any())
        is_number = dtype.kind in "iuf" and dtype.isnative and not self._padded
        self._number = struct.Struct(dtype.char) if is_number and dtype.itemsize <= 8 else None

    def one(self, value: Any) -> bytes:
        # Making an array of one plain number would take longer than inserting it.
        if self._number is not None and isinstance(value, (int, float)):
            with suppress(struct.error, OverflowError):
                if self._number.unpack(packed := self._number.pack(value))[0] == value:
                    return packed
        return self.many([value]).tobytes()

    def many(self, values: Any) -> NDArray[Any]:
        """Rows of bytes. Padding becomes zeros: it holds whatever was in memory before."""
        array = np.ascontiguousarray(convert(_in_order(values), self.dtype))
        rows = array.reshape(-1).view(np.uint8).reshape(len(array), self.width)
        return rows * ~self._padding if self._padded else rows

    def stored_form(self, value: Any, candidates: Callable[[], list[bytes]]) -> bytes:
        wanted = self.one(value)
        if not self._padded:
            return wanted
        # Another program may have stored the same value with other bytes in its padding.
        same = (stored for stored in candidates() if len(stored) == self.width
                and (np.frombuffer(stored, np.uint8) * ~self._padding).tobytes() == wanted)
        return next(same, wanted)

    def to_python(self, value: bytes) -> Any:
        if len(value) != self.width:
            raise InvalidArgumentError(
                f"a value has {len(value)} bytes, where the table's dtype has {self.width}")
        return np.frombuffer(value, self.dtype)[0]

    def to_array(self, found: Found) -> NDArray[Any]:
        return found.slices[0].view(self.dtype.base).reshape(-1, *self.dtype.shape)


def values_of(dtype: DTypeLike) -> Values:
    if dtype is None or dtype is bytes or dtype is str:
        return Values(text=dtype is str)
    return FixedValues(np.dtype(dtype))
