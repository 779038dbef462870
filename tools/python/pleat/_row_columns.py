"""The columns of a table whose cells the library reads, as arrays. The table says their types."""

import decimal
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import object_array
from ._cell_values import DATE, DURATION, TIME, to_python
from ._columns import Columns, import_pandas, in_zone, with_gaps
from ._found import Found, objects_of
from ._groups import decode_name
from ._keys import KEYS, Keys
from .errors import InvalidArgumentError

_DTYPES = {"uint": "u8", "int": "i8", "bool": "i8", "float": "f8", "float32": "f8", "decimal": "f8",
           "time": "M8[ns]", "date": "M8[ns]", "duration": "m8[ns]"}
_NARROWER = {"bool": "?", "float32": "f4"}
_FIELD_KEYS = {"uint": "u64", "int": "i64", "bool": "i64", "time": "time", "date": "time",
               "duration": "timedelta"}


class ColumnInfo(NamedTuple):
    name: str
    type: str
    """int, uint, float, float32, decimal, bool, time, date, duration, text or bytes."""
    zone: str | None = None
    role: str | None = None
    """key, start, end, x, y or group, if the column files the rows."""


class Described(NamedTuple):
    columns: list[tuple[bytes, str, str, str]]
    by: list[int]
    width: int
    """How many cells a row is written with. A key made of several cells is a further column."""
    zones: _native.Zones
    epoch_power: int | None
    spelled_as_times: list[bool]
    has_header: bool


def unique(names: list[Any]) -> list[Any]:
    """A name that comes again gets .1, .2 and so on, as in pandas.read_csv."""
    taken: dict[Any, None] = {}
    repeats: Counter[Any] = Counter()
    for name in names:
        spelling = name
        while spelling in taken:
            repeats[name] += 1
            spelling = f"{name}.{repeats[name]}"
        taken[spelling] = None
    return list(taken)


def _as_objects(kind: str, array: NDArray[Any], present: NDArray[np.bool_],
                misfits: list[tuple[int, Any]]) -> NDArray[Any]:
    """The column with the cells that its array could not hold."""
    cells = array.view("i8").tolist() if array.dtype.kind in "mM" else array.tolist()
    if array.dtype.kind in "mM":
        number = {"time": TIME, "date": DATE, "duration": DURATION}[kind]
        cells = [(number, count, 0) for count in cells]
    elif kind == "decimal":
        cells = [decimal.Decimal(repr(real).removesuffix(".0")) for real in cells]
    for row, cell in misfits:
        cells[row] = cell
    cells = [to_python(cell) if there else None for cell, there in zip(cells, present.tolist())]
    # A text table's column of integers may have been given a fraction later.
    if kind in ("int", "uint") and all(
            cell is None or decimal.Decimal(repr(float(cell))) == cell for cell in cells):
        return np.array(cells, float)
    return object_array(cells)


class RowColumns(Columns):
    """Gives plain arrays. Times are in UTC, and missing integers and booleans are masked."""

    def __init__(self, keys: Keys, rows: _native.Rows) -> None:
        super().__init__(keys)
        self._rows = rows
        self.described = described = Described(*rows.describe())
        self.names = unique([decode_name(column[0]) for column in described.columns])
        self.infos = [ColumnInfo(name, kind, zone or None, role or None)
                      for name, (_, kind, zone, role) in zip(self.names, described.columns)]
        roles = {info.role: place for place, info in enumerate(self.infos)}
        self.key_places = [roles[role] for role in ("key", "start", "x", "end", "y")
                           if role in roles]
        self.group_places = described.by
        self.zones, self.epoch_power = described.zones, described.epoch_power

    def wanted(self, places: Sequence[int]) -> _native.WantedCells:
        return self._rows.wanted(list(places), list(map(self._is_wanted_as_written, places)))

    def parts(self, places: Sequence[int]) -> _native.Parts:
        parts = _native.Parts(0, True, [], False)
        if places:
            parts.cells = self.wanted(places)
        return parts

    def read(self, found: Found, places: Sequence[int]) -> list[Any]:
        return self.arrays(found.cells, places, found.found)

    def arrays(self, cells: list[Any], places: Sequence[int], found: Any = True) -> list[Any]:
        """From the columns that the native code filled. `found` says which rows have a record."""
        return [self._array(place, found, *column) for place, column in zip(places, cells)]

    def field(self, place: int) -> tuple[_native.Field, Keys]:
        try:
            field = self._rows.field(place)
        except InvalidArgumentError:
            if self.infos[place].type not in ("text", "bytes"):
                raise
            raise InvalidArgumentError(
                f"the column {self.names[place]!r} does not hold numbers") from None
        usual = "time" if self.described.spelled_as_times[place] else "f64"
        return field, KEYS[_FIELD_KEYS.get(self.infos[place].type, usual)]

    def _array(self, place: int, found: Any, kind: str, data: Any, present: NDArray[np.bool_],
               misfits: list[tuple[int, Any]]) -> Any:
        if kind in ("text", "bytes"):
            array = objects_of(data, kind == "text", "surrogateescape")
            array[~present] = None
            for row, cell in misfits:
                array[row] = to_python(cell)
            return array
        array = data.view(_DTYPES[kind])
        if misfits:
            return _as_objects(kind, array, present, misfits)
        array = array.astype(_NARROWER.get(kind, array.dtype), copy=False)
        if kind == "time":
            return in_zone(array, self.zone(place))
        has_gaps = array.dtype.kind in "biu" and (found & ~present).any()
        return self._with_gaps(array, present) if has_gaps else array

    def _with_gaps(self, array: NDArray[Any], present: NDArray[np.bool_]) -> Any:
        return np.ma.array(array, mask=~present)  # type: ignore[no-untyped-call]

    def _is_wanted_as_written(self, place: int) -> bool:
        return False


class PandasColumns(RowColumns):
    """Times have their zones, and integers and booleans with missing cells are nullable."""

    def zone(self, place: int) -> Any:
        return self.infos[place].zone if self.infos[place].type == "time" else None

    def _with_gaps(self, array: NDArray[Any], present: NDArray[np.bool_]) -> Any:
        arrays = import_pandas().arrays
        nullable = arrays.BooleanArray if array.dtype == bool else arrays.IntegerArray
        return nullable(array, ~present)


class ImportedColumns(PandasColumns):
    """A text table as Table.to_frame() and Table.match() give it, which follows pandas.read_csv:
    columns with no names are numbered from 0, and small integers with gaps are floats."""

    def __init__(self, keys: Keys, rows: _native.Rows) -> None:
        super().__init__(keys, rows)
        if not self.described.has_header:
            numbers = {name: place for place, name in enumerate(self.names[:self.described.width])}
            self.names = [numbers[name] if name in numbers
                          else "+".join(str(numbers[part]) for part in name.split("+"))
                          for name in self.names]

    def _with_gaps(self, array: NDArray[Any], present: NDArray[np.bool_]) -> Any:
        return with_gaps(array, present)

    def _is_wanted_as_written(self, place: int) -> bool:
        # A group's label must keep its spelling, or it would not find its group again.
        info = self.infos[place]
        return info.type == "bool" or (info.role == "group" and info.type != "int")
