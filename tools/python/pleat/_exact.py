"""Converts to a NumPy dtype exactly, or raises. NumPy's casts wrap, round and cut in silence."""

import datetime
import numbers
from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array, is_frame, narrowed, object_array, refuse_masked
from ._times import as_numpy_time
from .errors import InvalidArgumentError

# Floats are printed this many at a time, so that a column that does not fit is refused early.
_PRINTED_AT_ONCE = 4096


def convert(items: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """An array with one element of `dtype` for each item."""
    if is_frame(items) and (dtype.names or len(dtype.shape) == 1):
        return _from_frame(items, dtype)
    given = as_array(items)
    if given.ndim == 0:
        raise InvalidArgumentError(f"expected a column of values, not {items!r}")
    if len(given) == 0:
        return np.zeros(0, dtype)
    if given.dtype == object and given.ndim == 1 and dtype.shape:
        inner = np.dtype((dtype.base, dtype.shape[1:]))
        parts = [part for item in given for part in _parts_of(item, dtype.shape[0], dtype)]
        return convert(parts, inner).reshape(len(given), *dtype.shape)
    if given.shape[1:] != dtype.shape:
        raise InvalidArgumentError(f"values of shape {given.shape[1:]} are not {dtype}")
    flat = given.reshape(-1)
    cast = _from_objects if flat.dtype == object else _from_array
    return cast(flat, dtype.base).reshape(given.shape)


def _misfit(value: Any, dtype: np.dtype[Any]) -> InvalidArgumentError:
    would_round = dtype.kind in "fc" and isinstance(value, numbers.Real)
    advice = f"; to round it, convert it to {dtype} first" if would_round else ""
    return InvalidArgumentError(f"the value {value!r} does not fit {dtype}{advice}")


def _parts_of(item: Any, count: int, dtype: np.dtype[Any]) -> list[Any]:
    """The elements of one value of a structured or subarray dtype."""
    refuse_masked(item)
    if isinstance(item, np.ndarray) and item.ndim == 0:
        item = item[()]
    if isinstance(item, np.void) and dtype.names and item.dtype.names != dtype.names:
        raise InvalidArgumentError(f"the fields {item.dtype.names} are not {dtype.names}")
    has_parts = isinstance(item, (Sequence, np.void)) or np.ndim(item) > 0
    if not has_parts or isinstance(item, (str, bytes)) or len(item) != count:
        raise _misfit(item, dtype)
    return list(item)


def _from_fields(columns: list[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    array = np.zeros(len(columns[0]), dtype)
    for name, column in zip(dtype.names or (), columns):
        array[name] = convert(column, dtype[name])
    return array


def _from_frame(frame: Any, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Column by column, since the frame as one array would have one type."""
    if dtype.names:
        if sorted(map(repr, frame.columns)) != sorted(map(repr, dtype.names)):
            raise InvalidArgumentError(f"the columns {list(frame.columns)} are not {dtype.names}")
        return _from_fields([frame[name] for name in dtype.names], dtype)
    if frame.shape[1:] != dtype.shape:
        raise InvalidArgumentError(f"values of shape {frame.shape[1:]} are not {dtype}")
    return np.stack([convert(column, dtype.base) for _, column in frame.items()], axis=1)


def _from_objects(given: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    items = given.tolist()
    if dtype.names:
        rows = [_parts_of(item, len(dtype.names), dtype) for item in items]
        return _from_fields([object_array(list(column)) for column in zip(*rows)], dtype)
    if (numbers_alone := narrowed(given)).dtype != object:
        return _from_array(numbers_alone, dtype)
    # Each item becomes a NumPy scalar that holds it exactly; those of one dtype are cast together.
    scalars = [_as_scalar(item, dtype) for item in items]
    places: defaultdict[np.dtype[Any], list[int]] = defaultdict(list)
    for place, scalar in enumerate(scalars):
        places[scalar.dtype].append(place)
    array = np.empty(len(items), dtype)
    for source, rows_of_source in places.items():
        alike = np.array([scalars[place] for place in rows_of_source], source)
        array[rows_of_source] = _from_array(alike, dtype)
    return array


def _as_scalar(item: Any, dtype: np.dtype[Any]) -> Any:
    refuse_masked(item)
    if isinstance(item, np.ndarray) and item.ndim == 0:
        return _as_scalar(item[()], dtype)
    if isinstance(item, (bytes, bytearray)) and dtype.kind == "V":
        return np.void(bytes(item))
    if isinstance(item, (str, bytes)) and item[-1:] in ("\0", b"\0"):
        raise _misfit(item, dtype)  # NumPy takes a last NUL for padding, and drops it.
    if isinstance(item, (np.generic, bool, float, complex, str, bytes)):
        return np.asarray(item)
    if isinstance(item, (datetime.date, datetime.timedelta)):
        return as_numpy_time(item)
    if isinstance(item, numbers.Number):
        number: Any = item
        try:
            if number == int(number) and -2**63 <= number < 2**64:
                return (np.int64 if number < 0 else np.uint64)(int(number))
            if number == float(number):
                return np.float64(number)
        except (ValueError, OverflowError):
            pass
    raise _misfit(item, dtype)


def _from_array(given: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    if given.dtype == dtype:
        return given
    if given.dtype.names or dtype.names:
        if given.dtype.names != dtype.names:
            raise InvalidArgumentError(f"values of {given.dtype} have not the fields of {dtype}")
        return _from_fields([given[name] for name in dtype.names or ()], dtype)
    kinds = {given.dtype.kind, dtype.kind}
    if "V" in kinds or kinds == {"m", "M"}:
        raise _misfit(given[0], dtype)
    if kinds <= set("biufc"):
        return _from_numbers(given, dtype)
    try:
        with np.errstate(all="ignore"):
            array = given.astype(dtype)
            kept = (array.astype(given.dtype) == given) | (given != given) & (array != array)
    except (ValueError, TypeError, OverflowError) as error:
        raise InvalidArgumentError(f"values of {given.dtype} do not fit {dtype}: {error}") from None
    if kinds in ({"u", "m"}, {"u", "M"}):  # A wrapped sign survives the way there and back.
        kept &= (given if given.dtype.kind == "u" else array) < 2**63
    if not kept.all():
        raise _misfit(given[~kept][0], dtype)
    return array


def _from_numbers(given: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    with np.errstate(all="ignore"):
        array = (given if dtype.kind == "c" else given.real).astype(dtype)
    kept = _same_numbers(given.real, array.real)
    if "c" in (given.dtype.kind, dtype.kind):
        kept &= _same_numbers(given.imag, array.imag)
    if not kept.all():
        raise _misfit(given[~kept][0], dtype)
    return array


def _same_numbers(given: NDArray[Any], array: NDArray[Any]) -> NDArray[np.bool_]:
    # A long double holds every 64-bit integer and every double, so it compares them exactly.
    same: NDArray[np.bool_] = given.astype(np.longdouble) == array.astype(np.longdouble)
    if given.dtype.kind != "f" or array.dtype.kind != "f":
        return same
    same |= np.isnan(given)
    # No binary float is 0.1. A fraction is kept if the shorter float prints with the same digits.
    doubtful = np.flatnonzero(~same & (given != np.floor(given)))
    for start in range(0, len(doubtful), _PRINTED_AT_ONCE):
        rows = doubtful[start:start + _PRINTED_AT_ONCE]
        same[rows] = array[rows].astype(str).astype(given.dtype) == given[rows]
        if not same[rows].all():
            break
    return same
