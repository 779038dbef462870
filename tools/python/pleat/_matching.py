"""match(), for every kind of table, and the one way in to the library's matcher."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _native, _options
from ._any_table import AnyTable
from ._found import Found
from ._join import Join
from ._keys import Delta
from ._left import Left, names_in
from ._options import Direction, How
from .errors import InvalidArgumentError


class Reach(NamedTuple):
    """What a join's distances must know of its tolerance."""

    is_relative: bool = False
    unit: float = 1


class MatchingTable(AnyTable):
    def match(self, left: Any, on: Any = None, *, end: Any = None, half_open: bool | None = None,
              x: Any = None, y: Any = None, by: Any = None,
              delta: Delta | tuple[Delta, Delta] | None = None, before: Delta | None = None,
              after: Delta | None = None, min_delta: Delta | None = None,
              direction: Direction | None = None, within: Delta | tuple[Delta, Delta] | None = None,
              exact: bool = True, k: int = 1, ties: bool = False, one_to_one: bool = False,
              also: Mapping[Any, Delta] | None = None, offset: Delta | None = None,
              decimal: bool = False, how: How | None = None, aggregate: Any = None,
              distance: bool = False, select: Any = None, suffix: str = "_right",
              threads: int | None = None) -> Any:
        """Joins the rows of `left`, a DataFrame or a dict of columns, with the records near them.

        The result is of left's kind, in its order and with its index: a row for each match.

        on, end; x, y: left's columns of keys or intervals; or of points. by: those of groups.
            `on`, `x` and `y` default to the table's own names. half_open: left's intervals leave
            out their ends; by default they do as the table's do.
        delta, or within: how far a match may lie, as a number, a timedelta or text such as
            "5ppm+0.001" or "50km". Between points, a pair is a box. before, after: the same for
            each side; the one left out is 0. min_delta: a floor under these.
        direction: only the nearest match, or with k the k nearest. ties: also all that are as near
            as the last. exact=False: none at distance 0. one_to_one: no record is used twice.
        also: {column: delta} or {(left's column, table's column): delta}, met before the nearest
            is chosen. offset: added to left's keys. decimal: 0.8 is within 0.1 of 0.7.
        how: "inner", the default; "left", which keeps rows with no match; or "unmatched".
        aggregate: such as ["count", "mean:bid"]; a row for each of left's, in place of its matches.
        distance: adds the record's key minus the row's. select: which of the table's columns to
            add. suffix: for those of their names that left has too.
        """
        options = _options.new_join(direction, exact=exact, k=k, how=how)
        options.ties, options.one_to_one = bool(ties), bool(one_to_one)
        options.boundaries = _native.Boundaries.__members__["decimal" if decimal else "binary"]
        if threads is not None and not 0 < threads < 2**16:
            raise InvalidArgumentError(f"threads= is a number of threads, not {threads}")
        options.threads = threads or 0
        options.half_open = half_open
        if half_open and end is None:
            raise InvalidArgumentError("half_open= goes with end=")
        if delta is not None and within is not None:
            raise InvalidArgumentError("delta= and within= are one option; give only one")
        reach = self._set_reach(options, within if delta is None else delta, before, after,
                                min_delta, self._columns.epoch_power)
        source = Left(left)
        join = Join(self, source, options)
        join.probe_with(list(map(source.column, self._probe_names(on, end, x, y))), offset)
        join.group_by(names_in(by))
        join.also(also or {})
        if aggregate is not None:
            join.aggregate(aggregate)
        if distance:
            join.add_distances(reach.is_relative)
        places = self._selected(select, names_in(by))
        if aggregate is not None or how == "unmatched":
            if select is not None:
                raise InvalidArgumentError('select= goes with neither aggregate= nor "unmatched"')
            places = []
        return source.joined(*join.run(places, reach.unit), suffixes=(None, suffix))

    def _selected(self, select: Any, by: list[Any]) -> list[int]:
        columns = self._columns
        if select is not None:
            return list(map(columns.place_of, names_in(select)))
        # The table's copy of a column in `by` would only repeat it.
        return [place for place in columns.default_places()
                if place not in columns.group_places or columns.names[place] not in by]

    def _probe_names(self, on: Any, end: Any, x: Any, y: Any) -> list[Any]:
        if x is not None or y is not None:
            raise InvalidArgumentError("x= and y= are for a table of points; use on=")
        first = self._columns.names[self._columns.key_places[0]] if on is None else on
        return [first] if end is None else [first, end]

    def _set_reach(self, options: _native.Join, delta: Any, before: Any = None, after: Any = None,
                   floor: Any = None, epoch_power: int | None = None) -> Reach:
        def read(amount: Any) -> _native.Tolerance:
            return _native.Tolerance(0) if amount is None else self._tolerance(amount, epoch_power)

        if before is not None or after is not None:
            if delta is not None:
                raise InvalidArgumentError("before= and after= take the place of delta= or within=")
            within = _native.Tolerance.sides(read(before), read(after))
        elif delta is not None:
            within = read(delta)
        elif floor is not None:
            raise InvalidArgumentError("min_delta= needs a tolerance to be the floor of")
        else:
            return Reach()
        options.within = within if floor is None else within.at_least(read(floor))
        return Reach(within.is_relative())

    def _tolerance(self, amount: Any, epoch_power: int | None) -> _native.Tolerance:
        return _options.tolerance(self._keys, amount, epoch_power)

    def _ask(self, options: _native.Join, probe: Sequence[Any]
             ) -> tuple[Found, list[tuple[NDArray[Any], NDArray[np.bool_]]]]:
        """A join of one probe, which is too little to warn from."""
        options.always_warns, options.threads = False, 1
        return self._join(options, [[number] for number in probe], self._values.parts)
