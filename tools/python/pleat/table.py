"""Reading and changing a table of keys."""

from collections.abc import Iterable, Iterator
from typing import Any, overload

import numpy as np

from . import _native
from ._any_table import AnyWriter
from ._any_table import Column as Column
from ._found import Found
from ._keys import Delta, Key
from ._matching import MatchingTable
from ._options import Direction as Direction
from ._options import new_join, tolerance
from ._warnings import warn
from .errors import InvalidArgumentError
from .results import Matches, Nearest, Range, Record


class Table(MatchingTable):
    """Comes from Snapshot.table(). Batches run without the GIL, and take keys in any order.

    A batch's `groups` names the group of each of its keys.
    """

    _KEY_NAMES = ("key",)

    def __iter__(self) -> Iterator[Record]:
        return iter(self.all())

    def __contains__(self, key: Key) -> bool:
        return self._first_value(key) is not None

    def get(self, key: Key, default: Any = None) -> Any:
        """The first value of the key."""
        value = self._first_value(key)
        return default if value is None else self._values.to_python(value)

    def get_all(self, key: Key) -> list[Any]:
        x = self._keys.equal_to(key)
        return [] if x is None else list(map(self._values.to_python, self._reader.get_all(x)))

    def all(self) -> Range:
        return Range(self._reader.all(), self)

    def between(self, low: Key, high: Key) -> Range:
        """The records with low <= key <= high."""
        return Range(self._reader.between(self._keys.probe(low), self._keys.probe(high)), self)

    def near(self, x: Key, delta: Delta) -> Range:
        """The records with x - delta <= key <= x + delta."""
        return Range(self._reader.near(self._keys.probe(x), tolerance(self._keys, delta)), self)

    def near_many(self, xs: Column, delta: Delta, *, groups: Column | None = None) -> Matches:
        """near() for each of xs."""
        options = new_join()
        options.within = tolerance(self._keys, delta)
        found = self._batch(options, xs, groups)
        return Matches(found.query, self._keys.array(found), self._values.to_array(found))

    def between_many(self, lows: Column, highs: Column, *, groups: Column | None = None) -> Matches:
        """between() for each pair of bounds."""
        found = Found(*self._reader.between_many(self._keys.probes(lows), self._keys.probes(highs),
                                                 self._groups_of(groups), self._values.parts))
        matches = Matches(found.query, self._keys.array(found), self._values.to_array(found))
        if groups is not None:
            order = np.argsort(matches.query, kind="stable")
            return Matches(*(column[order] for column in matches))
        self._warn_if_grouped()
        return matches

    @overload
    def nearest(self, x: Key, /, direction: Direction = ..., *,  # type: ignore[misc]
                within: Delta | None = ..., exact: bool = ...) -> Record | None:
        ...

    @overload
    def nearest(self, x: Column, /, direction: Direction = ..., *, within: Delta | None = ...,
                exact: bool = ..., groups: Column | None = ...) -> Nearest:
        ...

    def nearest(self, x: Any, /, direction: Direction = "nearest", *, within: Delta | None = None,
                exact: bool = True, groups: Column | None = None) -> Record | Nearest | None:
        """The record nearest to a key, or to each of an array of keys, as in pandas.merge_asof.

        `within` is pandas' tolerance, `exact` its allow_exact_matches, and `groups` its by.
        """
        if isinstance(x, (str, bytes)) or not isinstance(x, Iterable):
            if groups is not None:
                raise InvalidArgumentError("groups goes with an array of keys; else use group()")
            return next(iter(self.k_nearest(x, 1, direction, within=within, exact=exact)), None)
        options = new_join(direction, exact=exact, how="left")
        self._set_reach(options, within)
        found = self._batch(options, x, groups)
        return Nearest(found.found, self._keys.array(found), self._values.to_array(found))

    def k_nearest(self, x: Key, k: int, direction: Direction = "nearest", *,
                  within: Delta | None = None, exact: bool = True) -> list[Record]:
        """Up to k records, nearest first."""
        options = new_join(direction, exact=exact, k=k)
        self._set_reach(options, within)
        found, _ = self._ask(options, [self._keys.probe(x)])
        keys = self._keys.array(found)
        return list(map(Record, keys if keys.dtype.kind in "mM" else keys.tolist(),
                        self._values.to_array(found)))

    def _first_value(self, key: Key) -> bytes | None:
        x = self._keys.equal_to(key)
        return None if x is None else self._reader.get(x)

    def _batch(self, options: _native.Join, xs: Column, groups: Column | None) -> Found:
        # These calls may well ask about keys beyond the table's, so they warn only of groups.
        options.always_warns = False
        found, _ = self._join(options, [self._keys.probes(xs)], self._values.parts,
                              self._groups_of(groups))
        if groups is None:
            self._warn_if_grouped()
        return found

    def _warn_if_grouped(self) -> None:
        if self._opened.group is None and (named := self._reader.groups()):
            warn(_native.forgotten_groups_warning(named))


class TableWriter(Table, AnyWriter):
    """Comes from Transaction.table(). A refused argument changes nothing."""

    def insert(self, key: Key, value: Any) -> None:
        """Adds a record, after any others of the same key."""
        self._writer.insert(self._keys.one(key), self._values.one(value))

    def put(self, key: Key, value: Any) -> None:
        """Replaces every record of the key with this one."""
        self._writer.put(self._keys.one(key), self._values.one(value))

    def erase(self, key: Key, value: Any = None) -> int:
        """Erases the key's records, or its first with this value. Returns how many went."""
        x = self._keys.one(key)
        if value is None:
            return self._writer.erase(x, None)
        return self._writer.erase(
            x, self._values.stored_form(value, lambda: self._reader.get_all(x)))

    def erase_between(self, low: Key, high: Key) -> int:
        return self._writer.erase_between(self._keys.probe(low), self._keys.probe(high))

    def bulk_load(self, keys: Column, values: Column, *, groups: Column | None = None) -> int:
        """Inserts records given in any order, and returns their number."""
        return self._load([keys], values, groups)
