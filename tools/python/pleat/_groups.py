"""Names of tables and groups, and batches whose rows belong to several groups."""

from collections import defaultdict
from itertools import count
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_column
from .errors import InvalidArgumentError

Name: TypeAlias = str | bytes | int | np.integer[Any]


def encode_name(name: Name) -> bytes:
    if isinstance(name, bytes):
        return name
    if isinstance(name, (str, int, np.integer)):
        return str(name).encode(errors="surrogateescape")
    raise InvalidArgumentError(f"a name is a str, bytes or an integer, not {name!r}")


def decode_name(name: bytes) -> str:
    return name.decode(errors="surrogateescape")


class Grouping:
    """Brings each group's rows together, in their order. With no groups it changes nothing."""

    def __init__(self, groups: Any, rows: int) -> None:
        self.ends: list[tuple[bytes, int]] | None = None
        self.order: NDArray[np.intp] | None = None
        self._rows = rows
        if groups is None:
            return
        if isinstance(groups, (str, bytes)):
            raise InvalidArgumentError("groups names the group of each key; for one, use group()")
        labels = as_column(groups)
        self._check_length(labels)
        numbering: defaultdict[Any, int] = defaultdict(count().__next__)
        codes = np.fromiter(map(numbering.__getitem__, labels.tolist()), np.intp, rows)
        # NumPy sorts the narrow types in linear time.
        self.order = np.argsort(codes.astype(np.min_scalar_type(len(numbering))), kind="stable")
        self.ends = list(zip(map(encode_name, numbering), np.bincount(codes).cumsum().tolist()))

    def arrange(self, column: NDArray[Any]) -> NDArray[Any] | list[Any]:
        """The column as the native code takes it."""
        self._check_length(column)
        if self.order is not None:
            column = column[self.order]
        return list(column) if column.dtype == object else column

    def restore(self, column: NDArray[Any]) -> NDArray[Any]:
        """Undoes arrange()."""
        if self.order is None:
            return column
        restored = np.empty_like(column)
        restored[self.order] = column
        return restored

    def original_rows(self, rows: NDArray[np.int64]) -> NDArray[Any]:
        return rows if self.order is None else self.order[rows]

    def _check_length(self, column: NDArray[Any]) -> None:
        if len(column) != self._rows:
            raise InvalidArgumentError(f"{self._rows} keys go with {len(column)} other elements")
