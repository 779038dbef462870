"""One join of named columns with a table: what match() and merge_asof() have in common."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _native, _options
from ._any_table import AnyTable
from ._columns import in_zone
from ._groups import Groups, groups_of_columns
from ._keys import KEYS, Keys, Number
from ._left import Added, Left
from .errors import InvalidArgumentError


def zones_of(column: Any) -> _native.Zones:
    dtype = getattr(column, "dtype", None)
    if getattr(dtype, "kind", None) != "M":
        return _native.Zones.__members__["unknown"]
    return _native.Zones.__members__["naive" if isinstance(dtype, np.dtype) else "aware"]


class Join:
    """Takes the probes and options one by one, and then runs once."""

    def __init__(self, table: AnyTable, left: Left, options: _native.Join) -> None:
        self._table = table
        self._columns = table._columns
        self._left = left
        self._options = options
        self._probes: list[Any] = []
        self._whole_probes = True
        self._groups: Groups | None = None
        self._also: list[Any] = []
        self._numbers: list[tuple[str, Keys]] = []
        self._zones: dict[str, Any] = {}

    def probe_with(self, columns: Sequence[Any], offset: Any = None) -> None:
        """The column of keys, starts or x; and perhaps that of ends or y."""
        keys = self._table._keys
        self._probes = [keys.probes(column, may_be_missing=True) for column in columns]
        self._options.probe_zones = zones_of(columns[0])
        self._options.table_zones = self._columns.zones
        shift: Number = 0
        if offset is not None:
            shift = self._options.offset = _options.offset(keys, offset, self._columns.epoch_power)
        self._whole_probes = isinstance(shift, int) and all(
            probes.dtype.kind in "iu" if isinstance(probes, np.ndarray)
            else all(x is None or isinstance(x, int) for x in probes) for probes in self._probes)

    def group_by(self, names: list[Any], table_names: list[Any] | None = None) -> None:
        """`table_names` are the table's columns that `names` stand for, if they are given."""
        own = [self._columns.names[place] for place in self._columns.group_places]
        theirs = table_names or names
        # Left's names need not be the table's, but must not be those of its other columns.
        others = [name for name in theirs if name not in own
                  and (table_names or name in self._columns.names)]
        if own and names and (len(names) != len(own) or others):
            raise InvalidArgumentError(f"the table is grouped by {own}, not by {theirs}")
        if own and set(theirs) == set(own):
            names = [names[theirs.index(name)] for name in own]
        if names:
            self._groups = groups_of_columns(list(map(self._left.column, names)),
                                             self._table._group_name)

    def also(self, conditions: Mapping[Any, Any]) -> None:
        for names, delta in conditions.items():
            is_pair = isinstance(names, tuple) and names not in self._left.names
            own, stored = names if is_pair else (names, names)
            field, keys = self._columns.field(self._columns.place_of(stored))
            self._also.append(keys.probes(self._left.column(own), may_be_missing=True))
            self._options.add_also(field, _options.tolerance(keys, delta))

    def aggregate(self, wanted: Any) -> None:
        for statistic, name in _options.aggregates(wanted):
            chosen = _options.choice(_native.Statistic.__members__, statistic)
            field, keys = (_native.Field(), KEYS["i64"]) if name is None else (
                self._columns.field(self._columns.place_of(name)))
            if statistic == "sum" and keys.name == "time":
                raise InvalidArgumentError(f"the column {name!r} holds times, which have no sum")
            if statistic == "count":
                keys = KEYS["i64"]
            elif statistic == "mean" and keys.dtype.kind in "iu":
                keys = KEYS["f64"]
            self._options.add_aggregate(chosen, field, repr(name))
            heading = statistic if name is None else f"{statistic}_{name}"
            self._numbers.append((heading, keys))
            if keys.name == "time":
                self._zones[heading] = self._columns.zone(self._columns.place_of(name))

    def add_distances(self, in_ppm: bool) -> None:
        kind = self._table._keys.dtype.kind
        whole = kind in "iu" and self._whole_probes
        self._options.distances = True
        self._numbers.append(
            ("distance", KEYS["timedelta" if kind in "mM" else "i64" if whole else "f64"]))
        if in_ppm:
            self._numbers.append(("distance_ppm", KEYS["f64"]))

    def run(self, places: Sequence[int], distance_unit: float = 1) -> tuple[Any, list[Added]]:
        """The left's row for each row of the result, or None if each comes once; and the columns
        to add. `places` are those wanted of the table."""
        # A missing duration is NaT, as a missing time is.
        self._options.number_types = [KEYS["time"].type if keys.name == "timedelta" else keys.type
                                      for _, keys in self._numbers]
        found, numbers = self._table._join(self._options, self._probes, self._columns.parts(places),
                                           self._groups, self._also)
        added: list[Added] = [(self._columns.names[place], array, found.found)
                              for place, array in zip(places, self._columns.read(found, places))]
        for (name, keys), (column, present) in zip(self._numbers, numbers):
            array = in_zone(column.view(keys.dtype), self._zones.get(name))
            in_unit = name == "distance" and distance_unit != 1
            added.append((name, array / distance_unit if in_unit else array, present))
        rows = found.query
        each_once = len(rows) == len(self._probes[0]) and (rows[1:] != rows[:-1]).all()
        return None if each_once else rows, added
