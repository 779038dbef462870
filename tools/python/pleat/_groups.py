"""Names of tables and groups, and the group of each row of a batch."""

import datetime
import decimal
import math
import numbers
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import as_column, is_frame, is_missing
from ._times import as_numpy_time, nanoseconds
from .errors import InvalidArgumentError

Name: TypeAlias = str | bytes | int | np.integer[Any]
Label: TypeAlias = (str | bytes | float | datetime.date | datetime.timedelta | np.generic
                    | tuple[Any, ...] | None)


class Groups(NamedTuple):
    names: list[bytes]
    places: NDArray[Any]
    """For each row, the place of its group in `names`."""


def encode_name(name: Name) -> bytes:
    if isinstance(name, bytes):
        return name
    if isinstance(name, (str, int, np.integer)):
        return str(name).encode(errors="surrogateescape")
    raise InvalidArgumentError(f"a name is a str, bytes or an integer, not {name!r}")


def decode_name(name: bytes) -> str:
    return name.decode(errors="surrogateescape")


def group_name(label: Any) -> bytes:
    """Equal labels have one name: 7 and 7.0, or one time in two units or zones."""
    if isinstance(label, (str, bytes, int)):
        return encode_name(label)
    if isinstance(label, tuple) or (isinstance(label, np.void) and label.dtype.names):
        parts: Any = label
        return _native.group_name(list(map(group_name, parts)))
    if is_missing(label):
        return b""  # As a blank cell is for the command.
    if isinstance(label, (datetime.timedelta, np.timedelta64)):
        return f"{nanoseconds(label)}ns".encode()
    if isinstance(label, (datetime.date, np.datetime64)):
        time = label if isinstance(label, np.datetime64) else as_numpy_time(label)
        return encode_name(str(np.datetime_as_string(time, unit="auto")))
    if isinstance(label, (numbers.Real, decimal.Decimal)):
        number: Any = label
        if math.isfinite(number) and number == int(number):
            return encode_name(int(number))
        # A float32 keeps the digits that it prints with, as it would in a text file.
        return encode_name(str(number if isinstance(number, np.floating) else float(number)))
    if getattr(type(label), "__str__") is object.__str__ or np.ndim(label) > 0:
        raise InvalidArgumentError(f"{label!r} cannot name a group")
    return encode_name(str(label))


def _distinct(column: Any) -> tuple[list[Any], NDArray[Any]]:
    """The labels of a column, and each row's place among them."""
    values = getattr(column, "array", column)
    if hasattr(values, "categories"):  # The code of a missing label is -1.
        return [None, *values.categories], values.codes.astype(np.int32) + 1
    array = as_column(column)
    if array.dtype.kind in "OSU":
        try:
            return _native.distinct(array.astype(object, copy=False))
        except TypeError as error:
            raise InvalidArgumentError(f"a label cannot name a group: {error}") from None
    if array.dtype.kind in "iu" and array.dtype.isnative and "pandas" in sys.modules:
        places, labels = sys.modules["pandas"].factorize(array)  # This does not sort.
    else:
        labels, places = np.unique(array, return_inverse=True)
    return list(labels), places


def _merged(names: list[bytes], places: NDArray[Any]) -> Groups:
    """Gives labels of one name one place, so that a group's rows keep their order."""
    first = {name: place for place, name in enumerate(dict.fromkeys(names))}
    if len(first) == len(names):
        return Groups(names, places)
    return Groups(list(first), np.array([first[name] for name in names])[places])


def groups_of_columns(columns: list[Any], name: Callable[[Any], bytes] = group_name) -> Groups:
    """The groups that one or more columns of labels make together."""
    labels, places = _distinct(columns[0])
    parts = [[name(label)] for label in labels]
    for column in columns[1:]:
        labels, next_places = _distinct(column)
        if len(next_places) != len(places):
            raise InvalidArgumentError("the columns of labels differ in length")
        names = list(map(name, labels))
        pairs, places = _distinct(places.astype(np.int64) * len(names) + next_places)
        parts = [[*parts[pair // len(names)], names[pair % len(names)]] for pair in pairs]
    return _merged(list(map(_native.group_name, parts)), places)


def groups_of(groups: Any, name: Callable[[Any], bytes]) -> Groups:
    """From the `groups` of a batch: a column of labels, or a DataFrame of several."""
    if isinstance(groups, (str, bytes, Mapping)):
        raise InvalidArgumentError("groups names the group of each key; for one, use group()")
    if is_frame(groups) and groups.shape[1] > 0:
        return groups_of_columns([column for _, column in groups.items()], name)
    return groups_of_columns([groups], name)
