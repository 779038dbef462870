"""Reading and changing a table of points, in the plane or on the sphere."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np

from . import _native
from ._any_table import Column
from ._found import Found
from ._matching import Reach
from ._options import new_join
from ._shapes import ShapeTable, ShapeWriter, pair_of
from .errors import InvalidArgumentError
from .results import Neighbour, PointRecord, PointRecords

Point: TypeAlias = tuple[float, float]
Radius: TypeAlias = float | str


class PointTable(ShapeTable):
    """Comes from Snapshot.points(). For batches, use match().

    On the sphere, x is the longitude or right ascension and y the latitude or declination, in
    degrees. A distance there is text with a unit: deg, arcmin, arcsec, km or m. The distances that
    come back are in that unit, or in km if none was given.
    """

    _KEY_NAMES = ("x", "y")

    @property
    def sphere(self) -> bool:
        return self._reader.setting()

    def __iter__(self) -> Iterator[PointRecord]:
        return map(PointRecord, *self._lists(self._everything()))

    def arrays(self) -> PointRecords:
        """Every record of this group: by y, then x, then insertion."""
        return PointRecords(*self._arrays(self._everything()))

    def near(self, centre: Point, delta: Radius | tuple[Radius, Radius]) -> list[Neighbour]:
        """The points within a radius, or within a pair (dx, dy) along the axes; nearest first."""
        return self._neighbours(new_join(), centre, delta)

    def in_box(self, low: Point, high: Point) -> list[PointRecord]:
        """Edges are included. On the sphere the box runs east, if need be across the date line."""
        corners = [self._keys.one(number) for corner in (low, high)
                   for number in pair_of(corner, self._KEY_NAMES)]
        found = Found(*self._reader.in_box(corners, self._values.parts))
        return list(map(PointRecord, *self._lists(found)))

    def nearest(self, centre: Point, *, within: Radius | None = None) -> Neighbour | None:
        return next(iter(self.k_nearest(centre, 1, within=within)), None)

    def k_nearest(self, centre: Point, k: int, *, within: Radius | None = None) -> list[Neighbour]:
        """Up to k points, nearest first."""
        return self._neighbours(new_join("nearest", k=k), centre, within)

    def _everything(self) -> Found:
        return Found(*self._reader.scan([], self._values.parts))

    def _neighbours(self, options: _native.Join, centre: Point, delta: Any) -> list[Neighbour]:
        reach = self._set_reach(options, delta)
        options.distances, options.number_types = True, [self._keys.type]
        probe = list(map(self._keys.probe, pair_of(centre, self._KEY_NAMES)))
        found, [(distances, _)] = self._ask(options, probe)
        in_unit = distances.view(np.float64) / reach.unit
        return list(map(Neighbour, *self._lists(found), in_unit.tolist()))

    def _probe_names(self, on: Any, end: Any, x: Any, y: Any) -> list[Any]:
        if on is not None or end is not None:
            raise InvalidArgumentError("a table of points takes x= and y=, not on= or end=")
        own = [self._columns.names[place] for place in self._columns.key_places]
        return [own[0] if x is None else x, own[1] if y is None else y]

    def _set_reach(self, options: _native.Join, delta: Any, before: Any = None, after: Any = None,
                   floor: Any = None, epoch_power: int | None = None) -> Reach:
        super()._set_reach(options, delta, before, after, floor)
        if delta is None:
            return Reach(unit=_native.degrees_in_km if self.sphere else 1)
        _, half_height, unit = self._parse(delta)
        if half_height is not None:
            options.within_y = _native.Tolerance(half_height)
        return Reach(unit=unit)

    def _tolerance(self, amount: Any, epoch_power: int | None) -> _native.Tolerance:
        return _native.Tolerance(self._parse(amount)[0])

    def _parse(self, delta: Any) -> tuple[float, float | None, float]:
        sides = pair_of(delta, ("dx", "dy")) if isinstance(delta, (tuple, list)) else [delta]
        return _native.parse_point_tolerance(",".join(map(str, sides)), self.sphere)


class PointWriter(PointTable, ShapeWriter):
    """Comes from Transaction.points(). A refused argument changes nothing."""

    def bulk_load(self, xs: Column, ys: Column, values: Column, *,
                  groups: Column | None = None) -> int:
        """Inserts records given in any order, and returns their number."""
        return self._load([xs, ys], values, groups)
