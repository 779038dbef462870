"""What tables of intervals and of points have in common: each record has two keys."""

from typing import Any

from ._any_table import AnyWriter
from ._found import Found
from ._matching import MatchingTable
from .errors import InvalidArgumentError


def pair_of(where: Any, names: tuple[str, ...]) -> tuple[Any, Any]:
    if isinstance(where, (str, bytes)) or not hasattr(where, "__len__") or len(where) != 2:
        raise InvalidArgumentError(f"expected a pair ({', '.join(names)}), not {where!r}")
    first, second = where
    return first, second


class ShapeTable(MatchingTable):
    def _arrays(self, found: Found) -> tuple[Any, Any, Any]:
        return (self._keys.array(found), self._keys.array(found, second=True),
                self._values.to_array(found))

    def _lists(self, found: Found) -> tuple[Any, Any, Any]:
        """As _arrays(), with Python's numbers for keys."""
        first, second, values = self._arrays(found)
        if first.dtype.kind in "mM":
            return first, second, values
        return first.tolist(), second.tolist(), values


class ShapeWriter(ShapeTable, AnyWriter):
    def insert(self, where: tuple[Any, Any], value: Any) -> None:
        """Adds a record at (start, end) or (x, y), after any others that are there."""
        self._writer.insert(self._stored_keys(where), self._values.one(value))

    def erase(self, where: tuple[Any, Any], value: Any = None) -> int:
        """Erases the records at just (start, end) or (x, y), or the first of them with this value.
        Returns how many went."""
        keys = self._stored_keys(where)
        if value is None:
            return self._writer.erase(keys, None)
        return self._writer.erase(
            keys, self._values.stored_form(value, lambda: self._reader.get_all(keys)))

    def _stored_keys(self, where: Any) -> tuple[Any, ...]:
        return tuple(map(self._keys.one, pair_of(where, self._KEY_NAMES)))
