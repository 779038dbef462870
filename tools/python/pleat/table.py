"""Reading and changing one key line: a table's own, or that of one of its groups."""

from collections.abc import Iterable, Iterator
from typing import Any, Literal, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import blanks
from ._groups import Grouping, Name, decode_name, encode_name
from ._keys import Delta, Key, Keys
from ._values import Values, as_bytes
from .errors import InvalidArgumentError
from .results import Matches, Nearest, Range, Record

Direction: TypeAlias = Literal["backward", "forward", "nearest"]
Column: TypeAlias = Iterable[Any]
_Table = TypeVar("_Table", bound="Table")


class Table:
    """Comes from Snapshot.table(). Batches run without the GIL, and take keys in any order.

    A batch's `groups` names the group of each of its keys.
    """

    def __init__(self, session: _native.Session, name: bytes, keys: Keys, values: Values,
                 group: bytes = b"") -> None:
        self._session = session
        self._line = name, _native.KeyType.__members__[keys.name], group
        self._keys = keys
        self._values = values
        self._reader = session.reader(*self._line)

    @property
    def key_type(self) -> str:
        return self._keys.name

    @property
    def metadata(self) -> bytes:
        return self._reader.metadata()

    def group(self: _Table, name: Name) -> _Table:
        """A key line of its own; empty if there is none of that name."""
        return type(self)(self._session, self._line[0], self._keys, self._values, encode_name(name))

    def groups(self) -> list[str]:
        return list(map(decode_name, self._reader.groups()))

    def __len__(self) -> int:
        """The records in this key line; a table's groups are not included."""
        return self._reader.size()

    def __iter__(self) -> Iterator[Record]:
        return iter(self.all())

    def __contains__(self, key: Key) -> bool:
        return self._reader.get(self._keys.one(key)) is not None

    def get(self, key: Key, default: Any = None) -> Any:
        """The first value of the key."""
        value = self._reader.get(self._keys.one(key))
        return default if value is None else self._values.to_python(value)

    def get_all(self, key: Key) -> list[Any]:
        return list(map(self._values.to_python, self._reader.get_all(self._keys.one(key))))

    def all(self) -> Range:
        return Range(self._reader.all(), self._keys, self._values)

    def between(self, low: Key, high: Key) -> Range:
        """The records with low <= key <= high."""
        span = self._reader.between(self._keys.one(low), self._keys.one(high))
        return Range(span, self._keys, self._values)

    def near(self, x: Key, delta: Delta) -> Range:
        """The records with x - delta <= key <= x + delta."""
        span = self._reader.near(self._keys.one(x), self._keys.delta(delta))
        return Range(span, self._keys, self._values)

    def near_many(self, xs: Column, delta: Delta, *, groups: Column | None = None) -> Matches:
        """near() for each of xs."""
        keys = self._keys.many(xs)
        by = Grouping(groups, len(keys))
        return self._in_order(by, self._reader.near_many(
            by.arrange(keys), self._keys.delta(delta), by.ends, self._values.width))

    def between_many(self, lows: Column, highs: Column, *, groups: Column | None = None) -> Matches:
        """between() for each pair of bounds."""
        keys = self._keys.many(lows)
        by = Grouping(groups, len(keys))
        return self._in_order(by, self._reader.between_many(
            by.arrange(keys), by.arrange(self._keys.many(highs)), by.ends, self._values.width))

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
        keys = self._keys.many(x)
        by = Grouping(groups, len(keys))
        result = Nearest(*(blanks(len(keys), dtype)
                           for dtype in (np.dtype(bool), self._keys.dtype, self._values.dtype)))
        rows, _, objects = self._reader.nearest_many(
            by.arrange(keys), self._options(direction, within, exact), by.ends, self._values.width,
            result)
        if self._values.width == 0:
            result.values[rows.view(np.int64)] = self._values.to_array(objects)
        return Nearest(*map(by.restore, result))

    def k_nearest(self, x: Key, k: int, direction: Direction = "nearest", *,
                  within: Delta | None = None, exact: bool = True) -> list[Record]:
        """Up to k records, nearest first."""
        if k < 0:
            raise InvalidArgumentError("k must not be negative")
        options = self._options(direction, within, exact)
        _, keys, values = self._reader.k_nearest(self._keys.one(x), k, options, 0)
        array = self._keys.to_array(keys)
        return list(map(Record, array if self.key_type == "time" else array.tolist(),
                        map(self._values.to_python, values)))

    def _options(self, direction: str, within: Delta | None,
                 exact: bool) -> tuple[_native.Direction, float | None, bool]:
        if direction not in _native.Direction.__members__:
            raise InvalidArgumentError(f"{direction!r} is not backward, forward or nearest")
        limit = None if within is None else self._keys.delta(within)
        return _native.Direction.__members__[direction], limit, bool(exact)

    def _in_order(self, by: Grouping, found: tuple[NDArray[Any], Any, Any]) -> Matches:
        matches = Matches(by.original_rows(found[0].view(np.int64)), self._keys.to_array(found[1]),
                          self._values.to_array(found[2]))
        if by.order is None:
            return matches
        order = np.argsort(matches.query, kind="stable")
        return Matches(*(column[order] for column in matches))


class TableWriter(Table):
    """Comes from Transaction.table(). A refused argument changes nothing."""

    def __init__(self, session: _native.Session, name: bytes, keys: Keys, values: Values,
                 group: bytes = b"") -> None:
        super().__init__(session, name, keys, values, group)
        self._writer = session.writer(*self._line)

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
        return self._writer.erase_between(self._keys.one(low), self._keys.one(high))

    def clear(self) -> int:
        return self._writer.clear()

    def set_metadata(self, metadata: bytes | str) -> None:
        self._writer.set_metadata(as_bytes(metadata))

    def bulk_load(self, keys: Column, values: Column, *, groups: Column | None = None) -> int:
        """Inserts records given in any order, and returns their number."""
        converted = self._keys.many(keys)
        by = Grouping(groups, len(converted))
        return self._writer.bulk_load(
            by.arrange(converted), by.arrange(self._values.many(values)), by.ends)
