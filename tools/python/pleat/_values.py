"""Turns values into bytes and back: as they are, as text, or as elements of a NumPy dtype."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._arrays import as_column, object_array
from ._exact import convert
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

    width = 0

    def __init__(self, text: bool) -> None:
        self.dtype: np.dtype[Any] = np.dtype(object)
        self._text = text

    def one(self, value: Any) -> bytes:
        return as_bytes(value)

    def many(self, values: Any) -> NDArray[Any]:
        return as_column(_in_order(values)).astype(object, copy=False)

    def stored_form(self, value: Any, candidates: Callable[[], list[bytes]]) -> bytes:
        """The bytes to look for when erasing `value` from among a key's values."""
        return self.one(value)

    def to_python(self, value: bytes) -> Any:
        return value.decode() if self._text else value

    def to_array(self, column: Any) -> NDArray[Any]:
        return object_array(list(map(bytes.decode, column)) if self._text else column)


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
        self._padding = _padding_of(dtype)

    def one(self, value: Any) -> bytes:
        return self.many([value]).tobytes()

    def many(self, values: Any) -> NDArray[Any]:
        """Rows of bytes. Padding becomes zeros: it holds whatever was in memory before."""
        array = np.ascontiguousarray(convert(_in_order(values), self.dtype))
        rows = array.reshape(-1).view(np.uint8).reshape(len(array), self.width)
        return rows * ~self._padding if self._padding.any() else rows

    def stored_form(self, value: Any, candidates: Callable[[], list[bytes]]) -> bytes:
        wanted = self.one(value)
        if not self._padding.any():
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

    def to_array(self, column: Any) -> NDArray[Any]:
        array: NDArray[Any] = column.view(self.dtype.base).reshape(-1, *self.dtype.shape)
        return array


def values_of(dtype: DTypeLike) -> Values:
    if dtype is None or dtype is bytes or dtype is str:
        return Values(text=dtype is str)
    return FixedValues(np.dtype(dtype))
