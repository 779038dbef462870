"""Rows as users give them, turned into one source of cells for each of a table's columns."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _cell_values as cells
from ._arrays import as_column, is_frame, is_missing
from ._row_columns import RowColumns
from .errors import InvalidArgumentError

_WIDEST = {"b": (cells.BOOL, "i8"), "i": (cells.INT, "i8"), "u": (cells.UINT, "u8"),
           "f": (cells.FLOAT, "f8")}
_IN_NANOSECONDS = {np.dtype("M8[ns]"): cells.TIME, np.dtype("m8[ns]"): cells.DURATION}


def _is_cell(value: Any) -> bool:
    if isinstance(value, (str, bytes, bytearray, memoryview)):
        return True
    return not value.dtype.names if isinstance(value, np.void) else not isinstance(value, Iterable)


def _source_of(column: Any) -> Any:
    """In a column, NaN stands for a missing cell, as it does for pandas."""
    missing: Any = False
    dtype = getattr(column, "dtype", None)
    if isinstance(column, np.ma.MaskedArray):
        column, missing = column.data, np.ma.getmaskarray(column)  # type: ignore[no-untyped-call]
    elif getattr(dtype, "kind", "O") in _WIDEST and hasattr(dtype, "numpy_dtype"):
        missing = np.asarray(column.isna())
        column = column.to_numpy(column.dtype.numpy_dtype, na_value=0)
    array = as_column(column)
    missing = np.zeros(len(array), bool) | missing
    if array.dtype in _IN_NANOSECONDS:
        return _IN_NANOSECONDS[array.dtype], array.view("i8"), missing | np.isnat(array)
    if array.dtype.kind in _WIDEST and array.itemsize <= 8:
        kind, widest = _WIDEST[array.dtype.kind]
        if kind == cells.FLOAT:
            kind = cells.FLOAT if array.itemsize == 8 else cells.FLOAT32
            missing |= np.isnan(array)
        return kind, array.astype(widest, copy=False), missing
    objects = array.tolist() if array.dtype.kind in "OSU" else list(array)
    return [cell if type(cell) is str and not gone else None if gone or is_missing(cell) else cell
            for cell, gone in zip(objects, missing.tolist())]


def levels_as_columns(frame: Any) -> dict[Any, Any]:
    """The levels of a frame's index, but for one that is only unnamed integers."""
    index = frame.index
    if index.names == [None] and (index.dtype.kind in "iu" or len(index) == 0):
        return {}
    return {name if name is not None else "index" if index.nlevels == 1 else f"level_{level}":
            index.get_level_values(level) for level, name in enumerate(index.names)
            if name not in frame.columns}


def columns_of_frame(frame: Any, with_index: bool) -> dict[Any, Any]:
    if not frame.columns.is_unique:
        raise InvalidArgumentError("several columns have one name; rename them")
    return dict(frame.items()) | (levels_as_columns(frame) if with_index else {})


class RowInput:
    def __init__(self, table: RowColumns) -> None:
        self._infos = table.infos[:table.described.width]
        self._places: dict[Any, int] = {name: place for place, name in enumerate(table.names)}
        if not table.described.has_header:
            self._places |= {place: place for place in range(len(self._infos))}

    def sources(self, rows: Any) -> list[Any]:
        """From a row, an iterable of rows, a DataFrame, a dict of columns or a structured array."""
        if is_frame(rows):
            return self.of_columns(columns_of_frame(rows, with_index=True))
        if isinstance(rows, np.ndarray) and rows.dtype.names:
            return self.of_columns({name: rows[name] for name in rows.dtype.names})
        if isinstance(rows, Mapping):
            is_row = all(map(_is_cell, rows.values()))
            return self.of_rows([rows]) if is_row else self.of_columns(rows)
        items = self._listed(rows)
        return self.of_rows([items] if items and _is_cell(items[0]) else items)

    def of_rows(self, rows: Sequence[Any]) -> list[Any]:
        listed = list(map(self._cells_of, rows))
        return [[row[place] for row in listed] for place in range(len(self._infos))]

    def of_columns(self, columns: Mapping[Any, Any]) -> list[Any]:
        by_place = {self._place_of(name): column for name, column in columns.items()}
        sources = []
        for place, info in enumerate(self._infos):
            if place not in by_place or _is_cell(column := by_place[place]):
                raise InvalidArgumentError(f"the table's column {info.name!r} needs a cell for "
                                           "each row; use None for those that are missing")
            dtype = getattr(column, "dtype", None)
            is_naive = hasattr(column, "isna") and isinstance(dtype, np.dtype) and dtype.kind == "M"
            if is_naive and info.type == "time" and info.zone not in (None, "UTC"):
                raise InvalidArgumentError(f"column {info.name!r} is in the zone {info.zone}, and "
                                           "these times have none; give them one with tz_localize")
            sources.append(_source_of(column))
        return sources

    def _cells_of(self, row: Any) -> Sequence[Any]:
        if not isinstance(row, Mapping):
            if len(listed := self._listed(row)) != len(self._infos):
                raise InvalidArgumentError(
                    f"the table has {len(self._infos)} columns, and the row has {len(listed)}")
            return listed
        by_place = {self._place_of(name): cell for name, cell in row.items()}
        return list(map(by_place.get, range(len(self._infos))))

    def _place_of(self, name: Any) -> int:
        place = self._places.get(name, self._places.get(str(name)))
        if place is None:
            raise InvalidArgumentError(f"the table has no column {name!r}; its columns are "
                                       f"{[info.name for info in self._infos]}")
        return place

    @staticmethod
    def _listed(items: Any) -> list[Any]:
        if _is_cell(items):
            raise InvalidArgumentError(f"a row is a sequence or a dict of cells, not {items!r}")
        return list(items)
