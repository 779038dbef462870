"""A table seen as named columns, for joins and DataFrames."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import blanks, object_array
from ._found import Found
from ._keys import KEYS, Keys, keys_of
from ._values import Values
from .errors import InvalidArgumentError, NotFoundError

Collect: TypeAlias = Callable[[_native.Parts], tuple[Any, ...]]


def import_pandas() -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("this call needs pandas; install it, or pass a dict of arrays") from error
    return pandas


def new_frame(names: Sequence[Any], arrays: Sequence[Any], index: Any) -> Any:
    """A DataFrame of these very arrays. pandas would copy them, and guess at objects' types."""
    pandas = import_pandas()
    columns = (list(array) if array.ndim > 1 else array for array in arrays)
    frame = pandas.DataFrame(
        {place: pandas.Series(column, dtype=object if _holds_objects(column) else None, copy=False)
         for place, column in enumerate(columns)}, pandas.RangeIndex(len(index)), copy=False)
    frame.columns = pandas.Index(names, dtype=None if len(names) > 0 else object)
    frame.index = index
    return frame


def _holds_objects(column: Any) -> bool:
    return isinstance(column, list) or (
        isinstance(column, np.ndarray) and column.dtype.kind in "OSUV")


def group_heading(names: Any) -> str:
    """The name of a column of groups that is put before these."""
    return "group_" if "group" in names else "group"


def in_zone(times: NDArray[Any], zone: Any) -> Any:
    """Times in UTC, as a column with this zone. With None they stay as they are."""
    if zone is None:
        return times
    return import_pandas().DatetimeIndex(times).tz_localize("UTC").tz_convert(zone).array


def with_gaps(array: Any, present: NDArray[np.bool_]) -> Any:
    """The column with missing values where `present` is false, as pandas marks them in a join."""
    pandas = import_pandas()
    if not isinstance(array, np.ndarray) or array.dtype.kind in "SUV" or array.ndim > 1:
        array = object_array(list(array)) if isinstance(array, np.ndarray) else array
    elif array.dtype.kind in "fcmM":
        return array  # These come with NaN or NaT in place.
    elif array.dtype.kind in "iu" and max(int(array.max()), -int(array.min())) > 2**53:
        return pandas.arrays.IntegerArray(array, ~present)  # pandas' floats would round these.
    rows = np.where(present, np.arange(len(present)), -1)
    return pandas.api.extensions.take(array, rows, allow_fill=True)


def binary_field(name: Any, dtype: np.dtype[Any], offset: int,
                 missing_offset: int | None = None) -> tuple[_native.Field, Keys]:
    """How the library reads a number in a value, and the kind of number that it is."""
    code = f"{dtype.kind}{dtype.itemsize}"
    if not dtype.isnative or not (dtype.kind in "biu" or code in ("f4", "f8")
                                  or dtype in (np.dtype("M8[ns]"), np.dtype("m8[ns]"))):
        raise InvalidArgumentError(
            f"the column {name!r} holds {dtype}, not integers, floats or times in nanoseconds")
    narrow = dtype.kind in "bu" and code != "u8"
    return _native.Field(code, offset, missing_offset), KEYS["i64"] if narrow else keys_of(dtype)


class Columns:
    """Columns are known by their place in `names`."""

    names: list[Any]
    key_places: list[int]
    """Of the key; of an interval's start and end; of a point's x and y."""
    group_places: Sequence[int] = ()
    zones = _native.Zones.__members__["unknown"]
    epoch_power: int | None = None
    """If the keys were imported as epoch numbers, the power of ten from their unit to ns."""
    has_own_names = True

    def __init__(self, keys: Keys) -> None:
        self.keys = keys

    def parts(self, places: Sequence[int]) -> _native.Parts:
        raise NotImplementedError

    def read(self, found: Found, places: Sequence[int]) -> list[Any]:
        """Arrays, from records read with parts(). Rows with no record hold NaN, NaT, None or 0."""
        raise NotImplementedError

    def field(self, place: int) -> tuple[_native.Field, Keys]:
        raise NotImplementedError

    def zone(self, place: int) -> Any:
        """That of a column of times, if it has one."""
        return None

    def default_places(self) -> Sequence[int]:
        """The columns that a join gives unless it is told which."""
        return range(len(self.names))

    def place_of(self, name: Any) -> int:
        if name not in self.names:
            raise NotFoundError(f"the table has no column {name!r}; its columns are {self.names}")
        return self.names.index(name)

    def frame(self, collect: Collect, as_loaded: bool) -> Any:
        """`as_loaded` asks for the rows' first order, where the table has kept it."""
        places = range(len(self.names))
        found = Found(*collect(self.parts(places)))
        index = import_pandas().RangeIndex(len(found.query))
        return new_frame(self.names, self.read(found, places), index)


class PlainColumns(Columns):
    """The keys, and then the fields of a structured dtype or else the one column "value"."""

    has_own_names = False

    def __init__(self, keys: Keys, key_names: Sequence[str], values: Values) -> None:
        super().__init__(keys)
        self._values = values
        fields = values.dtype.fields or {"value": (values.dtype, 0)}
        field_names = values.dtype.names or ("value",)
        self.names = [name + "_" * (name in field_names) for name in key_names] + list(field_names)
        self.key_places = list(range(len(key_names)))
        self._fields = {place: fields[name][:2]
                        for place, name in enumerate(field_names, len(key_names))}

    def parts(self, places: Sequence[int]) -> _native.Parts:
        wanted = [self._fields[place] for place in places if place in self._fields]
        if self._values.dtype == object:
            return _native.Parts(0, True, [], bool(wanted))
        slices = [(offset, blanks(1, dtype).tobytes()) for dtype, offset in wanted]
        return _native.Parts(self._values.dtype.itemsize, False, slices, False)

    def read(self, found: Found, places: Sequence[int]) -> list[Any]:
        slices = iter(found.slices)

        def column(place: int) -> NDArray[Any]:
            if place in self.key_places:
                return self.keys.array(found, second=place == 1)
            if self._values.dtype == object:
                return self._values.to_array(found)
            dtype = self._fields[place][0]
            array = next(slices).view(dtype.base).reshape(-1, *dtype.shape)
            return array.astype(dtype.base.newbyteorder("="), copy=False)

        return list(map(column, places))

    def field(self, place: int) -> tuple[_native.Field, Keys]:
        if place in self.key_places:
            return key_field(self, place)
        return binary_field(self.names[place], *self._fields[place])


def key_field(columns: Columns, place: int) -> tuple[_native.Field, Keys]:
    if place != columns.key_places[0]:
        raise InvalidArgumentError(
            f"the column {columns.names[place]!r} is not among the table's values; to use it in "
            "also= or aggregate=, store a copy of it there")
    return _native.Field(), columns.keys
