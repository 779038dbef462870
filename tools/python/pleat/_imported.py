"""The rows of CSV in a table that `pleat import` made, read as typed columns."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

from . import _native
from ._arrays import object_array
from ._columns import Columns, in_zone, key_field, with_gaps
from ._found import Found
from ._groups import decode_name
from ._keys import KEYS, Keys
from .errors import InvalidArgumentError

_WHOLE_ROWS = _native.Parts(0, True, [], True)


def _unique(names: list[Any]) -> list[Any]:
    """A name that comes again gets .1, .2 and so on, as in pandas.read_csv."""
    unique: list[Any] = []
    for name in names:
        spellings = (f"{name}.{n}" if n > 0 else name for n in range(len(names)))
        unique.append(next(spelling for spelling in spellings if spelling not in unique))
    return unique


class ImportedColumns(Columns):
    """A column's type comes from a sample of the table, so that it does not depend on the query.
    It is widened, at last to text, for a result with a cell that would not fit."""

    def __init__(self, keys: Keys, schema: _native.Schema,
                 sample: Callable[[_native.Parts], Found]) -> None:
        super().__init__(keys)
        self._schema = schema
        self._read_sample = sample
        names: list[Any] = list(map(decode_name, schema.header)) or list(range(schema.width))
        keys_at = schema.key_column, schema.end_column, schema.y_column
        self.key_places = [place for place in keys_at if place is not None]
        if schema.more_key_columns:  # The key is in no one cell, so it is a column of its own.
            self.key_places[0] = len(names)
            cells = [schema.key_column, *schema.more_key_columns]
            names.append("+".join(str(names[place]) for place in cells))
        self.names = _unique(names)
        self.group_places = schema.group_columns
        self.epoch_power = schema.epoch_power
        if schema.zoned is not None:
            self.zones = _native.Zones.__members__["aware" if schema.zoned else "naive"]

    def parts(self, places: Sequence[int]) -> _native.Parts:
        return _WHOLE_ROWS

    def read(self, found: Found, places: Sequence[int]) -> list[Any]:
        in_cells = [place for place in places if not self._is_key(place)]
        cells = dict(zip(in_cells, _native.split_rows(*found.tails, in_cells)))
        return [self._typed(place, cells[place], found) if place in cells
                else self._key(place, found) for place in places]

    def field(self, place: int) -> tuple[_native.Field, Keys]:
        if place == self.key_places[0]:
            return key_field(self, place)
        cells = _native.CellFormat(self._schema, [self._sample[place]])
        if cells.type.name == "bytes":
            raise InvalidArgumentError(f"the column {self.names[place]!r} does not hold numbers")
        return cells.field(place, str(self.names[place])), KEYS[cells.type.name]

    def zone(self, place: int) -> Any:
        if place in self.key_places:
            zoned = self._schema.zoned and self.keys.name == "time"
            return self._schema.zone or "UTC" if zoned else None
        return "UTC" if _native.CellFormat(self._schema, [self._sample[place]]).names_zone else None

    @cached_property
    def _sample(self) -> list[_native.Cells]:
        rows = self._read_sample(_WHOLE_ROWS).tails
        return _native.split_rows(*rows, list(range(self._schema.width)))

    def _is_key(self, place: int) -> bool:
        return place in self.key_places and self.keys.name != "bytes"

    def _key(self, place: int, found: Found) -> Any:
        return in_zone(found.keys(self.keys, second=place != self.key_places[0]), self.zone(place))

    def _typed(self, place: int, cells: _native.Cells, found: Found) -> Any:
        sample = self._sample[place]
        for surveyed in [sample], [sample, cells]:
            form = _native.CellFormat(self._schema, surveyed)
            # A group's label must keep its spelling, or it would not find its group again.
            if place in self.key_places or (place in self.group_places and form.type.name != "i64"):
                break
            if form.read(sample) is not None and (read := form.read(cells)) is not None:
                numbers = read[0].view(KEYS[form.type.name].dtype)
                if form.names_zone:
                    return in_zone(numbers, "UTC")
                return numbers if read[1][found.found].all() else with_gaps(numbers, read[1])
        return object_array(cells.texts())
