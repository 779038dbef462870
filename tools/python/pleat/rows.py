"""Any table as rows with named, typed columns."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, TypeVar

from . import _native, _options
from ._any_table import Opened
from ._arrays import is_frame
from ._cell_values import plain
from ._column_types import spec_of
from ._groups import Label
from ._keys import Delta, Key
from ._options import Direction
from ._row_columns import ColumnInfo, PandasColumns, RowColumns
from ._row_input import RowInput
from ._shapes import pair_of
from .errors import InvalidArgumentError, WrongKeyTypeError
from .intervals import IntervalTable
from .points import PointTable
from .row import Row, RowRange, row_maker
from .table import Table

_Rows = TypeVar("_Rows", bound="Rows")
_TABLES: dict[str, Any] = {"keys": Table, "intervals": IntervalTable, "points": PointTable}


class Rows:
    """Comes from Snapshot.rows(). It covers all the table's groups, until group() narrows it.

    Rows come by key and then by group. A point is a pair (x, y). Keys and distances are given as
    they are to Table, IntervalTable and PointTable.
    """

    def __init__(self, opened: Opened, rows: _native.Rows) -> None:
        self._opened = opened
        self._rows = rows
        self._keys = opened.keys
        self._table = _TABLES[opened.kind](opened)

    @property
    def columns(self) -> list[ColumnInfo]:
        return self._columns().infos

    def groups(self) -> list[str]:
        return list(self._table.groups())

    def group(self: _Rows, name: Label) -> _Rows:
        """One group, by its cell or a tuple of its cells. "" is the rows that are in no group."""
        group = self._table._group_name(name)
        return type(self)(replace(self._opened, group=group), self._rows.group(group))

    def __len__(self) -> int:
        return self._rows.size()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.all())

    def all(self) -> RowRange:
        return self._range(_native.all_rows(self._rows))

    def arrays(self) -> dict[str, Any]:
        return self.all().arrays()

    def to_frame(self) -> Any:
        return self.all().to_frame()

    def get(self, key: Key) -> Row | None:
        """The first row of the key."""
        return next(iter(self.get_all(key)), None)

    def get_all(self, key: Key) -> RowRange:
        return self._range(_native.rows_of_key(self._rows, self._exact_key(key)))

    def between(self, low: Key, high: Key) -> RowRange:
        """The rows whose keys lie from low to high, or whose intervals meet that one."""
        return self._range(
            _native.rows_between(self._rows, self._keys.probe(low), self._keys.probe(high)))

    def near(self, where: Any, delta: Delta) -> RowRange:
        """The rows within delta of a key. Those near a point come nearest first."""
        if self._opened.kind == "points":
            return self._range(
                _native.rows_near_point(self._rows, *self._point(where), self._radius(delta)))
        return self._range(
            _native.rows_near(self._rows, self._keys.probe(where), self._tolerance(delta)))

    def nearest(self, where: Any, direction: Direction = "nearest", *, within: Delta | None = None,
                exact: bool = True) -> Row | None:
        return next(iter(self.k_nearest(where, 1, direction, within=within, exact=exact)), None)

    def k_nearest(self, where: Any, k: int, direction: Direction = "nearest", *,
                  within: Delta | None = None, exact: bool = True) -> list[Row]:
        """Up to k rows, nearest to a key or a point first."""
        asked = _options.new_join(direction, exact=exact, k=k)
        if self._opened.kind != "points":
            found = _native.nearest_rows(self._rows, self._keys.probe(where), asked.k,
                                         asked.direction,
                                         None if within is None else self._tolerance(within), exact)
        elif direction == "nearest" and exact:
            found = _native.rows_nearest_point(self._rows, *self._point(where), asked.k,
                                               math.inf if within is None else self._radius(within))
        else:
            raise InvalidArgumentError("points take neither a direction nor exact=False")
        return list(map(row_maker(self._keys, self._rows), found))

    def overlapping(self, where: Any) -> RowRange:
        """The intervals that hold a key, or share a key with the interval (start, end)."""
        if self._opened.kind != "intervals":
            raise WrongKeyTypeError(f"this call is for intervals, not for {self._opened.kind}")
        if isinstance(where, (tuple, list)):
            return self.between(*pair_of(where, ("start", "end")))
        zero = _native.Tolerance(0)
        return self._range(_native.rows_near(self._rows, self._keys.probe(where), zero))

    def in_box(self, low: tuple[float, float], high: tuple[float, float]) -> RowRange:
        return self._range(_native.rows_in_box(self._rows, [*self._point(low), *self._point(high)]))

    def match(self, left: Any, on: Any = None, *, by: Any = None, **options: Any) -> Any:
        """Table.match(), with all of its options. `by` defaults to the columns that name the
        table's groups. Rows that cover several groups cannot be joined without it."""
        columns = (PandasColumns if is_frame(left) else RowColumns)(self._keys, self._rows)
        if by is None and self._opened.group is None:
            by = [columns.names[place] for place in columns.group_places]
            if not by and self.groups():
                raise InvalidArgumentError(
                    "the table's rows are in groups; give by=, or join to one group()")
        table = _TABLES[self._opened.kind](replace(self._opened, columns=columns))
        return table.match(left, on, by=by, **options)

    def _columns(self) -> RowColumns:
        """Read anew each time, since a transaction may add to them."""
        return RowColumns(self._keys, self._rows)

    def _range(self, span: _native.RowSpan) -> RowRange:
        return RowRange(span, self._keys, self._rows,
                        lambda: self._opened.group is None and bool(self.groups()))

    def _exact_key(self, key: Any) -> Any:
        return self._keys.one(key) if self._keys.name == "bytes" else self._keys.probe(key)

    def _tolerance(self, delta: Any) -> _native.Tolerance:
        epoch_power = self._columns().epoch_power if isinstance(delta, str) else None
        return _options.tolerance(self._keys, delta, epoch_power)

    def _point(self, where: Any) -> tuple[float, float]:
        if self._opened.kind != "points":
            raise WrongKeyTypeError(f"this call is for points, not for {self._opened.kind}")
        x, y = pair_of(where, ("x", "y"))
        return float(x), float(y)

    def _radius(self, delta: Any) -> float:
        radius, half_height, _ = self._table._parse(delta)
        if half_height is not None:
            raise InvalidArgumentError("this call takes a radius; for a box, use in_box()")
        return float(radius)


class RowWriter(Rows):
    """Comes from Transaction.rows(). Each cell is cast to its column's type exactly, or the call
    raises InvalidArgumentError and adds no row."""

    def append(self, rows: Any) -> int:
        """Adds a row or many, and returns their number.

        A row is a sequence with a cell for each column, or a dict, whose absent cells are missing.
        Many are an iterable of rows, a DataFrame, a dict of arrays or a structured array.
        """
        return self._append(RowInput(self._columns()).sources(rows))

    def put(self, row: Any) -> None:
        """Replaces every row of the same key and group with this one."""
        _native.append_rows(self._rows, RowInput(self._columns()).of_rows([row]), plain, True)

    def add_column(self, name: str, type: Any, zone: Any = None) -> None:
        """Adds a column at the end, in which every earlier row has a missing cell."""
        _native.add_column(self._rows, spec_of(name, type, zone))

    def erase(self, where: Any) -> int:
        """Erases the rows of a key, an interval (start, end) or a point; returns how many went."""
        keys = [where] if self._opened.kind == "keys" else pair_of(where, self._table._KEY_NAMES)
        return _native.erase_rows(self._rows, list(map(self._exact_key, keys)))

    def erase_between(self, low: Key, high: Key) -> int:
        return _native.erase_rows_between(self._rows, self._keys.probe(low), self._keys.probe(high))

    def clear(self) -> int:
        return _native.erase_rows(self._rows, [])

    def _append(self, sources: list[Any]) -> int:
        return _native.append_rows(self._rows, sources, plain, False)
