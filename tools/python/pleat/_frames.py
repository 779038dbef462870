"""The rows of a table that was loaded from a DataFrame.

A row is the fields of its columns, packed in order, and then the bytes of its objects. The entry
"frame" of what is recorded with the table says which columns there are.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._cells import from_json
from ._columns import Collect, Columns, binary_field, import_pandas, key_field, new_frame
from ._found import Found, Strings, starts_of
from ._keys import Keys
from ._series import CategoryForm, Form, NullableForm, form_of
from ._values import Values
from .errors import InvalidArgumentError


class FrameColumns(Columns):
    """After the frame's own columns come the levels of its index, and then the row's number. A
    table without "next_row" has neither."""

    def __init__(self, keys: Keys, layout: dict[str, Any],
                 latest: Callable[[], dict[str, Any]] | None = None) -> None:
        """`latest` reads the layout again, for a transaction, in which categories may be added."""
        super().__init__(keys)
        self._latest = latest
        self.layout = layout
        entries = layout["columns"] + layout["index"]
        self.names = [from_json(entry["name"]) for entry in entries]
        self._own_places = range(len(layout["columns"]))
        self.key_places, self.group_places = layout["keys"], layout["groups"]
        numbered = [{"form": "fixed", "dtype": "<i8"}] * ("next_row" in layout)
        self._forms = list(map(form_of, entries + numbered))
        key = entries[self.key_places[0]]
        if keys.name == "time" and key["form"] == "fixed":
            self.zones = _native.Zones.__members__["aware" if "zone" in key else "naive"]
        # A plain number that is the record's key is not stored a second time.
        self._in_key = [place for place in self.key_places[:1] if type(self._forms[place]) is Form]
        self._stored = [place for place in range(len(self._forms)) if place not in self._in_key]
        self._with_tails = [place for place in self._stored if self._forms[place].has_tail]
        self._head = np.dtype([(f"{place}.{i}", field) for place in self._stored
                               for i, field in enumerate(self._forms[place].fields)])

    def rows(self, series: list[Any]) -> NDArray[Any] | list[bytes] | Strings:
        """The values to store, from a Series for each column, level and row number."""
        heads = np.zeros(len(series[0]), self._head)
        tails = []
        for place in self._stored:
            try:
                fields, tail = self._forms[place].split(series[place])
            except InvalidArgumentError as error:
                raise InvalidArgumentError(f"column {self.names[place]!r}: {error}") from None
            for i, field in enumerate(fields):
                heads[f"{place}.{i}"] = field
            tails += [tail] * self._forms[place].has_tail
        if not tails:
            return heads if self._head.itemsize > 0 else [b""] * len(heads)
        return _native.concatenate_rows([heads, *tails])

    def parts(self, places: Sequence[int]) -> _native.Parts:
        slices = [(self._offset(place, i), blank) for place in self._needed(places)
                  for i, blank in enumerate(self._forms[place].blanks())]
        wants_tail = any(place in self._with_tails for place in places)
        return _native.Parts(self._head.itemsize, bool(self._with_tails), slices, wants_tail)

    def read(self, found: Found, places: Sequence[int]) -> list[Any]:
        slices = iter(found.slices)
        starts = starts_of(found.tails)
        built = {}
        for place in self._needed(places):
            form = self._forms[place]
            fields = [next(slices).view(field) for field in form.fields]
            if isinstance(form, CategoryForm) and self._latest is not None:
                layout = self._latest()
                form = form_of((layout["columns"] + layout["index"])[place])
            if place in places:
                built[place] = form.build(fields, found.tails[0], starts)
            if form.has_tail:
                starts = starts + fields[1]
        for place in set(self._in_key) & set(places):
            form = self._forms[place]
            keys = self.keys.array(found)
            if form.fields[0].kind in "iu":  # A point's x is a float, and NaN where there is none.
                keys = np.where(found.found, keys, keys.dtype.type(0))
            built[place] = form.build([keys.astype(form.fields[0], copy=False)], found.tails[0],
                                      starts)
        return [built[place] for place in places]

    def field(self, place: int) -> tuple[_native.Field, Keys]:
        form = self._forms[place]
        if place in self._in_key:
            return key_field(self, place)
        if type(form) not in (Form, NullableForm):
            raise InvalidArgumentError(f"the column {self.names[place]!r} does not hold numbers")
        missing = self._offset(place, 1) if isinstance(form, NullableForm) else None
        return binary_field(self.names[place], form.fields[0], self._offset(place, 0), missing)

    def zone(self, place: int) -> Any:
        return self._forms[place].zone()

    def default_places(self) -> Sequence[int]:
        return self._own_places

    def frame(self, collect: Collect, as_loaded: bool) -> Any:
        pandas = import_pandas()
        places = range(len(self._forms))
        found = Found(*collect(self.parts(places)))
        arrays = self.read(found, places)
        index = pandas.RangeIndex(len(found.query))
        if "next_row" in self.layout:
            if as_loaded:
                order = np.argsort(arrays[-1], kind="stable")
                arrays = [array[order] for array in arrays]
            if not np.array_equal(row_numbers := arrays.pop(), index):
                index = pandas.Index(row_numbers)
        count = len(self._own_places)
        if levels := [pandas.Index(array, dtype=array.dtype, name=name, tupleize_cols=False)
                      for array, name in zip(arrays[count:], self.names[count:])]:
            index = levels[0] if len(levels) == 1 else pandas.MultiIndex.from_arrays(levels)
            if frequency := self.layout.get("frequency"):
                with suppress(ValueError):  # These rows are not evenly spaced.
                    index.freq = frequency
        frame = new_frame(self.names[:count], arrays[:count], index)
        frame.columns.names = list(map(from_json, self.layout["columns_names"]))
        return frame

    def found_of(self, value: bytes) -> Found:
        """One stored value, as the native code would return it for parts() of `value_places`."""
        width, nothing = self._head.itemsize, np.zeros(0, np.uint8)
        row = np.frombuffer(value, np.uint8)
        if len(row) < width:
            raise InvalidArgumentError(f"a value has {len(row)} bytes, too few for a row")
        slices = [row[self._offset(place, i):][:field.itemsize].copy()
                  for place in self._needed(self.value_places())
                  for i, field in enumerate(self._forms[place].fields)]
        return Found(np.zeros(1, np.int64), np.ones(1, bool), nothing, nothing,
                     (nothing, np.zeros(0, np.int64)), slices,
                     (row[width:], np.array([len(row) - width])), [])

    def size_of_row(self, value: bytes) -> int:
        """How long a row that begins as this value does must be."""
        lengths = (value[self._offset(place, 1):][:4] for place in self._with_tails)
        return int(self._head.itemsize + sum(int.from_bytes(size, "little") for size in lengths))

    def value_places(self) -> list[int]:
        return [place for place in self._own_places if place not in self.key_places]

    def _needed(self, places: Sequence[int]) -> list[int]:
        """To find an object in the tail takes the lengths of those before it."""
        last = max((place for place in places if place in self._with_tails), default=-1)
        return [place for place in self._stored
                if place in places or (place in self._with_tails and place < last)]

    def _offset(self, place: int, field: int) -> int:
        fields: Any = self._head.fields
        return int(fields[f"{place}.{field}"][1])


class FrameValues(Values):
    """For the calls that return records: the columns other than the keys, as a structured dtype."""

    def __init__(self, columns: FrameColumns) -> None:
        super().__init__(text=False)
        self.columns = columns
        self.parts = columns.parts(columns.value_places())

    def one(self, value: Any) -> bytes:
        raise InvalidArgumentError("the table holds the rows of a DataFrame; add to it with "
                                   "Transaction.load_frame(), and erase from it by key")

    def many(self, values: Any) -> list[Any]:
        return [self.one(values)]

    def check(self, value: bytes) -> None:
        if len(value) != self.columns.size_of_row(value):
            raise InvalidArgumentError(f"a value of {len(value)} bytes is not a row of the table's "
                                       "DataFrame; add to it with Transaction.load_frame()")
        super().check(value)

    def to_python(self, value: bytes) -> Any:
        return self.to_array(self.columns.found_of(value))[0]

    def to_array(self, found: Found) -> NDArray[Any]:
        places = self.columns.value_places()
        arrays = [array if isinstance(array, np.ndarray) else np.asarray(array, object)
                  for array in self.columns.read(found, places)]
        names = [str(self.columns.names[place]) for place in places]
        records = np.empty(len(found.query), [(n, a.dtype) for n, a in zip(names, arrays)])
        for name, array in zip(names, arrays):
            records[name] = array
        return records
