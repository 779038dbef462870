"""What queries return. All of it is a copy, and outlives the store, but for the lazy Range."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._any_table import AnyTable
from ._found import Found


class Record(NamedTuple):
    key: Any
    value: Any


class Records(NamedTuple):
    keys: NDArray[Any]
    values: NDArray[Any]


class Matches(NamedTuple):
    """One element for each match: by query, then by key, then in order of insertion."""

    query: NDArray[np.int64]
    """The position, in the array of queries, of the one that found the record."""
    keys: NDArray[Any]
    values: NDArray[Any]


class Nearest(NamedTuple):
    """One element for each query. Where nothing was found it is NaN, NaT, None or else 0."""

    found: NDArray[np.bool_]
    keys: NDArray[Any]
    values: NDArray[Any]


class IntervalRecord(NamedTuple):
    start: Any
    end: Any
    value: Any


class IntervalRecords(NamedTuple):
    starts: NDArray[Any]
    ends: NDArray[Any]
    values: NDArray[Any]


class PointRecord(NamedTuple):
    x: float
    y: float
    value: Any


class PointRecords(NamedTuple):
    xs: NDArray[np.float64]
    ys: NDArray[np.float64]
    values: NDArray[Any]


class Neighbour(NamedTuple):
    """A point that a query found, and how far it is from the query's."""

    x: float
    y: float
    value: Any
    distance: float


@dataclass(eq=False, repr=False)
class _Source:
    _span: _native.Span
    _table: AnyTable


class _Walk(_Source, Iterator[Record]):
    """Threads may share it, unlike a generator or iter(callable, sentinel)."""

    def __next__(self) -> Record:
        if (found := self._span.next()) is None:
            raise StopIteration
        table = self._table
        return Record(table._keys.to_python(found[0]), table._values.to_python(found[1]))


class Range(_Source):
    """Records in key order, read as they are asked for. Raises StaleError once its view ends."""

    def __iter__(self) -> Iterator[Record]:
        return _Walk(self._span.restart(False), self._table)

    def __reversed__(self) -> Iterator[Record]:
        return _Walk(self._span.restart(True), self._table)

    def __bool__(self) -> bool:
        return self._span.restart(False).next() is not None

    def count(self) -> int:
        """Reads only the zones at the two ends."""
        return self._span.count()

    def arrays(self) -> Records:
        """Every record at once, with no Python loop."""
        values = self._table._values
        found = Found(*self._span.collect(values.parts))
        return Records(self._table._keys.array(found), values.to_array(found))

    def to_frame(self) -> Any:
        """A DataFrame of the table's columns, in key order."""
        return self._table._columns.frame(self._span.collect, as_loaded=False)
