"""Reading and changing a table of intervals."""

from collections.abc import Iterator
from typing import TypeAlias

from . import _native
from ._any_table import Column
from ._found import Found
from ._keys import Delta, Key
from ._options import Direction, new_join
from ._shapes import ShapeTable, ShapeWriter, pair_of
from .results import IntervalRecord, IntervalRecords

Where: TypeAlias = Key | tuple[Key, Key]


class IntervalTable(ShapeTable):
    """Comes from Snapshot.intervals(). For batches, use match().

    A query is about a key, or a pair (start, end) that is closed or half-open as the table's
    intervals are. The distance between two intervals is 0 if they share a key, and otherwise that
    between their nearest keys. The table's order is by start, then end, then insertion.
    """

    _KEY_NAMES = ("start", "end")

    @property
    def half_open(self) -> bool:
        return self._reader.setting()

    def __iter__(self) -> Iterator[IntervalRecord]:
        return map(IntervalRecord, *self._lists(self._everything()))

    def arrays(self) -> IntervalRecords:
        """Every record of this group, in the table's order."""
        return IntervalRecords(*self._arrays(self._everything()))

    def overlapping(self, where: Where) -> list[IntervalRecord]:
        """The intervals that hold the key, or share a key with the interval."""
        options = new_join()
        options.within = _native.Tolerance(0)
        return self._records(options, where)

    def near(self, where: Where, delta: Delta) -> list[IntervalRecord]:
        """The intervals at a distance of delta or less, in the table's order."""
        options = new_join()
        self._set_reach(options, delta)
        return self._records(options, where)

    def nearest(self, where: Where, direction: Direction = "nearest", *,
                within: Delta | None = None, exact: bool = True) -> IntervalRecord | None:
        """"backward" leaves out the intervals that lie wholly after the query, "forward" those
        wholly before it, and exact=False those that overlap it."""
        return next(iter(self.k_nearest(where, 1, direction, within=within, exact=exact)), None)

    def k_nearest(self, where: Where, k: int, direction: Direction = "nearest", *,
                  within: Delta | None = None, exact: bool = True) -> list[IntervalRecord]:
        """Up to k intervals, nearest first."""
        options = new_join(direction, exact=exact, k=k)
        self._set_reach(options, within)
        return self._records(options, where)

    def _everything(self) -> Found:
        return Found(*self._reader.scan([], self._values.parts))

    def _records(self, options: _native.Join, where: Where) -> list[IntervalRecord]:
        keys = pair_of(where, self._KEY_NAMES) if isinstance(where, (tuple, list)) else (where,)
        found, _ = self._ask(options, list(map(self._keys.probe, keys)))
        return list(map(IntervalRecord, *self._lists(found)))


class IntervalWriter(IntervalTable, ShapeWriter):
    """Comes from Transaction.intervals(). A refused argument changes nothing."""

    def bulk_load(self, starts: Column, ends: Column, values: Column, *,
                  groups: Column | None = None) -> int:
        """Inserts records given in any order, and returns their number."""
        return self._load([starts, ends], values, groups)
