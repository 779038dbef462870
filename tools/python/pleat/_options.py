"""Turns the options of a join into the library's, which holds every rule of matching."""

import decimal
import operator
from typing import Any, Literal, TypeAlias, TypeVar

from . import _native
from ._keys import Keys, Number, as_number
from .errors import InvalidArgumentError

Direction: TypeAlias = Literal["backward", "forward", "nearest"]
How: TypeAlias = Literal["inner", "left", "unmatched"]
_Choice = TypeVar("_Choice")

# The library counts matches in 64 bits, and no table has more.
_MOST_MATCHES = 2**63
# pybind11 builds these anew at each use, which a query of one key would notice.
_DIRECTIONS = _native.Direction.__members__
_KEEPS = _native.Keep.__members__


def choice(members: dict[str, _Choice], name: Any) -> _Choice:
    if not isinstance(name, str) or name not in members:
        *others, last = members
        raise InvalidArgumentError(f"{name!r} is not {', '.join(others)} or {last}")
    return members[name]


def tolerance(keys: Keys, delta: Any, epoch_power: int | None = None) -> _native.Tolerance:
    """From a number, a timedelta, or text such as "5ppm+0.001" or "1h30m"."""
    if isinstance(delta, str):
        return _native.Tolerance(delta, keys.dtype.kind in "mM", epoch_power)
    return _native.Tolerance(keys.amount(delta))


def offset(keys: Keys, amount: Any, epoch_power: int | None) -> Number:
    if not isinstance(amount, str):
        return keys.amount(amount)
    exact = decimal.Decimal(_native.parse_offset(amount, keys.dtype.kind in "mM", epoch_power))
    return as_number(int(exact) if exact == exact.to_integral_value() else exact)


def new_join(direction: str | None = None, *, exact: bool = True, k: int = 1,
             how: str | None = None) -> _native.Join:
    join = _native.Join()
    if direction is not None:
        join.direction = choice(_DIRECTIONS, direction)
    if how is not None:
        join.keep = choice(_KEEPS, how)
    if operator.index(k) < 0:
        raise InvalidArgumentError("k must not be negative")
    join.k = min(operator.index(k), _MOST_MATCHES)
    join.exact = bool(exact)
    return join


def aggregates(wanted: Any) -> list[tuple[str, Any]]:
    """Pairs of a statistic and a column's name, which is None for a count of the records."""
    pairs = []
    for item in wanted.split(",") if isinstance(wanted, str) else wanted:
        if isinstance(item, str):
            statistic, _, column = item.strip().partition(":")
            item = statistic, column or None
        if not isinstance(item, tuple) or len(item) != 2 or item[1] is None and item[0] != "count":
            raise InvalidArgumentError(
                f'an aggregate is "count", "mean:COLUMN" or ("mean", column), not {item!r}')
        pairs.append((item[0], item[1]))
    if not pairs:
        raise InvalidArgumentError("aggregate= names no statistic")
    return pairs
