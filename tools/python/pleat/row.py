"""One row of a table, and the lazy ranges of rows that queries return."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from . import _native
from ._cell_values import to_python
from ._columns import group_heading, import_pandas, new_frame
from ._found import objects_of
from ._keys import Keys
from ._row_columns import PandasColumns, RowColumns
from .errors import NoColumnError

# Rows are fetched a few at first, and this many at a time in a long loop.
_MOST_AT_ONCE = 512


class Row(Mapping[str, Any]):
    """A copy of a row: its cells by name, or by index. A missing cell is None."""

    __slots__ = ("_places", "_cells", "group")

    def __init__(self, places: dict[str, int], group: str, cells: tuple[Any, ...]) -> None:
        self._places = places
        self._cells = cells
        self.group = group

    def __getitem__(self, column: str | int) -> Any:
        try:
            cell = self._cells[self._places[column] if isinstance(column, str) else column]
        except LookupError:
            raise NoColumnError(
                f"the table has no column {column!r}; its columns are {list(self)}") from None
        return to_python(cell)

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)

    def __repr__(self) -> str:
        return f"Row({dict(self)})"


def row_maker(keys: Keys, rows: _native.Rows) -> Callable[[tuple[str, tuple[Any, ...]]], Row]:
    places = {name: place for place, name in enumerate(RowColumns(keys, rows).names)}
    return lambda found: Row(places, *found)


class RowRange:
    """Rows that are read as they are asked for. Raises StaleError once its view ends."""

    def __init__(self, span: _native.RowSpan, keys: Keys, rows: _native.Rows,
                 has_groups: Callable[[], bool]) -> None:
        self._span = span
        self._keys = keys
        self._rows = rows
        self._has_groups = has_groups

    def __iter__(self) -> Iterator[Row]:
        return self._walk(self._span.restart(False))

    def __reversed__(self) -> Iterator[Row]:
        return self._walk(self._span.restart(True))

    def __bool__(self) -> bool:
        return bool(self._span.restart(False).take(1))

    def count(self) -> int:
        return self._span.count()

    def arrays(self) -> dict[str, Any]:
        """A NumPy array for each column. It needs no pandas."""
        return self._collect(RowColumns(self._keys, self._rows))

    def to_frame(self) -> Any:
        arrays = self._collect(PandasColumns(self._keys, self._rows))
        index = import_pandas().RangeIndex(len(next(iter(arrays.values()))))
        return new_frame(list(arrays), list(arrays.values()), index)

    def _collect(self, columns: RowColumns) -> dict[str, Any]:
        """If the rows are in groups that no column names, their groups come first."""
        places = range(len(columns.names))
        shows_groups = not columns.group_places and self._has_groups()
        cells, groups = self._span.collect(columns.wanted(places), shows_groups)
        arrays = dict(zip(columns.names, columns.arrays(cells, places)))
        if not shows_groups:
            return arrays
        return {group_heading(columns.names): objects_of(groups, True, "surrogateescape")} | arrays

    def _walk(self, span: _native.RowSpan) -> Iterator[Row]:
        make, wanted = row_maker(self._keys, self._rows), 1
        while batch := span.take(wanted):
            yield from map(make, batch)
            wanted = min(8 * wanted, _MOST_AT_ONCE)
